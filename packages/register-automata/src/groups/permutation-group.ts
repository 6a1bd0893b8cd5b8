import { type Meter, range } from "@myriad/core";

export type Permutation = readonly number[];

/** `outer` after `inner`. */
export function compose(outer: Permutation, inner: Permutation): number[] {
  return inner.map((point) => outer[point]);
}

export function invert(permutation: Permutation): number[] {
  const inverse = [...permutation];
  permutation.forEach((image, point) => (inverse[image] = point));
  return inverse;
}

/** The closure of some points under some permutations. */
export function orbit(points: Iterable<number>, generators: readonly Permutation[]): Set<number> {
  const reached = new Set(points);
  for (const point of reached) for (const generator of generators) reached.add(generator[point]);
  return reached;
}

/** The elements that fix all points before one point. */
interface Stabilizer {
  readonly generators: Permutation[];
  /** For each other point of its orbit, an element that takes that point back to it. */
  readonly returns: Map<number, Permutation>;
}

/** A group with a polynomial membership test: the Schreier–Sims method with base 0, 1, 2, … */
export class PermutationGroup {
  private readonly chain: Stabilizer[] = [];

  constructor(private readonly meter: Meter) {}

  get generators(): readonly Permutation[] {
    return this.chain[0]?.generators ?? [];
  }

  /** Returns false if the group already had the permutation. */
  add(permutation: Permutation, level = 0): boolean {
    if (this.contains(permutation, level)) return false;
    const { generators, returns } = (this.chain[level] ??= { generators: [], returns: new Map() });
    generators.push(permutation);
    const pending = [permutation];
    for (const back of returns.values()) pending.push(compose(permutation, invert(back)));
    for (const element of pending) {
      const image = element[level];
      const back = returns.get(image);
      if (image === level) this.add(element, level + 1);
      else if (back !== undefined) this.add(compose(back, element), level + 1);
      else {
        returns.set(image, invert(element));
        for (const generator of generators) pending.push(compose(generator, element));
      }
    }
    return true;
  }

  /** Few generators, of which those that fix the first points generate all that do. */
  strongGenerators(): Permutation[] {
    const chosen: Permutation[] = [];
    for (const level of range(this.chain.length).reverse()) {
      for (;;) {
        const reached = orbit([level], chosen);
        const leaves = (generator: Permutation): boolean =>
          [...reached].some((point) => !reached.has(generator[point]));
        const needed = this.chain[level].generators.find(leaves);
        if (needed === undefined) break;
        chosen.push(needed);
      }
    }
    return chosen;
  }

  private contains(permutation: Permutation, from: number): boolean {
    let rest = permutation;
    for (let level = from; level < rest.length; level++) {
      if (rest[level] === level) continue;
      this.meter.tick();
      const back = this.chain[level]?.returns.get(rest[level]);
      if (back === undefined) return false;
      rest = compose(back, rest);
    }
    return true;
  }
}
