import { expect, test } from "vitest";
import { isKmc, readKmc, writeDot } from "../src/channels/index.js";

const machine = (...lines) =>
  [".outputs", ".state graph", ...lines, ".marking a", ".end\n"].join("\n");
const TEXT = `-- a greeting\n${machine("a 1 ! hi b -- once")}${machine("a 0 ? hi a")}`;
const read = (text) => readKmc({ name: "m.txt", text });

test("machines become processes, with a channel for each pair in use", () => {
  expect(read(TEXT)).toEqual({
    processes: [
      { name: "m0", locations: ["a", "b"], initial: [0], final: [1] },
      { name: "m1", locations: ["a"], initial: [0], final: [] },
    ],
    channels: [{ name: "m0_m1", lossy: false, receiver: 1 }],
    variables: [],
    transitions: [
      { process: 0, from: 0, to: 1, sends: [{ channel: 0, name: "hi", values: [] }] },
      { process: 1, from: 0, to: 0, receives: [{ channel: 0, name: "hi" }] },
    ],
  });
});

test("line ends and spacing do not matter", () => {
  const untidy = TEXT.replace(" ! ", "!").replace(" -- ", "--").replaceAll("\n", " \t\r");
  expect([isKmc(untidy), isKmc("// .outputs"), isKmc("")]).toEqual([true, false, false]);
  expect(read(untidy)).toEqual(read(TEXT));
});

test.each([
  [machine("a 3 ! hi b"), 3, 3, "there is no machine 3"],
  [machine("a x ! hi b"), 3, 3, "expected the number of a machine, found `x`"],
  [machine("a 0 hi b"), 3, 5, "expected `!` or `?`, found `hi`"],
  [machine("a 0 ! hi"), 4, 1, "expected the state that the transition leads to, found `.marking`"],
  [".outputs\n.state graph\n.end", 3, 1, "expected a transition or `.marking`, found `.end`"],
  [".outputs\n.state", 2, 7, "expected `graph`, found the end"],
])("%j is refused", (text, line, column, message) => {
  const diagnostic = expect.objectContaining({ file: "m.txt", line, column, message });
  expect(() => read(text)).toThrow(expect.objectContaining({ diagnostic }));
});

test("names stay text in a drawing", () => {
  expect(writeDot(read(machine('a 0 ! "\\N&lt; b')))).toContain(
    String.raw`[label="m0_m0 ! \"\\N&amp;lt;"]`,
  );
});
