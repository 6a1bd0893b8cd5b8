import {
  type Claim,
  copyingStep,
  type Evidence,
  formatOutput,
  goalsOf,
  lawsOf,
} from "@myriad/arithmetic/accumulators/model";
import { InputError, type Span } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import type { Area, Builtin } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Behaviours, PosedProblem, Question } from "../../problem.js";
import type { Expression } from "../../syntax/expressions.js";
import { onlyOperand } from "../common/checks.js";
import { inspection } from "../temporal/routes.js";
import { accumulatorAutomata } from "./automaton.js";
import { circuitStatement } from "./circuit.js";
import { conditionsOf } from "./conditions.js";
import { drawAccumulators } from "./dot.js";
import { reducerStatement } from "./reducer.js";
import { ROUTES } from "./routes.js";
import { numberOf } from "./state.js";
import { describeLocation, traceOf } from "./trace.js";
import type { AccumulatorModel } from "./unfolding.js";

const isOwn = (behaviours: Behaviours): behaviours is AccumulatorModel =>
  behaviours.kind === "accumulators";

function problemOf(given: Claim, models: readonly AccumulatorModel[]): PosedProblem {
  const claim = { ...given, integers: models[0].integers };
  const isProduct = !["never", "invariants"].includes(claim.kind);
  return (meter) => ({
    input: claim,
    routes: ROUTES,
    trusts: [],
    trustsIn: ({ evidence }) =>
      isProduct && /hulls|run/.test((evidence as Evidence | undefined)?.kind ?? "")
        ? ["the product"]
        : [],
    certify: async (answer, budget) =>
      (await import("@myriad/certify")).certifyAccumulatorClaim(claim, answer, budget),
    trace: ({ evidence }) =>
      traceOf(
        claim,
        models.map(({ name }) => name),
        evidence as Evidence | undefined,
        () => goalsOf(claim, meter)[0]().automaton,
      ),
    value(answer) {
      const evidence = answer.evidence as Evidence | undefined;
      if (claim.kind === "invariants" && evidence?.kind === "hulls")
        return lawsOf(claim.automaton, evidence.spans[0]);
      return claim.kind === "maps" && !claim.outputs && evidence?.kind === "outputs"
        ? evidence.outputs
        : undefined;
    },
  });
}

function numeric(word: Word, span: Span | undefined): Word {
  if (word.some(({ values }) => values.some((value) => typeof value === "string")))
    throw new InputError("an automaton with accumulators reads numbers, not strings", span);
  return word;
}

function pose(question: Question): PosedProblem | undefined {
  const { subject, span } = question;
  if (!isOwn(subject)) return undefined;
  const { automaton } = subject;
  const posed = (claim: Claim): PosedProblem => problemOf(claim, [subject]);
  switch (question.kind) {
    case "empty":
      return posed({
        kind: "never",
        automaton,
        conditions: automaton.locations.map(({ final }) => final),
      });
    case "never":
      return posed({
        kind: "never",
        automaton,
        conditions: conditionsOf(subject, question.condition, question.scope),
      });
    case "accepts":
      return posed({ kind: "accepts", automaton, word: numeric(question.word, span) });
    case "included":
    case "equivalent": {
      const { kind, other } = question;
      return isOwn(other)
        ? problemOf({ kind, automaton, other: other.automaton }, [subject, other])
        : undefined;
    }
    case "property": {
      const { name, mapping } = question;
      if (mapping) {
        const outputs = mapping.outputs.map((tuple) =>
          formatOutput(tuple.map((one) => numberOf(one, mapping.scope))),
        );
        return posed({ kind: "maps", automaton, word: numeric(mapping.word, span), outputs });
      }
      if (name === "deterministic" || name === "singleValued" || name === "commutative")
        return posed({ kind: name, automaton });
      if (name !== "copyless") return undefined;
      const step = copyingStep(automaton);
      const [from, to] = step
        ? [step.from, step.to].map((at) => describeLocation(automaton.locations[at]))
        : [];
      return () =>
        inspection(step && `A step from ${from} to ${to} scales or copies an accumulator.`);
    }
    default:
      return undefined;
  }
}

function modelOf(operand: Expression, context: Context, scope: Scope): AccumulatorModel {
  const model = context.behaviours(operand, scope);
  if (!isOwn(model))
    throw new InputError("this needs an automaton with accumulators, or a reducer", operand.span);
  return model;
}

const invariants: Builtin = (call, context, scope) => {
  const model = modelOf(onlyOperand(call), context, scope);
  return {
    kind: "measure",
    problem: problemOf({ kind: "invariants", automaton: model.automaton }, [model]),
  };
};

const outputs: Builtin = ({ operands, span }, context, scope) => {
  if (operands.length !== 2)
    throw new InputError(`this takes two arguments, not ${operands.length}`, span);
  const [model, { word }] = [
    modelOf(operands[0], context, scope),
    context.expect("word", operands[1], scope),
  ];
  if ("loop" in word) throw new InputError("this needs a finite word", operands[1].span);
  return {
    kind: "measure",
    problem: problemOf({ kind: "maps", automaton: model.automaton, word: numeric(word, span) }, [
      model,
    ]),
  };
};

export const accumulators: Area = {
  statements: { reducer: reducerStatement, circuit: circuitStatement },
  automata: [accumulatorAutomata],
  functions: { invariants, outputs },
  properties: ["singleValued", "commutative", "copyless"],
  writers: [
    {
      format: "dot",
      write: (subject) => (isOwn(subject) ? drawAccumulators(subject.automaton) : undefined),
    },
  ],
  procedures: ROUTES,
  readsIntegers: true,
  pose,
};
