import { and, InputError, not, or, type Span, TRUE, unknownName } from "@myriad/core";
import type { Comparator, Term } from "@myriad/logics";
import {
  type PathOperator,
  type TreeAtom,
  treeComparison,
  type TreeFormula,
  treeSubformulas,
  treeSystemFlaw,
} from "@myriad/logics/trees";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import { COMPARATORS, type Expression, type Name, textOf } from "../../syntax/expressions.js";
import { stepOf } from "../../syntax/steps.js";
import { vocabularyOf } from "../ltl/formulas.js";
import { closedDefinition, type ModalModel, type Operation, readModal } from "../temporal/modal.js";
import { alphabetOf, type Ambivalent, isFormula, type TreeFormulaModel } from "./models.js";

/** One line of a `mu` block. */
export interface EquationLine {
  readonly fixpoint: "mu" | "nu";
  readonly variable: Name;
  readonly body: Expression;
  readonly scope: Scope;
}

const DUALS: Readonly<Record<string, PathOperator>> = { AX: "EX", AG: "EF", AF: "EG" };

const path = (operator: PathOperator, operand: TreeFormula): TreeAtom => ({
  kind: "path",
  operator,
  operand,
});

/** Reads what `mu` and `ctl` share. Which names are registers is known only after all has been read. */
class TreeReader {
  private readonly frozen = new Set<string>();
  private readonly compared = new Map<string, Span>();
  private readonly labels: ReadonlySet<string>;

  /** @param number That of the definition. It can use those whose number is smaller. */
  constructor(
    private readonly context: Context,
    private readonly number: number,
    private readonly variables: ReadonlySet<string> = new Set(),
  ) {
    const { events, props } = alphabetOf(context);
    this.labels = new Set(props ?? events.map(({ name }) => name));
  }

  operation(
    { operator, operands, span }: Operation,
    part: (operand: Expression) => TreeFormula,
    scope: Scope,
  ): TreeFormula {
    const last = operands.at(-1)!;
    if (operator === "freeze") {
      return operands.slice(0, -1).reduceRight<TreeFormula>((operand, name) => {
        const register = scope.spell(name as Name);
        if (register === "data")
          throw new InputError("a register cannot be called `data`", name.span);
        this.frozen.add(register);
        return { kind: "freeze", register, operand };
      }, part(last));
    }
    const step = stepOf(operator);
    if (step && !step.repeats)
      return { kind: "step", direction: step.direction, isBox: step.isBox, operand: part(last) };
    if (step?.direction === "down")
      throw new InputError(
        "`down` leads to the first child, and cannot be repeated",
        span,
        "use `EF` or `AG`",
      );
    const existential = step
      ? (`<${step.direction}*>` as PathOperator)
      : (DUALS[operator] ?? operator);
    if (step?.isBox || operator in DUALS) return not(path(existential, not(part(last))));
    if (step || /^E[XFG]$/.test(operator)) return path(existential, part(last));
    if ((operator === "E" || operator === "A") && last.kind === "call" && last.operator === "U") {
      const [left, right] = last.operands.map(part);
      if (operator === "E") return { kind: "EU", left, right };
      const fails: TreeAtom = { kind: "EU", left: not(right), right: and([not(left), not(right)]) };
      return not(or<TreeAtom>([fails, path("EG", not(right))]));
    }
    if (operator === "X")
      throw new InputError("`X` is a step on words", span, "on trees, write `<down>` or `<right>`");
    throw new InputError("expected `E(a U b)` or `A(a U b)`", span);
  }

  test(atom: Expression, scope: Scope): TreeFormula {
    if (atom.kind === "binary" && COMPARATORS.includes(atom.operator)) {
      if (/[<>]/.test(atom.operator)) vocabularyOf(this.context).checkOrder(atom.span);
      const [left, right] = [atom.left, atom.right].map((side) => this.term(side, scope));
      return treeComparison(left, atom.operator as Comparator, right);
    }
    if (atom.kind !== "name" && atom.kind !== "call")
      throw new InputError(`\`${textOf(atom.span)}\` is neither true nor false`, atom.span);
    const name = scope.spell(atom.kind === "name" ? atom : atom.callee);
    const values = atom.kind === "call" ? atom.operands : [];
    if (atom.kind === "name" && this.variables.has(name)) return { kind: "variable", name };
    if (!this.labels.has(name)) {
      const entity = this.context.entities.get(name);
      const used = entity?.kind === "behaviours" ? (entity.behaviours as Model) : undefined;
      if (used && isFormula(used) && atom.kind === "name" && this.isEarlier(name))
        return closed(formulaOf(used, atom.span));
      throw unknownName("event or formula", name, [...this.variables, ...this.labels], atom.span);
    }
    if (values.length > 1) throw new InputError("a node has at most one value", atom.span);
    if (values.length > 0 && this.context.eventsNamed(name).length > 0)
      this.context.findEvents(name, 1, atom.span);
    const isAny = (term: Expression): boolean => term.kind === "name" && term.word === "_";
    const data: Term = { kind: "data" };
    const tests = values.map((one) =>
      treeComparison(data, "==", isAny(one) ? data : this.term(one, scope)),
    );
    return and<TreeAtom>([{ kind: "label", name }, tests[0] ?? TRUE]);
  }

