import {
  and,
  atomsOf,
  constantTruth,
  getOrCreate,
  mapAtoms,
  type Meter,
  not,
  or,
  range,
} from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { type Automaton, indexTransitions, replay } from "./model/automata.js";
import { confirms, type Language, type Reading, truthOf, type Universe } from "./model/claims.js";
import { type ClassedWord, classify, evaluate, EXACT, prenex } from "./model/formulas.js";
import {
  atLeast,
  type Condition,
  constant,
  equal,
  type Formula,
  type Linear,
  plus,
  type Substitution,
  substituteIn,
  times,
} from "./model/terms.js";
import { Query, valueIn } from "./query.js";

async function readFormula(
  formula: Formula,
  word: ClassedWord,
  { domain }: Universe,
  meter: Meter,
): Promise<Reading> {
  if (word.events.length === 0) return { accepts: false };
  const forms = [true, false].map((accepts) => ({
    accepts,
    ...prenex(accepts ? formula : not(formula)),
  }));
  const simplest = forms.find(({ binders }) => !binders.has("exists"));
  const { accepts, parameters, body } = simplest ?? forms[0];
  if (simplest && parameters.length === 0)
    return { accepts: evaluate(body, word, new Map(), EXACT, meter) === accepts };
  const query = new Query(domain);
  const values = new Map(parameters.map((name) => [name, query.value()]));
  query.assert(evaluate(body, word, values, query.algebra, meter));
  const solution = await query.solve(meter);
  if (solution === undefined) return { accepts: !accepts };
  return {
    accepts,
    parameters: [...values.values()].map((value) => `${valueIn(solution, value)}`),
  };
}

/** Positions that choose among the same transitions in any order, and how often each is taken. */
interface Choice {
  readonly positions: number[];
  readonly row: number;
  readonly options: readonly {
    readonly number: number;
    readonly guard: Condition;
    readonly uses: Linear;
  }[];
}

async function readAutomaton(
  automaton: Automaton,
  word: ClassedWord,
  { domain }: Universe,
  meter: Meter,
): Promise<Reading> {
  const { transitions, memories } = automaton;
  const only =
    automaton.parameters.length === 0 ? replay(automaton, word, new Map(), meter) : undefined;
  if (only !== undefined) return { accepts: only };
  const query = new Query(domain);
  const parameters = new Map(automaton.parameters.map((name) => [name, query.value()]));
  const rows = [...word.values, 0n].map((value) => ({
    value,
    gains: range(automaton.counters).map((): Linear[] => []),
    states: memories.map(() => constant(0)),
  }));
  const totals: Linear[] = [];
  const seenFrom =
    ({ value, gains, states }: (typeof rows)[number]): Substitution =>
    (one) => {
      if (one.kind === "data") return constant(value);
      if (one.kind === "memory") return states[one.memory];
      if (one.kind === "own") return plus(gains[one.counter]);
      if (one.kind === "total")
        return (totals[one.counter] ??= plus(rows.flatMap((row) => row.gains[one.counter])));
      return one.kind === "variable" ? parameters.get(one.name) : undefined;
    };

  const leaving = indexTransitions(automaton);
  let occupied = new Map(automaton.initial.map((location) => [location, query.natural()]));
  query.require(equal(plus(occupied.values()), 1));
  const choices = new Map<string, Choice>();
  for (const [at, event] of word.events.entries()) {
    meter.tick(8);
    const [row, [first, second]] = [word.classes[at], occupied.keys()];
    const numbers = [...occupied.keys()].flatMap((location) => leaving(location, event));
    const isLoop =
      second === undefined &&
      memories.length === 0 &&
      numbers.every((number) => transitions[number].to === first);
    const { options, positions } = getOrCreate(
      choices,
      isLoop ? `${row} ${numbers}` : `${at}`,
      () => ({
        positions: [],
        row,
        options: numbers
          .map((number) => ({
            number,
            guard: substituteIn(transitions[number].guard, seenFrom(rows[row])),
          }))
          .filter(({ guard }) => constantTruth(guard) !== false)
          .map((option) => ({ ...option, uses: query.natural() })),
      }),
    );
    positions.push(at);
    if (isLoop) continue;
    const flow = (end: "from" | "to", location: number): Linear =>
      plus(
        options
          .filter(({ number }) => transitions[number][end] === location)
          .map(({ uses }) => uses),
      );
    for (const [location, bit] of occupied) query.require(equal(bit, flow("from", location)));
    occupied = new Map(
      options.map(({ number }) => [transitions[number].to, flow("to", transitions[number].to)]),
    );
    rows[row].states = rows[row].states.map((before, memory) => {
      const after = query.natural();
      for (const { number, uses } of options) {
        const [, state] = transitions[number].sets.find(([set]) => set === memory) ?? [];
        query.require(or([atLeast(0, uses), equal(after, state ?? before)]));
      }
      return after;
    });
  }
  for (const { positions, row, options } of choices.values()) {
    query.require(equal(plus(options.map(({ uses }) => uses)), positions.length));
    for (const { number, guard, uses } of options) {
      query.require(or([atLeast(0, uses), guard]));
      for (const [counter, amount] of transitions[number].adds)
        rows[row].gains[counter].push(times(uses, amount));
    }
  }
  const endings = automaton.endings.map(({ locations, condition }) =>
    and([
      atLeast(plus([...new Set(locations)].flatMap((location) => occupied.get(location) ?? [])), 1),
      mapAtoms(condition, (atom) =>
        atom.kind === "test"
          ? substituteIn(atom, seenFrom(rows.at(-1)!))
          : and(rows.map((row) => (meter.tick(), substituteIn(atom.condition, seenFrom(row))))),
      ),
    ]),
  );
  const solution = await query.solve(meter, or(endings));
  if (solution === undefined) return { accepts: false };
  const run = word.events.map(() => 0);
  for (const { positions, options } of choices.values())
    for (const { number, uses } of options)
      for (let left = valueIn(solution, uses); left > 0n; left--) run[positions.pop()!] = number;
  return {
    accepts: true,
    run,
    parameters: [...parameters.values()].map((value) => `${valueIn(solution, value)}`),
  };
}

export interface Membership {
  readonly accepts: boolean;
  readonly readings: readonly Reading[];
  /** Whether the readings show it without a solver. */
  readonly isConfirmed: boolean;
}

/** Parameters and runs come from the solver, and are replayed. Where there is no choice, it is not loaded. */
export async function readWord(
  language: Language,
  given: Word,
  universe: Universe,
  meter: Meter,
): Promise<Membership> {
  const word = classify(given);
  const readings: Reading[] = [];
  const confirmed: (boolean | undefined)[] = [];
  for (const acceptor of atomsOf(language)) {
    const reading = await (acceptor.kind === "formula"
      ? readFormula(acceptor.formula, word, universe, meter)
      : readAutomaton(acceptor.automaton, word, universe, meter));
    const isRight = confirms(acceptor, word, reading, universe, meter);
    if (isRight === false) throw new Error("a reading of a word did not replay");
    readings.push(reading);
    confirmed.push(isRight && reading.accepts);
  }
  const accepts = truthOf(
    language,
    readings.map((reading) => reading.accepts),
  )!;
  return { accepts, readings, isConfirmed: truthOf(language, confirmed) !== undefined };
}
