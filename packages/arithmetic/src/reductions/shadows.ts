import { dataValue, letter, propositionsOf } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import { positionsOf } from "@myriad/temporal/model";
import { all, always, eventually, named, not, oneOf, same, some, whenever } from "./builders.js";
import {
  type MinskyMachine,
  type MinskyStep,
  type Reduction,
  requireOwnEvents,
  stepsAlong,
} from "./machines.js";

// Bednarczyk and Michaliszyn, "'Most of' Leads to Undecidability: Failure of Adding Frequencies to
// LTL", 2021. A step is a white position followed by its shadow, which has a copy of its letter.

const [WHITE, SHADOW] = [named("wht"), named("shdw")];

/** A step of the machine, or one that enters an initial location from nowhere. */
type Move = Partial<MinskyStep> & { readonly name: string; readonly to: string };

/** Before a white position, the first moves have been made as often as the second, and never more. */
type Comparison = readonly [fewer: readonly Move[], more: readonly Move[]];

const copyOf = ({ name }: Move): string => `copy_${name}`;
const whiteWith = (moves: readonly Move[]): Formula => oneOf(...moves.map(({ name }) => name));

/** It fills half of the past of a white position exactly if both sides of the comparison are equal. */
function scaleOf([fewer, more]: Comparison): Formula {
  return some(whiteWith(fewer), all(SHADOW, not(oneOf(...more.map(copyOf)))));
}

function runsOf(
  machine: MinskyMachine,
  moves: readonly Move[],
  isLevel: (one: Comparison) => Formula,
): Formula[] {
  const where = (test: (move: Move) => boolean): Move[] => moves.filter(test);
  const isLast = always(SHADOW);
  const isLastWhite = all(WHITE, always(some(WHITE, isLast)));
  const copies = moves.flatMap((move) => [
    whenever(named(move.name), all(WHITE, not(whiteWith(where((other) => other !== move))))),
    whenever(named(copyOf(move)), SHADOW),
    whenever(WHITE, isLevel([[move], [move]])),
    same(
      eventually(all(isLastWhite, named(move.name))),
      eventually(all(isLast, named(copyOf(move)))),
    ),
  ]);
  const controls = [
    ...new Set(moves.map(({ to }) => to).concat(machine.steps.map(({ from }) => from))),
  ].map((location) => {
    const leaving = where(({ from }) => from === location);
    const isAway = isLevel([leaving, where(({ to }) => to === location)]);
    return whenever(WHITE, same(whiteWith(leaving), not(isAway)));
  });
  const counters = [0, 1].flatMap((own) => {
    const doing = (wanted: string): Move[] =>
      where(({ operation, counter }) => operation === wanted && counter === own);
    const isZero = isLevel([doing("decrement"), doing("increment")]);
    return [
      whenever(whiteWith(doing("zero")), isZero),
      whenever(whiteWith(doing("decrement")), not(isZero)),
    ];
  });
  return [
    WHITE,
    always(same(WHITE, not(SHADOW))),
    whenever(WHITE, all(whiteWith(moves), eventually(SHADOW))),
    ...copies,
    ...controls,
    ...counters,
    eventually(all(isLastWhite, whiteWith(where(({ to }) => machine.final.includes(to))))),
  ];
}

function reduction(machine: MinskyMachine, by: "half" | "mostFrequent"): Reduction {
  requireOwnEvents(machine);
  const starts = machine.initial.map((to): Move => ({ name: `start_${to}`, to }));
  const steps = new Map(
    machine.steps.map((step) => [step, { ...step, name: `step_${step.event}` }]),
  );
  const moves = [...starts, ...steps.values()];
  const ratio = dataValue(0.5);
  const half = (operand: Formula): Formula => ({
    kind: "ratioBefore",
    operand,
    comparator: "==",
    ratio,
  });
  const leads = (name: string): Formula => ({ kind: "mostFrequent", name });
  /** For `mostFrequent`, each scale is a proposition of its own. */
  const scales = new Map<string, Comparison>();
  const runs = runsOf(machine, moves, (comparison) => {
    if (by === "half") return half(scaleOf(comparison));
    const name = `scale${scales.size}`;
    scales.set(name, comparison);
    return leads(name);
  });
  const alternation =
    by === "half" ? same(WHITE, half(WHITE)) : all(leads("wht"), same(WHITE, leads("shdw")));
  const meanings = [...scales].map(([name, comparison]) =>
    always(same(named(name), scaleOf(comparison))),
  );
  const scalesWhere = (test: (comparison: Comparison) => boolean): string[] =>
    [...scales].flatMap(([name, comparison]) => (test(comparison) ? name : []));
  return {
    formula: all(always(alternation), ...runs, ...meanings),
    alphabet: {
      props: [
        "wht",
        "shdw",
        ...moves.flatMap((move) => [move.name, copyOf(move)]),
        ...scales.keys(),
      ],
    },
    words: "finite",
    encode(events) {
      const run = stepsAlong(machine, events).map((step) => steps.get(step)!);
      const start = starts.find(({ to }) =>
        run[0] ? to === run[0].from : machine.final.includes(to),
      );
      return [...(start ? [start] : starts.slice(0, 1)), ...run].flatMap((move) => [
        letter(["wht", move.name, ...scalesWhere(([fewer]) => fewer.includes(move))]),
        letter(["shdw", copyOf(move), ...scalesWhere(([, more]) => !more.includes(move))]),
      ]);
    },
    decode: (word) =>
      positionsOf(word).events.flatMap(({ name }) =>
        [...steps.values()].flatMap((step) =>
          propositionsOf(name)?.includes(step.name) ? step.event : [],
        ),
      ),
  };
}

/** LTL with `F`, `G` and `ratioBefore(…) == 1/2`, on finite words. @throws InputError if two steps have one event. */
export function toHalfLtl(machine: MinskyMachine): Reduction {
  return reduction(machine, "half");
}

/** LTL with `F`, `G` and `mostFrequent`, on finite words. @throws InputError if two steps have one event. */
export function toMostFrequentLtl(machine: MinskyMachine): Reduction {
  return reduction(machine, "mostFrequent");
}
