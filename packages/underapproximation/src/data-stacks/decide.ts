import { type Budget, InputError, Meter, type Outcome, Ration } from "@myriad/core";
import { type DataValue, unusedValues } from "@myriad/data-words";
import { arityOf, type Firing, type Run } from "@myriad/register-automata/model";
import { decide as decideSystem } from "../decide.js";
import type { Pieces, Witness } from "../model/evidence.js";
import type { Move } from "../model/machine.js";
import { runWith } from "../model/meaning.js";
import { firstMoves, runLength } from "../model/replay.js";
import { machineOf } from "../model/semantics.js";
import { findBehaviour, MOST_EVENTS } from "../width/behaviours.js";
import { type Claim, type Evidence, faultIn, verdictOf } from "./model/automaton.js";
import { type Outline, outlineOf } from "./model/outline.js";
import { isWitness } from "./model/replay.js";
import { phasesNeeded, soughtWithin } from "./terms.js";

const METHOD = "data-flow-saturation";

/** The work after which a search that may never end gives up. */
const PATIENCE = 4_000_000;

/** The run of the automaton along some moves of its outline, with a new value for each creation. */
function runOf(
  { automaton: { skeleton, stacks } }: Claim,
  outline: Outline,
  moves: readonly Move[],
): Run {
  const { literals, operations, origins } = outline;
  const unused = unusedValues(literals);
  const held = stacks.map((): DataValue[][] => []);
  const firings: Firing[] = [];
  let slots: DataValue[] = [];
  for (const { name, label, structure, writes } of moves) {
    const sources = [
      ...literals,
      ...slots,
      ...(structure === undefined || writes ? [] : held[structure].pop()!),
    ];
    const valueOf = (value: number): DataValue => (sources[value] ??= unused());
    const [{ kept, pushed }, origin] = [operations[Number(label)], origins[Number(name)]];
    if (origin !== undefined) {
      const { index, choices } = origin;
      const arity = firings.length === 0 ? 0 : arityOf(skeleton, skeleton.transitions[index]);
      const chosen = choices.map(valueOf);
      firings.push({ index, values: chosen.slice(0, arity), guesses: chosen.slice(arity) });
    }
    if (writes) held[structure!].push(pushed.map(valueOf));
    slots = kept.map(valueOf);
  }
  return { start: firings[0], steps: firings.slice(1) };
}

/** The run for a witness of the outline, or `undefined` if it is too long to write out. */
function concrete(claim: Claim, outline: Outline, witness: Witness, meter: Meter): Run | undefined {
  const machine = machineOf(outline.claim.system, meter, outline.claim.condition);
  if (witness.kind === "behaviour")
    return runOf(claim, outline, runWith(machine, witness.events, meter)!);
  if (witness.kind !== "run" || runLength(witness.run) > MOST_EVENTS) return undefined;
  return runOf(claim, outline, firstMoves(machine, witness.run, Infinity, meter));
}

async function solve(claim: Claim, meter: Meter): Promise<Outcome<Evidence>> {
  const settled = (evidence?: Evidence): Outcome<Evidence> => ({
    verdict: verdictOf(claim, evidence?.kind === "run"),
    method: METHOD,
    evidence,
  });
  const unknown = (reason: string): Outcome<Evidence> => ({
    verdict: "unknown",
    method: METHOD,
    reason,
  });
  const outline = outlineOf(claim, meter);
  const most = phasesNeeded(outline, claim.phases, meter);
  const isPlain =
    !(claim.kind === "empty" && claim.formula) &&
    outline.operations.every(({ tests }) => tests.length === 0);
  const isFinite = claim.phases !== undefined || claim.automaton.stacks.length === 1;
  // The outline alone often settles the claim, and then with a certificate.
  const rough = await decideSystem(
    outline.claim,
    isPlain && isFinite ? meter : new Ration(meter, PATIENCE / 8),
  );
  if (rough.verdict === "holds")
    return settled(rough.evidence && { kind: "outline", proof: rough.evidence });
  const first =
    rough.verdict === "fails" && concrete(claim, outline, rough.evidence as Witness, meter);
  if (first && isWitness(claim, first, meter)) return settled({ kind: "run", run: first });
  let cleared = 0;
  let proof: Pieces | undefined;
  const rising = (part: Meter): Run | number | undefined => {
    part.status = () => (cleared > 0 ? `clearing phases ${cleared}` : "");
    for (; cleared < (most ?? Infinity); cleared++) {
      const [sought, bound] = soughtWithin(claim, outline, cleared + 1, part);
      const found = findBehaviour(sought, bound, part, (pieces) => (proof = pieces));
      if (typeof found === "number") return found;
      if (found !== undefined) return concrete(claim, outline, found, part);
    }
    return undefined;
  };
  const found = most ? rising(meter) : new Ration(meter, PATIENCE).run(rising);
  if (typeof found === "number")
    return unknown(
      `the search ends in a witness of ${found} events, which is too large to be replayed`,
    );
  if (found !== undefined) {
    if (!isWitness(claim, found, meter)) throw new Error("a witness did not replay");
    return settled({ kind: "run", run: found });
  }
  if (!outline.generates)
    return unknown(
      "values enter by `any` or with an event, and not only by `fresh`, so that one may equal a value deep in a stack; no other run is a witness",
    );
  return most
    ? settled(proof)
    : unknown(
        `several stacks are undecidable without a bound; there is no witness within phases ${cleared}`,
      );
}

/**
 * Decides a claim about an automaton that generates its data, within phases or with one stack (Bollig,
 * Cyriac, Gastin and Narayan Kumar, 2012). Otherwise it searches. A witness is replayed before it is returned.
 *
 * @throws InputError for a formula that orders or computes with values, or that is not about words.
 */
export function decide(claim: Claim, budget?: Budget | Meter): Promise<Outcome<Evidence>> {
  const fault = faultIn(claim);
  if (fault !== undefined) return Promise.reject(new InputError(fault));
  const meter = Meter.of(budget);
  return meter.attemptAsync(METHOD, () => solve(claim, meter));
}
