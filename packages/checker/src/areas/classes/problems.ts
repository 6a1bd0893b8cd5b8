import { and, atomsOf, clausesOf, InputError, type Meter, TRUE } from "@myriad/core";
import {
  accepts,
  type Claim,
  type Evidence,
  type Form,
  type Language,
  nondeterministicForm,
  relationOf,
  wordsOf,
} from "@myriad/data-automata/model";
import { formatWord } from "@myriad/data-words";
import { subformulas } from "@myriad/logics/mso";
import { decide as decideOnRegisters } from "@myriad/register-automata";
import { summarize as summarizeRegisters } from "@myriad/register-automata/model";
import type {
  Answer,
  Behaviours,
  Model,
  PosedProblem,
  Problem,
  Question,
  Trace,
} from "../../problem.js";
import { pose as poseForThreads } from "../alternation/problems.js";
import { certifying } from "../common/certifying.js";
import { refuting } from "../common/refutation.js";
import { located, type RegisterModel } from "../registers/models.js";
import { verdictsOn } from "../registers/trace.js";
import type { MsoModel } from "../symbolic/model.js";
import {
  formOf,
  isFormula,
  isLogical,
  isReadable,
  languageOf,
  lettersOf,
  modelsIn,
  requireReadable,
  type Tools,
  trustsOf,
  viewOf,
} from "./models.js";
import { type Input, ROUTES } from "./routes.js";

export const FORMS: readonly Form[] = [
  "classMemory",
  "classCounter",
  "contextCounter",
  "dataAutomaton",
];

export const toolsOf = async (meter: Meter): Promise<Required<Tools>> => ({
  meter,
  constructions: await import("@myriad/data-automata/constructions"),
});

/** Whether a formula relates the values of two positions, and says nothing else about values. */
function relatesValues(model: Model): boolean {
  if (model.kind !== "mso") return false;
  const parts = [...subformulas((model as MsoModel).definition.body)];
  const relations = parts.flatMap((part) =>
    part.kind === "relation" || part.kind === "test" ? [relationOf(part)] : [],
  );
  const isAbout = (signs: string[]): boolean =>
    relations.some(
      (one) => one && one.dimension >= 0 && one.left !== one.right && signs.includes(one.sign),
    );
  if (isAbout(["next", "nextSame"])) return true;
  return (
    isAbout(["equality", "order"]) &&
    !relations.includes(undefined) &&
    !parts.some(({ kind }) => kind === "most")
  );
}

/** Whether a register automaton compares by order, or has to reject and is not deterministic. */
function needsThreads(whole: Behaviours, meter: Meter): boolean {
  const rejecting = new Set(clausesOf(whole, meter).flatMap(({ negative }) => negative));
  return atomsOf(whole).some((model) =>
    modelsIn(model).some((one) => {
      if (one.kind !== "registers") return false;
      const automaton = (one as RegisterModel).automaton(meter);
      if (summarizeRegisters(automaton).domain === "order") return true;
      const mayReject = automaton.registers.length > 0 && (rejecting.has(model) || one !== model);
      return (
        mayReject &&
        decideOnRegisters({ kind: "deterministic", automaton }, { budget: meter }).verdict ===
          "fails"
      );
    }),
  );
}

function claimOf(question: Question, tools: Required<Tools>, repeats?: number): Claim {
  const { subject, kind, alphabet: events, props, span } = question;
  const over = (language: Language): Claim & { kind: "empty" } => ({
    kind: "empty",
    language,
    alphabet: lettersOf({ events, props }, language),
    repeats,
  });
  if (kind === "accepts")
    return { kind, language: languageOf(subject, tools), word: question.word };
  if (kind === "never") {
    const builder = viewOf(subject as Model)!.builder!;
    return over(
      wordsOf({
        ...builder.automaton,
        accepting: builder.condition(question.condition, question.scope),
      }),
    );
  }
  if (kind === "property") {
    const language = formOf(subject, tools);
    if (question.name !== "deterministic")
      return { kind: "form", language, form: question.name as Form };
    if (language.kind !== "automaton")
      throw new InputError("only one automaton can be deterministic", span);
    return {
      kind: "deterministic",
      automaton: language.automaton,
      alphabet: over(language).alphabet,
    };
  }
  const whole = refuting(question)!;
  const nonEmpty: Language = atomsOf(whole).some(isFormula)
    ? { kind: "formula", formula: TRUE }
    : TRUE;
  return over(and([languageOf(whole, tools), nonEmpty]));
}

