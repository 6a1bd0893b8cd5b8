import { evaluate, parseFormula } from "@myriad/logics";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formulas, meaningOf, quotas } from "../../../tooling/oracles/frequency/index.js";
import { runs } from "../../temporal/test/support.js";
import { createMonitor, formatViolation } from "../src/index.js";

const NAMES = ["a", "b", "c"];
const counting = (atoms, depth) =>
  formulas(atoms, depth, { untils: true, past: NAMES }).filter((text) => /ratio|most/.test(text));

/** Feeds a log, and moves to a new monitor through JSON before the event at `cut`. */
function violationsOf(text, log, { cut = -1, shard } = {}) {
  let monitor = createMonitor(text, { shard });
  const found = log.flatMap(([name, ...values], at) => {
    if (at === cut) {
      const snapshot = JSON.parse(JSON.stringify(monitor.snapshot()));
      (monitor = createMonitor(text, { shard })).restore(snapshot);
    }
    return monitor.feed(name, values);
  });
  return [...found, ...monitor.finish()];
}

test("each position that violates a formula is reported once, across a checkpoint", () => {
  const logs = fc.array(
    fc.constantFrom(...NAMES, "other").map((name) => [name]),
    { minLength: 1, maxLength: 24, size: "max" },
  );
  fc.assert(
    fc.property(counting(NAMES, 3), logs, fc.nat(24), (text, log, cut) => {
      const holdsAt = meaningOf(parseFormula(text), { prefix: log }, NAMES);
      const found = violationsOf(
        `events a, b, c\nwatch all: G ${text}\nwatch one: true & ${text}`,
        log,
        { cut },
      );
      const eventsOf = (name) =>
        found.flatMap(({ property, event }) => (property === name ? event : []));
      expect(eventsOf("all").sort((a, b) => a - b)).toEqual(
        log.flatMap((_, at) => (holdsAt(at) ? [] : at + 1)),
      );
      expect(eventsOf("one")).toEqual(holdsAt(0) ? [] : [1]);
    }),
    runs(1000),
  );
});

test("each id is counted apart, also in shards", () => {
  const atoms = [
    "a(x, _)",
    "a(_, x)",
    "a(x, 1)",
    "b(x)",
    "b(x)",
    "c",
    "(exists v. a(x, v) & v > 1)",
  ];
  const value = fc.constantFrom("1", "2", "3");
  const record = fc.oneof(
    fc.tuple(fc.constant("a"), value, value),
    fc.tuple(fc.constant("b"), value),
    fc.constant(["c"]),
  );
  const objective = fc
    .tuple(quotas(fc.constant("a(x, _)")), fc.constantFrom(...atoms))
    .map(([quota, goal]) => `X(a(x, 1) U${quota} ${goal})`);
  fc.assert(
    fc.property(
      fc.oneof(counting(atoms, 2), objective),
      fc.array(record, { minLength: 1, maxLength: 14, size: "max" }),
      fc.nat(14),
      (body, log, cut) => {
        const text = `events a(id, v), b(id), c\nwatch w: G forall x. b(x) -> ${body}`;
        const { operand } = parseFormula(`forall x. b(x) -> ${body}`);
        const word = log.map(([name, ...values]) => ({ name, values }));
        const expected = log.flatMap(([name, x], position) =>
          name === "b" && !evaluate(operand, word, { position, bindings: { x }, asText: true })
            ? `${position + 1} ${x}`
            : [],
        );
        const spelled = (found) =>
          found.map(({ event, bindings }) => `${event} ${bindings.x}`).sort();
        expect(spelled(violationsOf(text, log, { cut }))).toEqual(expected.sort());
        const sharded = [1, 2].flatMap((index) =>
          violationsOf(text, log, { shard: { index, count: 2 } }),
        );
        expect(spelled(sharded)).toEqual(expected);
      },
    ),
    runs(500),
  );
});

test("a violation says what ratio it saw, as soon as it is certain", () => {
  const monitor = createMonitor(
    "watch slo: G(deploy -> X(ok U[ratio 0.99, first, among ok | error] deploy))",
  );
  for (const name of ["deploy", ...Array(98).fill("ok"), "probe", "error"])
    expect(monitor.feed(name)).toEqual([]);
  const [violation] = monitor.feed("deploy");
  expect(violation).toMatchObject({
    event: 1,
    observed: { hits: 98, total: 99 },
    settledBy: { event: 102 },
  });
  expect(formatViolation(violation)).toContain("observed 98 of 99 (98.989%), against the ratio");
});

test("an id with nothing open is forgotten", () => {
  const monitor = createMonitor(
    "watch w: G forall x. up(x) -> X(ok(x) U[ratio 1/2, first, among ok(x) | bad(x)] down(x))",
  );
  for (let id = 0; id < 100; id++)
    for (const name of ["up", "bad", "ok", "down"]) monitor.feed(name, [id]);
  expect(monitor.snapshot().watchers[0].instances).toHaveLength(1);
  expect(monitor.finish()).toEqual([]);
});

test.each([
  ["G(a -> F[<=5s] ratioBefore(a) > 0)", "cannot have a time bound"],
  ["G(a -> exists x. b(x) U[ratio 1/2] a)", "may speak of one event only"],
  [
    "G forall x, y. d(x, y) -> b(x) U[ratio 1/2] a",
    "`b(x)` must have all of the leading variables",
  ],
  ["G forall x. b(x) & x > 1 -> b(x) U[ratio 1/2] a", "compares a leading variable"],
])("%s is refused", (text, message) => {
  expect(() => createMonitor(`watch w: ${text}`)).toThrow(message);
});
