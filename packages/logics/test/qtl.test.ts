import { expect, test } from "vitest";
import { formatFormula, parseQtl } from "../src/index.js";

test.each([
  ["a -> b -> c", "(a -> b) -> c"],
  ["a <-> b -> c | d & e", "(a <-> b) -> c | d & e"],
  ["@ a S P[<=3] b", "Y a S O[<=3s] b"],
  ["[a, b) & H [c, d)", "!b S a & H (!d S c)"],
  ['Forall x . a(x, 1) -> b("s")', 'forall x. a(x, "1") -> b("s")'],
  ["forall x . a(x) | P b(x, 2)", 'forall x. O (a(x) | b(x, "2")) -> a(x) | O b(x, "2")'],
  ["exists x . P a(x)", "exists x. O a(x)"],
  ["Exists x . a(x) & x < 5", 'exists x. a(x) & (O a(x) & x < "5")'],
  ["(forall x . a(x)) | exists x . b(x)", "(forall x. O a(x) -> a(x)) | exists x. b(x)"],
  ["m & exists x . b(x) pred m = forall x . a(x)", "(forall x. O a(x) -> a(x)) & exists x. b(x)"],
  ["Forall y . m(y) pred m(x) = Exists y . c(x, y)", "forall y. exists y_2. c(y, y_2)"],
])("%s is translated", (text, expected) => {
  const [{ formula }] = parseQtl(`/* one */ prop p : // two\n ${text}`).properties;
  expect(formula.kind).toBe("G");
  expect(formatFormula(formula.operand).replaceAll(/O \((\w+\(x\))\)/g, "O $1")).toBe(expected);
});

test.each([
  ["prop p : a(x)", "`x` is free"],
  ["prop p : Forall x . Exists x . a(x)", "hides an outer variable"],
  ["prop p : Forall x . a", "`x` is unused"],
  ["pred m(x) = a prop p : m(1)", "`x` is unused"],
  ["pred m(x, x) = a(x) prop p : a(1)", "a parameter twice"],
  ["prop p : a(1) & a", "0 argument(s) here, but 1"],
  ["prop p : a prop p : b", "defined twice"],
  ["prop p : r where r := a, r := b", "defined twice"],
  ["event a prop p : b", "unknown event `b`"],
  ["prop p : r where r := a | r", "must be under `@`"],
  ["pred m = r prop p : r where r := m", "must be under `@`"],
  ["prop p : r(1) where r(x) := a(x)", "takes 1 variable(s)"],
  ["pred m = @ m prop p : m", "is recursive"],
  ["pred m = n pred n = m prop p : a", "is recursive"],
  ["prop p : a S b S c", "do not chain"],
])("%s is ill-formed", (text, message) => {
  expect(() => parseQtl(text)).toThrow(message);
});

test("unused definitions only draw warnings", () => {
  expect(parseQtl("preds a, b pred m = a prop p : a").warnings).toEqual([
    "event `b` is never used",
    "macro `m` is never used",
  ]);
});
