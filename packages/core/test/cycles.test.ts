import fc from "fast-check";
import { expect, test } from "vitest";
import { findAcceptingCycle, Meter, range } from "../src/index.js";

const node = fc.nat(5);
const edgeLists = fc.array(fc.record({ from: node, to: node, misses: fc.bigInt(0n, 7n) }), {
  maxLength: 14,
});

/** Every pair of a node and the conditions that some non-empty walk to it has missed throughout. */
function walks(edges, from) {
  const found = new Map([["", { to: from, misses: -1n }]]);
  for (const walk of found.values()) {
    for (const edge of edges.filter((one) => one.from === walk.to)) {
      const misses = walk.misses & edge.misses;
      found.set(`${edge.to} ${misses}`, { to: edge.to, misses });
    }
  }
  return [...found.values()];
}

test("the search finds an accepting cycle exactly if there is one, and proves its answer", () => {
  fc.assert(
    fc.property(edgeLists, fc.array(node, { maxLength: 2 }), (edges, initial) => {
      const successors = (at) => edges.filter(({ from }) => from === at);
      const result = findAcceptingCycle({ initial, successors }, new Meter());
      const reached = new Set(initial.flatMap((at) => walks(edges, at).map(({ to }) => to)));
      const loops = (at) => walks(edges, at).some(({ to, misses }) => to === at && misses === 0n);
      expect(result.kind).toBe([...reached].some(loops) ? "lasso" : "none");
      if (result.kind === "lasso") {
        const { start, stem, loop } = result;
        expect(initial).toContain(start);
        const steps = [...stem, ...loop, loop[0]];
        expect(steps.map(({ from }) => from)).toEqual([
          start,
          ...steps.slice(0, -1).map((e) => e.to),
        ]);
        expect(loop.reduce((common, { misses }) => common & misses, -1n)).toBe(0n);
        return;
      }
      const { ranks, missed } = result;
      expect(missed).not.toContain(0n);
      for (const { from, to, misses } of edges.filter((edge) => reached.has(edge.from))) {
        expect(ranks[to]).toBeLessThanOrEqual(ranks[from]);
        if (ranks[to] === ranks[from]) expect(missed[ranks[to]] & ~misses).toBe(0n);
      }
    }),
    { numRuns: 2000 },
  );
});

test("a long cycle needs no deep recursion", () => {
  const size = 100_000;
  const successors = (at) => [{ to: (at + 1) % size, misses: at === 7 ? 0n : 1n }];
  expect(findAcceptingCycle({ initial: range(1), successors }, new Meter()).loop).toHaveLength(
    size,
  );
});
