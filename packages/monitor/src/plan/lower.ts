import { InputError } from "@myriad/core";
import { textOf } from "@myriad/data-words/logs";
import { type Argument, type Formula, orderedQuantifiers, type Rule } from "@myriad/logics";
import type { Algebra } from "../relations/algebra.js";
import {
  and,
  type Atom,
  exists,
  junction,
  type Node,
  not,
  type Operand,
  or,
  type Store,
} from "./nodes.js";
import { SharedStores } from "./sharing.js";
import { next, previous, since, until, windowOf } from "./temporal.js";
import { withWildcard } from "./wildcards.js";

/** `null` is a frozen variable without a value. */
type Scope = ReadonlyMap<string, number | null>;

const HAS_VALUE: Atom = { kind: "event", operands: [undefined] };
const MAX_NODES = 200_000;

/** Turns the formulas of one property into nodes, stores and prospects. */
export class Lowering {
  /** Each event atom, and the variables among its operands that must be numbers. */
  readonly atoms: Atom[] = [];
  readonly numeric = new Set<number>();
  private readonly ordered: Set<Formula>;
  private readonly rules = new Map<string, Store>();
  private readonly stores = new SharedStores();
  private size = 0;

  constructor(
    private readonly algebra: Algebra,
    whole: Formula,
    rules: readonly Rule[],
  ) {
    this.ordered = orderedQuantifiers(whole);
    for (const { name, parameters } of rules) {
      const columns = parameters.map(() => algebra.newVariable());
      this.rules.set(name, { kind: "store", columns, definition: false });
    }
    for (const { name, parameters, body } of rules) {
      const store = this.rules.get(name)!;
      store.definition = this.node(
        body,
        new Map(parameters.map((p, at) => [p, store.columns[at]])),
      );
    }
  }

  variableOf(quantifier: Formula): number {
    const variable = this.algebra.newVariable(this.ordered.has(quantifier));
    if (this.ordered.has(quantifier)) this.numeric.add(variable);
    return variable;
  }

  node(formula: Formula, scope: Scope): Node {
    if (++this.size > MAX_NODES) {
      throw new InputError("the formula is too large", undefined, "`<->` and `freeze` double it");
    }
    const part = (inner: Formula): Node => this.node(inner, scope);
    const window = "bound" in formula ? windowOf(formula.bound) : undefined;
    switch (formula.kind) {
      case "truth":
        return formula.value;
      case "event":
        return this.atom(formula.name, formula.arguments ?? [], scope);
      case "compare":
        return this.comparison(formula, scope);
      case "rule": {
        const variables = formula.variables.map((name) => scope.get(name)!);
        return { kind: "now", store: this.rules.get(formula.name)!, variables };
      }
      case "not":
        return not(part(formula.operand));
      case "and":
      case "or":
        return junction(formula.kind, formula.operands.map(part));
      case "implies":
        return or(not(part(formula.left)), part(formula.right));
      case "iff": {
        const before = this.size;
        const [left, right] = [part(formula.left), part(formula.right)];
        this.size += this.size - before;
        return or(and(left, right), and(not(left), not(right)));
      }
      case "forall":
      case "exists":
      case "freeze":
        return this.quantifier(formula, scope);
      case "X":
        return next(part(formula.operand));
      case "WX":
        return not(next(not(part(formula.operand))));
      case "Y":
        return previous(this.stores, part(formula.operand));
      case "O":
        return since(this.stores, true, part(formula.operand), window);
      case "H":
        return not(since(this.stores, true, not(part(formula.operand)), window));
      case "F":
        return until(true, part(formula.operand), window);
      case "G":
        return not(until(true, not(part(formula.operand)), window));
      case "S":
      case "Z":
        return since(
          this.stores,
          part(formula.left),
          part(formula.right),
          window,
          formula.kind === "Z",
        );
      case "U":
        return until(part(formula.left), part(formula.right), window);
      case "R":
      case "W": {
        const [left, right] = [not(part(formula.left)), not(part(formula.right))];
        return not(
          formula.kind === "R"
            ? until(left, right, window)
            : until(right, and(left, right), window),
        );
      }
      default:
        throw new InputError("a formula that counts has a watcher of its own");
    }
  }

  private quantifier(
    formula: Formula & { variable: string; operand: Formula },
    scope: Scope,
  ): Node {
    const simpler = formula.kind === "exists" && withWildcard(formula.variable, formula.operand);
    if (simpler) return this.node(simpler, scope);
    const variable = this.variableOf(formula);
    const body = (value: number | null): Node =>
      this.node(formula.operand, new Map(scope).set(formula.variable, value));
    if (formula.kind === "exists") return exists(variable, body(variable));
    if (formula.kind === "forall") return not(exists(variable, not(body(variable))));
    const frozen: Atom = { kind: "event", operands: [variable] };
    this.atoms.push(frozen);
    return or(exists(variable, and(frozen, body(variable))), and(not(HAS_VALUE), body(null)));
  }

  private operand(term: Argument, scope: Scope): Operand | null | undefined {
    if (term.kind === "any") return undefined;
    if (term.kind === "literal") return textOf(term.value);
    if (term.kind === "data") return { argument: 0 };
    if (!scope.has(term.name)) throw new InputError(`variable \`${term.name}\` is free`);
    return scope.get(term.name);
  }

  private atom(name: string | undefined, terms: readonly Argument[], scope: Scope): Node {
    const operands = terms.map((term) => this.operand(term, scope));
    if (!operands.every((operand) => operand !== null)) return false;
    const atom: Atom = { kind: "event", name, operands };
    this.atoms.push(atom);
    return atom;
  }

  private comparison(
    { comparator, left, right }: Formula & { kind: "compare" },
    scope: Scope,
  ): Node {
    if (comparator === "!=")
      return not(this.comparison({ kind: "compare", comparator: "==", left, right }, scope));
    const usesData = left.kind === "data" || right.kind === "data";
    if (usesData && comparator === "==") {
      return this.atom(undefined, [left.kind === "data" ? right : left], scope);
    }
    const sides = [this.operand(left, scope)!, this.operand(right, scope)!];
    if (sides.includes(null!)) return false;
    if (comparator.startsWith(">")) sides.reverse();
    if (usesData) this.atoms.push(HAS_VALUE);
    const kind = comparator.replace(">", "<") as "==" | "<" | "<=";
    return and(!usesData || HAS_VALUE, { kind, left: sides[0], right: sides[1] });
  }
}
