import { Rational } from "@myriad/core";
import { toRational } from "@myriad/data-words";
import { TICKS_PER_SECOND } from "@myriad/data-words/logs";
import type { TimeBound } from "@myriad/logics";
import {
  and,
  childrenOf,
  exists,
  FIRST,
  junction,
  needsEvent,
  type Node,
  not,
  or,
  type Prospect,
  read,
  type Store,
  variablesOf,
  view,
  type Window,
} from "./nodes.js";
import type { SharedStores } from "./sharing.js";

/** Times are whole ticks, so every bound is "at most" or "more than" a whole number of them. */
export function windowOf(bound: TimeBound | undefined): Window | undefined {
  if (bound === undefined) return undefined;
  const ticks = toRational(bound.seconds).times(Rational.of(TICKS_PER_SECOND));
  const leavesOut = ticks.isInteger && (bound.comparator === "<" || bound.comparator === ">=");
  const limit = ticks.floor() - (leavesOut ? 1n : 0n);
  if (bound.comparator.startsWith("<")) return { kind: "until", limit };
  return limit < 0n ? undefined : { kind: "after", limit };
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

export function previous(stores: SharedStores, node: Node): Node {
  if (typeof node === "object" && node.kind === "not")
    return and(not(FIRST), not(previous(stores, node.body)));
  return shifted(node) ?? stores.read("old", view(node));
}

export function since(
  stores: SharedStores,
  left: Node,
  right: Node,
  window: Window | undefined,
  strict = false,
): Node {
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
  const start = late ? and(previous(stores, right), !upper || not(right), left) : right;
  const stamp: Node = window ? { kind: "stamp", window, previous: late } : true;
  store.definition = or(and(start, stamp), and(left, read("old", store)));
  if (strict) return and(left, read("old", store, !!window));
  return or(late && upper && right, window ? read("now", store, true) : stores.read("now", store));
}

export function until(left: Node, right: Node, window: Window | undefined): Node {
  if (right === false || (window && window.limit < 0n)) return false;
  const columns = [...new Set([...variablesOf(left), ...variablesOf(right)])];
  const prospect: Prospect = { kind: "prospect", columns, definition: false, window };
  const step = (counts: Node, inherits: boolean): Node =>
    or(and(counts, right), and(left, { kind: "cell", prospect, inherits }));
  prospect.definition = step(window?.kind !== "after" || { kind: "inWindow", prospect }, true);
  return step(window?.kind !== "after", false);
}

export function next(definition: Node): Node {
  const columns = variablesOf(definition);
  const prospect: Prospect = { kind: "prospect", columns, definition, restless: true };
  return { kind: "cell", prospect, inherits: false };
}
