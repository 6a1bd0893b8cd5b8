import type { Meter } from "@myriad/core";
import type { Term } from "../model/behaviour.js";
import type { Letter } from "./algebra.js";
import type { Piece } from "./search.js";

/** A piece written out. Its vertices are numbered from left to right in the term. */
export interface Unfolded {
  readonly letters: readonly Letter[];
  /** Each edge from its source, with the end of that letter which it uses. */
  readonly edges: readonly { readonly from: number; readonly end: number; readonly to: number }[];
  readonly term: Term;
}

export function unfold(whole: Piece, meter: Meter): Unfolded {
  type Ends = [vertex: number, end: number][][];
  const letters: Letter[] = [];
  const edges: Unfolded["edges"][number][] = [];
  const term: [number, number][] = [];
  const built: { number: number; ends: Ends }[] = [];
  for (const open = [{ piece: whole, isReady: false }]; open.length > 0;) {
    meter.tick();
    const { piece, isReady } = open.pop()!;
    const { letter, join } = piece;
    if (join === undefined) {
      const vertex = letters.push(letter!) - 1;
      built.push({
        number: vertex,
        ends: Array.from({ length: letter!.outline.size }, (_, end) => [[vertex, end]]),
      });
      continue;
    }
    if (!isReady) {
      const sides = [join.right, join.left];
      open.push(
        { piece, isReady: true },
        ...sides.map((side) => ({ piece: side, isReady: false })),
      );
      continue;
    }
    const [left, right] = built.splice(-2);
    const all = [...left.ends, ...right.ends];
    for (const [source, target] of join.plan.links)
      for (const [from, end] of all[source])
        for (const [to] of all[target]) edges.push({ from, end, to });
    const ends: Ends = [];
    join.plan.kept.forEach(
      (end, at) => end >= 0 && (ends[end] = [...(ends[end] ?? []), ...all[at]]),
    );
    built.push({ number: whole.size + term.push([left.number, right.number]) - 1, ends });
  }
  return { letters, edges, term };
}
