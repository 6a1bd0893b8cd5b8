import fc from "fast-check";
import { expect, test } from "vitest";
import { componentsOf, findAcceptingCycle, Meter, range, reachableFrom } from "../src/index.js";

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

test("nodes share a component exactly if each reaches the other, and no edge leads up", () => {
  fc.assert(
    fc.property(edgeLists, (edges) => {
      const graph = range(6).map((from) => edges.filter((edge) => edge.from === from));
      const components = componentsOf(graph);
      const reaches = (from, to) =>
        from === to || [...walks(edges, from)].some((walk) => walk.to === to);
      for (const one of range(6)) {
        const reached = reachableFrom([one], (node) => graph[node].map(({ to }) => to));
        for (const other of range(6)) {
          expect(reached.has(other)).toBe(reaches(one, other));
          expect(components[one] === components[other]).toBe(
            reaches(one, other) && reaches(other, one),
          );
        }
      }
      expect(edges.filter(({ from, to }) => components[to] > components[from])).toEqual([]);
    }),
  );
});
