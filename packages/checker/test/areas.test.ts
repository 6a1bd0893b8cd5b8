import { expect, test } from "vitest";
import { AREAS } from "../src/areas/index.js";
import { unexpected } from "./support.js";

const keysOf = (table) => AREAS.flatMap((area) => Object.keys(area[table] ?? {}));

test.each([
  ["function", keysOf("functions"), "move the later one to `overloads`"],
  ["statement", keysOf("statements"), "let one parser hand over to the other"],
  ["format", AREAS.flatMap(({ formats = [] }) => formats.map(({ name }) => name)), "rename one"],
])("no %s of one area hides another's", (_, names, advice) => {
  const repeated = names.filter((name, at) => names.indexOf(name) < at);
  expect(repeated, advice).toEqual([]);
});

test("each overload has a function to fall back on", () => {
  const functions = keysOf("functions");
  expect(keysOf("overloads").filter((name) => !functions.includes(name))).toEqual([]);
});

test("shared names follow their operands", async () => {
  const text = `
    events a(d)
    automaton Repeat { registers r; initial p; p -> q on a(d) do r := d; q -> q on a(r) }
    automaton Guess { initial p; final q; p -> p on a(_); p -> q on a(1) }
    mso endsInOne = exists x. data(x) == 1 & !(exists y. x < y)
    mu constant { nu N = data == r & X N; nu T = freeze r. X N }
    word same = a(1) a(1)
    word mixed = a(2) a(1)
    word steady = loop a(3)
    word flickers = loop a(3) a(4)
    check holds1: complement(Repeat) accepts mixed
    check fails2: complement(Repeat) accepts same
    check holds3: complement(Guess) equivalent !endsInOne
    check holds4: automaton(endsInOne) equivalent Guess
    check holds5: automaton(constant) accepts steady
    check fails6: automaton(constant) accepts flickers`;
  expect(await unexpected(text)).toEqual([]);
});
