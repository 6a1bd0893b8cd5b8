import type { Meter } from "@myriad/core";
import { configurationKey, meets } from "@myriad/counter-systems/channels/model";
import type { Behaviour } from "../../model/behaviour.js";
import { singletonSystem } from "../../model/claims.js";
import { CutAutomaton } from "./automaton.js";
import {
  type Case,
  casesOf,
  type Claim,
  type EmptyClaim,
  isAboutInfiniteRuns,
  type Medium,
  type MessageSystem,
  systemOf,
  type Witness,
} from "./claims.js";
import { type CutFormula, hasManyCuts, satisfiesOnCuts } from "./cuts.js";
import { followerOf, statesAfter } from "./followers.js";
import { Product } from "./product.js";
import { chartOf, type Letter, lettersOf, Runs } from "./runs.js";

/** Whether an accepted run of a system has a chart. */
function hasChart(
  claim: Claim & EmptyClaim,
  system: MessageSystem,
  events: Behaviour,
  meter: Meter,
): boolean {
  const others = [[{ kind: "behaviour", events }, true]] as const;
  const product = new Product(claim, { system, others }, meter);
  const seen = new Set(product.initial);
  for (const open = [...seen]; open.length > 0;) {
    const state = open.pop()!;
    if (product.isGoal(state)) return true;
    for (const { to } of product.successors(state))
      if (seen.size < seen.add(to).size) open.push(to);
  }
  return false;
}

function satisfiesByAutomaton(
  formula: CutFormula,
  events: Behaviour,
  medium: Medium,
  meter: Meter,
): boolean {
  const automaton = new CutAutomaton(singletonSystem(events, medium), false, meter);
  const first = automaton.start(formula);
  return automaton.isMet(
    lettersOf(events).reduce((rest, letter) => automaton.after(rest, letter), first),
  );
}

/** Whether a finite chart, whose events are in the order of a run, has all that a case asks of it. */
function isInCase(
  claim: Claim & EmptyClaim,
  { formula, others, given }: Case,
  events: Behaviour,
  meter: Meter,
): boolean {
  const satisfies =
    given && hasManyCuts(given, claim.medium) ? satisfiesByAutomaton : satisfiesOnCuts;
  if (formula && (events.length === 0 || !satisfies(formula, events, claim.medium, meter)))
    return false;
  return others.every(([atom, wanted]) => {
    if (atom.kind === "words") {
      const follower = followerOf(claim, [atom, wanted], meter);
      const read = (set: readonly unknown[], letter: Letter): unknown[] =>
        statesAfter(follower, set, letter, meter);
      return events.reduce(read, follower.initial).some(follower.accepts) === wanted;
    }
    if (atom.kind === "behaviour" && atom.events === events && claim.buffers === undefined)
      return wanted;
    const system =
      atom.kind === "behaviour"
        ? singletonSystem(atom.events, claim.medium)
        : systemOf(claim, atom);
    return hasChart(claim, system, events, meter) === wanted;
  });
}

/** Whether a witness refutes a claim on the plain semantics. A malformed one may also throw. */
export function refutes(claim: Claim, witness: Witness, meter: Meter): boolean {
  const sought = casesOf(claim, meter)[witness.case];
  const { system, formula, others, given } = sought;
  if (given !== undefined || witness.kind === "given")
    return witness.kind === "given" && isInCase(claim as EmptyClaim, sought, given!, meter);
  const runs = new Runs(system, () => claim.buffers, meter);
  const { first, moves } = runs.replay(witness) ?? {};
  if (first === undefined || moves === undefined) return false;
  const last = moves.at(-1)?.to ?? first;
  const letters = moves.flatMap((move) => move.letters);
  if (claim.kind === "never") return meets(claim.condition, last.control);
  if (!isAboutInfiniteRuns(claim))
    return runs.accepts(last) && isInCase(claim as EmptyClaim, sought, chartOf(letters), meter);
  const { loop = -1 } = witness;
  if (!Number.isInteger(loop) || loop < 0 || loop >= moves.length) return false;
  if (configurationKey(moves[loop - 1]?.to ?? first) !== configurationKey(last)) return false;
  if (claim.kind === "terminating") return true;
  const round = moves.slice(loop);
  const isFair = system.processes.every(({ final, recurring = final }, process) => {
    const own = round.filter(({ letters: [{ process: mover }] }) => mover === process);
    if (own.length === 0) return final.includes(last.control.locations[process]);
    return own.some(({ to }) => recurring.includes(to.control.locations[process]));
  });
  if (!isFair || others.length > 0) return false;
  if (formula === undefined) return true;
  const automaton = new CutAutomaton(system, true, meter);
  const repeated = round.reduce((sum, move) => sum + move.letters.length, 0);
  return automaton.isMetOnLasso(automaton.start(formula), letters, letters.length - repeated);
}
