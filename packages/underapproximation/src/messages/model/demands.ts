import { getOrCreate, type Meter } from "@myriad/core";
import { type Frontier, isFreer } from "./frontiers.js";

/** What an atom ranges over. All its cuts are finite, and each is chosen event by event. */
export type Range =
  /** The cuts that contain the present one. */
  | { readonly kind: "later" }
  /** The cuts from the one at which an until began to the present one, which they must not equal. */
  | { readonly kind: "between"; readonly differs: boolean }
  /** The present cut with one more event, which can only be on one of the `lines`. */
  | {
      readonly kind: "add";
      readonly label?: string;
      readonly matched?: boolean;
      readonly lines: string;
    }
  /** The read of a message, if it ever comes. */
  | { readonly kind: "read"; readonly channel: number; readonly place: number };

export interface Quantifier {
  readonly range: Range;
  /** Above that of all atoms within it. */
  readonly height: number;
  readonly frontier: Frontier;
  readonly inner: Demand;
}

/** What a formula still asks of the rest of a run. Equal ones are the same object. */
export interface Demand {
  readonly id: number;
  /** Orders the parts of a junction in a way that does not depend on the order of a search. */
  readonly hash: number;
  /** A conjunction or a universal atom, and not a disjunction or an existential one. */
  readonly isAll: boolean;
  readonly parts: readonly Demand[];
  readonly atom?: Quantifier & { readonly tag: string };
  /** Whether it has existential, and universal, atoms that are inside no other. */
  readonly hasSome: boolean;
  readonly hasAll: boolean;
  /** The moods of all its atoms, however deep: 1 for existential, 2 for universal, or their sum. */
  readonly moods: number;
  /** Whether it is met if all its atoms wait for ever. */
  readonly isSafe: boolean;
  /** Whether `isSafe` changes only finitely often along any run, and so ends as its truth. */
  readonly settles: boolean;
}

function hashOf(text: string, parts: readonly Demand[]): number {
  let hash = 0;
  const mix = (part: number): void => {
    hash = Math.imul(hash ^ part, 0x9e3779b1);
    hash ^= hash >>> 15;
  };
  for (let at = 0; at < text.length; at++) mix(text.charCodeAt(at));
  for (const part of parts) mix(part.hash);
  return hash;
}

/** Builds demands, without the parts that others make needless. */
export class Demands {
  private readonly known = new Map<string, Demand>();
  private readonly implications: Map<number, boolean>[] = [];
  readonly true = this.intern(true, []);
  readonly false = this.intern(false, []);

  constructor(private readonly meter: Meter) {}

  constant(truth: boolean): Demand {
    return truth ? this.true : this.false;
  }

  junction(isAll: boolean, given: readonly Demand[]): Demand {
    if (given.length === 1) return given[0];
    const flat = new Set<Demand>();
    for (const part of given) {
      if (part === this.constant(!isAll)) return part;
      if (part.atom !== undefined || part.isAll !== isAll) flat.add(part);
      else for (const inner of part.parts) flat.add(inner);
    }
    this.meter.tick(1 + ((flat.size * flat.size) >> 3));
    const outweighs = (one: Demand, other: Demand): boolean =>
      isAll ? this.implies(one, other) : this.implies(other, one);
    let parts: Demand[] = [];
    for (const part of [...flat].sort((a, b) => a.hash - b.hash || a.id - b.id)) {
      if (parts.some((other) => outweighs(other, part))) continue;
      parts = [...parts.filter((other) => !outweighs(part, other)), part];
    }
    return parts.length === 1 ? parts[0] : this.intern(isAll, parts);
  }

  quantified(isAll: boolean, atom: Quantifier): Demand {
    const { range, height, inner } = atom;
    if (inner.atom === undefined && inner.isAll === isAll) {
      return this.junction(
        isAll,
        inner.parts.map((part) => this.quantified(isAll, { ...atom, inner: part })),
      );
    }
    // These ranges are never empty.
    const isSure = range.kind === "later" || (range.kind === "between" && range.differs);
    if (isSure && inner === this.constant(!isAll)) return inner;
    return this.intern(isAll, [], { ...atom, tag: `${height}${JSON.stringify(range)}` });
  }

  /** Whether the first, by its form, is met only if the second is, and no sooner. */
  implies(one: Demand, other: Demand): boolean {
    if (one === other) return true;
    const [left, right] = [one.atom, other.atom];
    if (left && right && (left.tag !== right.tag || one.isAll !== other.isAll)) return false;
    return getOrCreate((this.implications[one.id] ??= new Map()), other.id, () => {
      this.meter.tick();
      if (left && right) {
        const [free, bound] = one.isAll ? [left, right] : [right, left];
        return isFreer(free.frontier, bound.frontier) && this.implies(left.inner, right.inner);
      }
      if (!left && !one.isAll) return one.parts.every((part) => this.implies(part, other));
      if (!right && other.isAll) return other.parts.every((part) => this.implies(one, part));
      return (
        one.parts.some((part) => this.implies(part, other)) ||
        other.parts.some((part) => this.implies(one, part))
      );
    });
  }

  private intern(isAll: boolean, parts: readonly Demand[], atom?: Demand["atom"]): Demand {
    const own = `${isAll}${atom ? atom.tag + atom.frontier.key : ""}`;
    const within = atom ? [atom.inner] : parts;
    // `unmatched` will ask about a read, in the opposite mood.
    const hasBoth = atom?.range.kind === "add" && atom.range.matched === false;
    const first = hasBoth ? 3 : atom ? 1 + Number(isAll) : 0;
    const moods = within.reduce((all, part) => all | part.moods, first);
    const isOpenEnded = atom?.range.kind === "later" || atom?.range.kind === "between";
    return getOrCreate(this.known, `${own}:${within.map(({ id }) => id)}`, () => ({
      id: this.known.size,
      hash: hashOf(own, within),
      isAll,
      parts,
      atom,
      hasSome: atom ? !isAll : parts.some(({ hasSome }) => hasSome),
      hasAll: atom ? isAll : parts.some(({ hasAll }) => hasAll),
      moods,
      isSafe: parts.some(({ isSafe }) => isSafe !== isAll) !== isAll,
      settles: isOpenEnded ? moods !== 3 : within.every(({ settles }) => settles),
    }));
  }
}
