import type { EventType } from "@myriad/logics";
import type { Algebra } from "../relations/algebra.js";
import {
  and,
  type Atom,
  exists,
  junction,
  type Node,
  not,
  type Operand,
  type Store,
  type Unit,
} from "./nodes.js";

/** What is known of an event before it comes. */
export interface Occasion {
  /** If absent, an event that the property does not mention. */
  readonly type: EventType | undefined;
  readonly first: boolean;
  readonly algebra: Algebra;
  /** The stores that keep their old relation until the event is over, since others read it. */
  readonly delayed: ReadonlySet<Store>;
}

export function matches({ name, operands }: Atom, type: EventType | undefined): boolean {
  if (type === undefined) return false;
  if (name === undefined) return type.parameters.length > 0;
  return (
    name === type.name && (operands.length === 0 || operands.length === type.parameters.length)
  );
}

/**
 * What is left of a node for one kind of event. Event atoms become equalities with the event's
 * values, and every read is of a relation as it is stored.
 *
 * @param self Replaces a unit's use of itself by a truth value.
 */
export function specialize(
  root: Node,
  occasion: Occasion,
  self?: { readonly unit: Unit; readonly value: boolean },
): Node {
  const visit = (node: Node, renaming?: ReadonlyMap<number, number>): Node => {
    if (typeof node === "boolean") return node;
    const renamed = <Some extends Operand>(operand: Some): Some | number =>
      renaming?.get(operand as number) ?? operand;
    switch (node.kind) {
      case "and":
      case "or":
        return junction(
          node.kind,
          node.parts.map((part) => visit(part, renaming)),
        );
      case "not":
        return not(visit(node.body, renaming));
      case "exists": {
        if (renaming === undefined) return exists(node.variable, visit(node.body));
        const variable = occasion.algebra.newVariable();
        return exists(variable, visit(node.body, new Map(renaming).set(node.variable, variable)));
      }
      case "first":
        return occasion.first;
      case "event":
        return (
          matches(node, occasion.type) &&
          and(
            ...node.operands.map(
              (operand, argument): Node =>
                operand === undefined || {
                  kind: "==",
                  left: renamed(operand),
                  right: { argument },
                },
            ),
          )
        );
      case "now":
      case "old": {
        const { store, timed } = node;
        const variables = node.variables.map(renamed);
        const plain = variables.every((variable, at) => variable === store.columns[at]);
        if (node.kind === "old") {
          if (occasion.first) return false;
          return store === self?.unit && plain ? self.value : { ...node, variables };
        }
        if (timed || !occasion.delayed.has(store)) return { ...node, kind: "old", variables };
        const pairs = store.columns.map((column, at) => [column, variables[at]] as const);
        return visit(store.definition, plain ? undefined : new Map(pairs));
      }
      case "cell":
        return node.prospect === self?.unit ? self.value : node;
      case "stamp":
      case "inWindow":
        return node;
      default:
        return { ...node, left: renamed(node.left), right: renamed(node.right) };
    }
  };
  return visit(root);
}

/** Values from the event or the formula for some variables. */
export type Anchor = ReadonlyMap<number, Exclude<Operand, number>>;

const MAX_ANCHORS = 16;

const covers = (wide: Anchor, narrow: Anchor): boolean =>
  [...wide].every(([key, value]) => JSON.stringify(narrow.get(key)) === JSON.stringify(value));

/** Every assignment that makes a specialized node true extends one of these. */
export function anchorsOf(node: Node): Anchor[] {
  if (node === false) return [];
  let anchors: Anchor[] = [new Map()];
  if (node === true) return anchors;
  if (node.kind === "==" && typeof node.left === "number" && typeof node.right !== "number") {
    return [new Map([[node.left, node.right]])];
  }
  if (node.kind === "or") anchors = node.parts.flatMap(anchorsOf);
  else if (node.kind === "exists") {
    anchors = anchorsOf(node.body).map(
      (all) => new Map([...all].filter(([v]) => v !== node.variable)),
    );
  } else if (node.kind === "and") {
    for (const more of node.parts.map(anchorsOf)) {
      if (more.length * anchors.length > MAX_ANCHORS) continue;
      anchors = anchors.flatMap((anchor) => more.map((other) => new Map([...other, ...anchor])));
    }
  }
  const kept: Anchor[] = [];
  for (const anchor of anchors.sort((left, right) => left.size - right.size)) {
    if (!kept.some((wide) => covers(wide, anchor))) kept.push(anchor);
  }
  return kept;
}
