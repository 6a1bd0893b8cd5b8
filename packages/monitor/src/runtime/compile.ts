import { leavesOf, type Node, not, type Operand, type Read, variablesOf } from "../plan/nodes.js";
import { anchorsOf } from "../plan/specialize.js";
import { negate } from "../relations/leaves.js";
import { type Relation, Split } from "../relations/relation.js";
import type { Machine } from "./machine.js";

/** The relation of a node over those of its variables that have no value at present. */
export type Evaluator = () => Relation;

/** Whether a node is likely to be true for only finitely many values. */
function isFinite(node: Node): boolean {
  if (typeof node === "boolean") return !node;
  if (node.kind === "and") return node.parts.some(isFinite);
  if (node.kind === "or") return node.parts.every(isFinite);
  if (node.kind === "exists") return isFinite(node.body);
  return node.kind === "old" || (node.kind === "==" && typeof node.right !== "number");
}

/** Conjuncts run in the order of this rank, so that each fixes values for the later ones. */
function rankOf(conjunct: Node, known: ReadonlySet<number>): number {
  const leaves = leavesOf(conjunct);
  if (leaves.some(({ kind }) => kind === "cell" || kind === "stamp")) return 7;
  const compares = leaves.every((leaf) => "left" in leaf);
  if (variablesOf(conjunct).every((variable) => known.has(variable))) return compares ? 0 : 2;
  if (anchorsOf(conjunct).every((anchor) => anchor.size > 0)) return compares ? 1 : 3;
  return isFinite(conjunct) ? 4 : compares ? 6 : 5;
}

/**
 * Turns a specialized node into closures. No code is generated, so users' text stays data.
 *
 * @param known The variables that are expected to have values. It affects only speed.
 */
export function compile(node: Node, machine: Machine, known: ReadonlySet<number>): Evaluator {
  if (typeof node === "boolean") return () => node;
  switch (node.kind) {
    case "and":
    case "or":
      return compileJunction(node.parts, node.kind === "or", machine, known);
    case "not": {
      const body = compile(node.body, machine, known);
      return () => negate(body());
    }
    case "exists":
      return compileExists(node.variable, node.body, machine, known);
    case "old":
      return compileRead(node, machine, known);
    case "stamp": {
      const { kind, limit } = node.window;
      const { previous } = node;
      return () =>
        machine.reduce({ kind, time: (previous ? machine.previousTime : machine.now) + limit });
    }
    case "cell": {
      const [cells, { inherits }] = [machine.cells.get(node.prospect)!, node];
      return () => cells.promise(inherits);
    }
    case "inWindow": {
      const cells = machine.cells.get(node.prospect)!;
      return () => cells.deadline === undefined;
    }
    case "==":
    case "<":
    case "<=": {
      const { kind, left, right } = node;
      const side = (operand: Operand): number | string =>
        typeof operand === "object" ? machine.values[operand.argument] : operand;
      return () => machine.compare(kind, side(left), side(right));
    }
    default:
      throw new Error(`a node of kind ${node.kind} was not specialized`);
  }
}

/** Where a stored relation lists the only candidates, the search stops at the first that will do. */
function compileExists(
  variable: number,
  node: Node,
  machine: Machine,
  known: ReadonlySet<number>,
): Evaluator {
  const body = compile(node, machine, known);
  const whole = (): Relation => machine.exists(variable, body());
  const parts = typeof node === "object" && node.kind === "and" ? node.parts : [];
  const source = parts.find((part) => typeof part === "object" && part.kind === "old");
  if (source === undefined || anchorsOf(node).some((anchor) => anchor.has(variable))) return whole;
  const candidates = compile(source, machine, known);
  return () => {
    const listed = candidates();
    if (!(listed instanceof Split) || listed.variable !== variable || listed.otherwise !== false)
      return whole();
    let result: Relation = false;
    listed.some((_, key) => {
      machine.valuation[variable] = key;
      return (result = body()) !== false;
    });
    machine.valuation[variable] = undefined;
    return typeof result === "boolean" ? result : whole();
  };
}

function compileJunction(
  parts: readonly Node[],
  stop: boolean,
  machine: Machine,
  outer: ReadonlySet<number>,
): Evaluator {
  const known = new Set(outer);
  const waiting = parts.map((part) => ({ part, conjunct: stop ? not(part) : part }));
  const links: ((rest: Evaluator) => Evaluator)[] = [];
  while (waiting.length > 0) {
    const ranks = waiting.map(({ conjunct }) => rankOf(conjunct, known));
    const [{ part, conjunct }] = waiting.splice(ranks.indexOf(Math.min(...ranks)), 1);
    const isLast = waiting.length === 0;
    if (
      typeof conjunct === "object" &&
      conjunct.kind === "==" &&
      typeof conjunct.left === "number" &&
      typeof conjunct.right === "object"
    ) {
      const [variable, { argument }] = [conjunct.left, conjunct.right];
      links.push((rest) => guard(variable, argument, stop, rest, machine));
    } else {
      const first = compile(part, machine, known);
      links.push((rest) =>
        isLast
          ? first
          : () => {
              const relation = first();
              if (relation === stop) return stop;
              return relation === !stop ? rest() : machine.chain(relation, stop, rest);
            },
      );
    }
    if (isFinite(conjunct)) variablesOf(conjunct).forEach((variable) => known.add(variable));
  }
  return links.reduceRight<Evaluator>(
    (rest, link) => link(rest),
    () => !stop,
  );
}

/** `variable == argument & rest`, or dually `variable != argument | rest`, as a look-up. */
function guard(
  variable: number,
  argument: number,
  stop: boolean,
  rest: Evaluator,
  machine: Machine,
): Evaluator {
  const { valuation } = machine;
  return () => {
    const value = machine.values[argument];
    const held = valuation[variable];
    if (held !== undefined) return held === value ? rest() : stop;
    valuation[variable] = value;
    const relation = rest();
    valuation[variable] = undefined;
    return relation === stop ? stop : new Split(variable, stop).add(value, relation);
  };
}

function compileRead(read: Read, machine: Machine, known: ReadonlySet<number>): Evaluator {
  const { store, variables, timed } = read;
  const table = machine.tables.get(store)!;
  table.expectAccess(store.columns.filter((_, at) => known.has(variables[at])));
  if (variables.every((variable, at) => variable === store.columns[at])) {
    return () => table.read(timed);
  }
  const renaming: number[] = [];
  store.columns.forEach((column, at) => (renaming[column] = variables[at]));
  return () => table.readAs(renaming, timed);
}
