import { and, type Budget, FALSE, InputError, mapAtoms, Meter, not, or } from "@myriad/core";
import type { Direction } from "@myriad/data-words";
import type { Term } from "../ltl/formula.js";
import type { Atom, DataReference, Formula, RelationName } from "../mso/formula.js";
import type { Term as ValueTerm } from "../mso/predicate.js";
import { SAME_VALUE } from "../mso/resolve.js";
import type { PathOperator, TreeAtom, TreeFormula } from "./formula.js";

/** The variable at which each register was frozen, or `null` once that variable is used again. */
type Frozen = ReadonlyMap<string, string | null>;

const otherThan = (variable: string): string => (variable === "x" ? "y" : "x");

const related = (name: RelationName, left: string, right: string): Formula => ({
  kind: "relation",
  name,
  left,
  right,
});

const exists = (variable: string, body: Formula): Formula => ({
  kind: "exists",
  sort: "position",
  variable,
  body,
});

const lacks = (name: RelationName, node: string): Formula =>
  not(exists(otherThan(node), related(name, otherThan(node), node)));

const orSame = (name: RelationName, left: string, right: string): Formula =>
  or([related("==", left, right), related(name, left, right)]);

const WAYS: Partial<Record<Direction | PathOperator, (from: string, to: string) => Formula>> = {
  down: (from, to) => and([related("child", from, to), lacks("nextSibling", to)]),
  up: (from, to) => related("child", to, from),
  right: (from, to) => related("nextSibling", from, to),
  left: (from, to) => related("nextSibling", to, from),
  EX: (from, to) => related("child", from, to),
  EF: (from, to) => orSame("descendant", from, to),
  "<up*>": (from, to) => orSame("descendant", to, from),
  "<right*>": (from, to) => orSame("laterSibling", from, to),
  "<left*>": (from, to) => orSame("laterSibling", to, from),
};

function refuse(what: string): never {
  throw new InputError(`\`toMso\` cannot express ${what} with two variables`);
}

function comparison(
  { kind, left, right }: TreeAtom & { kind: "equal" | "less" },
  here: string,
  frozen: Frozen,
): Formula {
  if ([left, right].some((term) => term.kind === "variable" && !frozen.has(term.name)))
    return FALSE;
  const values: DataReference[] = [];
  const termOf = (term: Term): ValueTerm => {
    if (term.kind === "literal") return { kind: "value", value: term.value };
    const position = term.kind === "data" ? here : frozen.get(term.name);
    if (!position) refuse("a comparison more than one operator away from its `freeze`");
    return {
      kind: "variable",
      name: SAME_VALUE.parameters[values.push({ position, index: 0 }) - 1],
    };
  };
  const comparator = kind === "equal" ? "==" : "<";
  const body = { kind: "compare", comparator, left: termOf(left), right: termOf(right) } as const;
  const parameters = SAME_VALUE.parameters.slice(0, values.length);
  const isSame = kind === "equal" && values.length === 2;
  return { kind: "test", predicate: isSame ? SAME_VALUE : { parameters, body }, values };
}

/**
 * A first-order sentence with two variables and the trees of a CTL formula.
 *
 * @throws InputError for `EG`, `AF`, until and equations, and for a value that is compared more than
 * one operator away from its `freeze`.
 */
export function toMso(formula: TreeFormula, budget?: Budget | Meter): Formula {
  const meter = Meter.of(budget);
  const at = (part: TreeFormula, here: string, frozen: Frozen): Formula =>
    mapAtoms<TreeAtom, Atom>(part, (atom) => {
      meter.tick();
      if (atom.kind === "label") return { kind: "label", name: atom.name, position: here };
      if (atom.kind === "equal" || atom.kind === "less") return comparison(atom, here, frozen);
      if (atom.kind === "freeze")
        return at(atom.operand, here, new Map(frozen).set(atom.register, here));
      if (atom.kind !== "step" && atom.kind !== "path")
        refuse(atom.kind === "EU" ? "until" : "equations");
      const way = WAYS[atom.kind === "step" ? atom.direction : atom.operator];
      if (way === undefined) refuse("`EG` or `AF`");
      const there = otherThan(here);
      const kept = [...frozen].map(
        ([name, place]) => [name, place === here ? here : null] as const,
      );
      const operand = at(atom.operand, there, new Map(kept));
      return atom.kind === "step" && atom.isBox
        ? not(exists(there, and([way(here, there), not(operand)])))
        : exists(there, and([way(here, there), operand]));
    });
  return exists(
    "x",
    and([lacks("child", "x"), lacks("nextSibling", "x"), at(formula, "x", new Map())]),
  );
}
