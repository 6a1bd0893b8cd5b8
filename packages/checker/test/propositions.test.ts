import { expect, test } from "vitest";
import { open, results, unexpected } from "./support.js";

const DELAY = `props p, q, \`r,s\`
automaton Delay {
  registers x
  initial low
  low -> low on {!p & !q}
  low -> high on {p & !q}(d) do x := d
  high -> high on {p & q}
  high -> low on {!p & q}(x)
}
automaton All { initial 0; 0 -> 0 on _ }
`;

test("automata read sets of propositions, with or without a value", async () => {
  const checks = `word good = {} {p}(1) {q,p,\`r,s\`}^2 {q}(1)
    word bad = {p}(1) {q}(2)
    check holds1: Delay accepts good
    check holds2: Delay rejects bad
    check holds3: Delay is deterministic
    check holds4: valid All
    check fails1: All satisfies Delay
    check holds5: Delay reaches high & x == 7`;
  expect(await unexpected(DELAY + checks)).toEqual([]);
});

test("a word of letters is shown as it can be written", async () => {
  const [{ value }] = await results(`${DELAY}word w = {q,p}(1) {}^3 loop {\`r,s\`}\nshow w: w`);
  expect(value).toBe("{p,q}(1) {}^3 loop {`r,s`}");
});

test.each([
  ["props p\nevents a", "either `events` or `props`"],
  ["events a\nprops p", "either `events` or `props`"],
  ["props p\nword w = {q}", "unknown proposition `q`"],
  ["props p\nword w = {p}(1, 2)", "at most one value"],
  ["events a\nword w = {a}", "no propositions"],
  ["events a\nautomaton A { initial 0; 0 -> 0 on {a} }", "no propositions"],
  ["props p\nautomaton A { initial 0; 0 -> 0 on p }", "formula in braces"],
  ["props p\nautomaton A { counters n; initial 0; 0 -> 0 on _ }", "reads `events`"],
  ["props p\nltl f = p(1, 2)", "at most one value"],
  ["props p\nwatch w: p", "a log has `events`"],
])("%j is refused", (text, message) => {
  expect(() => open(text)).toThrow(message);
});

test("an automaton over propositions is written as one with the same words", async () => {
  const text = open(DELAY).write("myr", { model: "Delay" }).replace("Delay", "Copy");
  expect(await unexpected(`${DELAY}${text}check holds: Copy equivalent Delay`)).toEqual([]);
});
