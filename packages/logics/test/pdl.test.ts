import { expect, test } from "vitest";
import { formatPdl, parsePdl } from "../src/pdl/index.js";

test.each([
  ["A(a -> <edge(c) . next+> b)", "A(!a | <edge(c) . (next . next*)> b)"],
  ["<~edge(_)* . prev & self | {a}> b & c", "<((~(edge(_))* . prev) & self) | {a}> b & c"],
  ["[next] !a | E loop(next)", "[next] !a | E(loop(next))"],
  ["exists prop p. count(p) > 2 & A at(q)", "exists prop p. !(count(p) <= 2) & A(at(q))"],
  ["!(data(self) > data(next*)) & `E`", "!(data(self) > data(next*)) & `E`"],
])("%s is printed so that it reads back", (text, printed) => {
  expect(formatPdl(parsePdl(text))).toBe(printed);
  expect(parsePdl(printed)).toEqual(parsePdl(text));
});

test.each([
  ["<nxt> a", /unknown path `nxt`/],
  ["<next a", /expected `>`/],
  ["count(true) < 1", /compares a label/],
  [`<next${"+".repeat(30)}> a`, /more than 20000 parts/],
])("%s is refused", (text, message) => {
  expect(() => parsePdl(text)).toThrow(message);
});
