import { parseFormula } from "@myriad/logics";
import { expect, test } from "vitest";
import { allWords } from "../../../tooling/oracles/registers/index.js";
import { satisfies } from "../../../tooling/oracles/temporal/index.js";
import { decide } from "../src/index.js";
import { and, formulaOf, machineOf } from "./support.js";

// The counterexamples of docs/errata.md.

const LENGTH = 5;
const events = ["inc", "dec", "zero"].map((name) => ({ name, parameters: ["v"] }));
const words = allWords(events, LENGTH, [], false).slice(1);
const labelsOf = (word) => word.map(({ name }) => name).join(" ");

/** The sequences of labels that a counter with exact zero tests can go through, from 0. */
function histories(endsAtZero) {
  const isLegal = (word) => {
    let count = 0;
    const fits = ({ name }) =>
      name === "zero" ? count === 0 : (count += name === "inc" ? 1 : -1) >= 0;
    return word.every(fits) && (!endsAtZero || count === 0);
  };
  return new Set(words.filter(isLegal).map(labelsOf));
}

test("a reverse-deterministic single-split automaton has exact zero tests", () => {
  const own = { N: { inc: "P", zero: "N" }, P: { dec: "N" } };
  const other = { N: { inc: "N", dec: "N", zero: "N" }, P: { inc: "P", dec: "P" } };
  for (const table of [own, other])
    for (const { name } of events)
      expect(table.N[name] === undefined || table.N[name] !== table.P[name]).toBe(true);
  const copyAccepts = (word, value) =>
    word.reduce(
      (state, { name, values }) => (values[0] === value ? own : other)[state]?.[name],
      "N",
    ) === "N";
  const accepted = words.filter((word) =>
    [-1, ...word.map(({ values }) => values[0])].every((value) => copyAccepts(word, value)),
  );
  expect(new Set(accepted.map(labelsOf))).toEqual(histories(true));
});

const faithful = parseFormula(`forall y. (!dec(y) W inc(y))
  & G(inc(y) -> WX G !inc(y)) & G(dec(y) -> WX G !dec(y)) & G(inc(y) -> (!zero W dec(y)))`);

test("one `forall` over a safety formula picks out the faithful runs of a counter", () => {
  const found = new Set();
  for (const word of words)
    if (!found.has(labelsOf(word)) && satisfies(faithful, word)) found.add(labelsOf(word));
  expect(found).toEqual(histories(false));
});

test("so such a claim is only searched", () => {
  const program = (...steps) => ({
    events,
    locations: ["0", ...steps.map((_, at) => `${at + 1}`)],
    registers: [],
    variables: [],
    starts: [{ to: 0, guard: and(), updates: [] }],
    transitions: steps.map(([from, name, to]) => ({
      from,
      to,
      event: events.findIndex((event) => event.name === name),
      guard: and(),
      updates: [],
    })),
    final: [3],
    constants: [],
  });
  const verdictOn = (automaton) =>
    decide(
      {
        kind: "empty",
        language: and(machineOf(automaton), formulaOf(faithful)),
        alphabet: { events },
        words: "finite",
      },
      { searchWork: 200_000 },
    ).verdict;
  expect(verdictOn(program([0, "inc", 1], [1, "dec", 2], [2, "zero", 3]))).toBe("fails");
  expect(verdictOn(program([0, "inc", 1], [1, "inc", 2], [2, "dec", 0], [2, "zero", 3]))).toBe(
    "unknown",
  );
});
