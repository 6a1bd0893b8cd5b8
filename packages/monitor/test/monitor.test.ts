import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createMonitor } from "../src/index.js";

const ANSWERED = "watch answered: G forall i. request(i) -> F[<=0.2s] response(i)";

test("a violation comes as soon as it is certain, with what explains it", () => {
  const monitor = createMonitor(ANSWERED);
  expect(monitor.feed("request", [7], 0.1)).toEqual([]);
  expect(monitor.feed("request", ["b"], 0.1)).toEqual([]);
  // As doubles, 0.1 + 0.2 is not 0.3.
  expect(monitor.feed("response", ["7"], 0.3)).toEqual([]);
  expect(monitor.feed("response", ["b"], 0.30000000000000004)).toEqual([
    {
      property: "answered",
      event: 2,
      text: 'request("b")',
      bindings: { i: "b" },
      related: [{ event: 4, text: 'response("b")' }],
      settledBy: { event: 4, text: 'response("b")' },
    },
  ]);
  expect(monitor.finish()).toEqual([]);
});

test("it serves as an assertion", () => {
  const [good, bad] = [createMonitor(ANSWERED), createMonitor(ANSWERED)];
  for (const monitor of [good, bad]) monitor.feed("request", [1], new Date(0));
  good.feed("response", [1], new Date(200));
  expect(() => good.assertHolds()).not.toThrow();
  expect(() => bad.assertHolds()).toThrow(
    '1 violation\nanswered is violated at event 1 for i = "1"',
  );
});

test("an open-ended log leaves what is unmet pending", () => {
  const monitor = createMonitor(ANSWERED);
  monitor.feed("request", [1], 0);
  expect(monitor.finish({ openEnded: true })).toMatchObject([{ event: 1 }]);
  expect(monitor.summary.violations.get("answered")).toBe(0);
  expect(monitor.summary.absent).toEqual(["response"]);
});

test("a refused event changes nothing", () => {
  const monitor = createMonitor("watch w: G forall n. size(n) -> n < 5 & F[<=1] done");
  monitor.feed("size", [1], 5);
  const before = monitor.snapshot();
  expect(() => monitor.feed("size", [1], 4)).toThrow("runs backwards, by 1 s");
  expect(() => monitor.feed("size", [1, 2], 6)).toThrow("carries 1 value(s), not 2");
  expect(() => monitor.feed("size", ["big"], 6)).toThrow("`big` is not a number");
  expect(() => monitor.feed("size", [1])).toThrow("has no time");
  expect(() => monitor.feed("size", [1], new Date(NaN))).toThrow("is not a time");
  for (const values of [[{ id: 1 }], [undefined], "1", { n: 1 }])
    expect(() => monitor.feed("size", values, 6)).toThrow("must be a list of strings");
  expect(monitor.snapshot()).toEqual(before);
});

test("in QTL no time passes when the clock is set back", () => {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const monitor = createMonitor("prop p : b -> P[<=5] a", { dialect: "qtl", onWarning });
  const log = [
    ["a", 100],
    ["b", 10],
    ["b", 15],
    ["b", 16],
  ];
  expect(log.flatMap(([name, time]) => monitor.feed(name, [], time))).toMatchObject([{ event: 4 }]);
  expect(warnings).toEqual(["the time runs backwards, by 90 s; no time is taken to pass"]);
});

test("a search through stored values finds the one that will do, and only that", () => {
  const monitor = createMonitor("watch w: G forall x. b(x) -> exists y. y > x & O a(y)");
  for (const value of [1, 2, 9, 3]) monitor.feed("a", [value]);
  expect([8, 9].map((value) => monitor.feed("b", [value]).length)).toEqual([0, 1]);
});

test("a state that lasts is stamped when it begins", () => {
  const monitor = createMonitor("watch w: G forall x. b(x) -> t S[>=1] !a(x)");
  expect([0, 0, 1].flatMap((time) => monitor.feed("b", [1], time))).toHaveLength(3);
});

test("a value that only has to exist is not stored", () => {
  const monitor = createMonitor("watch w: G forall f. b(f) -> exists m. Y(!b(f) S c(f, m))");
  monitor.feed("c", [1, "mode"]);
  monitor.feed("c", [2, "other"]);
  expect(JSON.stringify(monitor.snapshot().watchers[0].machine.tables)).not.toContain("mode");
  expect([1, 1, 3].map((file) => monitor.feed("b", [file]).length)).toEqual([0, 1, 1]);
});

