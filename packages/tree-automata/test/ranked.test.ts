import fc from "fast-check";
import { expect, test } from "vitest";
import {
  accepts,
  representatives,
  sizeOf,
  SYMBOLS,
  treeAutomata,
  unshare,
} from "../../../tooling/oracles/trees/ranked.js";
import { workLimit } from "../../../tooling/testing/work-limit.js";
import { formatTerm, readTimbuk, writeDot, writeTimbuk } from "../src/formats/index.js";
import * as trees from "../src/index.js";
import { treeSize } from "../src/model/index.js";

const forPairs = (check) => fc.assert(fc.property(treeAutomata, treeAutomata, check));

test.each([false, true])("inclusion agrees with brute force (simulation: %s)", (simulation) => {
  const seen = new Set();
  forPairs((left, right) => {
    for (const larger of [
      right,
      trees.union(right, left),
      { ...left, rules: left.rules.slice(0, -1) },
    ]) {
      const result = trees.checkInclusion(left, larger, { simulation });
      const separates = (tree) => accepts(left, tree) && !accepts(larger, tree);
      seen.add(result.kind);
      if (result.kind === "different") expect(separates(unshare(result.tree))).toBe(true);
      else expect(representatives([left, larger]).some(separates)).toBe(false);
    }
  });
  expect(seen.size).toBe(2);
});

test("constructions accept the right trees", () => {
  forPairs((left, right) => {
    const built = [
      [trees.union(left, right), (a, b) => a || b],
      [trees.intersection(left, right), (a, b) => a && b],
      [trees.complement(left, { symbols: SYMBOLS }), (a) => !a],
      [trees.determinize(left), (a) => a],
      [trees.minimize(left), (a) => a],
      [trees.trim(left), (a) => a],
      [trees.explore(trees.lazyProduct(trees.lazy(left), trees.lazy(right))), (a, b) => a && b],
      [readTimbuk(writeTimbuk(left)), (a) => a],
    ];
    for (const tree of representatives([left, right])) {
      const [a, b] = [accepts(left, tree), accepts(right, tree)];
      expect(built.map(([automaton]) => accepts(automaton, tree))).toEqual(
        built.map(([, truth]) => truth(a, b)),
      );
    }
  });
});

test("minimisation gives one size for one language, and never grows", () => {
  forPairs((left, right) => {
    const padded = trees.union(left, trees.intersection(left, right));
    const minimal = trees.minimize(left);
    expect(trees.minimize(padded).states.length).toBe(minimal.states.length);
    expect(minimal.states.length).toBeLessThanOrEqual(trees.determinize(left).states.length);
    const sides = minimal.rules.map(({ symbol, children }) => `${symbol} ${children}`);
    expect(new Set(sides).size).toBe(sides.length);
  });
});

test("projection merges symbols", () => {
  const rename = ({ name }) => (name === "b" ? "a" : name);
  forPairs((automaton) => {
    const expected = {
      ...automaton,
      symbols: automaton.symbols.map((symbol) => ({ ...symbol, name: rename(symbol) })),
    };
    const projected = trees.project(automaton, rename);
    for (const tree of representatives([expected, projected])) {
      expect(accepts(projected, tree)).toBe(accepts(expected, tree));
    }
  });
});

test("witnesses are smallest, also under subsumption", () => {
  forPairs((left, right) => {
    const all = representatives([left, right]);
    const outside = trees.lazySubsets(trees.lazy(right), { complement: true, symbols: SYMBOLS });
    for (const [found, wanted] of [
      [trees.smallestTree(left), (tree) => accepts(left, tree)],
      [
        trees.findTree(trees.lazyProduct(trees.lazy(left), outside)).tree,
        (tree) => accepts(left, tree) && !accepts(right, tree),
      ],
    ]) {
      const smallest = all.find(wanted);
      expect(found && treeSize(found)).toBe(smallest && BigInt(sizeOf(smallest)));
      if (found) expect(wanted(unshare(found))).toBe(true);
    }
  });
});

