import { getOrCreate, type Meter } from "@myriad/core";
import { Diagrams, NO, YES } from "@myriad/solvers/diagrams";
import type { Structures } from "../model/plan.js";
import { EVERYWHERE, type Relation, TREES, WORDS } from "../model/relations.js";

export type Sort = "boolean" | "position" | "set";

/** In the place of a position variable: the first position of a word, or the root of a tree. */
export const ORIGIN = -1;

type Content =
  /** A function of Boolean variables. */
  | { readonly kind: "truth"; readonly guard: number }
  | {
      readonly kind: "at";
      readonly position: number;
      readonly path: string;
      readonly guard: number;
    }
  | { readonly kind: "atom"; readonly relation: Relation; readonly inputs: readonly number[] }
  | { readonly kind: "not"; readonly operand: Formula }
  | { readonly kind: "and" | "iff"; readonly operands: readonly Formula[] }
  | {
      readonly kind: "exists";
      readonly variable: number;
      readonly sort: Sort;
      readonly operand: Formula;
    };

/** Equal formulas of one `Formulas` are one object. */
export type Formula = Content & {
  readonly id: number;
  /** The free variables, in rising order. */
  readonly variables: readonly number[];
};

export function mergeVariables(lists: readonly (readonly number[])[]): readonly number[] {
  let merged = lists[0];
  for (let index = 1; index < lists.length; index++) {
    const [known, other] = [merged, lists[index]];
    const union: number[] = [];
    for (let i = 0, j = 0; i < known.length || j < other.length;) {
      if (i < known.length && known[i] === other[j]) j++;
      else union.push(j === other.length || known[i] < other[j] ? known[i++] : other[j++]);
    }
    merged = union;
  }
  return merged;
}

/**
 * Builds MSO formulas over non-empty structures, and rewrites them on the way: tests of one position
 * merge into one guard, quantifiers move inward, and a variable that equals another is replaced.
 *
 * Variables are natural numbers, and each is a bit of every position. A guard is a diagram in
 * `guards` over those bits. A formula means something only while each of its free position
 * variables is true exactly once, which `single` says.
 */
export class Formulas {
  readonly true: Formula;
  readonly false: Formula;
  private readonly known = new Map<string, Formula>();
  private readonly derived = new Map<string, Formula>();
  private readonly same: Relation;

  constructor(
    readonly structures: Structures,
    readonly meter: Meter,
    readonly guards = new Diagrams(meter),
  ) {
    this.true = this.truth(YES);
    this.false = this.truth(NO);
    this.same = structures.arity === 1 ? WORDS.offset(0) : TREES.offset("", false);
  }

  truth(guard: number): Formula {
    return this.intern(`t${guard}`, { kind: "truth", guard });
  }

  /** The guard holds at the end of a path. On words only the path's length counts. */
  at(position: number, guard: number, path = ""): Formula {
    if (guard < 0) return this.truth(guard);
    return this.intern(`@${position} ${guard} ${path}`, { kind: "at", position, path, guard });
  }

  atom(relation: Relation, inputs: readonly number[]): Formula {
    if (relation.name === this.same.name && inputs[0] === inputs[1]) return this.true;
    if (relation === EVERYWHERE && inputs[0] < 0) return this.truth(inputs[0]);
    return this.intern(`r${inputs} ${relation.name}`, { kind: "atom", relation, inputs });
  }

  /** A relation between variables. */
  relate(relation: Relation, ...variables: readonly number[]): Formula {
    return this.atom(
      relation,
      variables.map((variable) => this.bit(variable)),
    );
  }

  /** The guard that a variable's bit is set. A word's first position is the first where `YES` is. */
  bit(variable: number): number {
    if (variable !== ORIGIN) return this.guards.variable(variable);
    return this.structures.arity === 1 ? YES : NO;
  }

  everywhere(guard: number): Formula {
    return this.atom(EVERYWHERE, [guard]);
  }

  single(variable: number): Formula {
    return this.relate(this.structures.arity === 1 ? WORDS.single : TREES.single, variable);
  }

  /** `to` is at the end of a path from `from`. */
  offset(from: number, path: string, to: number): Formula {
    const isWord = this.structures.arity === 1;
    const relation = isWord ? WORDS.offset(path.length) : TREES.offset(path, from === ORIGIN);
    return this.relate(relation, from, to);
  }

  /** Strictly earlier in a word, or strictly above in a tree. */
  less(left: number, right: number): Formula {
    const isWord = this.structures.arity === 1;
    return this.relate(isWord ? WORDS.less : TREES.below("01", "01"), left, right);
  }

  not(operand: Formula): Formula {
    if (operand.kind === "not") return operand.operand;
    if (operand.kind === "truth" || operand.kind === "at") {
      return this.guarded(operand, this.guards.not(operand.guard));
    }
    return this.intern(`!${operand.id}`, { kind: "not", operand });
  }

  and(parts: readonly Formula[]): Formula {
    if (parts.length === 1) return parts[0];
    const merged = new Map<string | number, Formula>();
    for (const part of parts) {
      for (let operand of part.kind === "and" ? part.operands : [part]) {
        this.meter.tick();
        const key = placeOf(operand) ?? (operand.kind === "not" ? operand.operand : operand).id;
        const earlier = merged.get(key);
        if (earlier !== undefined && earlier !== operand) {
          if (!("guard" in earlier && "guard" in operand)) return this.false;
          operand = this.guarded(operand, this.guards.and(earlier.guard, operand.guard));
        }
        if (operand === this.false) return operand;
        if (operand !== this.true) merged.set(key, operand);
      }
    }
    const operands = [...merged.values()];
    if (operands.length <= 1) return operands[0] ?? this.true;
    return this.intern(`&${operands.map(({ id }) => id)}`, { kind: "and", operands });
  }

