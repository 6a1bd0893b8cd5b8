import fc from "fast-check";

/** Draws each choice from a seeded stream. */
export const drawn = (build) =>
  fc.noShrink(fc.nat()).map((seed) => {
    let state = (seed % 2147483646) + 1;
    return build((count) => ((state = (state * 48271) % 2147483647) >> 4) % count);
  });

export const subsets = (items) =>
  items.reduce((sets, item) => [...sets, ...sets.map((set) => [...set, item])], [[]]);

export function tuples(items, length) {
  if (length === 0) return [[]];
  return tuples(items, length - 1).flatMap((rest) => items.map((item) => [...rest, item]));
}

export const upTo = (count) => Array.from({ length: count }, (_, at) => at);
