import { detach } from "@myriad/data-words/logs";

/**
 * A truth value for each assignment of values to variables, which are numbers. It is a trie: splits
 * come first, none twice on the same variable along a path, and each path ends in a leaf.
 */
export type Relation = Split | Leaf;

export type Leaf = boolean | Residual;

/** What values alone do not settle. Formulas of the past without comparisons or bounds have none. */
export type Residual = Junction | Negation | Comparison | Deadline | Quantified | Cell;

interface Junction {
  readonly kind: "and" | "or";
  readonly parts: readonly Residual[];
}

interface Negation {
  readonly kind: "not";
  readonly operand: Residual;
}

/** A side is a variable or a value. Equality with a value is a `Split` instead. */
export interface Comparison {
  readonly kind: "==" | "<" | "<=";
  readonly left: number | string;
  readonly right: number | string;
}

/** True up to and including a time, or else after it. */
export interface Deadline {
  readonly kind: "until" | "after";
  readonly time: bigint;
}

/** The body holds for some value outside `excluded`. */
interface Quantified {
  readonly kind: "exists";
  readonly variable: number;
  readonly excluded: ReadonlySet<string>;
  readonly body: Residual;
}

/** Values for some of a list of variables. */
export type Cube = readonly (string | undefined)[];

/** The truth, not yet known, of a formula of the future from the next event on. */
export interface Cell {
  readonly kind: "cell";
  readonly owner: CellOwner;
  readonly values: Cube;
  readonly deadline: bigint | undefined;
  /** Whether its owner still looks after it. */
  isOpen: boolean;
  /** What it came to, once an event has touched it. */
  value: Relation | undefined;
  /** The obligations that wait for it. Most cells have just one. */
  waiting: object | Set<object> | undefined;
}

export interface CellOwner {
  readonly columns: readonly number[];
  cell(values: Cube, deadline: bigint | undefined): Cell;
}

const SPARE_KEYS = 16;

/** A branch for each of some values of a variable, and one for all its other values. */
export class Split {
  readonly kind = "split";
  size = 0;
  // Most splits have one key, and a Map for each would triple the memory.
  private key: string | undefined = undefined;
  private branch: Relation = false;
  private branches: Map<string, Relation | undefined> | undefined = undefined;

  constructor(
    readonly variable: number,
    public otherwise: Relation,
  ) {}

  get(key: string): Relation | undefined {
    if (this.branches !== undefined) return this.branches.get(key);
    return key === this.key ? this.branch : undefined;
  }

  /** The key must have no branch yet. */
  add(key: string, branch: Relation): this {
    if (this.branches !== undefined) this.branches.set(key, branch);
    else if (this.size === 0) {
      this.key = key;
      this.branch = branch;
    } else {
      this.branches = new Map().set(this.key, this.branch).set(key, branch);
      this.key = undefined;
      this.branch = false;
    }
    this.size++;
    return this;
  }

  /** The key must have a branch. */
  replace(key: string, branch: Relation): void {
    if (this.branches === undefined) this.branch = branch;
    else this.branches.set(key, branch);
  }

  /** The key must have a branch. */
  remove(key: string): void {
    this.size--;
    const { branches } = this;
    if (branches === undefined) {
      this.key = undefined;
      this.branch = false;
      return;
    }
    // Deleting and adding one key over and over makes a large Map's look-ups linear.
    branches.set(key, undefined);
    if (branches.size < 2 * this.size + SPARE_KEYS) return;
    const kept = new Map<string, Relation>();
    this.forEach((branch, other) => kept.set(other, branch));
    this.branches = kept;
  }

  forEach(visit: (branch: Relation, key: string) => unknown): void {
    if (this.branches !== undefined) {
      this.branches.forEach((branch, key) => branch !== undefined && visit(branch, key));
    } else if (this.size > 0) visit(this.branch, this.key!);
  }

  some(test: (branch: Relation, key: string) => boolean): boolean {
    if (this.branches === undefined) return this.size > 0 && test(this.branch, this.key!);
    for (const [key, branch] of this.branches) {
      if (branch !== undefined && test(branch, key)) return true;
    }
    return false;
  }

  /** The same branches under another variable, for reading only. */
  renamed(variable: number): Split {
    const split = new Split(variable, this.otherwise);
    split.size = this.size;
    split.key = this.key;
    split.branch = this.branch;
    split.branches = this.branches;
    return split;
  }

  /** Itself, or its only branch. */
  trimmed(): Relation {
    return this.size === 0 ? this.otherwise : this;
  }
}

/** The same splits with other leaves. It shares no split with the original. */
export function mapLeaves(relation: Relation, map: (leaf: Leaf) => Leaf): Relation {
  if (!(relation instanceof Split)) return map(relation);
  const result = new Split(relation.variable, mapLeaves(relation.otherwise, map));
  relation.forEach((branch, key) => {
    const mapped = mapLeaves(branch, map);
    if (mapped !== result.otherwise) result.add(key, mapped);
  });
  return result.trimmed();
}

export function copy(relation: Relation): Relation {
  return relation instanceof Split ? mapLeaves(relation, (leaf) => leaf) : relation;
}

/** Equality of structure, which implies equality of meaning. */
export function same(left: Relation | undefined, right: Relation | undefined): boolean {
  if (left === right) return true;
  if (typeof left !== "object" || typeof right !== "object" || left.kind !== right.kind)
    return false;
  switch (left.kind) {
    case "split": {
      const other = right as Split;
      return (
        left.variable === other.variable &&
        left.size === other.size &&
        same(left.otherwise, other.otherwise) &&
        !left.some((branch, key) => !same(branch, other.get(key)))
      );
    }
    case "and":
    case "or": {
      const { parts } = right as Junction;
      return left.parts.length === parts.length && left.parts.every((p, at) => same(p, parts[at]));
    }
    case "not":
      return same(left.operand, (right as Negation).operand);
    case "until":
    case "after":
      return left.time === (right as Deadline).time;
    case "exists": {
      const { variable, excluded, body } = right as Quantified;
      return (
        left.variable === variable &&
        left.excluded.size === excluded.size &&
        same(left.body, body) &&
        [...excluded].every((key) => left.excluded.has(key))
      );
    }
    case "cell":
      return false;
    default:
      return left.left === (right as Comparison).left && left.right === (right as Comparison).right;
  }
}

/** Visits every residual and every part of one. */
export function eachResidual(relation: Relation, visit: (residual: Residual) => void): void {
  if (typeof relation === "boolean") return;
  if (relation instanceof Split) {
    relation.forEach((branch) => eachResidual(branch, visit));
    return eachResidual(relation.otherwise, visit);
  }
  visit(relation);
  if ("parts" in relation) for (const part of relation.parts) eachResidual(part, visit);
  else if (relation.kind === "not") eachResidual(relation.operand, visit);
  else if (relation.kind === "exists") eachResidual(relation.body, visit);
}

/** A cube that may be kept for long. */
export function detachAll(cube: Cube): Cube {
  return cube.map((value) => value && detach(value));
}
