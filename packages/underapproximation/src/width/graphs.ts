import { choices, type Meter, range } from "@myriad/core";
import type { Algebra, Letter, Outline, Plan } from "./algebra.js";

function lettersOf(labels: readonly string[], outlines: readonly Outline[]): Letter[] {
  return labels.flatMap((label) =>
    outlines.map((outline) => ({
      outline,
      action: { process: 0, label },
      before: -1,
      after: -1,
      partner: outline.size - 1,
    })),
  );
}

/** An end is a vertex that may get more edges. */
export function graphsWithin(width: number, labels: readonly string[], meter: Meter): Algebra {
  const outlines: Outline[] = [];
  const outline = (size: number): Outline => (outlines[size] ??= { id: size, size });
  let count = 0;
  return {
    letters: lettersOf(labels, width === 0 ? [outline(0)] : [outline(0), outline(1)]),
    plans(left, right) {
      const size = left.size + right.size;
      if (size > width + 1 || (size > 0 && left.size * right.size === 0)) return [];
      const pairs = [...choices([range(left.size), range(right.size)])];
      const plans: Plan[] = [];
      for (const picks of choices(range(pairs.length + size).map(() => [false, true]))) {
        meter.tick();
        const links = pairs
          .filter((_, at) => picks[at])
          .map(([from, to]) => [from, to + left.size] as const);
        let open = 0;
        const kept = picks.slice(pairs.length).map((stays) => (stays ? open++ : -1));
        // As with behaviours, connected pieces suffice, and a vertex is let go with its last edge.
        const isTight = kept.every(
          (end, at) => end >= 0 || links.some((link) => link.includes(at)),
        );
        if (open <= width && isTight && (links.length > 0 || size === 0))
          plans.push({ id: count++, left, right, result: outline(open), links, kept, holes: [] });
      }
      return plans;
    },
  };
}

/** The one end of a piece is all its vertices. */
export function cographs(labels: readonly string[]): Algebra {
  const [whole, open] = [0, 1].map((size) => ({ id: size, size }));
  const plans = [
    ...choices([
      [0, 1],
      [0, 1],
    ]),
  ].map(([isJoin, stays], id): Plan => ({
    id,
    left: open,
    right: open,
    result: stays ? open : whole,
    links: isJoin ? [[0, 1]] : [],
    kept: [stays - 1, stays - 1],
    holes: [],
  }));
  return {
    letters: lettersOf(labels, [whole, open]),
    plans: (left, right) => (left === open && right === open ? plans : []),
  };
}
