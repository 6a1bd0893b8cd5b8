import type { Meter } from "@myriad/core";

/** A set of stack contents, as a state of an automaton that reads them from the top. */
export interface Contents {
  readonly empty: boolean;
  readonly below: (readonly [letter: number, rest: Contents])[];
}

export const NOTHING: Contents = { empty: false, below: [] };

/** Proves inclusions by simulation. Where the larger side has a choice it takes the first, which is sound. */
export class Inclusions {
  private readonly proved = new Map<Contents, Set<Contents>>();

  constructor(private readonly meter: Meter) {}

  holds(smaller: Contents, larger: Contents): boolean {
    const assumed: [Contents, Contents][] = [];
    const assume = (small: Contents, large: Contents): void => {
      this.meter.tick();
      if (small === large) return;
      let above = this.proved.get(small);
      if (above === undefined) this.proved.set(small, (above = new Set()));
      if (above.size < above.add(large).size) assumed.push([small, large]);
    };
    assume(smaller, larger);
    for (const [small, large] of assumed) {
      if (small.empty && !large.empty) {
        for (const [one, other] of assumed) this.proved.get(one)!.delete(other);
        return false;
      }
      for (const [letter, rest] of small.below)
        assume(rest, large.below.find(([other]) => other === letter)?.[1] ?? NOTHING);
    }
    return true;
  }
}

/**
 * Each language one context later. A symbol whose age has run out cannot be popped any more, so
 * contents with one are dropped or, if a run may leave symbols behind, end there.
 */
export function aged(
  languages: readonly Contents[],
  span: number,
  leftovers: boolean,
): Map<Contents, Contents> {
  const isStale = ([letter]: Contents["below"][number]): boolean => (letter + 1) % span === 0;
  const later = new Map(
    languages.map((one): [Contents, Contents] => [
      one,
      { empty: one.empty || (leftovers && one.below.some(isStale)), below: [] },
    ]),
  );
  for (const [one, { below }] of later)
    for (const step of one.below)
      if (!isStale(step)) below.push([step[0] + 1, later.get(step[1])!]);
  return later;
}
