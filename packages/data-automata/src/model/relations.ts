import { getOrCreate, mapAtoms } from "@myriad/core";
import {
  type Atom,
  type Definition,
  evaluatePredicate,
  type Formula,
  type Predicate,
  subconstraints,
} from "@myriad/logics/mso";

/** The dimensions of a word are its positions, and the values at each index. */
export const POSITIONS = -1;

export type Sign = "equality" | "order" | "next" | "nextSame";

/** An atom about two positions. In a dimension of values it is false if one of them has none. */
export interface Relation {
  readonly dimension: number;
  readonly sign: Sign;
  readonly left: string;
  readonly right: string;
  /** Its truth if the rank of `right` is so much higher than that of `left`. Not for "nextSame". */
  holds(offset: number): boolean;
}

const onlyCompares = ({ body }: Predicate): boolean =>
  [...subconstraints(body)].every((part) => {
    const terms =
      part.kind === "compare" ? [part.left, part.right] : part.kind === "call" ? part.operands : [];
    return part.kind !== "exists" && terms.every(({ kind }) => kind === "variable");
  });

/** `undefined` if the atom is none of those that two-variable logic has. */
export function relationOf(atom: Atom): Relation | undefined {
  if (atom.kind === "relation") {
    const { name, left, right, index = 0 } = atom;
    const along = (dimension: number, sign: Sign, holds: Relation["holds"]): Relation => ({
      dimension,
      sign,
      left,
      right,
      holds,
    });
    if (name === "==") return along(POSITIONS, "equality", (offset) => offset === 0);
    if (name === "<") return along(POSITIONS, "order", (offset) => offset > 0);
    if (name === "nextSame") return along(index, "nextSame", () => false);
    if (name !== "next" && name !== "nextValue") return undefined;
    return along(name === "next" ? POSITIONS : index, "next", (offset) => offset === 1);
  }
  if (atom.kind !== "test" || !onlyCompares(atom.predicate)) return undefined;
  const [first, second = first, third] = atom.values;
  if (!first || third || first.index !== second.index) return undefined;
  const truths = [-1, 0, 1].map((offset) => evaluatePredicate(atom.predicate, [0, offset])!);
  return {
    dimension: first.index,
    sign: truths[0] === truths[2] ? "equality" : "order",
    left: first.position,
    right: second.position,
    holds: (offset) => truths[Math.sign(offset) + 1],
  };
}

/**
 * Replaces the labels, relations and tests of a formula, also in the definitions that it calls.
 *
 * @param renaming A set's old name and its new one.
 */
export function rewrite(
  whole: Formula,
  replace: (atom: Atom) => Formula,
  renaming?: readonly [string, string],
): Formula {
  const definitions = new Map<Definition, Definition>();
  const rename = (set: string): string => (set === renaming?.[0] ? renaming[1] : set);
  const visit = (formula: Formula): Formula =>
    mapAtoms(formula, (atom): Formula => {
      switch (atom.kind) {
        case "member":
          return { ...atom, set: rename(atom.set) };
        case "iff":
          return { ...atom, left: visit(atom.left), right: visit(atom.right) };
        case "exists": {
          const variable = atom.sort === "position" ? atom.variable : rename(atom.variable);
          return { ...atom, variable, body: visit(atom.body) };
        }
        case "most":
          return { ...atom, body: visit(atom.body), among: atom.among && visit(atom.among) };
        case "call": {
          // A definition has no free set.
          if (renaming) return atom;
          const { definition: old } = atom;
          const definition = getOrCreate(definitions, old, () => ({
            ...old,
            body: visit(old.body),
          }));
          return { ...atom, definition };
        }
        default:
          return replace(atom);
      }
    });
  return visit(whole);
}

const freeVariables = new WeakMap<Formula, readonly string[]>();

export function freePositions(formula: Formula): readonly string[] {
  return getOrCreate(freeVariables, formula, () => {
    const among = (...parts: readonly Formula[]): string[] => parts.flatMap(freePositions);
    const list = (): readonly string[] => {
      switch (formula.kind) {
        case "not":
          return among(formula.operand);
        case "and":
        case "or":
          return formula.operands.flatMap(freePositions);
        case "iff":
          return among(formula.left, formula.right);
        case "label":
        case "member":
          return [formula.position];
        case "relation":
          return [formula.left, formula.right];
        case "test":
          return formula.values.map(({ position }) => position);
        case "call":
          return formula.operands;
        default: {
          const inner = among(
            formula.body,
            ...("among" in formula && formula.among ? [formula.among] : []),
          );
          return inner.filter((name) => name !== formula.variable);
        }
      }
    };
    return [...new Set(list())];
  });
}
