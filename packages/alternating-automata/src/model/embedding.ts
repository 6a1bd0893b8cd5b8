/** Sets and their numbers of values, in turn. */
type Classes = readonly number[];

interface Sets {
  isSubset(smaller: number, larger: number): boolean;
}

/** Higman's order, for which the leftmost match is the best. */
export function embedsAsSequence(smaller: Classes, larger: Classes, sets: Sets): boolean {
  let matched = 0;
  for (let at = 0; matched < smaller.length; at += 2) {
    if (larger.length - at < smaller.length - matched) return false;
    if (sets.isSubset(smaller[matched], larger[at])) matched += 2;
  }
  return true;
}

/** Whether each value can be given one of its own with a superset. Greedy choices can fail, so it is a flow. */
export function embedsAsMultiset(smaller: Classes, larger: Classes, sets: Sets): boolean {
  const width = larger.length;
  const room = [...larger];
  const sent = Array<number>(smaller.length * width).fill(0);
  /** Places up to `most` values of a class, moving others aside, and says how many. */
  const place = (from: number, most: number, tried: boolean[]): number => {
    for (let to = 0; to < width; to += 2) {
      if (tried[to] || !sets.isSubset(smaller[from], larger[to])) continue;
      tried[to] = true;
      let placed = Math.min(most, room[to + 1]);
      room[to + 1] -= placed;
      for (let other = 0; placed === 0 && other < smaller.length; other += 2) {
        const there = sent[other * width + to];
        if (there === 0) continue;
        placed = place(other, Math.min(most, there), tried);
        sent[other * width + to] -= placed;
      }
      sent[from * width + to] += placed;
      if (placed > 0) return placed;
    }
    return 0;
  };
  for (let from = 0; from < smaller.length; from += 2) {
    // A class with any number of values has room for all, and nothing less has room for one like it.
    const isBoundless = (count: number, at: number): boolean =>
      count === Infinity && sets.isSubset(smaller[from], larger[at - 1]);
    if (larger.some(isBoundless)) continue;
    if (smaller[from + 1] === Infinity) return false;
    for (let left = smaller[from + 1]; left > 0;) {
      const placed = place(from, left, []);
      if (placed === 0) return false;
      left -= placed;
    }
  }
  return true;
}