  refuseStrayRegisters(): void {
    for (const [name, span] of this.compared)
      if (!this.frozen.has(name))
        throw new InputError(
          `unknown register \`${name}\``,
          span,
          `there is no \`freeze ${name}.\``,
        );
  }

  private isEarlier(name: string): boolean {
    return [...this.context.entities.keys()].indexOf(name) < this.number;
  }

  private term(term: Expression, scope: Scope): Term {
    if (term.kind !== "name" || scope.lookup(scope.spell(term)) !== undefined)
      return { kind: "literal", value: this.context.datum(scope.constant(term), term.span) };
    if (term.word === "data") return { kind: "data" };
    this.compared.set(scope.spell(term), term.span);
    return { kind: "variable", name: scope.spell(term) };
  }
}

/** A formula that is used by name keeps its registers to itself. */
const closed = (formula: TreeFormula): TreeFormula =>
  [...treeSubformulas(formula)].every(({ kind }) => kind !== "freeze")
    ? formula
    : { kind: "system", equations: [{ fixpoint: "nu", name: "Main", body: formula }] };

function subexpressions(expression: Expression): Set<Expression> {
  const found = new Set([expression]);
  for (const one of found) {
    if ("operands" in one) for (const part of one.operands) found.add(part);
    else if (one.kind === "binary") found.add(one.left).add(one.right);
    else if (one.kind === "prefix") found.add(one.operand);
    else if (one.kind === "for") found.add(one.body);
  }
  return found;
}

/** Whether equations have a step on trees, a name of a formula on trees, or a step on words. */
export function structureOf(
  lines: ReadonlyMap<string, EquationLine>,
  context: Context,
): "trees" | "words" | undefined {
  const parts = [...new Set([...lines.values()].map(({ body }) => body))].flatMap((body) => [
    ...subexpressions(body),
  ]);
  const namesTrees = (part: Expression): boolean => {
    if (part.kind === "call") return stepOf(part.operator) !== undefined;
    const name = part.kind === "name" ? part.word : undefined;
    if (name === undefined || lines.has(name) || context.eventsNamed(name).length > 0) return false;
    const entity = context.entities.get(name);
    return entity?.kind === "behaviours" && isFormula(entity.behaviours as Model);
  };
  if (parts.some(namesTrees)) return "trees";
  return parts.some((part) => part.kind === "call" && part.operator === "X") ? "words" : undefined;
}

export function readTreeSystem(
  lines: ReadonlyMap<string, EquationLine>,
  context: Context,
): TreeFormula {
  const reader = new TreeReader(context, context.entities.size, new Set(lines.keys()));
  const read = (expression: Expression, outer: Scope): TreeFormula =>
    combine<TreeAtom>(expression, outer, (atom, scope) =>
      atom.kind === "call" && atom.operator !== undefined
        ? reader.operation(atom as Operation, (part) => read(part, scope), scope)
        : reader.test(atom, scope),
    );
  const equations = [...lines].map(([name, { fixpoint, body, scope }]) => ({
    fixpoint,
    name,
    body: read(body, scope),
  }));
  reader.refuseStrayRegisters();
  const flaw = treeSystemFlaw(equations);
  if (flaw) throw new InputError(flaw.reason, lines.get(flaw.name)!.variable.span);
  return { kind: "system", equations };
}

export function treeSystemModel(
  name: string,
  lines: ReadonlyMap<string, EquationLine>,
  context: Context,
): TreeFormulaModel {
  const formula = readTreeSystem(lines, context);
  return { kind: "treeFormula", name, ...alphabetOf(context), constructions: [], formula };
}

/** The meaning on trees of a model that `isFormula`. */
export function formulaOf(model: Model, span?: Span): TreeFormula {
  if (model.kind === "treeFormula") return (model as TreeFormulaModel).formula;
  if (model.kind !== "ctl") return (model as Model & Ambivalent).onTrees();
  const definition = closedDefinition(model as ModalModel, "ctl", span);
  const reader = new TreeReader(definition.context, definition.number);
  const formula = readModal<TreeAtom>(definition, {
    operation: (operation, part, scope) => reader.operation(operation, part, scope),
    condition: (atom, scope) => reader.test(atom, scope),
  });
  reader.refuseStrayRegisters();
  return formula;
}
