import type { Lengths, SemilinearAnswer } from "@myriad/arithmetic/semilinear";
import type { Acceptor, Language, SemilinearClaim } from "@myriad/arithmetic/semilinear/model";
import { and, atomsOf, mapAtoms, type Meter, type Span, TRUE } from "@myriad/core";
import { formatWord } from "@myriad/data-words";
import type { Builtin } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Answer, Behaviours, PosedProblem, Question } from "../../problem.js";
import { onlyOperand } from "../common/checks.js";
import { refuting } from "../common/refutation.js";
import { verdictsOn } from "../registers/trace.js";
import { domainOf, requireNumbers } from "./arithmetic.js";
import { acceptorOf, constructionsOf, eventNames, isFormula } from "./constructions.js";
import { isNumeric } from "./model.js";
import { LENGTHS, ROUTES } from "./routes.js";

/** The word of an `accepts` is the user's own, and may be a long log. */
const LONGEST_ECHO = 400;

interface Posed {
  readonly claim: SemilinearClaim & { readonly kind: "empty" };
  readonly names: ReadonlyMap<Acceptor, string>;
}

/** @param prefersSources Whether a translated formula stands for its automaton. */
function posing(
  behaviours: Behaviours,
  context: Context,
  prefersSources: boolean,
  span?: Span,
): (meter: Meter) => Posed {
  requireNumbers(context, span);
  const readers = atomsOf(behaviours).map((model) => {
    const formula =
      prefersSources && isNumeric(model) && "source" in model.numeric
        ? model.numeric.source
        : undefined;
    return {
      model,
      read: formula ? (): Acceptor => ({ kind: "formula", formula }) : acceptorOf(model, span),
    };
  });
  // A claim that mentions a formula ranges over the words that are not empty.
  const range: Language = atomsOf(behaviours).some(isFormula)
    ? { kind: "formula", formula: TRUE }
    : TRUE;
  return (meter) => {
    const acceptors = new Map(readers.map(({ model, read }) => [model, read(meter)]));
    const language = and([mapAtoms(behaviours, (model) => acceptors.get(model)!), range]);
    return {
      claim: { kind: "empty", language, events: eventNames(context), domain: domainOf(context)! },
      names: new Map([...acceptors].map(([{ name }, acceptor]) => [acceptor, name])),
    };
  };
}

export function pose(question: Question): PosedProblem | undefined {
  const behaviours = question.kind === "accepts" ? question.subject : refuting(question);
  const models = behaviours ? atomsOf(behaviours) : [];
  const first = models.find(isNumeric);
  if (!behaviours || !first) return undefined;
  const isReadable =
    domainOf(first.numeric.context) !== undefined &&
    models.every(isNumeric) &&
    question.alphabet.every(({ parameters }) => parameters.length === 1) &&
    !question.props;
  if (!isReadable && !models.some(({ kind }) => kind === "semilinear")) return undefined;
  const complete = posing(
    behaviours,
    first.numeric.context,
    question.kind !== "accepts",
    question.span,
  );
  return (meter) => {
    const { claim: empty, names } = complete(meter);
    const claim: SemilinearClaim =
      question.kind === "accepts" ? { ...empty, kind: "accepts", word: question.word } : empty;
    const traced = (answer: Answer): ReturnType<typeof verdictsOn> | undefined => {
      const { readings, word } = { ...(answer.evidence as object), ...answer } as SemilinearAnswer;
      if (readings === undefined) return undefined;
      const read = atomsOf(claim.language).flatMap((acceptor, at) =>
        names.has(acceptor) ? [[names.get(acceptor)!, readings[at].accepts] as const] : [],
      );
      const text = formatWord(claim.kind === "accepts" ? claim.word.slice(0, LONGEST_ECHO) : word!);
      const isCut = claim.kind === "accepts" && claim.word.length > LONGEST_ECHO;
      return {
        ...verdictsOn(
          read.map(([name]) => name),
          read.map(([, accepts]) => accepts),
        ),
        word: isCut ? `${text} …` : text,
      };
    };
    return {
      input: claim,
      routes: ROUTES,
      trusts: [...new Set(constructionsOf(behaviours))],
      certify: async (answer, budget) =>
        (await import("@myriad/certify")).certifySemilinearClaim(claim, answer, budget),
      trace: traced,
      value: () => undefined,
    };
  };
}

function formatLengths({ isolated, starts, period }: Lengths): string {
  const step = period === 1 ? "k" : `${period}k`;
  const parts = [...isolated.map(String), ...starts.map((start) => `${start} + ${step}`)];
  return parts.length === 0 ? "none" : parts.join(", ") + (starts.length > 0 ? " for k >= 0" : "");
}

export const lengths: Builtin = (call, context, scope) => {
  const complete = posing(context.behaviours(onlyOperand(call), scope), context, true, call.span);
  const problem: PosedProblem = (meter) => ({
    input: complete(meter).claim,
    routes: [LENGTHS],
    trusts: [],
    certify: async () => ({ accepted: false, reason: "lengths have no certificate" }),
    trace: () => undefined,
    value: (answer) => formatLengths((answer as Answer & { lengths: Lengths }).lengths),
  });
  return { kind: "measure", problem };
};