test("a lazy automaton may have infinitely many states, and a witness stays shared", () => {
  const complete = {
    symbols: [SYMBOLS[0], SYMBOLS[3]],
    step: (_, [left = -1]) => [left + 1],
    joinKeys: (height) => [height],
    accepts: (height) => height === 80,
    key: (height) => height,
  };
  const { tree } = trees.findTree(complete, workLimit(1000));
  expect([tree.length, treeSize(tree)]).toEqual([81, 2n ** 81n - 1n]);
  expect(formatTerm(tree).length).toBeLessThan(10_000);
  expect(() => trees.explore(complete, workLimit(1000))).toThrow("out of work");
});

test("word automata give words", () => {
  const ending = trees.wordAutomaton({
    initial: ["p"],
    final: ["r"],
    transitions: [
      ["p", "x", "p"],
      ["p", "y", "p"],
      ["p", "x", "q"],
      ["q", "y", "r"],
    ],
  });
  expect(trees.treeToWord(trees.smallestTree(ending))).toEqual(["x", "y"]);
  expect(trees.minimize(ending).states.length).toBe(3);
  const claim = { kind: "accepts", automaton: ending, tree: trees.wordToTree(["y", "x"]) };
  expect(trees.decideTrees(claim).verdict).toBe("fails");
});

const HEAD = "Ops f:2 a:0\r\nAutomaton A # note\r\nStates q:0\r\nFinal States q\r\nTransitions\r\n";

test("Timbuk needs no declarations or spaces, and its names stay text in drawings", () => {
  const automaton = readTimbuk(`${HEAD}a()->p\r\n\r\n"g(p)->q`);
  expect(formatTerm(trees.smallestTree(automaton))).toBe('"g(a)');
  expect(writeDot(automaton)).toContain('label="\\"g"');
});

test.each([
  ["f(q) -> q", "`f` has arity 2, not 1", 1],
  ["f(q, q -> q", "expected `)`, found `->`", 8],
  ["a ->", "expected a state, found the end", 5],
  ["Automaton B", "a file may hold only one automaton", 1],
])("Timbuk refuses %s", (rule, message, column) => {
  expect(() => readTimbuk(HEAD + rule)).toThrow(
    expect.objectContaining({ diagnostic: expect.objectContaining({ message, line: 6, column }) }),
  );
});

test("simulation takes over where antichains grow exponentially", () => {
  // Two chains count off the last 22 letters, so no two of the 2^22 sets of states are comparable.
  const chains = ["a", "b"].flatMap((first) => [
    `${first}(any) -> any ${first}(any) -> ${first}1`,
    ...Array.from({ length: 21 }, (_, at) => at + 1).flatMap((at) =>
      ["a", "b"].map((letter) => `${letter}(${first}${at}) -> ${first}${at + 1}`),
    ),
    `${first}(${first}22) -> end`,
  ]);
  const automaton = readTimbuk(
    `Ops Automaton A States Final States end Transitions nil -> any ${chains.join(" ")}`,
  );
  const claim = { kind: "included", smaller: automaton, larger: automaton };
  expect(trees.decideTrees(claim, workLimit(8_000_000))).toEqual({
    verdict: "holds",
    method: "tree-antichains",
  });
});

test("a state that is the first child of many rules", () => {
  const markedAt = (depth, skipped) => {
    const rules = Array.from({ length: depth }, (_, at) =>
      at === skipped ? "" : `f(any, d${at}) -> d${at + 1}`,
    );
    return readTimbuk(`Ops Automaton A States Final States d${depth} Transitions
      a -> any b -> any b -> d0 f(any, any) -> any ${rules.join(" ")}`);
  };
  const kindFor = (larger) => trees.checkInclusion(markedAt(100), larger).kind;
  expect([markedAt(100), markedAt(100, 70), markedAt(101)].map(kindFor)).toEqual([
    "included",
    "different",
    "different",
  ]);
});
