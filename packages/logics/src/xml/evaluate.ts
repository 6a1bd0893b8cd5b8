import { type Budget, evaluateCombination, getOrCreate, Interner, Meter } from "@myriad/core";
import { attributeOf, type Direction, neighboursOf, type XmlTree } from "@myriad/data-words";
import type { Axis, Comparison, Operand, Query, Selection, Step } from "./query.js";

/** An element by its index, one of its attributes, or with the index -1 the document node. */
export interface SelectedNode {
  readonly element: number;
  readonly attribute?: string;
}

/** Node 0 is the document, and the elements follow. Each attribute name adds a copy of that range. */
class Evaluation {
  private readonly size: number;
  private readonly neighbours: Record<Direction, readonly number[]>;
  /** For each node, the first one after its descendants. */
  private readonly ends: number[];
  private readonly attributes = new Interner([""]);
  private readonly truths = new Map<Query, Map<number, boolean>>();
  private readonly absolute = new Map<Operand, Set<string>>();

  constructor(
    private readonly document: XmlTree,
    private readonly meter: Meter,
  ) {
    const parents = [-1, ...document.parents.map((parent) => parent + 1)];
    this.size = parents.length;
    this.neighbours = neighboursOf(parents);
    this.ends = parents.map((_, node) => node + 1);
    for (let node = this.size - 1; node > 0; node--)
      this.ends[parents[node]] = Math.max(this.ends[parents[node]], this.ends[node]);
  }

  nodeOf(code: number): SelectedNode {
    const element = (code % this.size) - 1;
    if (code < this.size) return { element };
    return { element, attribute: this.attributes.keys[Math.floor(code / this.size)] };
  }

  holds(query: Query, node: number): boolean {
    return evaluateCombination<Selection | Comparison>(query, (atom) => {
      const known = getOrCreate(this.truths, atom, () => new Map());
      const context = atom.kind === "path" && atom.from === "root" ? 0 : node;
      return getOrCreate(known, context, () =>
        atom.kind === "comparison" ? this.compares(atom, node) : this.select(atom, node).length > 0,
      );
    });
  }

  select(selection: Selection, context: number): number[] {
    if (selection.kind !== "path") {
      const lists = selection.parts.map((part) => this.select(part, context));
      if (selection.kind === "union") return [...new Set(lists.flat())];
      const others = lists.slice(1).map((list) => new Set(list));
      return lists[0].filter((node) =>
        others.every((other) => other.has(node) === (selection.kind === "intersect")),
      );
    }
    const { from, steps, attribute } = selection;
    let nodes = from === "root" ? [0] : from === "context" ? [context] : this.select(from, context);
    for (const step of steps)
      nodes = this.along(step.axis, nodes).filter((node) => this.passes(step, node));
    if (attribute === undefined) return nodes;
    const offset = this.size * this.attributes.intern(attribute);
    return nodes
      .filter((node) => node > 0 && attributeOf(this.document, node - 1, attribute) !== undefined)
      .map((node) => offset + node);
  }

  private passes({ test, predicates }: Step, node: number): boolean {
    const isNamed = node > 0 && (test === "*" || test === this.document.names[node - 1]);
    return (isNamed || test === "node()") && predicates.every((one) => this.holds(one, node));
  }

  private compares({ operator, left, right }: Comparison, node: number): boolean {
    // A side without steps is cheap, and mostly empty.
    const sides = left.kind === "path" && left.steps.length === 0 ? [left, right] : [right, left];
    const some = this.valuesOf(sides[0], node);
    if (some.size === 0) return false;
    const others = this.valuesOf(sides[1], node);
    if (operator === "!=")
      return others.size > 0 && (some.size + others.size > 2 || !others.has([...some][0]));
    const [fewer, more] = some.size < others.size ? [some, others] : [others, some];
    return [...fewer].some((value) => more.has(value));
  }

  private valuesOf(side: Operand, context: number): Set<string> {
    if (side.kind === "literal") return new Set([side.value]);
    const collect = (): Set<string> =>
      new Set(
        this.select(side, context).map((code) => {
          const { element, attribute } = this.nodeOf(code);
          return attributeOf(this.document, element, attribute!)!;
        }),
      );
    const isAbsolute = side.kind === "path" && side.from === "root";
    return isAbsolute ? getOrCreate(this.absolute, side, collect) : collect();
  }

  /** Each node once, in time linear in the result. */
  private along(axis: Axis, nodes: readonly number[]): number[] {
    const { down, right, left, up } = this.neighbours;
    const found = new Set<number>();
    const follow = (start: (node: number) => number, next?: readonly number[]): void => {
      for (const node of nodes)
        for (let at = start(node); at >= 0 && !found.has(at); at = next?.[at] ?? -1) found.add(at);
    };
    if (axis === "following" || axis === "preceding") {
      const sideways = this.along(`${axis}-sibling`, this.along("ancestor-or-self", nodes));
      return this.along("descendant-or-self", sideways);
    }
    if (axis === "descendant" || axis === "descendant-or-self") {
      let end = 0;
      for (const node of nodes.toSorted((a, b) => a - b)) {
        const first = Math.max(end, axis === "descendant" ? node + 1 : node);
        end = Math.max(end, this.ends[node]);
        for (let at = first; at < end; at++) found.add(at);
      }
    } else if (axis === "self" || axis === "ancestor-or-self")
      follow((node) => node, axis === "self" ? undefined : up);
    else if (axis === "child") follow((node) => down[node], right);
    else {
      const next = /^(parent|anc)/.test(axis) ? up : /^(next|foll)/.test(axis) ? right : left;
      follow((node) => next[node], /^(parent|next|previous)$/.test(axis) ? undefined : next);
    }
    this.meter.tick(1 + ((nodes.length + found.size) >> 2));
    return [...found];
  }
}

/** Whether a query is true, or selects something, at the document node. */
export function matchesXPath(query: Query, document: XmlTree, budget?: Budget | Meter): boolean {
  return new Evaluation(document, Meter.of(budget)).holds(query, 0);
}

/** The nodes that a query selects from the document node, in document order. */
export function selectXPath(
  selection: Selection,
  document: XmlTree,
  budget?: Budget | Meter,
): SelectedNode[] {
  const evaluation = new Evaluation(document, Meter.of(budget));
  return evaluation
    .select(selection, 0)
    .sort((a, b) => a - b)
    .map((code) => evaluation.nodeOf(code))
    .sort((a, b) => a.element - b.element);
}
