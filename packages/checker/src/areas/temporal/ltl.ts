import { InputError, Meter } from "@myriad/core";
import { instantiate, isCounting, isNested } from "@myriad/logics";
import type { Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Model } from "../../problem.js";
import { type Expression, parseModal } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { type CountingModel, type LtlModel, parseLtl, vocabularyOf } from "../ltl/formulas.js";
import { cutsModelOf, withCuts } from "../messages/formulas.js";
import { type NestedLtlModel, nestedMark, nestedVocabulary } from "../nesting/model.js";
import { hostOf, readRunFormula, RUN_MODALITIES } from "../pushdown/conditions.js";
import { COUNT_MODALITIES, withCounts } from "../semilinear/formulas.js";
import type { NumericModel } from "../semilinear/model.js";
import { viewOfLtl } from "../symbolic/formulas.js";
import { type ModalDefinition, type ModalModel, parseHead } from "./modal.js";

/** A formula that speaks of configurations, and so has no meaning on words. */
export interface RunsModel extends ModalModel {
  readonly kind: "runs";
  /** What went wrong when it was read as a formula about words. */
  readonly complaint: InputError;
}

function faultOf(action: () => unknown): InputError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Unless some automaton gives the atoms a meaning, reports the reading that got furthest. */
function verifyRuns({ modal, complaint }: RunsModel, context: Context): void {
  const faults = [complaint];
  const placeholders = modal!.parameters.map((): Expression => ({
    kind: "literal",
    value: 0,
    span: modal!.body.span,
  }));
  for (const entity of context.entities.values()) {
    const host = entity.kind === "behaviours" ? hostOf(entity.behaviours as Model) : undefined;
    if (host === undefined) continue;
    // What a construction calls its locations is not known before it has run.
    if (host.isCostly) return;
    const fault = faultOf(() =>
      readRunFormula(modal!, host.automaton(new Meter()), {}, placeholders),
    );
    if (fault === undefined) return;
    faults.push(fault);
  }
  const isFurther = ({ diagnostic: one }: InputError, { diagnostic: other }: InputError): boolean =>
    (one.line! - other.line! || one.column! - other.column!) > 0;
  throw faults.reduce((best, fault) => (isFurther(fault, best) ? fault : best));
}

/** The same text may be about words, about the runs of an automaton, or both. The claim decides. */
export function ltlStatement(parser: Parser): Statement {
  const { target, spell } = parseHead(parser);
  const [template, others] = parser.either(
    () => parseLtl(parser),
    () =>
      parser.either(
        () => parseModal(parser, RUN_MODALITIES),
        () => parseModal(parser, COUNT_MODALITIES),
      ),
  );
  const [body, counts] = others instanceof InputError ? [others, others] : others;
  return {
    phase: "definitions",
    run(context, scope) {
      const [name, ...parameters] = spell(context, scope);
      const { events, props, entities } = context;
      const modal: ModalDefinition | undefined =
        body instanceof InputError
          ? undefined
          : { logic: "ltl", parameters, body, scope, context, number: entities.size };
      let model:
        | (LtlModel & ModalModel)
        | CountingModel
        | NestedLtlModel
        | RunsModel
        | NumericModel
        | undefined;
      let onCuts: (() => Model) | undefined;
      const complaint = faultOf(() => {
        if (template instanceof InputError) throw template;
        const definition = { parameters, template, scope };
        const formula = instantiate(definition, {
          ...withCuts(vocabularyOf(context), context),
          nested: nestedVocabulary(context),
        });
        onCuts = cutsModelOf(formula, { name, events, definition }, target.span);
        if (onCuts !== undefined) return;
        const common = {
          name,
          events,
          props: props.size > 0 ? [...props] : undefined,
          formula,
          definition,
        };
        if (isNested(formula))
          return void (model = { kind: "nested-ltl", ...common, ...nestedMark(context) });
        model = isCounting(formula)
          ? { kind: "counting", ...common }
          : {
              kind: "ltl",
              ...common,
              modal,
              ...(parameters.length === 0 && viewOfLtl(formula, context)),
            };
      });
      if (onCuts !== undefined)
        return context.define(name, { kind: "behaviours", behaviours: onCuts() }, target.span);
      if (!(counts instanceof InputError))
        model = withCounts(model, name, { parameters, body: counts, scope }, context);
      if (model === undefined && modal === undefined) throw complaint;
      model ??= { kind: "runs", name, events, modal, complaint: complaint! };
      context.define(name, { kind: "behaviours", behaviours: model }, target.span);
    },
    verify(context, scope) {
      const { behaviours } = context.expect("behaviours", target, scope);
      if (behaviours.kind === "runs") verifyRuns(behaviours as RunsModel, context);
    },
  };
}
