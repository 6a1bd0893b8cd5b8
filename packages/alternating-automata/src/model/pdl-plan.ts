import { getOrCreate, type Meter } from "@myriad/core";
import { formatPdl, type Path, type Pdl, type PdlAtom } from "@myriad/logics/pdl";
import { reachable } from "./cycles.js";
import type { Comparator } from "./pdl-meaning.js";
import { entriesOf, goes, type Walk, walkOf } from "./walks.js";

export const mirrored = (comparator: Comparator): Comparator =>
  comparator.replace(/[<>]/, (sign) => (sign === "<" ? ">" : "<")) as Comparator;

/** How an atom is followed along a word. A walk that looks back has no `next`. */
export type Role = { readonly id: number } & (
  | { readonly kind: "diamond"; readonly walks: readonly [Walk] }
  | {
      /** "across" has the walk that looks back first. */
      readonly kind: "ahead" | "behind" | "across";
      readonly walks: readonly [Walk, Walk];
      readonly comparator: Comparator;
    }
  | { readonly kind: "beyond"; readonly walks: readonly [] }
);

const NEXT: Path = { kind: "next" };
const ANYWHERE: Path = {
  kind: "sequence",
  paths: [{ kind: "converse", path: NEXT } as const, NEXT].map((path) => ({ kind: "star", path })),
};

/** Whether a part may have to be true, false, or both. */
const [TRUE_ONLY, FALSE_ONLY, BOTH] = [1, 2, 3];

/**
 * The formula with equal parts as one object. They then share a guess, so that the tests `{!φ}` and
 * `{φ}` of a search never both pass.
 */
function shared(whole: Pdl): Pdl {
  const [byText, byObject] = [new Map<string, object>(), new Map<object, object>()];
  const numbers = new Map<unknown, number>();
  const visit = (part: unknown): unknown => {
    if (typeof part !== "object" || part === null) return part;
    return getOrCreate(byObject, part, () => {
      const entries = Object.entries(part).map(([key, value]) => [key, visit(value)] as const);
      const text = entries.map(([key, one]) => [
        key,
        getOrCreate(numbers, one, () => numbers.size),
      ]);
      return getOrCreate(byText, `${text.sort()}`, () =>
        Array.isArray(part) ? entries.map(([, value]) => value) : Object.fromEntries(entries),
      );
    });
  };
  return visit(whole) as Pdl;
}

/** What has to be known of a formula's atoms at each position. */
export class PdlPlan {
  readonly formula: Pdl;
  readonly roles = new Map<PdlAtom, Role>();
  /** The atoms whose truth is guessed at each position, with the truths that have to be right. */
  readonly guessed = new Map<PdlAtom, boolean[]>();
  relaxation: string | undefined;
  private readonly visits = new Map<PdlAtom, Set<string>>();

  constructor(
    formula: Pdl,
    private readonly meter: Meter,
  ) {
    this.formula = shared(formula);
    this.visit(this.formula, TRUE_ONLY, false);
  }

  /** @param isExact Whether the truth has to be known on the spot, and not left to a thread. */
  private visit(part: Pdl, signs: number, isExact: boolean): void {
    this.meter.tick();
    if (part.kind === "not")
      return this.visit(part.operand, signs === BOTH ? BOTH : BOTH - signs, isExact);
    if ("operands" in part) return part.operands.forEach((one) => this.visit(one, signs, isExact));
    const visits = getOrCreate(this.visits, part, () => new Set());
    if (part.kind === "label" || visits.size === visits.add(`${signs} ${isExact}`).size) return;
    const role = getOrCreate(this.roles, part, () => this.roleOf(part));
    const looksAhead = role.kind === "beyond" || role.walks.some((walk) => goes(walk, "next"));
    if (role.kind === "across" || (isExact && (looksAhead || role.kind === "ahead"))) {
      const earlier = this.guessed.get(part) ?? [];
      const own = [true, false].filter((truth) => signs & (truth ? TRUE_ONLY : FALSE_ONLY));
      this.guessed.set(part, [...new Set([...earlier, ...own])]);
    }
    role.walks.forEach((walk, at) => {
      const isBehind = role.kind === "behind" || (role.kind === "across" && at === 0);
      const edges = walk.map((arcs) => arcs.map(({ to }) => to));
      const inThePast = reachable(edges, entriesOf(walk, "prev"));
      walk.forEach((arcs, state) => {
        const exact = isBehind || inThePast.has(state) || (isExact && !this.guessed.has(part));
        for (const arc of arcs)
          if (arc.kind === "test") this.visit(arc.formula, exact ? BOTH : signs, exact);
      });
    });
  }

  private roleOf(atom: PdlAtom): Role {
    const id = this.roles.size;
    const beyond = (fault: string): Role => {
      this.relaxation ??= `\`${formatPdl(atom)}\` has ${fault}`;
      return { id, kind: "beyond", walks: [] };
    };
    if (atom.kind === "diamond" || atom.kind === "somewhere") {
      const way = atom.kind === "diamond" ? atom.path : ANYWHERE;
      const walk = walkOf({ kind: "sequence", paths: [way, { kind: "test", formula: atom.body }] });
      return walk ? { id, kind: "diamond", walks: [walk] } : beyond("an intersection of paths");
    }
    if (atom.kind !== "compare") return beyond("a loop");
    const { comparator } = atom;
    const [left, right] = [walkOf(atom.left), walkOf(atom.right)];
    if (!left || !right) return beyond("an intersection of paths");
    if ([left, right].some((walk) => goes(walk, "prev") && goes(walk, "next")))
      return beyond("a path that goes both ways");
    if (!goes(left, "prev") && !goes(right, "prev"))
      return { id, kind: "ahead", walks: [left, right], comparator };
    if (!goes(left, "next") && !goes(right, "next"))
      return { id, kind: "behind", walks: [left, right], comparator };
    return goes(left, "prev")
      ? { id, kind: "across", walks: [left, right], comparator }
      : { id, kind: "across", walks: [right, left], comparator: mirrored(comparator) };
  }
}
