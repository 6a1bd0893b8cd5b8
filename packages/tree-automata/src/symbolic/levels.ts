import { getOrCreate } from "@myriad/core";
import type { Formula, Formulas } from "../compiler/formulas.js";
import { BRANCHES, type Relation } from "../model/relations.js";
import { Undecidable } from "./lowering.js";

/** Node `to` is `depth` levels below node `from`. */
type Link = readonly [from: number, to: number, depth: number];

/** Stands for links that contradict each other, under which no test matters. */
const ABSURD: Link = [-1, -1, 1];

const DEPTHS = new Map([
  [BRANCHES.sibling, 0],
  [BRANCHES.sameLevel, 0],
  [BRANCHES["=="], 0],
  [BRANCHES.child, 1],
]);

/** The depth below a node of all that links connect with it. */
function depthsFrom(node: number, links: readonly Link[]): Map<number, number> {
  const depths = new Map([[node, 0]]);
  for (const [known, level] of depths) {
    for (const [from, to, depth] of links) {
      if (from === known && !depths.has(to)) depths.set(to, level + depth);
      if (to === known && !depths.has(from)) depths.set(from, level - depth);
    }
  }
  return depths;
}

/** What the links say about some variables alone. */
function among(variables: readonly number[], links: readonly Link[]): Link[] {
  const absurd = links.some(([from, to, depth]) => depthsFrom(from, links).get(to) !== depth);
  if (absurd) return [ABSURD];
  return variables.flatMap((from) =>
    [...depthsFrom(from, links)].flatMap(([to, depth]): Link[] =>
      from < to && variables.includes(to) ? [[from, to, depth]] : [],
    ),
  );
}

/**
 * An automaton can test the values of several nodes only if they are on one level. That is enough if,
 * whenever they are not, the rest of the formula makes the test irrelevant.
 *
 * @throws Undecidable otherwise.
 */
export function checkLinks(
  whole: Formula,
  f: Formulas,
  isTest: (relation: Relation) => boolean,
): void {
  const implied = new Map<number, Link[]>();
  const linksIf = (formula: Formula, truth: boolean): Link[] =>
    getOrCreate(implied, truth ? formula.id : ~formula.id, (): Link[] => {
      if (formula.kind === "not") return linksIf(formula.operand, !truth);
      if (formula.kind === "exists")
        return among(formula.variables, linksIf(formula.operand, truth));
      if (formula.kind === "and") {
        const parts = formula.operands.map((operand) =>
          among(formula.variables, linksIf(operand, truth)),
        );
        if (truth) return among(formula.variables, parts.flat());
        const possible = parts.filter((links) => links[0] !== ABSURD);
        return (possible[0] ?? [ABSURD]).filter((link) =>
          possible.every((links) => links.some((other) => `${other}` === `${link}`)),
        );
      }
      if (formula.kind !== "atom" || !truth || !DEPTHS.has(formula.relation)) return [];
      const [from, to] = formula.inputs.map((input) => f.guards.top(input));
      return [[from, to, DEPTHS.get(formula.relation)!]];
    });
  const seen = new Set<string>();
  const visit = (formula: Formula, outer: readonly Link[]): void => {
    const { variables } = formula;
    const links = among(variables, [
      ...outer,
      ...linksIf(formula, true),
      ...linksIf(formula, false),
    ]);
    if (links[0] === ABSURD) return;
    f.meter.tick();
    if (seen.size === seen.add(`${formula.id} ${links}`).size) return;
    if ("operand" in formula) visit(formula.operand, links);
    else if ("operands" in formula) for (const operand of formula.operands) visit(operand, links);
    else if (formula.kind === "atom" && isTest(formula.relation)) {
      const depths = depthsFrom(variables[0], links);
      if (variables.every((variable) => depths.get(variable) === 0)) return;
      throw new Undecidable(
        "an atom relates the values of nodes that no `sibling` or `sameLevel` links",
      );
    }
  };
  visit(whole, []);
}
