import { getOrCreate } from "@myriad/core";
import type { Comparison } from "../relations/relation.js";

/** A variable, a value, or a position among the values of the current event. */
export type Operand = number | string | { readonly argument: number };

/** A time bound in ticks: at most `limit`, or more than it. */
export interface Window {
  readonly kind: "until" | "after";
  readonly limit: bigint;
}

/** A subformula of the past, whose relation is kept from one event to the next. */
export interface Store {
  readonly kind: "store";
  readonly columns: readonly number[];
  /** Its relation after the current event, in terms of the one before. */
  definition: Node;
  readonly window?: Window;
  /** Whether it stays the same as long as everything else in its definition does. */
  readonly settles?: boolean;
  /** Whether its time stamps are renewed at every event. */
  readonly restless?: boolean;
}

/** A subformula of the future, whose cells wait for later events. */
export interface Prospect {
  readonly kind: "prospect";
  readonly columns: readonly number[];
  /** What a cell comes to at the current event. */
  definition: Node;
  readonly window?: Window;
  /** Whether no cell outlasts an event. */
  readonly restless?: boolean;
}

export type Unit = Store | Prospect;

export interface Read {
  /** The store's relation after the current event, or before it. */
  readonly kind: "now" | "old";
  readonly store: Store;
  readonly variables: readonly number[];
  /** Whether time stamps are turned into truth values. */
  readonly timed?: boolean;
}

export interface Atom {
  readonly kind: "event";
  /** If absent, any event with a value. */
  readonly name?: string;
  readonly operands: readonly (Operand | undefined)[];
}

/** A formula about one event, the stores and the cells, with negation pushed inwards. */
export type Node =
  | boolean
  | Read
  | Atom
  | { readonly kind: "and" | "or"; readonly parts: readonly Node[] }
  | { readonly kind: "not"; readonly body: Node }
  | { readonly kind: "exists"; readonly variable: number; readonly body: Node }
  | { readonly kind: Comparison["kind"]; readonly left: Operand; readonly right: Operand }
  | { readonly kind: "first" }
  /** The deadline that a window sets from the current event, or from the one before. */
  | { readonly kind: "stamp"; readonly window: Window; readonly previous: boolean }
  /** A cell with a new deadline, or with that of the cell which is being worked out. */
  | { readonly kind: "cell"; readonly prospect: Prospect; readonly inherits: boolean }
  /** Whether the current event is in the window of the cell which is being worked out. */
  | { readonly kind: "inWindow"; readonly prospect: Prospect };

export const FIRST: Node = { kind: "first" };

export function junction(kind: "and" | "or", nodes: readonly Node[]): Node {
  const stop = kind === "or";
  const flat = nodes.flatMap((node) =>
    typeof node === "object" && node.kind === kind ? node.parts : [node],
  );
  const parts = [...new Set(flat)].filter((node) => node !== !stop);
  if (parts.includes(stop)) return stop;
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? !stop);
}

export const and = (...nodes: Node[]): Node => junction("and", nodes);
export const or = (...nodes: Node[]): Node => junction("or", nodes);

export function not(node: Node): Node {
  if (typeof node === "boolean") return !node;
  if (node.kind === "not") return node.body;
  if (!("parts" in node)) return { kind: "not", body: node };
  return junction(node.kind === "and" ? "or" : "and", node.parts.map(not));
}

/** Leaves outside the quantifier what does not speak of its variable. */
export function exists(variable: number, body: Node): Node {
  if (typeof body === "boolean" || !variablesOf(body).includes(variable)) return body;
  if (body.kind === "or")
    return junction(
      "or",
      body.parts.map((part) => exists(variable, part)),
    );
  if (body.kind === "==" && body.left === variable && typeof body.right !== "number") return true;
  const parts = body.kind === "and" ? body.parts : [body];
  const inner = parts.filter((part) => variablesOf(part).includes(variable));
  if (inner.length === parts.length) return { kind: "exists", variable, body };
  return and(...parts.filter((part) => !inner.includes(part)), exists(variable, and(...inner)));
}

export function childrenOf(node: Node): readonly Node[] {
  if (typeof node === "boolean") return [];
  return "parts" in node ? node.parts : "body" in node ? [node.body] : [];
}

/** The nodes without children. Stores and prospects are not entered. */
export function leavesOf(node: Node): Exclude<Node, boolean>[] {
  if (typeof node === "boolean") return [];
  return childrenOf(node).length === 0 ? [node] : childrenOf(node).flatMap(leavesOf);
}

const freeVariables = new WeakMap<object, readonly number[]>();

export function variablesOf(node: Node): readonly number[] {
  if (typeof node === "boolean") return [];
  return getOrCreate(freeVariables, node, () => {
    let all: readonly (Operand | undefined)[] = childrenOf(node).flatMap(variablesOf);
    if (node.kind === "exists") all = all.filter((variable) => variable !== node.variable);
    else if (node.kind === "event") all = node.operands;
    else if (node.kind === "cell") all = node.prospect.columns;
    else if ("left" in node) all = [node.left, node.right];
    else if ("store" in node) all = node.variables;
    return [...new Set(all)].filter((one) => typeof one === "number").sort((a, b) => a - b);
  });
}

/** Whether a node is false unless one of its own event atoms is true. */
export function needsEvent(node: Node): boolean {
  if (typeof node === "boolean") return !node;
  if (node.kind === "and") return node.parts.some(needsEvent);
  if (node.kind === "or" || node.kind === "exists") return childrenOf(node).every(needsEvent);
  return node.kind === "event";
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
