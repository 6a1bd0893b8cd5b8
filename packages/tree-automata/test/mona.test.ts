import fc from "fast-check";
import { expect, test } from "vitest";
import { treePrograms, wordPrograms } from "../../../tooling/oracles/trees/mona.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { looksLikeMona, readMona } from "../src/formats/index.js";
import { analyzeMona, decideMona } from "../src/mona/index.js";

function analyze(text, options) {
  const { example, counterexample } = analyzeMona(readMona(text, options));
  return [example, counterexample].map((found) => found && Object.fromEntries(found));
}

const wordSize = ({ x, X }) => Math.max(x, ...X) + 1;
const treeSize = ({ x, X }) => new Set(["", x, ...X]).size;

test.each([
  ["WS1S", wordPrograms, wordSize],
  ["WS2S", treePrograms, treeSize],
])("%s examples are right and shortest", (_, programs, size) => {
  fc.assert(
    fc.property(programs, ({ text, assignments, value }) => {
      analyze(text).forEach((found, side) => {
        const all = assignments.filter((assignment) => value(assignment) === (side === 0));
        expect(found ? size(found) : Infinity, text).toBe(Math.min(...all.map(size)));
        if (found) expect(value(found), text).toBe(side === 0);
      });
    }),
  );
});

test.each([
  "all1 p: ex1 q: p < q;",
  "all2 P: ex1 p: p notin P;",
  "~ex2 P: 0 in P & all1 p: p in P => p + 1 in P;",
  "all2 P: ex2 Q: Q = P + 3 & (P = empty | min Q >= 3);",
  "const N = 2 * (1 + 2); true & pconst(N) = {1, 2} & N / 4 = 1 & 2 - 5 + 4 = 1;",
  "let1 p = 2, q = 3 in let2 S = {p, q} in let0 b = p in S in b & max S = q;",
  "m2l-str; ex1 p: all1 q: q <= p;",
  "m2l-str; var2 P; P sub $;",
  "var1 $; lastpos $; var2 P; all1 p: p in P => p <= $;",
  "macro unused(var1 p) = true; var1 x; all1 y where false: unused(y);",
  "ws2s; all1 p: ex1 q: p < q & q^ = p & q ~= p.0;",
  "ws2s; all2 P: ex1 p: all1 q: p <= q => q notin P;",
  "ws2s; root^ = root & ~(root.0 <= root.1);",
  "m2l-tree; ex1 p: all1 q: ~(p < q);",
  "ws2s; universe U, V; all1 [U] p: all1 [V] q: ~(p <= q) & root(U) <= p & root(V)^ = root(V);",
  "ws2s; universe U:0, V:1; pred top(var1 p) = all1 [p] q: p <= q; top(root(V)) & ~all1 q: root(U) <= q;",
  "pred small(var1 p where p < 2) = true & p = p; var1 x; small(x) => x < 2;",
])("%s is valid", (text) => {
  expect(looksLikeMona(`# note\n${text}`)).toBe(true);
  expect(analyze(text).map(Boolean)).toEqual([true, false]);
});

test("what breaks a restriction is neither example nor counterexample", () => {
  expect(analyze("var1 x where x > 4; assert x ~= 6; x < 6;")).toEqual([{ x: 5 }, { x: 7 }]);
  expect(analyze("var1 x; restrict(x > 2) & x > 3;")).toEqual([{ x: 4 }, { x: 3 }]);
  expect(analyze("true | ex1 p where p < 0: p = p;")).toEqual([undefined, undefined]);
});

test("files are included, but not in a circle", () => {
  const files = { lib: "pred two(var1 p) = p = 2;", self: 'include "self";' };
  const read = (name) => ({ name, text: files[name] });
  expect(analyze('include "lib"; var1 x; two(x);', { read })[0]).toEqual({ x: 2 });
  expect(() => analyze('include "self";', { read })).toThrow("includes itself");
});

test("definitions that double are not written out", () => {
  const levels = Array.from(
    { length: 40 },
    (_, n) => `pred r${n + 1}(var1 p, q) = ex1 m: r${n}(p, m) & r${n}(m, q);`,
  );
  const program = readMona(
    `pred r0(var1 p, q) = p <= q; ${levels.join("")} all1 p, q: r40(p, q) & q < p;`,
  );
  expect(decideMona({ kind: "mona", program }, workLimit(2_000_000)).verdict).toBe("holds");
});

test("a budget ends in unknown", () => {
  const program = readMona("var2 P, Q; Q = P + 40;");
  expect(decideMona({ kind: "mona", program }, workLimit(100_000)).verdict).toBe("unknown");
});

test.each([
  ["var1 x; y = x;", "unknown name `y`", 9],
  ["var1 x; var2 X; X in x;", "expected a position here, found a set", 17],
  ["var1 x, x;", "`x` is already declared", 9],
  ["var1 x; x.0 = x;", "`.` belongs to trees", 10],
  ["var1 x; x = 99999;", "a position must be from 0 to 10000, not 99999", 13],
  ["var1 x; x = 2 - 5;", "a position must be from 0 to 10000, not -3", 13],
  ["pred p(var1 x) = true; p;", "`p` takes 1 argument(s), not 0", 24],
  ["true; /* open", "this comment is never closed", 7],
  ["ws2s; type T = a;", "`type` is not supported", 7],
  ["true", "expected `;`, found the end", 5],
  ["(".repeat(5000), "this nests more than 400 levels deep", 401],
])("bad input %# is refused", (text, message, column) => {
  expect(() => readMona(text)).toThrow(
    expect.objectContaining({ diagnostic: expect.objectContaining({ message, column }) }),
  );
});

const multipleOf = (step) =>
  `(ex2 P: x in P & all1 q: q in P => q = 0 | q >= ${step} & q - ${step} in P)`;

test("long cycles are minimised without a round for each state", () => {
  const program = readMona(`var1 x; ${[2, 3, 5, 7, 11].map(multipleOf).join(" & ")} & x > 0;`);
  expect(decideMona({ kind: "mona", program }, workLimit(2_000_000)).evidence.values).toEqual([
    { name: "x", value: 2310 },
  ]);
});
