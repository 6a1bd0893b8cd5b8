import fc from "fast-check";
import { expect, test } from "vitest";
import {
  Antichain,
  dickson,
  finite,
  higman,
  multisets,
  naturals,
  product,
  searchBackward,
  searchForward,
} from "../src/wqo/index.js";

const pairs = fc.tuple(fc.nat(2), fc.nat(2));
const lists = fc.array(pairs, { maxLength: 4 });
const pairOrder = dickson(naturals);

/** Tries every injection, or every rising one. */
const embeds = ([first, ...rest], larger, rising) =>
  first === undefined ||
  larger.some(
    (item, at) =>
      first[0] <= item[0] &&
      first[1] <= item[1] &&
      embeds(rest, rising ? larger.slice(at + 1) : larger.toSpliced(at, 1), rising),
  );

test("embeddings agree with trying every injection", () => {
  fc.assert(
    fc.property(lists, lists, (smaller, larger) => {
      expect(higman(pairOrder).leq(smaller, larger)).toBe(embeds(smaller, larger, true));
      expect(multisets(pairOrder).leq(smaller, larger)).toBe(embeds(smaller, larger, false));
    }),
    { numRuns: 2000 },
  );
});

test("an antichain keeps one of each minimal item", () => {
  const order = product({ control: finite(), word: higman(pairOrder) });
  fc.assert(
    fc.property(fc.array(fc.record({ control: fc.boolean(), word: lists })), (items) => {
      const antichain = new Antichain(order);
      items.forEach((item) => antichain.add(item));
      const beats = (other, at, item, own) =>
        order.leq(other, item) && (!order.leq(item, other) || at < own);
      expect([...antichain]).toEqual(
        items.filter((item, own) => !items.some((other, at) => beats(other, at, item, own))),
      );
    }),
  );
});

const moves = fc.array(
  fc
    .tuple(fc.integer({ min: -2, max: 1 }), fc.integer({ min: -2, max: 1 }))
    .filter(([a, b]) => a + b <= 0),
  { maxLength: 3 },
);

function reachable(start, successors) {
  const seen = new Map([[`${start}`, start]]);
  for (const state of seen.values())
    for (const [, next] of successors(state)) seen.set(`${next}`, next);
  return [...seen.values()];
}

test("backward search covers exactly what enumeration covers", () => {
  fc.assert(
    fc.property(moves, pairs, pairs, (deltas, start, target) => {
      const successors = (state) =>
        deltas
          .map((d) => [d, state.map((n, at) => n + d[at])])
          .filter(([, next]) => next.every((n) => n >= 0));
      const result = searchBackward({
        order: pairOrder,
        targets: [target],
        predecessors: (state) =>
          deltas.map((d) => [d, state.map((n, at) => Math.max(0, n - d[at]))]),
        belowInitial: (state) => pairOrder.leq(state, start),
      });
      expect(result.kind === "path").toBe(
        reachable(start, successors).some((state) => pairOrder.leq(target, state)),
      );
      const end = result.labels?.reduce(
        (state, d) => successors(state).find(([label]) => label === d)[1],
        start,
      );
      expect(pairOrder.leq(target, end ?? target)).toBe(true);
    }),
  );
});

test("forward search reaches a small state exactly if enumeration does", () => {
  fc.assert(
    fc.property(moves, pairs, (deltas, start) => {
      const successors = (state) =>
        deltas.map((d) => [d, state.map((n, at) => Math.max(0, n + d[at]))]);
      const isGoal = ([a, b]) => a + b === 0;
      const capped = (state) => successors(state).filter(([, next]) => next.every((n) => n < 20));
      const result = searchForward({ order: pairOrder, initial: [start], successors, isGoal });
      expect(result.kind === "path").toBe(reachable(start, capped).some(isGoal));
    }),
  );
});
