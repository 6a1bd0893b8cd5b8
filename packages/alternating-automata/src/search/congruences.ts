import type { Meter } from "@myriad/core";
import { entriesOf } from "@myriad/counter-systems/model";
import type { Congruence } from "../model/evidence.js";
import type { TokenNet } from "../model/tokens.js";

/** A sparse vector without zeros. */
type Row = ReadonlyMap<number, bigint>;

const lastOf = (row: Row): number => [...row.keys()].reduce((a, b) => Math.max(a, b));

/** The integer combinations of some vectors, kept as a basis in which each ends at another place. */
class Lattice {
  constructor(
    private readonly meter: Meter,
    private readonly rows = new Map<number, Row>(),
  ) {}

  copy(): Lattice {
    this.meter.tick(this.rows.size >> 2);
    return new Lattice(this.meter, new Map(this.rows));
  }

  /** Euclid's algorithm on whole rows. */
  add(given: Row): void {
    for (let row: Row | undefined = given; row && (row = this.remainder(row)).size > 0;) {
      const place = lastOf(row);
      const old = this.rows.get(place);
      this.rows.set(place, row);
      row = old;
    }
  }

  /** Weights that make each vector of the lattice a multiple of the modulus, but not this one. */
  separate(vector: Row): Congruence | null {
    const rest = this.remainder(vector);
    if (rest.size === 0) return null;
    const first = lastOf(rest);
    let modulus = this.rows.get(first)?.get(first) ?? 2n * rest.get(first)!;
    const weights = new Map([[first, 1n]]);
    for (const [place, row] of [...this.rows].sort(([a], [b]) => a - b)) {
      this.meter.tick(row.size);
      if (place <= first) continue;
      const total = [...row].reduce((sum, [at, n]) => sum + n * (weights.get(at) ?? 0n), 0n);
      const factor = total % row.get(place)! === 0n ? 1n : row.get(place)!;
      if (factor !== 1n) for (const [at, weight] of weights) weights.set(at, weight * factor);
      modulus *= factor;
      weights.set(place, (-total * factor) / row.get(place)!);
    }
    return {
      modulus: `${modulus < 0n ? -modulus : modulus}`,
      weights: [...weights].map(([place, weight]) => [place, `${weight % modulus}`]),
    };
  }

  private remainder(given: Row): Row {
    const row = new Map(given);
    while (row.size > 0) {
      const place = lastOf(row);
      const pivot = this.rows.get(place);
      const times = pivot ? row.get(place)! / pivot.get(place)! : 0n;
      if (times === 0n) break;
      this.meter.tick(row.size + pivot!.size);
      for (const [at, entry] of pivot!) {
        const left = (row.get(at) ?? 0n) - times * entry;
        if (left === 0n) row.delete(at);
        else row.set(at, left);
      }
    }
    return row;
  }
}

/**
 * For each ending, a proof that no integer numbers of firings lead to it, if that is so. This settles
 * arguments by divisibility, on which the general search of a net is slow.
 */
export function congruencesOf(
  { net, start, endings }: TokenNet,
  meter: Meter,
): (Congruence | null)[] {
  const changes = new Lattice(meter);
  for (const { delta } of net.rules)
    changes.add(new Map(entriesOf(delta).filter(([, change]) => change !== 0n)));
  return endings.map(({ place, spare }) => {
    const lattice = changes.copy();
    for (const at of spare) lattice.add(new Map([[at, 1n]]));
    return lattice.separate(
      new Map([
        [place, 1n],
        [start, -1n],
      ]),
    );
  });
}
