import {
  bitsOf,
  and,
  type Budget,
  InputError,
  Interner,
  mapAtoms,
  Meter,
  not,
  or,
} from "@myriad/core";
import { compare, literal, parameter } from "@myriad/register-automata/model";
import type { Label } from "../classes/machine.js";
import {
  atAnyOf,
  type CellTest,
  type ClassAutomaton,
  type Condition,
  type CounterTest,
  type Levels,
  type Sum,
  summarize,
  type Transition,
} from "../model/automaton.js";
import type { Language, Letter } from "../model/language.js";
import type { Key } from "../model/steps.js";
import type { LabelledEdge } from "../nets/unfolding.js";
import { automatonOf, type Unfolded, unfolded } from "./unfolded.js";

export const among = (levels: readonly number[]): Levels =>
  or(levels.map((bound) => ({ kind: "equal", bound }) as const));

export const noneAt = (levels: readonly number[]): Condition =>
  levels.length === 0
    ? and([])
    : { kind: "all", condition: not<CellTest>({ kind: "cell", cell: 0, levels: among(levels) }) };

/** How an automaton stands in for the tokens of one machine. */
interface Encoding {
  step(
    edge: LabelledEdge<Label>,
  ): Pick<Transition, "guard" | "picks" | "cellUpdates" | "counterUpdates">;
  hasNone(tokens: readonly number[]): Condition;
}

/** The machines side by side, each with its own locations and plain counters. */
function assembled(
  machines: readonly Unfolded[],
  counters: { name: string; initial: number }[],
  encode: (machine: Unfolded, index: number) => Encoding,
  cells: ClassAutomaton["cells"],
): ClassAutomaton {
  const locations = new Interner<string>();
  const [initial, transitions, endings] = [[] as number[], [] as Transition[], [] as Condition[]];
  machines.forEach((machine, index) => {
    const { graph, edges } = machine;
    const first = counters.length;
    for (const start of graph.counters)
      counters.push({ name: `n${counters.length}`, initial: start });
    const moved = (sum: Sum): Sum => sum.map(([counter, factor]) => [first + counter, factor]);
    const shifted = (test: CounterTest): Condition => ({ ...test, sum: moved(test.sum) });
    const at = (control: number): number => locations.intern(`${index} ${control}`);
    const encoding = encode(machine, index);
    const opening = edges.filter(({ from }) => from === 0);
    const startsAtOnce =
      machine.controls.length > 1 &&
      opening.every(({ label }) => !label.letter && label.drawn.length === 0);
    initial.push(...(startsAtOnce ? opening.map(({ to }) => at(to)) : [at(0)]));
    for (const edge of startsAtOnce ? edges.slice(opening.length) : edges) {
      const { guard, counterUpdates = [], ...rest } = encoding.step(edge);
      const own = (edge.updates ?? []).map((one) => ({
        ...one,
        counter: first + one.counter,
        sum: moved(one.sum),
      }));
      transitions.push({
        ...rest,
        from: at(edge.from),
        to: at(edge.to),
        on: edge.label.letter,
        guard: edge.guard ? and([guard, mapAtoms(edge.guard, shifted)]) : guard,
        updates: [],
        counterUpdates: [...own, ...counterUpdates],
      });
    }
    for (const control of new Set([...(startsAtOnce ? [] : [0]), ...edges.map(({ to }) => to)])) {
      const goal = mapAtoms(graph.goals[control], (test) =>
        test.kind === "counters"
          ? shifted(test)
          : encoding.hasNone(bitsOf(graph.violators[test.test])),
      );
      endings.push(and([atAnyOf([at(control)]), goal]));
    }
  });
  return automatonOf(locations.keys.length, initial, {
    transitions,
    accepting: or(endings),
    counters,
    cells,
  });
}

/**
 * An automaton with plain counters alone, which ignores values. It accepts a word if the language has
 * it with some choice of values. Each counter says how many values have one memory.
 *
 * @throws InputError if the language is beyond a one-way class automaton.
 */
