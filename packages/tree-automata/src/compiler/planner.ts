import { getOrCreate } from "@myriad/core";
import { YES } from "@myriad/solvers/diagrams";
import type { Operand, Plan, Step } from "../model/plan.js";
import { padded, type Relation, TREES, WORDS } from "../model/relations.js";
import { type Formula, type Formulas, mergeVariables, ORIGIN } from "./formulas.js";

/** Beyond this many conjuncts, choosing an order would cost more than it saves. */
const MOST_ORDERED = 200;

/** Takes next the conjunct with the fewest new variables, so that products constrain each other. */
function inJoinOrder(parts: readonly Formula[]): readonly Formula[] {
  if (parts.length < 3 || parts.length > MOST_ORDERED) return parts;
  const [first, ...rest] = parts;
  const ordered = [first];
  const seen = new Set(first.variables);
  while (rest.length > 0) {
    const novelty = rest.map(({ variables }) => variables.filter((one) => !seen.has(one)).length);
    const [next] = rest.splice(novelty.indexOf(Math.min(...novelty)), 1);
    for (const variable of next.variables) seen.add(variable);
    ordered.push(next);
  }
  return ordered;
}

/** Lists the constructions for some formulas. Subformulas that differ only in names share theirs. */
export function planOf(formulas: Formulas, goals: readonly Formula[]): Plan {
  const { guards, structures } = formulas;
  const steps: Step[] = [];
  const indices = new Map<string, number>();
  const planned = new Map<Formula, Operand>();

  const add = (key: string, variables: readonly number[], create: () => Step): Operand => {
    const step = getOrCreate(indices, key, () => steps.push(create()) - 1);
    return { step, negated: false, variables };
  };
  const compound = (
    kind: "and" | "iff" | "exists",
    parts: readonly Operand[],
    variables: readonly number[],
  ): Operand => {
    formulas.meter.tick(variables.length);
    let key: string = kind;
    const operands = parts.map(({ step, negated, variables: own }) => {
      const local = own.map((variable) => variables.indexOf(variable));
      key += ` ${negated ? ~step : step}:${local}`;
      return { step, negated, variables: local };
    });
    return add(key, variables, () => ({ kind, operands }) as unknown as Step);
  };
  const product = (kind: "and" | "iff", left: Operand, right: Operand): Operand =>
    compound(kind, [left, right], mergeVariables([left.variables, right.variables]));
  const localise = (diagrams: readonly number[], { variables }: Formula): number[][] => {
    const nodes: number[] = [];
    const copy = guards.folder<number>(
      (value) => ~value,
      (variable, low, high) => nodes.push(variables.indexOf(variable), low, high) / 3 - 1,
    );
    return [nodes, diagrams.map((diagram) => copy(diagram))];
  };
  const onBlank = (guard: number): boolean =>
    guard < 0 ? guard === YES : onBlank(guards.low(guard));
  const atom = (plain: Relation, diagrams: readonly number[], formula: Formula): Operand => {
    const [nodes, inputs] = localise(diagrams, formula);
    return add(`${inputs} ${nodes} ${plain.name}`, formula.variables, () => {
      const blank = diagrams.map(onBlank);
      const relation = structures.padded ? padded(plain, structures.arity, blank) : plain;
      return { kind: "atom", relation, nodes, inputs };
    });
  };

  const create = (formula: Formula): Operand => {
    switch (formula.kind) {
      case "truth": {
        const [nodes, [root]] = localise([formula.guard], formula);
        return add(`truth ${root} ${nodes}`, formula.variables, () => ({
          kind: "truth",
          nodes,
          root,
        }));
      }
      case "at": {
        const { position, path, guard } = formula;
        const isWord = structures.arity === 1;
        const relation = isWord ? WORDS.at(path.length) : TREES.at(path, position === ORIGIN);
        return atom(relation, [formulas.bit(position), guard], formula);
      }
      case "atom":
        return atom(formula.relation, formula.inputs, formula);
      case "not": {
        const operand = visit(formula.operand);
        return { ...operand, negated: !operand.negated };
      }
      case "and":
      case "iff":
        return inJoinOrder(formula.operands)
          .map(visit)
          .reduce((left, right) => product(formula.kind, left, right));
      case "exists": {
        let body = visit(formula.operand);
        if (formula.sort === "position") {
          body = product("and", body, visit(formulas.single(formula.variable)));
        }
        return compound("exists", [body], formula.variables);
      }
    }
  };
  const visit = (formula: Formula): Operand => getOrCreate(planned, formula, () => create(formula));
  return { ...structures, goals: goals.map(visit), steps };
}
