import type { Combination } from "@myriad/core";
import { formatName, formatValue } from "@myriad/data-words";
import type { Atom, Formula } from "./formula.js";
import type { ConstraintAtom, Predicate, Term } from "./predicate.js";

const KEYWORDS = new Set("chain data exists false for forall in most set true".split(" "));

const spell = (name: string): string => formatName(name, KEYWORDS);

/** Prints the Boolean structure. An atom that could swallow what follows it must bring its brackets. */
export function formatCombination<A extends { readonly kind: string }>(
  node: Combination<A>,
  atom: (atom: A) => string,
): string {
  const inner = (part: Combination<A>, bare: (text: string) => boolean): string => {
    const text = formatCombination(part, atom);
    return bare(text) ? text : `(${text})`;
  };
  if (node.kind === "not" && "operand" in node) {
    return `!${inner(node.operand, (text) => /^[\w`]+(\([^()]*\))?$/.test(text))}`;
  }
  if (node.kind !== "and" && node.kind !== "or") return atom(node as A);
  const { operands } = node as { readonly operands: readonly Combination<A>[] };
  if (operands.length === 0) return `${node.kind === "and"}`;
  const parts = operands.map((part) => inner(part, () => part.kind !== "or"));
  return parts.join(node.kind === "and" ? " & " : " | ");
}

/** A predicate applied to some texts. Calls are written out, and bound variables are k1, k2, … */
export function formatPredicate(
  { parameters, body }: Predicate,
  operands: readonly string[],
  depth = 0,
): string {
  const format = (
    constraint: Combination<ConstraintAtom>,
    names: Map<string, string>,
    level: number,
  ): string => {
    const term = (one: Term, nested = false): string => {
      if (one.kind === "variable") return names.get(one.name)!;
      if (one.kind === "value") {
        const text = formatValue(one.value);
        return nested && typeof one.value === "object" ? `(${text})` : text;
      }
      const isSum = "+-".includes(one.operator);
      const isProduct = (part: Term): boolean =>
        part.kind === "arithmetic" && !"+-".includes(part.operator);
      const text = `${term(one.left, !isSum)} ${one.operator} ${term(one.right, !(isSum && isProduct(one.right)))}`;
      return nested ? `(${text})` : text;
    };
    return formatCombination(constraint, (atom) => {
      switch (atom.kind) {
        case "compare":
          return `${term(atom.left)} ${atom.comparator} ${term(atom.right)}`;
        case "member":
          return `${term(atom.element)} in ${names.get(atom.set)}`;
        case "iff":
          return `(${format(atom.left, names, level)} <-> ${format(atom.right, names, level)})`;
        case "call":
          return formatPredicate(
            atom.predicate,
            atom.operands.map((one) => term(one, true)),
            level,
          );
        case "exists": {
          const name = `k${level + 1}`;
          const inner = format(atom.body, new Map(names).set(atom.variable, name), level + 1);
          return `(exists ${atom.sort === "set" ? "set " : ""}${name}. ${inner})`;
        }
      }
    });
  };
  const text = format(body, new Map(parameters.map((name, at) => [name, operands[at]])), depth);
  return body.kind === "or" ? `(${text})` : text;
}

/**
 * The formula in `.myr` syntax. Definitions are called by name.
 *
 * @param nameOf Names each predicate that is more than one comparison.
 */
export function formatMso(formula: Formula, nameOf?: (predicate: Predicate) => string): string {
  const inner = (part: Formula): string => formatMso(part, nameOf);
  return formatCombination(formula, (atom: Atom) => {
    switch (atom.kind) {
      case "label":
        return `${spell(atom.name)}(${spell(atom.position)})`;
      case "member":
        return `${spell(atom.position)} in ${spell(atom.set)}`;
      case "relation": {
        const [left, right] = [atom.left, atom.right].map(spell);
        const of = atom.of === undefined ? "_" : spell(atom.of);
        if (atom.name === "at") return `at(${of}, ${left})`;
        if (atom.name === "edge") return `edge(${of}, ${left}, ${right})`;
        return /^\w/.test(atom.name)
          ? `${atom.name}(${left}, ${right}${atom.index ? `, ${atom.index + 1}` : ""})`
          : `${left} ${atom.name} ${right}`;
      }
      case "test": {
        const values = atom.values.map(
          ({ position, index }) => `data(${spell(position)}${index === 0 ? "" : `, ${index + 1}`})`,
        );
        if (atom.predicate.body.kind === "compare") return formatPredicate(atom.predicate, values);
        if (nameOf === undefined)
          throw new RangeError("this formula needs names for its predicates");
        return `${spell(nameOf(atom.predicate))}(${values.join(", ")})`;
      }
      case "iff":
        return `(${inner(atom.left)} <-> ${inner(atom.right)})`;
      case "exists":
        return `(exists ${atom.sort === "position" ? "" : `${atom.sort} `}${spell(atom.variable)}. ${inner(atom.body)})`;
      case "most": {
        const options = [
          ...(atom.ratio === undefined ? [] : [`ratio ${formatValue(atom.ratio)}`]),
          ...(atom.among === undefined ? [] : [`among ${inner(atom.among)}`]),
        ];
        const share = options.length === 0 ? "" : ` [${options.join(", ")}]`;
        return `(most ${spell(atom.variable)}${share}. ${inner(atom.body)})`;
      }
      case "call":
        return (
          spell(atom.definition.name) +
          (atom.operands.length === 0 ? "" : `(${atom.operands.map(spell).join(", ")})`)
        );
    }
  });
}
