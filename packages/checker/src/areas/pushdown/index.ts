import { InputError, mapAtoms, Meter } from "@myriad/core";
import { writePlainPushdown } from "@myriad/temporal/formats";
import {
  asFormula,
  type Behaviour,
  type Evidence,
  isPlainPushdown,
  type PushdownAutomaton,
  type PushdownClaim,
  type StackCondition,
} from "@myriad/temporal/model";
import { toPushdown as reduce } from "@myriad/temporal/pushdown";
import type { StackAutomaton } from "@myriad/underapproximation/data-stacks/model";
import type { Area, Builtin } from "../../area.js";
import type { Model, PosedProblem, Question } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import { located, type RegisterModel } from "../registers/models.js";
import { closedDefinition, type ModalModel } from "../temporal/modal.js";
import { inspection, problemOf } from "../temporal/routes.js";
import { pushdownAutomata, type PushdownModel } from "./automaton.js";
import { hostOf, readCondition, readRunFormula } from "./conditions.js";
import { drawWithStacks } from "./dot.js";
import { traceOf } from "./trace.js";
import { valuationStatement } from "./valuations.js";

const toPushdown: Builtin = (call, context, scope) => {
  const model = context.behaviours(onlyOperand(call), scope) as PushdownModel;
  if (model.kind !== "pushdown")
    throw new InputError("this needs an automaton with a stack", call.span);
  let built: PushdownAutomaton | undefined;
  const plain = (meter: Meter): PushdownAutomaton =>
    (built ??= located(call.span, () => reduce(model.written.automaton, meter)));
  return { kind: "behaviours", behaviours: { ...model, name: call.name, plain } as PushdownModel };
};

function posing(
  model: Model,
  claimOf: (meter: Meter) => PushdownClaim,
  isCostly: boolean,
): PosedProblem {
  const { plain, constructions = [] } = model as Partial<PushdownModel> &
    Partial<Omit<RegisterModel, "kind">>;
  // A slip in a condition is reported before any check runs, unless that takes a construction.
  const early = isCostly ? undefined : claimOf(new Meter());
  return (meter) => {
    // Built even where the original answers for it, since not every automaton has one.
    plain?.(meter);
    const claim = early ?? claimOf(meter);
    return {
      ...problemOf(claim, plain ? ["toPushdown"] : constructions),
      trace: ({ evidence }) => traceOf(claim, model.name, evidence as Evidence | undefined),
    };
  };
}

function poseRuns(question: Question): PosedProblem {
  const { span } = question;
  const subject = question.subject as Model;
  const host = hostOf(subject);
  if (question.kind === "property" && question.name === "terminating" && host)
    return posing(
      subject,
      (meter) => ({ kind: "terminating", automaton: host.automaton(meter).automaton }),
      host.isCostly,
    );
  if (question.kind !== "included" || host === undefined)
    throw new InputError(
      "a claim `on infinite runs` is `M satisfies f`, for one automaton with registers or a stack",
      span,
    );
  const claimOf = (meter: Meter): PushdownClaim => {
    const stacked = host.automaton(meter);
    const conditions: Record<string, StackCondition> = {};
    const language = mapAtoms<ModalModel, Behaviour>(question.other, (one) => {
      const definition = closedDefinition(one, "ltl", span);
      return { kind: "formula", formula: readRunFormula(definition, stacked, conditions) };
    });
    return {
      kind: "runs",
      automaton: stacked.automaton,
      formula: asFormula(language)!,
      conditions,
    };
  };
  return posing(subject, claimOf, host.isCostly);
}

export function pose(question: Question): PosedProblem | undefined {
  if (question.on === "infinite runs") return poseRuns(question);
  const model = question.subject as PushdownModel;
  const name = question.kind === "property" ? question.name : undefined;
  if (model.kind !== "pushdown")
    return name === "plainPushdown"
      ? () => inspection("It is no automaton with one stack.")
      : undefined;
  const own = (meter: Meter): PushdownAutomaton => model.plain?.(meter) ?? model.written.automaton;
  const posed = (claimOf: (automaton: PushdownAutomaton) => PushdownClaim): PosedProblem =>
    posing(model, (meter) => claimOf(own(meter)), model.plain !== undefined);
  if (name === "plainPushdown")
    return (meter) =>
      inspection(
        isPlainPushdown(own(meter))
          ? undefined
          : `${model.name} has registers, or values in its symbols.`,
      );
  if (name === "terminating") return posed((automaton) => ({ kind: "terminating", automaton }));
  if (question.kind === "accepts")
    return posed((automaton) => ({ kind: "reads", automaton, word: question.word }));
  if (question.kind === "empty")
    return posed((automaton) => ({ kind: "never", automaton, condition: automaton.accepting }));
  if (question.kind !== "never") return undefined;
  const condition = readCondition(question.condition, question.scope, model.written);
  return posing(
    model,
    () => ({ kind: "never", automaton: model.written.automaton, condition }),
    false,
  );
}

export const pushdown: Area = {
  statements: { valuation: valuationStatement },
  automata: [pushdownAutomata],
  functions: { toPushdown },
  properties: ["terminating", "plainPushdown"],
  writers: [
    {
      format: "myr",
      write(subject, name, meter) {
        const plain = subject.kind === "pushdown" ? (subject as PushdownModel).plain : undefined;
        return plain && writePlainPushdown(plain(meter), name);
      },
    },
    {
      format: "dot",
      write(subject, _, meter) {
        if (subject.kind !== "pushdown" && subject.kind !== "stacks") return undefined;
        const { plain, stacked } = subject as PushdownModel;
        if (plain === undefined) return drawWithStacks(stacked);
        const { bottom, ...reduced } = plain(meter);
        return drawWithStacks({
          ...(reduced as StackAutomaton),
          stacks: [{ ...stacked.stacks[0], bottom }],
        });
      },
    },
  ],
  structures: ["finite words", "infinite runs"],
  pose,
};
