import { NO } from "@myriad/solvers/diagrams";
import { type Formula, type Formulas, ORIGIN } from "./formulas.js";

/** The end of a path from a variable or from `ORIGIN`. */
export interface Place {
  readonly variable: number;
  readonly path: string;
}

/**
 * A set: a guard that is true at its members, or a formula for "this place is a member" that may
 * bind the variables from `free` on.
 */
export type Members = number | ((place: Place, free: number) => Formula);

/** A tree automaton that tests a guard along a path grows exponentially with the path. */
const LONGEST_TREE_PATH = 2;

export const placeAt = (variable: number): Place => ({ variable, path: "" });

/** Atoms on computed positions and sets. Each function may bind the variables from `free` on. */
export class Terms {
  constructor(private readonly f: Formulas) {}

  equal(left: Place, right: Place, free: number): Formula {
    const { f } = this;
    if (left.variable === right.variable) return left.path === right.path ? f.true : f.false;
    if (isVariable(right)) return f.offset(left.variable, left.path, right.variable);
    if (isVariable(left)) return f.offset(right.variable, right.path, left.variable);
    return this.named(right, free, (y, next) => this.equal(left, placeAt(y), next));
  }

  less(left: Place, right: Place, free: number): Formula {
    const { f } = this;
    if (left.variable === right.variable) {
      return right.path.startsWith(left.path) && left.path !== right.path ? f.true : f.false;
    }
    return this.named(left, free, (x, next) => this.named(right, next, (y) => f.less(x, y)));
  }

  atMost(left: Place, right: Place, free: number): Formula {
    const { f } = this;
    if (f.structures.arity === 1) return f.not(this.less(right, left, free));
    return f.or([this.equal(left, right, free), this.less(left, right, free)]);
  }

  member(place: Place, set: Members, free: number): Formula {
    const { f } = this;
    if (typeof set !== "number") return set(place, free);
    if (f.structures.arity === 1 || place.path.length <= LONGEST_TREE_PATH) {
      return f.at(place.variable, set, place.path);
    }
    return this.named(place, free, (x) => f.at(x, set));
  }

  /** A Boolean operation on two sets, position by position. */
  combine(operator: "and" | "or" | "without", left: Members, right: Members): Members {
    const { f } = this;
    if (typeof left === "number" && typeof right === "number")
      return f.guards[operator](left, right);
    return (place, free) => {
      const [first, second] = [left, right].map((set) => this.member(place, set, free));
      return operator === "without" ? f.and([first, f.not(second)]) : f[operator]([first, second]);
    };
  }

  isEmpty(set: Members, free: number): Formula {
    const { f } = this;
    if (typeof set === "number") return f.everywhere(f.guards.not(set));
    return f.not(f.exists(free, "position", set(placeAt(free), free + 1)));
  }

  sameSet(left: Members, right: Members, free: number): Formula {
    const { f } = this;
    if (typeof left === "number" && typeof right === "number") {
      return f.everywhere(f.guards.iff(left, right));
    }
    const [first, second] = [left, right].map((set) => this.member(placeAt(free), set, free + 1));
    return f.forall(free, "position", f.iff(first, second));
  }

  singleton(element: Place): Members {
    if (isVariable(element)) return this.f.bit(element.variable);
    return (place, free) => this.equal(element, place, free);
  }

  union(sets: readonly Members[]): Members {
    const { f } = this;
    if (sets.every((set) => typeof set === "number")) {
      return sets.reduce((all, set) => f.guards.or(all, set), NO);
    }
    return (place, free) => f.or(sets.map((set) => this.member(place, set, free)));
  }

  interval(from: Place, to: Place): Members {
    return (place, free) =>
      this.f.and([this.atMost(from, place, free), this.atMost(place, to, free)]);
  }

  /** The places that some member is related to. */
  image(set: Members, related: (member: Place, place: Place, free: number) => Formula): Members {
    const { f } = this;
    return (place, free) => {
      const member = placeAt(free);
      const body = f.and([this.member(member, set, free + 1), related(member, place, free + 1)]);
      return f.exists(free, "position", body);
    };
  }

  /** Subtraction stops at 0. */
  isBack(from: Place, steps: number, to: Place, free: number): Formula {
    const { f } = this;
    const path = "0".repeat(steps);
    const isSmall = this.less(from, { variable: ORIGIN, path }, free);
    return f.or([
      this.equal(down(to, path), from, free),
      f.and([this.equal(to, placeAt(ORIGIN), free), isSmall]),
    ]);
  }

  isRoot(place: Place, universes: readonly string[], free: number): Formula {
    return this.f.or(universes.map((path) => this.equal(place, { variable: ORIGIN, path }, free)));
  }

  /** The root of a universe is its own parent. */
  isUp(from: Place, to: Place, universes: readonly string[], free: number): Formula {
    const { f } = this;
    const isRoot = this.isRoot(from, universes, free);
    const isChild = f.or(["0", "1"].map((step) => this.equal(down(to, step), from, free)));
    return f.or([f.and([isRoot, this.equal(from, to, free)]), f.and([f.not(isRoot), isChild])]);
  }

  /** The least or greatest member, which for the empty set is 0. */
  isExtreme(which: "min" | "max", set: Members, place: Place, free: number): Formula {
    const { f } = this;
    const other = placeAt(free);
    const beyond =
      which === "min" ? this.less(other, place, free + 1) : this.less(place, other, free + 1);
    const isBeaten = f.exists(free, "position", f.and([this.member(other, set, free + 1), beyond]));
    return f.or([
      f.and([this.member(place, set, free), f.not(isBeaten)]),
      f.and([this.isEmpty(set, free), this.equal(place, placeAt(ORIGIN), free)]),
    ]);
  }

  /** One step of `+ 1 % modulus` or `- 1 % modulus`. Beyond the modulus the result is 0. */
  isCyclicStep(from: Place, forward: boolean, modulus: Place, to: Place, free: number): Formula {
    const { f } = this;
    const [zero, one] = [placeAt(ORIGIN), { variable: ORIGIN, path: "0" }];
    const equal = (left: Place, right: Place): Formula => this.equal(left, right, free);
    const less = (left: Place, right: Place): Formula => this.less(left, right, free);
    const cases = forward
      ? [
          [less(down(from, "0"), modulus), equal(to, down(from, "0"))],
          [f.and([equal(from, modulus), less(one, modulus)]), equal(to, one)],
        ]
      : [
          [f.and([less(zero, from), f.not(less(modulus, from))]), equal(down(to, "0"), from)],
          [f.and([equal(from, zero), less(zero, modulus)]), equal(down(to, "0"), modulus)],
        ];
    const otherwise = [...cases.map(([condition]) => f.not(condition)), equal(to, zero)];
    return f.or([...cases, otherwise].map((parts) => f.and(parts)));
  }

  private named(
    place: Place,
    free: number,
    body: (variable: number, free: number) => Formula,
  ): Formula {
    const { f } = this;
    if (isVariable(place)) return body(place.variable, free);
    const definition = f.offset(place.variable, place.path, free);
    return f.exists(free, "position", f.and([definition, body(free, free + 1)]));
  }
}

export function down({ variable, path }: Place, further: string): Place {
  return { variable, path: path + further };
}

function isVariable({ variable, path }: Place): boolean {
  return variable !== ORIGIN && path === "";
}