export function toCounters(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): ClassAutomaton {
  const counters: { name: string; initial: number }[] = [];
  const encode = ({ edges, graph }: Unfolded): Encoding => {
    const tested = graph.violators.flatMap(bitsOf);
    const given = new Set(edges.flatMap(({ gives }) => gives));
    const taken = edges.flatMap(({ takes }) => takes);
    const tokens = [...new Set([...taken, ...tested.filter((token) => given.has(token))])];
    const counterOf = new Map(
      tokens.map((token) => [
        token,
        counters.push({ name: `n${counters.length}`, initial: 0 }) - 1,
      ]),
    );
    return {
      step({ takes, gives }) {
        const changes = [...new Set([...takes, ...gives])]
          .filter((token) => counterOf.has(token))
          .map((token) => {
            const [less, more] = [takes, gives].map(
              (list) => list.filter((one) => one === token).length,
            );
            const counter = counterOf.get(token)!;
            return { counter, sum: [[counter, 1] as const], less, more };
          });
        return {
          guard: and(
            changes.flatMap(({ sum, less, more }): Condition[] =>
              less && more ? [{ kind: "counters", sum, bound: less }] : [],
            ),
          ),
          counterUpdates: changes.flatMap(({ counter, sum, less, more }) =>
            less === more ? [] : [{ counter, sum, constant: more - less }],
          ),
        };
      },
      hasNone: (bad) =>
        and(
          bad.flatMap((token) =>
            counterOf.has(token)
              ? [
                  not<CounterTest>({
                    kind: "counters",
                    sum: [[counterOf.get(token)!, 1]],
                    bound: 1,
                  }),
                ]
              : [],
          ),
        ),
    };
  };
  return assembled(unfolded(language, alphabet, 0, Meter.of(budget)), counters, encode, []);
}

/**
 * One automaton for a language, with one counter for each value. That says which register holds the
 * value, or else what is remembered of it. A step picks the values that change registers.
 *
 * @throws InputError if the language is beyond a one-way class automaton.
 */
export function toAutomaton(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): ClassAutomaton {
  const arity = Math.max(1, ...alphabet.map((letter) => letter.arity));
  const levels = new Interner(["unseen"]);
  const encode = ({ machine: { literals } }: Unfolded, index: number): Encoding => {
    const levelOf = (token: number): number =>
      token === 0 ? 0 : levels.intern(`${index} ${token}`);
    return {
      step({ label: { values, drawn, kept, released } }) {
        const after = new Map([
          ...kept.map((key, at) => [key, levels.intern(`?${at}`)] as const),
          ...released.map(([key, token]) => [key, levelOf(token)] as const),
        ]);
        const tokens = new Map(drawn);
        const before = (key: Key): number =>
          tokens.has(key) ? levelOf(tokens.get(key)!) : levels.intern(key);
        const picks = [...after.keys()].filter(
          (key) => !values.includes(key) && (tokens.has(key) || before(key) !== after.get(key)),
        );
        const keys = [...picks, ...values] as Key[];
        const tests = keys.flatMap((key, at): Condition[] => {
          const [term, first] = [parameter(at), keys.indexOf(key)];
          if (literals.has(key)) return [compare(term, "==", literal(literals.get(key)!))];
          if (first < at) return [compare(term, "==", parameter(first))];
          return [
            { kind: "cell", cell: 0, of: term, levels: among([before(key)]) },
            ...(before(key) === 0
              ? [...literals.values()].map((value) => compare(term, "!=", literal(value)))
              : []),
            ...keys
              .slice(0, at)
              .flatMap((_, other) =>
                other < picks.length ? [] : [compare(term, "!=", parameter(other))],
              ),
          ];
        });
        const cellUpdates = [...after].flatMap(([key, amount]) =>
          amount === before(key)
            ? []
            : [{ cell: 0, of: parameter(keys.indexOf(key)), operator: ":=" as const, amount }],
        );
        return { picks: picks.length, guard: and(tests), cellUpdates };
      },
      hasNone: (tokens) => noneAt(tokens.map(levelOf)),
    };
  };
  return assembled(unfolded(language, alphabet, arity, Meter.of(budget)), [], encode, [
    { name: "c" },
  ]);
}

/**
 * The same words by one counter for each value and `pick`, without `all`.
 *
 * @throws InputError if the language needs `all`, plain counters or literals.
 */
export function toContextCounter(
  language: Language,
  alphabet: readonly Letter[],
  budget?: Budget | Meter,
): ClassAutomaton {
  const automaton = toAutomaton(language, alphabet, budget);
  const { universals, literals } = summarize(automaton);
  if (universals.length + literals.length + automaton.counters.length === 0) return automaton;
  throw new InputError(
    "a context counter automaton has no `all`, plain counter or literal, and this needs one",
  );
}
