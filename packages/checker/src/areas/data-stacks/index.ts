import { and, atomsOf, type Combination, InputError, mapAtoms, type Meter } from "@myriad/core";
import { type Formula, msoOfLtl } from "@myriad/logics/mso";
import {
  type Claim,
  type Evidence,
  faultIn,
  type StackAutomaton,
  type StackCondition,
} from "@myriad/underapproximation/data-stacks/model";
import type { Area } from "../../area.js";
import type { Behaviours, Model, PosedProblem, Problem, Question, Route } from "../../problem.js";
import { refuting } from "../common/refutation.js";
import type { LtlModel } from "../ltl/formulas.js";
import { type MultiStackModel, type PushdownModel, StackNames } from "../pushdown/automaton.js";
import { pose as poseOnOneStack } from "../pushdown/index.js";
import { conditionTerms } from "../registers/terms.js";
import type { MsoModel } from "../symbolic/model.js";
import { traceOf } from "./trace.js";

const ROUTE: Route<Claim> = {
  method: "data-flow-saturation",
  needs:
    "`mso` or `ltl` on the words of an automaton with stacks, or `reaches`, `never`, `accepts` or emptiness of one with several",
  guarantees:
    "Decides the claim `within phases k` or on one stack, if values enter only by `fresh`. The cost grows by one exponential for each alternation of quantifiers. Otherwise it searches, for a fixed amount of work if there is no bound.",
  evidence:
    "A replayed run, the certificate for the automaton without its data, or states of the automaton on terms that are closed under all joins.",
  source: "Bollig, Cyriac, Gastin and Narayan Kumar, Model Checking Languages of Data Words, 2012",
  applies: () => true,
  solve: async (claim, meter) =>
    (await import("@myriad/underapproximation/data-stacks")).decide(claim, meter),
};

function problemOf(claim: Claim, name: string): Problem<Claim> {
  const isReversed = claim.phases !== undefined && claim.automaton.stacks.length > 1;
  return {
    input: claim,
    routes: [ROUTE],
    trusts: [],
    trustsIn({ evidence }) {
      const { kind } = (evidence as Evidence | undefined) ?? {};
      if (kind === "pieces") return ["the automaton on terms, without the pieces that no run has"];
      if (kind !== "outline") return [];
      return [
        "the translation to a system without data",
        ...(isReversed ? ["the reversal of the system"] : []),
      ];
    },
    async certify(answer, meter) {
      const { termAutomaton } = await import("@myriad/underapproximation/data-stacks");
      return (await import("@myriad/certify")).certifyDataStackClaim(
        claim,
        answer,
        meter,
        termAutomaton,
      );
    },
    trace: ({ evidence }) => traceOf(claim, name, evidence as Evidence | undefined),
    value: () => undefined,
  };
}

function hasStacks(model: Behaviours): model is MultiStackModel | PushdownModel {
  return model.kind === "stacks" || (model.kind === "pushdown" && !(model as PushdownModel).plain);
}

function formulaOf(model: Model, { span }: Question): Formula {
  const { definition } = model as MsoModel | LtlModel;
  if (definition.parameters.length > 0)
    throw new InputError(`formula \`${model.name}\` has parameters`, span);
  const formula =
    model.kind === "mso"
      ? (model as MsoModel).definition.body
      : msoOfLtl((model as LtlModel).formula);
  if (formula !== undefined) return formula;
  throw new InputError(
    `\`${model.name}\` has no equal in \`mso\`, which is what the words of an automaton with stacks are checked against`,
    span,
    "bind values with `freeze`, and use no time bound",
  );
}

function conditionOf(
  { skeleton, stacks, symbols }: StackAutomaton,
  { condition, scope }: Question & { kind: "never" },
): StackCondition {
  const names = new StackNames(
    stacks.map(({ name }) => name),
    symbols,
  );
  return conditionTerms(skeleton, false, (...given) => names.atom(...given)).condition(
    condition,
    scope,
  );
}

/** `undefined` unless the question is about the runs of one automaton with stacks. */
function claimOf(question: Question): [Claim, MultiStackModel | PushdownModel] | undefined {
  const sought = refuting(question) ?? question.subject;
  const parts = sought.kind === "and" && "operands" in sought ? sought.operands : [sought];
  const model = parts.find(hasStacks);
  const rest: Combination<Model> = and(parts.filter((part) => part !== model));
  const formulas = atomsOf(rest);
  if (model === undefined || formulas.some(({ kind }) => kind !== "mso" && kind !== "ltl"))
    return undefined;
  const { stacked: automaton } = model;
  if (question.kind === "empty" || question.kind === "included") {
    const formula =
      parts.length > 1 ? mapAtoms(rest, (one) => formulaOf(one, question)) : undefined;
    return [{ kind: "empty", automaton, formula }, model];
  }
  if (model !== sought) return undefined;
  if (question.kind === "accepts")
    return [{ kind: "accepts", automaton, word: question.word }, model];
  if (question.kind !== "never" || model.kind === "pushdown") return undefined;
  return [{ kind: "never", automaton, condition: conditionOf(automaton, question) }, model];
}

function pose(question: Question): PosedProblem | undefined {
  const own = question.subject.kind === "pushdown" ? poseOnOneStack(question) : undefined;
  if (own !== undefined) {
    // One stack is always within one phase.
    const within: PosedProblem["within"] = ({ name, size }) =>
      name === "phases" && size > 0 ? own : undefined;
    return Object.assign((meter: Meter) => own(meter), { within });
  }
  const [claim, model] = claimOf(question) ?? [];
  if (claim === undefined || model === undefined) return undefined;
  const posed = (phases?: number, span = question.span): PosedProblem => {
    const fault = faultIn({ ...claim, phases });
    if (fault !== undefined) throw new InputError(fault, span);
    return () => problemOf({ ...claim, phases }, model.name);
  };
  const within: PosedProblem["within"] = ({ name, size, span }) =>
    name === "phases" ? posed(size, span) : undefined;
  return Object.assign(posed(), { within });
}

/** Comes before the area of one stack, whose `automaton` it shares, and hands on the claims that it decides. */
export const dataStacks: Area = { procedures: [ROUTE], pose };
