import { getOrCreate, type Meter, TRUE } from "@myriad/core";
import type { Transition } from "@myriad/counter-systems/channels/model";
import { compile } from "../logic/compile.js";
import { boundObserver, NO_STRETCH, type Tally, tallyAfter } from "../model/bounds.js";
import { type Line, observed } from "../model/machine.js";
import { machineOf } from "../model/semantics.js";
import type { Bound } from "../model/system.js";
import type { TermAutomaton } from "../model/terms.js";
import { productFor, type Sought } from "../width/behaviours.js";
import { Flows, Guards, SameValue } from "./flows.js";
import type { Claim } from "./model/automaton.js";
import { type Outline, outlineOf } from "./model/outline.js";
import { sentenceOf } from "./sentences.js";

const MOST_PHASES_TRIED = 16;

/** The bound, or a lower one that every run is within. `undefined` if neither is known. */
export function phasesNeeded(
  { claim: { system } }: Outline,
  bound: number | undefined,
  meter: Meter,
): number | undefined {
  const [{ locations, initial, final }] = system.processes;
  const outgoing = locations.map((): Transition[] => []);
  for (const transition of system.transitions) outgoing[transition.from].push(transition);
  const cap = bound ?? MOST_PHASES_TRIED;
  const reached = new Map([["", [initial[0], NO_STRETCH] as const]]);
  let most = 1;
  for (const [from, tally] of reached.values()) {
    if (from === final[0]) most = Math.max(most, tally[0]);
    for (const { to, receives } of most < cap ? outgoing[from] : []) {
      meter.tick();
      const [count, process, stack] = tallyAfter(tally, -1, receives?.[0]?.channel ?? -1);
      const next: Tally = [Math.min(count, cap), process, stack];
      getOrCreate(reached, `${to} ${next}`, () => [to, next] as const);
    }
  }
  return most < cap ? most : bound;
}

/**
 * What the blocks of a subtree must be like, if each state is one of the line's with a tally of phases.
 * A run leaves a subtree, and comes back to it, only by a pop. It does not come back in the phase in
 * which it first leaves, and each further phase at most doubles the blocks.
 */
function subtreesWithin(phases: number, line: Line): NonNullable<Sought["mayOccur"]> {
  const known = new Map<unknown, number[]>();
  const phasesOfPops = (pair: unknown): number[] =>
    getOrCreate(known, pair, () => {
      const [state, tally] = pair as [unknown, Tally];
      const counts = line.readable(state).map((stack) => tallyAfter(tally, -1, stack)[0]);
      return counts.filter((count) => count <= phases);
    });
  return ({ ends, blocks: [blocks] }, stateAt) => {
    let left = 0;
    return blocks.every((block, at) => {
      const last = block.at(-1)!;
      const exits = ends[last]?.kind === "after" ? phasesOfPops(stateAt(last)) : [phases];
      if (at === 0) left = Math.min(...exits);
      const fits = (entry: number): boolean =>
        at < 2 ** (entry - left) && entry <= Math.max(...exits);
      return (
        exits.length > 0 &&
        (at === 0 || phasesOfPops(stateAt(block[0])).some((entry) => entry > left && fits(entry)))
      );
    });
  };
}

/** The runs of an outline within some phases that pass their tests and have the claim's formula. */
export function soughtWithin(
  claim: Claim,
  outline: Outline,
  phases: number,
  meter: Meter,
): [Sought, Bound | undefined] {
  const plain = machineOf(outline.claim.system, meter, outline.claim.condition);
  const { architecture } = plain;
  const further: Sought["further"] = (sentences) => {
    const flows = new Flows(outline, meter);
    const sentence =
      claim.kind === "empty" && claim.formula
        ? sentenceOf(claim.formula, outline, sentences, meter)
        : TRUE;
    return [
      ...(outline.operations.some(({ tests }) => tests.length > 0)
        ? [new Guards(flows, meter)]
        : []),
      compile(
        sentence,
        architecture,
        meter,
        ({ references }) => new SameValue(flows, references, meter),
      ),
    ];
  };
  const bound =
    architecture.structures.length > 1 ? { name: "phases" as const, size: phases } : undefined;
  // States that count phases rule out most of the pieces that no run within the bound has.
  const machine = bound ? observed(plain, boundObserver(bound, architecture)) : plain;
  const mayOccur = bound ? subtreesWithin(phases, plain.lines[0]) : () => true;
  return [{ machine, rest: { positive: [], negative: [] }, labels: [], further, mayOccur }, bound];
}

/** What a proof by `pieces` is about. `undefined` if no terms make up all the runs of the claim. */
export function termAutomaton(claim: Claim, meter: Meter): TermAutomaton | undefined {
  const outline = outlineOf(claim, meter);
  const phases = phasesNeeded(outline, claim.phases, meter);
  if (phases === undefined || !outline.generates) return undefined;
  return productFor(...soughtWithin(claim, outline, phases, meter), false, meter);
}
