import { BudgetExhausted, getOrCreate, InputError, type Meter, type Rational } from "@myriad/core";
import { type DataValue, formatValue, toRational, type Word } from "@myriad/data-words";
import {
  added,
  type Affine,
  constantOf,
  ONE,
  substituted,
  valueOf,
  variableOf,
  ZERO,
} from "./affine.js";
import {
  type AccumulatorAutomaton,
  type Configuration,
  outgoingOf,
  outputOf,
  satisfies,
  startsOf,
  updated,
  type Valuation,
} from "./automaton.js";

export interface Firing {
  readonly index: number;
  readonly values: readonly DataValue[];
}

/** A run in legs that repeat. `times` is a positive integer in decimal digits. */
export interface Run {
  readonly start: number;
  readonly legs: readonly { readonly steps: readonly Firing[]; readonly times: string }[];
}

const MOST_AT_A_POSITION = 100_000;

/** Large numbers cost more. */
export function workOf(valuation: Valuation): number {
  const sizeOf = (value: bigint): number =>
    BigInt.asIntN(64, value) === value ? 1 : value.toString(32).length >> 2;
  return valuation.reduce(
    (sum, value) => sum + (value ? sizeOf(value.numerator * value.denominator) : 0),
    1,
  );
}

function numbersOf(values: readonly DataValue[]): Rational[] {
  const text = values.find((value) => typeof value === "string");
  if (text !== undefined)
    throw new InputError(`an automaton that computes reads numbers, not ${formatValue(text)}`);
  return values.map((value) => toRational(value));
}

/** The configurations after a word, as they are found. Silent cycles may give endlessly many. */
function* endsOn(
  automaton: AccumulatorAutomaton,
  word: Word,
  meter: Meter,
): Generator<Configuration> {
  const { transitions, events } = automaton;
  const outgoing = outgoingOf(automaton);
  const hasSilent = transitions.some(({ event }) => event === null);
  const seen = new Map<number, Set<string>>();
  const waiting = new Set<readonly [Configuration, number]>();
  const add = (one: Configuration, at: number): void => {
    meter.tick(workOf(one.valuation));
    const keys = getOrCreate(seen, at, () => new Set());
    if (keys.size < keys.add(`${one.location} ${one.valuation}`).size) waiting.add([one, at]);
    if (keys.size > MOST_AT_A_POSITION)
      throw new BudgetExhausted(
        "memory",
        `the word leads to more than ${MOST_AT_A_POSITION} configurations`,
      );
  };
  for (const start of startsOf(automaton)) add(start, 0);
  for (const entry of waiting) {
    const [{ location, valuation }, at] = entry;
    waiting.delete(entry);
    if (!hasSilent) seen.delete(at);
    if (at === word.length) yield entry[0];
    const inputs = numbersOf(word[at]?.values ?? []);
    for (const step of outgoing[location].map((index) => transitions[index])) {
      const type = step.event === null ? undefined : events[step.event];
      if (type && (type.name !== word[at]?.name || type.parameters.length !== inputs.length))
        continue;
      const next =
        satisfies(step.guard, valuation, inputs) && updated(automaton, step, valuation, inputs);
      if (next) add({ location: step.to, valuation: next }, type ? at + 1 : at);
    }
  }
}

export function formatOutput(output: readonly Rational[]): string {
  return output.length === 1 ? `${output[0]}` : `(${output.join(", ")})`;
}

/** The different outputs on a word, as text. */
export function* outputsOn(
  automaton: AccumulatorAutomaton,
  word: Word,
  meter: Meter,
): Generator<string> {
  const seen = new Set<string>();
  for (const end of endsOn(automaton, word, meter)) {
    const output = outputOf(automaton, end);
    if (output && seen.size < seen.add(formatOutput(output)).size) yield formatOutput(output);
  }
}