function traceOf(
  question: Question,
  claim: Claim,
  { evidence, verdict }: Answer,
  tools: Tools,
): Trace | undefined {
  const found = evidence as Evidence | undefined;
  const name = "name" in question.subject ? question.subject.name : "It";
  if (found?.kind === "form" && verdict === "fails") {
    const fault =
      claim.kind === "deterministic"
        ? `deterministic: ${nondeterministicForm(claim.automaton)}`
        : "written in that form";
    return { summary: `${name} is not ${fault}.` };
  }
  if (found?.kind !== "word") return undefined;
  const word = formatWord(found.word);
  if (claim.kind === "deterministic")
    return { summary: `On this word ${name} has two different steps.`, word };
  if (question.kind === "never")
    return { summary: `${name} meets the condition after this word.`, word };
  const readings = atomsOf(refuting(question)!).flatMap((model) => {
    const truth = accepts(languageOf(model, tools), found.word, {
      budget: tools.meter,
      hints: found,
    });
    return truth === undefined ? [] : [[model.name, truth] as const];
  });
  return {
    ...verdictsOn(
      readings.map(([one]) => one),
      readings.map(([, truth]) => truth),
    ),
    word,
  };
}

function problemOf(question: Question, whole: Behaviours, repeats?: number): Problem<Input> {
  const prepare = async (meter: Meter): Promise<[Claim, Required<Tools>]> => {
    const tools = await toolsOf(meter);
    return [located(question.span, () => claimOf(question, tools, repeats)), tools];
  };
  let trace: Trace | undefined;
  const forms =
    question.kind === "property"
      ? atomsOf(whole).flatMap((model) => viewOf(model)!.construction ?? [])
      : [];
  return {
    input: {
      kind:
        question.kind === "property"
          ? question.name === "deterministic"
            ? question.name
            : "form"
          : question.kind === "accepts"
            ? "accepts"
            : "empty",
      isLogical: isLogical(whole),
      async decide(meter) {
        const [claim, tools] = await prepare(meter);
        const { decide } = await import("@myriad/data-automata");
        const outcome = await decide(claim, { budget: meter });
        if (outcome.verdict !== "unknown") trace = traceOf(question, claim, outcome, tools);
        return outcome;
      },
    },
    routes: ROUTES,
    trusts: [...trustsOf(whole), ...forms],
    trustsIn: ({ evidence }) =>
      (evidence as Evidence | undefined)?.kind === "graphs"
        ? ["the translation into a graph with tokens"]
        : [],
    certify: (answer, meter) =>
      certifying(async ({ certifyClassClaim }) => {
        const [claim] = await prepare(meter);
        const { kind, cases } = (answer.evidence ?? {}) as Partial<Evidence & { kind: "graphs" }>;
        const rows =
          kind === "graphs" && Array.isArray(cases) ? cases.map((one) => one?.row) : undefined;
        const graphs =
          rows &&
          (await import("@myriad/data-automata")).graphsOf(claim, answer.verdict, rows, meter);
        return certifyClassClaim(claim, answer, graphs, meter);
      }),
    trace: () => trace,
    value: () => undefined,
  };
}

function fits(question: Question): boolean {
  const { kind, subject } = question;
  if (kind === "property")
    return (
      FORMS.includes(question.name as Form) ||
      (question.name === "deterministic" && subject.kind === "classes")
    );
  if (kind !== "never") return kind === "accepts" || refuting(question) !== undefined;
  const builder = subject.kind === "classes" ? viewOf(subject)!.builder : undefined;
  // A slip in the condition is reported before any check runs.
  builder?.condition(question.condition, question.scope);
  return builder !== undefined && builder.automaton.mode === undefined;
}

export function pose(question: Question): PosedProblem | undefined {
  const whole = refuting(question) ?? question.subject;
  const models = modelsIn(whole);
  const isMine =
    question.within === "repeats" ||
    (question.kind === "property" && FORMS.includes(question.name as Form)) ||
    models.some(
      (model) => relatesValues(model) || ("classes" in model && model.kind !== "alternating"),
    );
  const isShared = !isMine && models.some((model) => "classes" in model);
  if ((!isMine && !isShared) || question.tapes || !isReadable(whole) || !fits(question))
    return undefined;
  const threads = isShared ? poseForThreads(question) : undefined;
  if (threads && models.some(isFormula)) return threads;
  if (question.span) requireReadable(whole, question.span);
  const posed = (meter: Meter): Problem =>
    threads && question.kind !== "accepts" && needsThreads(whole, meter)
      ? threads(meter)
      : problemOf(question, whole);
  if (question.kind === "property" || question.kind === "accepts") return posed;
  const within: PosedProblem["within"] = ({ name, size }) =>
    name === "repeats" ? () => problemOf(question, whole, size) : undefined;
  return Object.assign(posed, { within });
}
