import { formatFormula } from "@myriad/logics";
import { Monitor } from "@myriad/monitor";
import { expect, test } from "vitest";
import { Document, readWatches, runCheck } from "../src/index.js";

const source = (text) => ({ name: "m.myr", text: `events a(x), b(x, y), t\n${text}` });
const AUTOMATON =
  "automaton A { registers r; initial p; p -> q on a(v) do r := v; q -> p on a(r) }";

test.each([
  ["const N = 2\nwatch w: F[<=N * 3 min] a(N + 1)", "F[<=360s] a(3)"],
  ["watch w: G for i in 1..2 { !a(i) }", "G (!a(1) & !a(2))"],
  ["for i in 1..2 { ltl f{i}(v) = b(v, i) }\nwatch w: forall x. f2(x)", "forall x. b(x, 2)"],
  ["data order\nconst N = 5\nwatch w: forall x. N - 1 < x & -2 <= x", "forall x. 4 < x & -2 <= x"],
  ["watch w: G forall x. a(x)\n  -> F (t)\nwatch v: t", "G forall x. a(x) -> F t"],
  ["check c: f is\n  unheardOf on infinite words; watch w: f\nltl f = t", "t"],
  ["for i in 1..2 { show s{i}: nothing({i}) }\ncheck c: (\nwatch w: t", "t"],
])("%j is watched", (text, expected) => {
  expect(formatFormula(readWatches(source(text)).properties[0].formula)).toBe(expected);
});

test.each([
  ["watch w: G aa", "unknown event or formula `aa`"],
  ["watch w: G a(x)", "unknown variable `x`"],
  ["watch w: b(1)", "carries 2 value(s), not 1"],
  ["watch w: forall x. x < 1", "values have no order"],
  ["ltl f(v) = a(v)\nwatch w: f", "takes 1 value(s), not 0"],
  ["ltl f = X f\nwatch w: f", "unknown event or formula `f`"],
  ["ltl t = true", "already an event"],
  ["watch w: t\nwatch w: t", "already watched"],
  ['log { z = "id" }', "unknown parameter `z`"],
  [`${AUTOMATON}\nwatch w: G A`, "cannot be part of a formula"],
  ["", "nothing to watch"],
])("%j is refused", (text, message) => {
  expect(() => readWatches(source(text))).toThrow(message);
});

test("log renames fields", () => {
  const { fields } = readWatches(source('log { event = "kind"; x = "a.b" }\nwatch w: t'));
  expect(fields).toEqual({ event: "kind", x: "a.b" });
});

test("an automaton passes over undeclared events, and dies at others", () => {
  const monitor = new Monitor(readWatches(source(`${AUTOMATON}\nwatch w: A\nwatch both: A & A`)));
  const log = [["a", [1]], ["heartbeat"], ["a", [1]], ["a", [2]], ["a", [3]], ["a", [4]]];
  expect(log.flatMap(([name, values]) => monitor.feed(name, values))).toMatchObject([
    { property: "w", event: 5, bindings: { r: "2" } },
    { property: "both", event: 5 },
  ]);
});

test("QTL is recognised by content", () => {
  expect(readWatches({ name: "spec", text: "events a\nprop p : a" }).dialect).toBe("qtl");
});

test("a formula that can be watched can also be checked", async () => {
  const claims = ["A satisfies f", "valid f", "satisfiable f & A", "A reaches q"];
  const checks = claims.map((claim, at) => `check c${at}: ${claim}`).join("\n");
  const document = new Document(source(`${AUTOMATON}\nltl f = G !t\n${checks}`));
  const reports = await Promise.all(document.checks.map((check) => runCheck(check)));
  expect(reports.map(({ result }) => result.verdict)).toEqual(["holds", "fails", "holds", "holds"]);
  expect(() => new Document(source("ltl f = t\ncheck c: f is deterministic"))).toThrow(
    "no procedure",
  );
});
