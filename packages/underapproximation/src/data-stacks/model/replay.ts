import { evaluateCombination, type Meter } from "@myriad/core";
import {
  type DataValue,
  formatEvent,
  formatValue,
  isDataValue,
  sameValue,
} from "@myriad/data-words";
import { evaluateMso, evaluatePredicate } from "@myriad/logics/mso";
import {
  arityOf,
  beforeStart,
  type Configuration,
  fire,
  isGuess,
  type Run,
  satisfies,
  summarize,
  type Term,
  wordOf,
} from "@myriad/register-automata/model";
import { NO_STRETCH, tallyAfter } from "../../model/bounds.js";
import {
  type Cell,
  type Claim,
  goalOf,
  type StackAutomaton,
  type StackCondition,
} from "./automaton.js";

type Held = DataValue | null;

/** The top of a stack, with all below it. */
interface Pile {
  readonly cell: Cell;
  readonly below?: Pile;
}

export interface Moment extends Configuration {
  readonly piles: readonly (Pile | undefined)[];
  readonly phase: number;
}

function valueOf(
  term: Term,
  before: Moment,
  parameters: readonly Held[],
  after: readonly Held[],
): Held {
  if (term.kind === "literal") return term.value;
  return (term.kind === "register" ? before.registers : term.kind === "next" ? after : parameters)[
    term.index
  ];
}

function meets(
  moment: Moment,
  condition: StackCondition,
  parameters: readonly Held[] = [],
  after = moment.registers,
): boolean {
  return evaluateCombination(condition, (atom) => {
    if (atom.kind !== "empty" && atom.kind !== "peek")
      return satisfies(moment, atom, parameters as DataValue[], after);
    const top = moment.piles[atom.stack ?? 0]?.cell;
    if (atom.kind === "empty" || top === undefined)
      return top === undefined && atom.kind === "empty";
    const matches = (term: Term | null, at: number): boolean => {
      const [wanted, found] = [term && valueOf(term, moment, parameters, after), top[1][at]];
      return term === null || (wanted !== null && found !== null && sameValue(wanted, found));
    };
    return top[0] === atom.symbol && atom.terms.every(matches);
  });
}

/** The configuration after the start and after each step, or `undefined` if it is no run. It may come from a file. */
export function replay(
  { skeleton, stacks, actions }: StackAutomaton,
  run: Run,
  meter: Meter,
): Moment[] | undefined {
  const seen = new Set(summarize(skeleton).literals.map(formatValue));
  const piles = stacks.map(({ bottom }): Pile | undefined => bottom && { cell: bottom });
  const moments: Moment[] = [];
  let tally = NO_STRETCH;
  for (const [at, { index, values, guesses }] of [run.start, ...run.steps].entries()) {
    meter.tick();
    const before = moments.at(-1) ?? { ...beforeStart(skeleton), piles, phase: 0 };
    const transition = at > 0 ? skeleton.transitions[index] : undefined;
    const step = at > 0 ? transition : skeleton.starts[index];
    const isWellFormed =
      Number.isInteger(index) &&
      step !== undefined &&
      (transition?.from ?? -1) === before.location &&
      values.length === (transition ? arityOf(skeleton, transition) : 0) &&
      guesses.length === step.updates.filter(isGuess).length &&
      [...values, ...guesses].every(isDataValue);
    if (!isWellFormed) return undefined;
    const { top, test, pushes = [] } = (transition && actions[index]) ?? {};
    const pile = top && before.piles[top.stack ?? 0];
    if (top && pile?.cell[0] !== top.symbol) return undefined;
    const parameters = [...(pile?.cell[1] ?? []), ...values] as DataValue[];
    const next = fire(skeleton, before, step, { values: parameters, guesses }, (value) =>
      seen.has(formatValue(value)),
    );
    if (next === undefined || (test && !meets(before, test, parameters, next.registers)))
      return undefined;
    for (const value of [...values, ...guesses]) seen.add(formatValue(value));
    const after = top?.pops ? before.piles.with(top.stack ?? 0, pile!.below) : [...before.piles];
    for (const { stack = 0, symbol, terms } of pushes) {
      const held = terms.map((term) => valueOf(term, before, parameters, next.registers));
      after[stack] = { cell: [symbol, held], below: after[stack] };
    }
    tally = tallyAfter(tally, -1, top?.pops ? (top.stack ?? 0) : -1);
    moments.push({ ...next, piles: after, phase: tally[0] });
  }
  return moments;
}

/** Whether a run, within the bound, is one that settles a claim. */
export function isWitness(claim: Claim, run: Run, meter: Meter): boolean {
  const last = replay(claim.automaton, run, meter)?.at(-1);
  if (last === undefined || last.phase > (claim.phases ?? Infinity) || !meets(last, goalOf(claim)))
    return false;
  const word = wordOf(claim.automaton.skeleton, run);
  if (claim.kind === "accepts")
    return (
      word.length === claim.word.length &&
      word.every((event, at) => formatEvent(event) === formatEvent(claim.word[at]))
    );
  if (claim.kind === "never" || claim.formula === undefined) return true;
  const holds = (...given: Parameters<typeof evaluatePredicate>): boolean =>
    evaluatePredicate(...given) === true;
  return word.length > 0 && evaluateMso(claim.formula, word, { holds, budget: meter });
}