export function acceptsWord(automaton: AccumulatorAutomaton, word: Word, meter: Meter): boolean {
  // Only whether an accumulator reads an empty register matters, so its value is dropped.
  const forget = ([variable, { terms, constant }]: [number, Affine]): [number, Affine] => {
    if (automaton.variables[variable].isRegister) return [variable, { terms, constant }];
    return [variable, { terms: terms.map(([source]) => [source, ZERO]), constant: ZERO }];
  };
  const transitions = automaton.transitions.map((step) => ({
    ...step,
    updates: new Map([...step.updates].map(forget)),
  }));
  for (const { location, valuation } of endsOn({ ...automaton, transitions }, word, meter))
    if (satisfies(automaton.locations[location].final, valuation)) return true;
  return false;
}

/** Many turns of a leg that leaves the registers as they are, by squaring its affine map. */
function repeated(
  { variables }: AccumulatorAutomaton,
  valuation: Valuation,
  turn: (from: Valuation) => Valuation,
  times: bigint,
  meter: Meter,
): Valuation {
  const own = [...variables.keys()].filter((at) => !variables[at].isRegister);
  const probe = (unit: number): Valuation =>
    turn(
      valuation.map((value, at) => (variables[at].isRegister ? value : at === unit ? ONE : ZERO)),
    );
  const [origin, images] = [probe(-1), own.map(probe)];
  const formOf = (at: number): Affine =>
    own.reduce(
      (sum, unit, place) => added(sum, variableOf(unit), images[place][at]!.minus(origin[at]!)),
      constantOf(origin[at]!),
    );
  let power = new Map(own.map((at) => [at, formOf(at)]));
  let result = valuation;
  for (let left = times; left > 0n; left >>= 1n) {
    const [map, before] = [power, result];
    meter.tick(
      workOf(
        [...map.values()].flatMap(({ terms, constant }) => [
          constant,
          ...terms.map(([, factor]) => factor),
        ]),
      ),
    );
    if (left & 1n)
      result = before.map((value, at) => (map.has(at) ? valueOf(map.get(at)!, before) : value));
    if (left > 1n)
      power = new Map(own.map((at) => [at, substituted(map.get(at)!, (other) => map.get(other)!)]));
  }
  return result;
}

/** Where a run ends, unless it blocks. With `isForced`, guards are not looked at. */
export function replay(
  automaton: AccumulatorAutomaton,
  run: Run,
  meter: Meter,
  isForced = false,
): Configuration | undefined {
  const { variables, transitions, events } = automaton;
  const take = (
    from: Configuration | undefined,
    { index, values }: Firing,
  ): Configuration | undefined => {
    const [step, inputs] = [transitions[index], numbersOf(values)];
    if (
      from?.location !== step.from ||
      inputs.length !== (events[step.event ?? -1]?.parameters.length ?? 0)
    )
      return undefined;
    meter.tick(workOf(from.valuation));
    const next =
      (isForced || satisfies(step.guard, from.valuation, inputs)) &&
      updated(automaton, step, from.valuation, inputs);
    return next ? { location: step.to, valuation: next } : undefined;
  };
  const controlOf = ({ location, valuation }: Configuration): string =>
    `${location} ${valuation.filter((_, at) => variables[at].isRegister)}`;
  let now = startsOf(automaton).find(({ location }) => location === run.start);
  for (const { steps, times } of run.legs) {
    if (!/^[1-9]\d*$/.test(times)) return undefined;
    for (let left = BigInt(times); now !== undefined && left > 0n; left--) {
      const before: Configuration = now;
      now = steps.reduce(take, before);
      if (now === undefined || left <= variables.length + 2 || controlOf(now) !== controlOf(before))
        continue;
      const { location } = before;
      const turn = (valuation: Valuation): Valuation =>
        steps.reduce(take, { location, valuation })!.valuation;
      now = { location, valuation: repeated(automaton, now.valuation, turn, left - 1n, meter) };
      break;
    }
  }
  return now;
}

export function wordAlong(
  { transitions, events }: AccumulatorAutomaton,
  steps: readonly Firing[],
): Word {
  return steps.flatMap(({ index, values }) => {
    const { event } = transitions[index];
    return event === null ? [] : { name: events[event].name, values };
  });
}
