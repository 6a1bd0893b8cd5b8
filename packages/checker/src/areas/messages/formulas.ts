import { and, FALSE, InputError, not, or, type Span, TRUE } from "@myriad/core";
import { type Definition, type Formula, subformulas, type Vocabulary } from "@myriad/logics";
import type { CutAtom, CutFormula } from "@myriad/underapproximation/messages/model";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";

/** An `ltl` formula with `<…>`. */
export interface CutsModel extends Model {
  readonly kind: "cuts";
  readonly formula: CutFormula;
  readonly definition: Definition<Scope>;
}

/** Stands within a `Formula` until `cutsModelOf` takes it out. */
type Step = Omit<CutAtom & { kind: "add" }, "operand"> & { readonly operand: Formula };

const NAMES: Readonly<Record<string, string>> = {
  compare: "a comparison",
  ratioU: "a ratio",
  ratioR: "a ratio",
};

export function withCuts(vocabulary: Vocabulary<Scope>, context: Context): Vocabulary<Scope> {
  return {
    ...vocabulary,
    definition(name) {
      const entity = context.entities.get(name);
      return entity?.kind === "behaviours" && entity.behaviours.kind === "cuts"
        ? (entity.behaviours as CutsModel).definition
        : vocabulary.definition(name);
    },
    cutStep(step, operand, span) {
      if (context.props.size > 0)
        throw new InputError("the cuts of a chart have `events`, not `props`", span);
      if (step.label !== undefined) context.findEvents(step.label, 0, span);
      return { kind: "add", ...step, operand } satisfies Step as unknown as Formula;
    },
  };
}

function onCuts(formula: Formula | Step, span: Span): CutFormula {
  const inner = (part: Formula): CutFormula => onCuts(part, span);
  const refuse = (what: string, hint: string): never => {
    throw new InputError(
      `this formula has \`<…>\` and so is about cuts, where ${what} has no meaning`,
      span,
      hint,
    );
  };
  if ("bound" in formula && formula.bound) refuse("a time bound", "a chart has no clock");
  switch (formula.kind) {
    case "truth":
      return formula.value ? TRUE : FALSE;
    case "not":
      return not(inner(formula.operand));
    case "and":
    case "or":
      return (formula.kind === "and" ? and : or)(formula.operands.map(inner));
    case "implies":
      return or([not(inner(formula.left)), inner(formula.right)]);
    case "iff": {
      const [left, right] = [inner(formula.left), inner(formula.right)];
      return or([and([left, right]), and([not(left), not(right)])]);
    }
    case "add":
      return { ...formula, operand: inner(formula.operand) };
    case "F":
      return { kind: "until", left: TRUE, right: inner(formula.operand) };
    case "G":
      return not({ kind: "until", left: TRUE, right: not(inner(formula.operand)) });
    case "U":
      return { kind: "until", left: inner(formula.left), right: inner(formula.right) };
    case "event":
      return refuse(`the event \`${formula.name}\` by itself`, `write \`<${formula.name}> true\``);
    default:
      return refuse(
        NAMES[formula.kind] ?? `\`${formula.kind}\``,
        "the operators on cuts are `<e>`, `F`, `G` and `U`",
      );
  }
}

/** `undefined` unless the formula is about cuts. The result throws if it mixes in other operators. */
export function cutsModelOf(
  formula: Formula,
  model: Omit<CutsModel, "kind" | "formula">,
  span: Span,
): (() => CutsModel) | undefined {
  if (!subformulas(formula).some(({ kind }: Formula | Step) => kind === "add")) return undefined;
  return () => ({ ...model, kind: "cuts", formula: onCuts(formula, span) });
}
