import { Meter } from "@myriad/core";
import { letter } from "@myriad/data-words";
import { parseFormula } from "@myriad/logics";
import { evaluateMso } from "@myriad/logics/mso";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formulas, meaningOf } from "../../../tooling/oracles/frequency/index.js";
import { solveFrame } from "../src/frequency/unrolling.js";
import { spellOut } from "../src/index.js";
import { countingCasesOf, judge, scheduleOf } from "../src/model/index.js";
import {
  toFrequencyLtl,
  toHalfLtl,
  toMajorityMso,
  toMostFrequentLtl,
} from "../src/reductions/index.js";
import { runs } from "./support.js";

const REDUCTIONS = [toFrequencyLtl, toHalfLtl, toMostFrequentLtl].map((one) => [one.name, one]);

const location = fc.constantFrom("p", "q");
const step = fc.record({
  from: location,
  to: location,
  operation: fc.constantFrom("increment", "increment", "decrement", "zero"),
  counter: fc.nat(1),
});
const machines = fc.record({
  initial: fc.uniqueArray(location, { minLength: 1 }),
  final: fc.uniqueArray(location, { minLength: 1 }),
  steps: fc
    .array(step, { minLength: 2, maxLength: 5 })
    .map((all) => all.map((one, at) => ({ ...one, event: `e${at}` }))),
});

function pathOf(machine, choices) {
  let locations = machine.initial;
  return choices.flatMap((choice) => {
    const steps = machine.steps.filter(({ from }) => locations.includes(from));
    if (steps.length === 0) return [];
    locations = [steps[choice % steps.length].to];
    return steps[choice % steps.length].event;
  });
}

function machineAccepts({ initial, final, steps }, events) {
  const counters = [0, 0];
  let locations = initial;
  for (const { from, to, operation, counter } of events.map((name) =>
    steps.find(({ event }) => event === name),
  )) {
    if (!locations.includes(from) || (operation === "zero" && counters[counter] > 0)) return false;
    if (operation !== "zero" && (counters[counter] += operation === "increment" ? 1 : -1) < 0)
      return false;
    locations = [to];
  }
  return locations.some((one) => final.includes(one));
}

const claimOf = ({ formula, alphabet, words }) => ({
  kind: "empty",
  language: { kind: "formula", formula },
  alphabet,
  words,
});
const isModel = (reduction, word) => judge(claimOf(reduction), scheduleOf(word), new Meter()).isIn;

test.each(REDUCTIONS)(
  "%s accepts the encodings of just the accepted runs, and no near miss",
  (_, reduce) => {
    const verdicts = new Set();
    fc.assert(
      fc.property(
        machines,
        fc.array(fc.nat(9), { maxLength: 6 }),
        fc.nat(),
        fc.nat(),
        (machine, choices, from, to) => {
          const [reduction, events] = [reduce(machine), pathOf(machine, choices)];
          const word = reduction.encode(events);
          verdicts.add(machineAccepts(machine, events));
          expect(isModel(reduction, word)).toBe(machineAccepts(machine, events));
          expect(reduction.decode(word)).toEqual(events);
          const positions = word.prefix ?? word;
          const [copied, place] = [positions[from % positions.length], to % positions.length];
          for (const changed of [
            positions.toSpliced(place, 1),
            positions.toSpliced(place, 0, copied),
            positions.with(place, copied),
          ]) {
            const other = word.loop ? { ...word, prefix: changed } : changed;
            if (isModel(reduction, other))
              expect(machineAccepts(machine, reduction.decode(other))).toBe(true);
          }
        },
      ),
      runs(40),
    );
    expect(verdicts.size).toBe(2);
  },
);

test.each(REDUCTIONS)(
  "a solver finds the run behind %s, and cannot forge one",
  async (_, reduce) => {
    const modelOf = async (operation) => {
      const steps = [{ event: "only", from: "p", to: "r", operation, counter: 0 }];
      const reduction = reduce({ initial: ["p"], final: ["r"], steps });
      const frame = reduction.words === "finite" ? { length: 6 } : { length: 10, period: 1 };
      const schedule = await solveFrame(
        countingCasesOf(claimOf(reduction), new Meter())[0],
        frame,
        new Meter(),
      );
      return schedule && reduction.decode(spellOut(schedule));
    };
    expect([await modelOf("increment"), await modelOf("decrement")]).toEqual([["only"], undefined]);
  },
);

test("a word that leaves the machine's steps has no encoding", () => {
  const steps = [{ event: "up", from: "p", to: "q", operation: "increment", counter: 0 }];
  expect(() => toHalfLtl({ initial: ["p"], final: [], steps }).encode(["up", "up"])).toThrow(
    "event 2",
  );
  expect(() => toFrequencyLtl({ initial: [], final: [], steps: [...steps, ...steps] })).toThrow(
    "two steps",
  );
});

test("the majority formula holds on the alternating models, and nowhere else", () => {
  const operators = { prefixes: ["!", "F", "G"], infixes: ["&", "|", "->", "<->"] };
  const atoms = [
    "a",
    "wht",
    "(ratioBefore(a) >= 1/2)",
    "(ratioBefore(ratioBefore(!a) >= 1/2 & F a) >= 1/2)",
  ];
  const position = fc.tuple(fc.boolean(), fc.option(fc.subarray(["wht", "shdw"]), { freq: 2 }));
  fc.assert(
    fc.property(
      formulas(atoms, 2, operators),
      fc.array(position, { minLength: 1, maxLength: 8 }),
      fc.boolean(),
      (text, positions, isNoisy) => {
        const due = (at) => [at % 2 ? "shdw" : "wht"];
        const colours = positions.map(([, noise], at) => (isNoisy && noise) || due(at));
        const prefix = positions.map(([hasA], at) => [...colours[at], ...(hasA ? ["a"] : [])]);
        const alternates =
          prefix.length % 2 === 0 && colours.every((own, at) => `${own}` === `${due(at)}`);
        const formula = parseFormula(text);
        const holds = evaluateMso(
          toMajorityMso(formula),
          prefix.map((names) => letter(names)),
          { holds: () => false },
        );
        expect(holds).toBe(alternates && meaningOf(formula, { prefix }, [])());
      },
    ),
    runs(600),
  );
  expect(() => toMajorityMso(parseFormula("G X a"))).toThrow("`X a` has no two-variable form");
});
