import { Meter } from "@myriad/core";
import { NO, YES } from "@myriad/solvers/diagrams";
import fc from "fast-check";
import { expect, test } from "vitest";
import { refineIncrementally } from "../src/compiler/refinement.js";
import { Workspace } from "../src/compiler/workspace.js";

/** Each state has a target for each of four letters. Few distinct targets make equivalent states likely. */
const tables = fc.integer({ min: 1, max: 14 }).chain((size) => {
  const target = fc.nat(size - 1);
  const state = fc.record({
    accepts: fc.nat(3).map((draw) => draw === 0),
    targets: fc.array(target, { minLength: 1, maxLength: 4 }),
  });
  return fc.array(state, { minLength: size, maxLength: size });
});

const targetOf = ({ targets }, letter) => targets[letter % targets.length];

function areEquivalent(table, first, second) {
  const pairs = new Map([[`${[first, second]}`, [first, second]]]);
  for (const [p, q] of pairs.values()) {
    if (table[p].accepts !== table[q].accepts) return false;
    for (const letter of [0, 1, 2, 3]) {
      const pair = [targetOf(table[p], letter), targetOf(table[q], letter)];
      pairs.set(`${pair}`, pair);
    }
  }
  return true;
}

test("incremental refinement joins exactly the equivalent states", () => {
  fc.assert(
    fc.property(tables, (half) => {
      const table = [...half, ...half];
      const work = new Workspace(new Meter());
      const { moves, truths } = work;
      const transitions = table.map((state) => {
        const [a, b, c, d] = [0, 1, 2, 3].map((letter) => ~targetOf(state, letter));
        return moves.node(0, moves.node(1, a, b), moves.node(1, c, d));
      });
      const outputs = table.map(({ accepts }) => (accepts ? YES : NO));
      const classes = Int32Array.from(outputs, (output) => Number(output !== outputs[0]));
      const count = refineIncrementally({ moves, transitions, truths, outputs }, classes, work);
      const firsts = table.map((_, p) => table.findIndex((_, q) => areEquivalent(table, p, q)));
      const distinct = [...new Set(firsts)];
      expect([count, ...classes]).toEqual([
        distinct.length,
        ...firsts.map((first) => distinct.indexOf(first)),
      ]);
    }),
  );
});