  or(parts: readonly Formula[]): Formula {
    return this.not(this.and(parts.map((part) => this.not(part))));
  }

  implies(premise: Formula, conclusion: Formula): Formula {
    return this.not(this.and([premise, this.not(conclusion)]));
  }

  iff(left: Formula, right: Formula): Formula {
    if (left === right) return this.true;
    if (left === this.true || left === this.false) [left, right] = [right, left];
    if (right === this.true) return left;
    if (right === this.false) return this.not(left);
    if ("guard" in left && "guard" in right && placeOf(left) === placeOf(right)) {
      return this.guarded(left, this.guards.iff(left.guard, right.guard));
    }
    return this.intern(`=${left.id} ${right.id}`, { kind: "iff", operands: [left, right] });
  }

  exists(variable: number, sort: Sort, operand: Formula): Formula {
    if (!operand.variables.includes(variable)) return operand;
    return getOrCreate(this.derived, `${sort} ${variable} ${operand.id}`, () =>
      this.pushInward(variable, sort, operand),
    );
  }

  forall(variable: number, sort: Sort, operand: Formula): Formula {
    return this.not(this.exists(variable, sort, this.not(operand)));
  }

  private pushInward(variable: number, sort: Sort, operand: Formula): Formula {
    const { guards } = this;
    if (operand.kind === "truth") return this.truth(guards.exists(variable, operand.guard));
    if (operand.kind === "at" && operand.position === variable && operand.path === "") {
      const guard = guards.substitute(operand.guard, variable, YES);
      return this.not(this.everywhere(guards.not(guard)));
    }
    if (operand.kind === "not" && operand.operand.kind === "and") {
      const cases = operand.operand.operands.map((part) => this.not(part));
      return this.or(cases.map((part) => this.exists(variable, sort, part)));
    }
    const parts = operand.kind === "and" ? operand.operands : [operand];
    for (const part of parts) {
      const other = this.equated(part, variable, sort);
      if (other !== undefined) return this.rename(operand, variable, other);
    }
    const inner = parts.filter(({ variables }) => variables.includes(variable));
    if (inner.length < parts.length) {
      const outer = parts.filter(({ variables }) => !variables.includes(variable));
      return this.and([...outer, this.exists(variable, sort, this.and(inner))]);
    }
    const content = { kind: "exists", variable, sort, operand } as const;
    return this.intern(`E${sort} ${variable} ${operand.id}`, content);
  }

  /** The variable that a formula says is equal to the given one. */
  private equated(formula: Formula, variable: number, sort: Sort): number | undefined {
    const { variables } = formula;
    if (formula.kind !== "atom" || variables.length !== 2 || !variables.includes(variable)) {
      return undefined;
    }
    const [first, second] = variables.map((one) => this.bit(one));
    const isEquation =
      sort === "set"
        ? formula.relation === EVERYWHERE && formula.inputs[0] === this.guards.iff(first, second)
        : formula.relation.name === this.same.name;
    return isEquation ? variables.find((one) => one !== variable) : undefined;
  }

  private rename(formula: Formula, from: number, to: number): Formula {
    if (!formula.variables.includes(from)) return formula;
    const inner = (part: Formula): Formula => this.rename(part, from, to);
    const guardOf = (guard: number): number => this.guards.substitute(guard, from, this.bit(to));
    return getOrCreate(this.derived, `${from} ${to} ${formula.id}`, () => {
      switch (formula.kind) {
        case "truth":
          return this.truth(guardOf(formula.guard));
        case "at": {
          const position = formula.position === from ? to : formula.position;
          return this.at(position, guardOf(formula.guard), formula.path);
        }
        case "atom":
          return this.atom(formula.relation, formula.inputs.map(guardOf));
        case "not":
          return this.not(inner(formula.operand));
        case "and":
          return this.and(formula.operands.map(inner));
        case "iff":
          return this.iff(inner(formula.operands[0]), inner(formula.operands[1]));
        case "exists": {
          const { variable, sort, operand } = formula;
          if (variable !== to) return this.exists(variable, sort, inner(operand));
          let unused = variable;
          while (operand.variables.includes(unused)) unused++;
          return this.exists(unused, sort, inner(this.rename(operand, variable, unused)));
        }
      }
    });
  }

  private guarded(like: Formula, guard: number): Formula {
    return like.kind === "at" ? this.at(like.position, guard, like.path) : this.truth(guard);
  }

  private intern(key: string, content: Content): Formula {
    let formula = this.known.get(key);
    if (formula === undefined) {
      this.meter.tick();
      formula = Object.assign(content, { id: this.known.size, variables: this.freeIn(content) });
      this.known.set(key, formula);
    }
    return formula;
  }

  private freeIn(content: Content): readonly number[] {
    switch (content.kind) {
      case "truth":
        return this.guards.support([content.guard]);
      case "at":
        return this.guards.support([content.guard, this.bit(content.position)]);
      case "atom":
        return this.guards.support(content.inputs);
      case "not":
        return content.operand.variables;
      case "exists":
        return content.operand.variables.filter((variable) => variable !== content.variable);
      default:
        return mergeVariables(content.operands.map(({ variables }) => variables));
    }
  }
}

/** Formulas with one place have guards that can be combined. */
function placeOf(formula: Formula): string | undefined {
  if (formula.kind === "at") return `${formula.position} ${formula.path}`;
  return formula.kind === "truth" ? "" : undefined;
}
