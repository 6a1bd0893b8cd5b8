import { type Budget, getOrCreate, type Meter, Ration } from "@myriad/core";
import {
  type Answer,
  decideNested,
  type Finding,
  LONGEST_WITNESS,
  type Sought,
} from "@myriad/tree-automata/nested";
import type { Claim, Position } from "@myriad/tree-automata/nested/model";
import { byControls, byStretches } from "../engines.js";
import type { Action } from "../model/machine.js";
import { type NestedMachine, nestedMachine } from "../model/nested.js";
import { firstMoves, runLength } from "../model/replay.js";
import { controlGraph, RunSpace } from "../model/space.js";
import { findBehaviour } from "../width/behaviours.js";
import { complement } from "../width/connectives.js";
import { Runs } from "../width/runs.js";
import { onLabels } from "./sentences.js";

/** The work for a claim without a bound. */
const UNBOUNDED_SHARE = 2_000_000;

const positionsOf = (actions: readonly Action[], { labels }: NestedMachine): Position[] =>
  actions
    .map(({ label }) => labels.get(label!)!)
    .map(([position, tracks]) => ({ ...position, tracks }));

/** The phase engine, for a case that one acceptor follows. An infinite word has an infinite last phase. */
function byPhases(sought: Sought, size: number, meter: Meter): Finding {
  const { acceptor, positions, claim, continuation } = sought;
  const tails = new Map<number, { readonly found?: Finding }>();
  const tailOf = (state: number): Finding | undefined =>
    getOrCreate(tails, state, () => ({ found: continuation!(state) })).found;
  const machine = nestedMachine(
    acceptor,
    positions,
    claim.alphabet,
    continuation && { isGoal: (state) => tailOf(state) !== undefined },
  );
  const finding = byStretches(machine, { name: "phases", size }, meter);
  if (!("run" in finding)) {
    const { proof } = finding as { proof: unknown };
    return continuation ? {} : { proof: { kind: "stacks", names: sought.names(), proof } };
  }
  const length = Number(runLength(finding.run));
  if (length > LONGEST_WITNESS) return { length };
  const moves = firstMoves(machine, finding.run, Infinity, meter);
  const stem = positionsOf(moves, machine);
  const tail =
    continuation &&
    tailOf((moves.at(-1)?.to as number | undefined) ?? acceptor.initial[finding.run.start]);
  return tail && "stem" in tail ? { ...tail, stem: [...stem, ...tail.stem] } : (tail ?? { stem });
}

/** The saturation of terms, for a case with sentences or complements that no run can follow. */
function byTerms(
  { acceptor, positions, claim, rest }: Sought,
  size: number,
  meter: Meter,
): Finding {
  const hasEmptyWord = (one: typeof acceptor): boolean =>
    one.initial.some((state) => one.accepts(state));
  if (hasEmptyWord(acceptor) && !rest.avoided.some(hasEmptyWord)) return { stem: [] };
  const { alphabet } = claim;
  const machine = nestedMachine(acceptor, positions, alphabet);
  controlGraph([new RunSpace(machine, meter)], machine, meter);
  const { labels } = machine;
  const positive = rest.sentences.map(
    ([formula, tracks]) =>
      ({ kind: "mso", formula: onLabels(formula, tracks, labels, alphabet) }) as const,
  );
  const avoided = rest.avoided.map((one) =>
    nestedMachine(one, positions, alphabet, { labels, stacks: acceptor.stacks }),
  );
  const found = findBehaviour(
    {
      machine,
      rest: { positive, negative: [] },
      further: () => avoided.map((one) => complement(new Runs(one, meter), meter)),
      labels: [...labels.keys()],
    },
    { name: "phases", size },
    meter,
  );
  if (found === undefined) return {};
  return typeof found === "number"
    ? { length: found }
    : { stem: positionsOf(found.events, machine) };
}

function searchStacks(sought: Sought, meter: Meter): Finding {
  const { acceptor, positions, claim, rest, continuation } = sought;
  const isFollowed = rest.sentences.length + rest.avoided.length === 0;
  if (!isFollowed && continuation)
    return {
      reason:
        "on infinite words, no procedure follows a complement or `forall` that ties several nestings together",
    };
  const search = isFollowed ? byPhases : byTerms;
  if (claim.phases !== undefined) return search(sought, Math.max(1, claim.phases), meter);
  let cleared = 0;
  const found = new Ration(meter, UNBOUNDED_SHARE).run((part): Finding => {
    const proof = continuation
      ? undefined
      : byControls(nestedMachine(acceptor, positions, claim.alphabet), part);
    if (proof !== undefined) return { proof: { kind: "stacks", names: sought.names(), proof } };
    for (; ; cleared++) {
      const finding = search(sought, cleared + 1, part);
      if ("stem" in finding || "length" in finding) return finding;
    }
  });
  const reason = `with several nestings this is undecidable, and no witness has ${cleared} phases or fewer; add \`within phases ${Math.max(2, cleared)}\``;
  return found ?? { reason };
}

/**
 * Decides a claim about nested words with any number of nestings. Several need a bound on phases, and
 * without one the answer may be `unknown`.
 *
 * @throws InputError for a claim that has no meaning.
 */
export function decideWithinPhases(claim: Claim, budget?: Budget | Meter): Answer {
  return decideNested(claim, { budget, searchStacks });
}
