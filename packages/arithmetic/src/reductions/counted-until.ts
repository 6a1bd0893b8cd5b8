import { InputError, range } from "@myriad/core";
import { dataValue, event } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import { positionsOf } from "@myriad/temporal/model";
import { all, always, eventually, named, next, not, oneOf, until, whenever } from "./builders.js";
import {
  type MinskyMachine,
  type MinskyStep,
  type Reduction,
  requireOwnEvents,
  stepsAlong,
} from "./machines.js";

/** The units of each counter before a step and after it. */
const [BEFORE, AFTER] = [
  ["before1", "before2"],
  ["after1", "after2"],
];

/** The separators after the steps that test for zero, and in turn after the others. */
const [TESTED, EVEN, ODD] = ["tested", "even", "odd"];

/** One more increment ends every run, so that the untils have a position to aim at. */
const HALT = { event: "halt", operation: "increment", counter: 0 } as const;

const LONGEST_ENCODING = 2_000_000;

type Action = Pick<MinskyStep, "event" | "operation" | "counter">;

const nameOf = (action: Action): string => (action === HALT ? HALT.event : `step_${action.event}`);

/** Up to the goal, each pair's two sides occur equally often: any choice of sides fills half. */
function balanced(pairs: readonly (readonly string[][])[], goal: Formula): Formula {
  const ratio = dataValue(0.5);
  return all(
    ...range(2 ** pairs.length).map((bits): Formula => {
      const left = oneOf(...pairs.flatMap((sides, at) => sides[(bits >> at) & 1]));
      return { kind: "ratioU", left, right: goal, ratio };
    }),
  );
}

function shapeOf({ initial, final, steps }: MinskyMachine): Formula[] {
  const stepsFrom = (locations: readonly string[]): Formula =>
    oneOf(
      ...steps.filter(({ from }) => locations.includes(from)).map(nameOf),
      ...(locations.some((location) => final.includes(location)) ? [HALT.event] : []),
    );
  const block = (action: Action, rest: Formula): Formula => {
    const isTest = action.operation === "zero";
    const units = AFTER.filter((_, counter) => !isTest || counter !== action.counter);
    const separator = isTest ? named(TESTED) : oneOf(EVEN, ODD);
    return whenever(
      named(nameOf(action)),
      next(until(oneOf(...units), all(separator, next(rest)))),
    );
  };
  const alternates = (one: string, other: string): Formula =>
    whenever(named(one), next({ kind: "W", left: not(named(one)), right: named(other) }));
  return [
    named(EVEN),
    next(stepsFrom(initial)),
    eventually(named(HALT.event)),
    ...steps.map((step) => block(step, until(oneOf(...BEFORE), stepsFrom([step.to])))),
    block(HALT, always(named("end"))),
    ...[BEFORE, AFTER].map(([first, second]) => whenever(named(second), next(not(named(first))))),
    alternates(EVEN, ODD),
    alternates(ODD, EVEN),
  ];
}

function countsOf({ steps }: MinskyMachine): Formula[] {
  const doing = (operation: Action["operation"], counter?: number): string[] =>
    [...steps, HALT]
      .filter((one) => one.operation === operation && one.counter === (counter ?? one.counter))
      .map(nameOf);
  const updates = [
    ...[0, 1].map((counter) => [
      [BEFORE[counter], ...doing("increment", counter)],
      [AFTER[counter], ...doing("decrement", counter)],
    ]),
    [[EVEN], [ODD]],
    [doing("zero"), [TESTED]],
  ];
  const carries = [
    ...[0, 1].map((counter) => [[BEFORE[counter]], [AFTER[counter]]]),
    [steps.map(nameOf), [TESTED, EVEN, ODD]],
  ];
  const updated = (separator: string): Formula => {
    const isDue = all(
      oneOf(TESTED, EVEN, ODD),
      next(until(not(oneOf(EVEN, ODD)), named(separator))),
    );
    const last = all(named(separator), next(always(not(named(separator)))));
    return whenever(isDue, next(balanced(updates, last)));
  };
  const carried = whenever(oneOf(...steps.map(nameOf)), balanced(carries, named(HALT.event)));
  return [updated(EVEN), updated(ODD), carried];
}

/**
 * LTL with counted untils, on infinite words. It follows Bollig, Decker and Leucker's erratum to
 * "Frequency Linear-time Temporal Logic".
 *
 * @throws InputError if two steps have one event.
 */
export function toFrequencyLtl(machine: MinskyMachine): Reduction {
  requireOwnEvents(machine);
  const eventsByName = new Map(machine.steps.map((step) => [nameOf(step), step.event]));
  const names = [...eventsByName.keys(), HALT.event, ...BEFORE, ...AFTER, TESTED, EVEN, ODD, "end"];
  return {
    formula: all(...shapeOf(machine), ...countsOf(machine)),
    alphabet: { events: names.map((name) => ({ name, parameters: [] })) },
    words: "infinite",
    encode(events) {
      const [word, counters] = [[EVEN], [0, 0]];
      const units = (kinds: readonly string[]): string[] =>
        kinds.flatMap((kind, counter) => new Array<string>(counters[counter]).fill(kind));
      let isOdd = false;
      for (const action of [...stepsAlong(machine, events), HALT]) {
        const before = units(BEFORE);
        const change = { increment: 1, decrement: -1, zero: 0 }[action.operation];
        counters[action.counter] = Math.max(0, counters[action.counter] + change);
        if (change !== 0) isOdd = !isOdd;
        const separator = change === 0 ? TESTED : isOdd ? ODD : EVEN;
        for (const name of [...before, nameOf(action), ...units(AFTER), separator]) word.push(name);
        if (word.length > LONGEST_ENCODING)
          throw new InputError(`the encoding has over ${LONGEST_ENCODING} positions`);
      }
      return { prefix: word.map((name) => event(name)), loop: [event("end")] };
    },
    decode: (word) => positionsOf(word).events.flatMap(({ name }) => eventsByName.get(name) ?? []),
  };
}