test("a snapshot fits only its own properties", () => {
  const saved = createMonitor(ANSWERED).snapshot();
  expect(() => createMonitor(ANSWERED.replace("0.2", "3")).restore(saved)).toThrow(
    "other properties",
  );
});

test.each([
  [
    "G forall x. a(x) -> !Y O exists y. a(y) & x != y",
    "`a` events matter to more than one value of x",
  ],
  ["G forall x. stop -> O a(x)", "at an event that does not carry x"],
  ["F exists x. a(x)", "does not begin with `G forall`"],
])("%s is not sharded", (formula, reason) => {
  expect(() => createMonitor(`watch w: ${formula}`, { shard: { index: 1, count: 2 } })).toThrow(
    reason,
  );
});

describe("on long logs", () => {
  test.each([
    "G forall i. b(i) -> Y(!b(i) S a(i))",
    "G forall i. b(i) -> O[<=5] a(i)",
    "G forall i. !O[<=5] c(i) | O[<=9] a(i)",
    "G forall i. a(i) -> F[<=1d] b(i)",
    "G forall i. a(i) -> F b(i) | F c(i)",
    "G forall n. a(n) -> !Y O exists m. a(m) & m >= n",
  ])("the state of %s stays small", (formula) => {
    const monitor = createMonitor(`watch w: ${formula}`);
    for (let id = 0; id < 30_000; id++) for (const name of "ab") monitor.feed(name, [id], id);
    const keys = JSON.stringify(monitor.snapshot().watchers).match(/"\d+"/g);
    expect(keys.length).toBeLessThan(10_000);
    expect(monitor.finish()).toEqual([]);
    expect(monitor.summary.violations.get("w")).toBe(0);
  });

  test("expired stamps under several values do not pile up", () => {
    const monitor = createMonitor("watch w: G forall i. b(i) -> exists p. O[<=5] c(i, p) & p != i");
    for (let id = 0; id < 50_000; id++) monitor.feed("c", [id, "p"], id);
    expect(JSON.stringify(monitor.snapshot().watchers).match(/"p"/g).length).toBeLessThan(5000);
  });

  test("clearing out old stamps and cells loses no violation", () => {
    const monitor = createMonitor(`
      watch recent: G forall i. b(i) -> O[<=400] a(i)
      watch always: G forall i. O[<=2] b(i) -> O[<=3000] a(i)
      watch soon: G forall i. a(i) -> F[<=900] b(i) | F[<=9000] c(i)`);
    const steps = fc.sample(fc.tuple(fc.constantFrom(..."aabbc"), fc.nat(499)), {
      numRuns: 30_000,
      unbiased: true,
    });
    const when = new Map();
    steps.forEach((step, time) => when.set(`${step}`, [...(when.get(`${step}`) ?? []), time]));
    const occurs = (name, id, from, to) =>
      when.get(`${name},${id}`)?.some((t) => from <= t && t <= to);
    const expected = steps.flatMap(([name, id], t) => {
      const lately = new Set(
        steps.slice(Math.max(0, t - 2), t + 1).flatMap(([n, i]) => (n === "b" ? i : [])),
      );
      const isMet = occurs("b", id, t, t + 900) || occurs("c", id, t, t + 9000);
      return [
        ...(name === "b" && !occurs("a", id, t - 400, t) ? [`recent ${t} ${id}`] : []),
        ...[...lately].filter((i) => !occurs("a", i, t - 3000, t)).map((i) => `always ${t} ${i}`),
        ...(name === "a" && !isMet ? [`soon ${t} ${id}`] : []),
      ];
    });
    const found = [
      ...steps.flatMap(([name, id], t) => monitor.feed(name, [id], t)),
      ...monitor.finish(),
    ];
    const keys = found.map(
      ({ property, event, bindings }) => `${property} ${event - 1} ${bindings.i}`,
    );
    expect(keys.sort()).toEqual(expected.sort());
    expect(new Set(found.map(({ property }) => property)).size).toBe(3);
  });
});
