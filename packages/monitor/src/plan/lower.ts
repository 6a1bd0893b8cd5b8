import { InputError, Rational } from "@myriad/core";
import { toRational } from "@myriad/data-words";
import { textOf, TICKS_PER_SECOND } from "@myriad/data-words/logs";
import {
  type Argument,
  type Formula,
  orderedQuantifiers,
  type Rule,
  type TimeBound,
} from "@myriad/logics";
import type { Algebra } from "../relations/algebra.js";
import {
  and,
  type Atom,
  childrenOf,
  exists,
  FIRST,
  junction,
  needsEvent,
  type Node,
  not,
  type Operand,
  or,
  type Prospect,
  type Read,
  type Store,
  variablesOf,
  type Window,
} from "./nodes.js";

/** `null` is a frozen variable without a value. */
type Scope = ReadonlyMap<string, number | null>;

const HAS_VALUE: Atom = { kind: "event", operands: [undefined] };
const MAX_NODES = 200_000;

/** Times are whole ticks, so every bound is "at most" or "more than" a whole number of them. */
function windowOf(bound: TimeBound | undefined): Window | undefined {
  if (bound === undefined) return undefined;
  const ticks = toRational(bound.seconds).times(Rational.of(TICKS_PER_SECOND));
  const leavesOut = ticks.isInteger && (bound.comparator === "<" || bound.comparator === ">=");
  const limit = ticks.floor() - (leavesOut ? 1n : 0n);
  if (bound.comparator.startsWith("<")) return { kind: "until", limit };
  return limit < 0n ? undefined : { kind: "after", limit };
}

export const read = (kind: Read["kind"], store: Store, timed = false): Read => ({
  kind,
  store,
  variables: store.columns,
  timed,
});

export function view(definition: Node): Store {
  return { kind: "store", columns: variablesOf(definition), definition };
}

/** `Y node` in terms of the stores that exist anyway, if that is possible. */
function shifted(node: Node): Node | undefined {
  if (typeof node === "boolean") return and(not(FIRST), node);
  if (node.kind === "now") return node.timed ? undefined : { ...node, kind: "old" };
  const parts = childrenOf(node).map(shifted);
  if (parts.length === 0 || !parts.every((part) => part !== undefined)) return undefined;
  if (node.kind === "not") return and(not(FIRST), not(parts[0]));
  return node.kind === "exists"
    ? exists(node.variable, parts[0])
    : junction(node.kind as "and", parts);
}

function previous(node: Node): Node {
  if (typeof node === "object" && node.kind === "not")
    return and(not(FIRST), not(previous(node.body)));
  return shifted(node) ?? read("old", view(node));
}

function since(left: Node, right: Node, window: Window | undefined, strict = false): Node {
  if (right === false || (window && window.limit < 0n)) return false;
  const columns = [...new Set([...variablesOf(left), ...variablesOf(right)])].sort((a, b) => a - b);
  const lasting = window !== undefined && !needsEvent(right);
  // What lies more than some time back is not the present anyway.
  strict &&= window?.kind !== "after";
  const restless = lasting && strict;
  const store: Store = {
    kind: "store",
    columns,
    definition: false,
    window,
    settles: true,
    restless,
  };
  // A state that lasts would need a new stamp at every event, so it is stamped one event late:
  // when it ends if the last time counts, and when it begins if the first does.
  const late = lasting && !strict;
  const upper = window?.kind === "until";
  const start = late ? and(previous(right), !upper || not(right), left) : right;
  const stamp: Node = window ? { kind: "stamp", window, previous: late } : true;
  store.definition = or(and(start, stamp), and(left, read("old", store)));
  if (strict) return and(left, read("old", store, !!window));
  return or(late && upper && right, read("now", store, !!window));
}

function until(left: Node, right: Node, window: Window | undefined): Node {
  if (right === false || (window && window.limit < 0n)) return false;
  const columns = [...new Set([...variablesOf(left), ...variablesOf(right)])];
  const prospect: Prospect = { kind: "prospect", columns, definition: false, window };
  const step = (counts: Node, inherits: boolean): Node =>
    or(and(counts, right), and(left, { kind: "cell", prospect, inherits }));
  prospect.definition = step(window?.kind !== "after" || { kind: "inWindow", prospect }, true);
  return step(window?.kind !== "after", false);
}

function next(definition: Node): Node {
  const columns = variablesOf(definition);
  const prospect: Prospect = { kind: "prospect", columns, definition, restless: true };
  return { kind: "cell", prospect, inherits: false };
}

/** Turns the formulas of one property into nodes, stores and prospects. */
export class Lowering {
  /** Each event atom, and the variables among its operands that must be numbers. */
  readonly atoms: Atom[] = [];
  readonly numeric = new Set<number>();
  private readonly ordered: Set<Formula>;
  private readonly rules = new Map<string, Store>();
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
        return previous(part(formula.operand));
      case "O":
        return since(true, part(formula.operand), window);
      case "H":
        return not(since(true, not(part(formula.operand)), window));
      case "F":
        return until(true, part(formula.operand), window);
      case "G":
        return not(until(true, not(part(formula.operand)), window));
      case "S":
      case "Z":
        return since(part(formula.left), part(formula.right), window, formula.kind === "Z");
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
    }
  }

  private quantifier(
    formula: Formula & { variable: string; operand: Formula },
    scope: Scope,
  ): Node {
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
