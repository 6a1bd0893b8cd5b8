import { atomsOf, clausesOf, FALSE, InputError, mapAtoms, Meter, type Span } from "@myriad/core";
import { letter } from "@myriad/data-words";
import type { ConditionAtom, RegisterAutomaton } from "@myriad/register-automata/model";
import { describeCondition } from "@myriad/temporal/formats";
import type { CtlClaim, CtlFormula, CtlOperator, Labelling } from "@myriad/temporal/model";
import type { Builtin, Statement } from "../../area.js";
import type { Behaviours, PosedProblem, Question } from "../../problem.js";
import { parseModal, textOf } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { asOneModel, isRegisterBehaviours, type RegisterModel } from "../registers/models.js";
import { conditionTerms } from "../registers/terms.js";
import {
  closedDefinition,
  type ModalModel,
  type Operation,
  parseHead,
  readModal,
} from "./modal.js";
import { problemOf } from "./routes.js";
import { ctlTrace } from "./trace.js";

const MODALITIES = {
  prefixes: ["EX", "AX", "EF", "AF", "EG", "AG", "E", "A"],
  infixes: ["U"],
  binders: ["freeze"],
};

export function ctlStatement(parser: Parser): Statement {
  const { target, spell } = parseHead(parser);
  const body = parseModal(parser, MODALITIES);
  return {
    phase: "definitions",
    run(context, scope) {
      const [name, ...parameters] = spell(context, scope);
      const modal = {
        logic: "ctl",
        parameters,
        body,
        scope,
        context,
        number: context.entities.size,
      } as const;
      const model: ModalModel = { kind: "ctl", name, events: [], modal };
      context.define(name, { kind: "behaviours", behaviours: model }, target.span);
    },
  };
}

function operatorOf(
  { operator, operands: [operand], span }: Operation,
  part: (operand: Operation["operands"][0]) => CtlFormula,
): CtlFormula | undefined {
  const text = textOf(span);
  if (operator === "U")
    throw new InputError("until needs a path quantifier", span, "write `E(a U b)` or `A(a U b)`");
  if (!MODALITIES.prefixes.includes(operator)) return undefined;
  if (operator.length === 2) return { kind: operator as "EX", operand: part(operand), text };
  if (operand.kind !== "call" || operand.operator !== "U")
    throw new InputError(
      `expected \`${operator}(a U b)\``,
      span,
      `other operators are written as \`${operator}G\``,
    );
  const [left, right] = operand.operands.map(part);
  return { kind: operator === "E" ? "EU" : "AU", left, right, text };
}

/** CTL does not look at letters, so each transition keeps just one that it can read. */
export function withoutLabels(model: RegisterModel, meter: Meter): RegisterAutomaton {
  if (model.labelled === undefined) return model.automaton(meter);
  const { skeleton, labels } = model.labelled(meter);
  const events: RegisterAutomaton["events"][0][] = [];
  const transitions = skeleton.transitions.map((transition, index) => {
    if (transition.event === null) return transition;
    const [clause] = clausesOf(labels[index], meter);
    const { name } = letter(clause?.positive.map((atom) => (atom as { name: string }).name) ?? []);
    const event = events.push({ ...skeleton.events[transition.event], name }) - 1;
    return { ...transition, event, guard: clause ? transition.guard : FALSE };
  });
  return { ...skeleton, events, transitions };
}

function posing(
  kind: CtlClaim["kind"],
  model: RegisterModel,
  formulaOn: (automaton: RegisterAutomaton) => CtlFormula,
): PosedProblem {
  const claimOf = (meter: Meter): CtlClaim => {
    const automaton = withoutLabels(model, meter);
    return { kind, automaton, formula: formulaOn(automaton) };
  };
  // A slip in the formula is reported before any check runs, unless that takes a construction.
  const early = model.constructions.length === 0 ? claimOf(new Meter()) : undefined;
  return (meter) => {
    const claim = early ?? claimOf(meter);
    return {
      ...problemOf(claim, model.constructions),
      trace: ({ evidence }) => ctlTrace(claim, model.name, evidence as Labelling),
      value: ({ evidence }) =>
        kind === "condition" ? describeCondition(claim, evidence as Labelling) : undefined,
    };
  };
}

function poseFormula(
  kind: CtlClaim["kind"],
  { subject, alphabet, span }: Pick<Question, "subject" | "alphabet" | "span">,
  formulas: Behaviours,
): PosedProblem {
  if (!isRegisterBehaviours(subject))
    throw new InputError("a `ctl` formula is about a register automaton", span);
  const model = asOneModel(subject, { name: "M", alphabet, span });
  return posing(kind, model, (automaton) => {
    const terms = conditionTerms(automaton, model.ordered);
    return mapAtoms<ModalModel, ConditionAtom | CtlOperator>(formulas, (one) =>
      readModal<ConditionAtom | CtlOperator>(closedDefinition(one, "ctl", span), {
        operation: operatorOf,
        condition: (atom, scope) => terms.condition(atom, scope),
      }),
    );
  });
}

const mentionsCtl = (behaviours: Behaviours): boolean =>
  atomsOf(behaviours).some(({ kind }) => kind === "ctl");

function misuse(span: Span | undefined): InputError {
  return new InputError(
    "a `ctl` formula is used as in `M satisfies f`, with no `on`, or in `condition(M, f)`",
    span,
  );
}

export function poseCtl(question: Question): PosedProblem | undefined {
  const { subject, on, span } = question;
  if (
    question.kind === "property" &&
    question.name === "terminating" &&
    isRegisterBehaviours(subject)
  )
    return posing("ctl", asOneModel(subject, { ...question, name: "M" }), () => ({
      kind: "AF",
      operand: FALSE,
      text: "AF false",
    }));
  if (mentionsCtl(subject)) throw misuse(span);
  if (!("other" in question) || !mentionsCtl(question.other)) return undefined;
  if (question.kind !== "included" || on !== undefined) throw misuse(span);
  return poseFormula("ctl", question, question.other);
}

export const condition: Builtin = ({ operands, span }, context, scope) => {
  if (operands.length !== 2)
    throw new InputError("this takes an automaton and a `ctl` formula", span);
  const [subject, formulas] = operands.map((operand) => context.behaviours(operand, scope));
  return {
    kind: "measure",
    problem: poseFormula("condition", { subject, alphabet: context.events, span }, formulas),
  };
};
