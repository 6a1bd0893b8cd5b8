import { getOrCreate, Interner, type Meter } from "@myriad/core";
import type { TreeAutomaton } from "../model/ranked.js";
import { rulesAbove } from "./operations.js";

/**
 * The largest upward simulation. Entry `[p][q]` is 1 if q can answer each rule above p with a rule
 * that has the same other children, and so on up to acceptance. Then q is accepted in every context
 * in which p is. On word automata this is forward simulation. It takes quadratic memory.
 */
export function upwardSimulation(automaton: TreeAutomaton, meter: Meter): Uint8Array[] {
  const contexts = new Interner<string>();
  const moves = rulesAbove(automaton).map((uses) => {
    const targets = new Map<number, number[]>();
    for (const [{ symbol, children, target }, place] of uses) {
      const context = contexts.intern(`${symbol} ${children.with(place, -1)}`);
      getOrCreate(targets, context, () => []).push(target);
    }
    return targets;
  });
  const final = new Set(automaton.final);
  const below = moves.map((_, p) => {
    meter.tick(moves.length);
    return Uint8Array.from(moves, (_, q) => Number(!final.has(p) || final.has(q)));
  });
  const answers = (p: number, q: number): boolean => {
    for (const [context, targets] of moves[p]) {
      meter.tick();
      const replies = moves[q].get(context);
      if (!targets.every((to) => replies?.some((reply) => below[to][reply]))) return false;
    }
    return true;
  };
  for (let changed = true; changed;) {
    changed = false;
    below.forEach((row, p) => {
      meter.tick(row.length >> 4);
      for (let q = 0; q < row.length; q++) {
        if (row[q] === 0 || p === q || answers(p, q)) continue;
        row[q] = 0;
        changed = true;
      }
    });
  }
  return below;
}
