import { InputError } from "@myriad/core";
import { evaluate, formatFormula, parseQtl } from "@myriad/logics";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  EVENTS,
  FLAVOURS,
  formulas,
  logs,
  qtlTexts,
} from "../../../tooling/oracles/monitor/arbitraries.js";
import { qtlProperties } from "../../../tooling/oracles/monitor/qtl.js";
import { Monitor } from "../src/index.js";

const numRuns = Number(process.env.MYRIAD_RUNS ?? 400);
const VALUES = ["1", "2", "3"];

const specificationOf = (formula) => ({ events: EVENTS, properties: [{ name: "p", formula }] });
const feedAll = (monitor, log) =>
  log.flatMap(({ name, values, time }) => monitor.feed(name, values, time));
const keysOf = (violations) => violations.map((v) => JSON.stringify([v.event, v.bindings])).sort();
const eventsOf = (violations) => [...new Set(violations.map((v) => v.event))].sort((a, b) => a - b);

function watch(specification, log, options) {
  const monitor = new Monitor(specification, options);
  return [...feedAll(monitor, log), ...monitor.finish()];
}

/** As `watch`, but a new monitor takes over from a saved one after every event. */
function watchInRelays(specification, log) {
  let monitor = new Monitor(specification);
  const found = log.flatMap((event) => {
    const violations = feedAll(monitor, [event]);
    const saved = JSON.stringify(monitor.snapshot());
    (monitor = new Monitor(specification)).restore(JSON.parse(saved));
    return violations;
  });
  return [...found, ...monitor.finish()];
}

function holds(formula, log, options) {
  return evaluate(formula, log, { asText: true, times: log.map(({ time }) => time), ...options });
}

const failingEvents = (body, log, rules) =>
  log.flatMap((_, position) => (holds(body, log, { position, rules }) ? [] : [position + 1]));

/** Each listed violation must be one. Where none stands for endlessly many, none may be missing. */
function expectRightValues(formula, log, violations) {
  let [body, assignments] = [formula.operand, [{}]];
  for (; body.kind === "forall"; body = body.operand) {
    const { variable } = body;
    assignments = assignments.flatMap((some) =>
      VALUES.map((value) => ({ ...some, [variable]: value })),
    );
  }
  const isComplete = ({ bindings }) =>
    Object.keys(bindings).length === Object.keys(assignments[0]).length;
  for (const event of eventsOf(violations)) {
    const here = violations.filter((violation) => violation.event === event);
    const failing = assignments.filter(
      (bindings) => !holds(body, log, { position: event - 1, bindings }),
    );
    const expected = keysOf(failing.map((bindings) => ({ event, bindings })));
    const listed = keysOf(here.filter(isComplete));
    expect(listed).toEqual(
      here.every(isComplete) ? expected : expected.filter((key) => listed.includes(key)),
    );
  }
}

function explaining(formula, log, check) {
  try {
    check();
  } catch (error) {
    const word = log.map(({ name, values, time }) => `${name}(${values})@${time}`).join(" ");
    throw new Error(`${formatFormula(formula)} on ${word}`, { cause: error });
  }
}

describe.each(Object.entries(FLAVOURS))("formulas of %s", (_, features) => {
  test("have the violations that the reference evaluator finds", () => {
    const verdicts = new Set();
    const agrees = (formula, log) => {
      const violations = watch(specificationOf(formula), log);
      verdicts.add(violations.length === 0);
      if (formula.kind === "G" && !formula.bound) {
        expect(eventsOf(violations)).toEqual(failingEvents(formula.operand, log));
        expectRightValues(formula, log, violations);
      } else expect(violations.map(({ event }) => event)).toEqual(holds(formula, log) ? [] : [1]);
    };
    fc.assert(
      fc.property(formulas(features), logs(), (formula, log) =>
        explaining(formula, log, () => agrees(formula, log)),
      ),
      { numRuns },
    );
    expect(verdicts.size).toBe(2);
  });

  test("lose nothing in a snapshot", () => {
    fc.assert(
      fc.property(formulas(features), logs(), (formula, log) => {
        const specification = specificationOf(formula);
        const relayed = eventsOf(watchInRelays(specification, log));
        explaining(formula, log, () =>
          expect(relayed).toEqual(eventsOf(watch(specification, log))),
        );
      }),
      { numRuns: numRuns / 4 },
    );
  });

  test("have the same violations in shards, or are refused", () => {
    let sharded = 0;
    fc.assert(
      fc.property(formulas(features, 2), logs(12), (formula, log) => {
        const specification = specificationOf(formula);
        let shares;
        try {
          shares = [1, 2, 3].flatMap((index) =>
            watch(specification, log, { shard: { index, count: 3 } }),
          );
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          expect(error.message).toMatch(/cannot be sharded: \S/);
          return;
        }
        sharded++;
        explaining(formula, log, () =>
          expect(keysOf(shares)).toEqual(keysOf(watch(specification, log))),
        );
      }),
      { numRuns: numRuns / 2 },
    );
    expect(sharded).toBeGreaterThan(10);
  });
});

test("QTL has one violation at each event where the reference evaluator finds it false", () => {
  fc.assert(
    fc.property(qtlTexts, logs(6), (text, log) => {
      const specification = { ...parseQtl(text), dialect: "qtl" };
      const [{ formula, rules }] = specification.properties;
      const expected = failingEvents(formula.operand, log, rules);
      expect(watch(specification, log).map(({ event }) => event)).toEqual(expected);
      expect(eventsOf(watchInRelays(specification, log))).toEqual(expected);
    }),
    { numRuns },
  );
});

test("each quantifier of QTL has seen its own values", () => {
  fc.assert(
    fc.property(qtlProperties, logs(6), ({ text, failing }, log) => {
      expect(eventsOf(watch({ ...parseQtl(text), dialect: "qtl" }, log))).toEqual(failing(log));
    }),
    { numRuns },
  );
});
