import type { Certification } from "@myriad/certify";
import { atomsOf, InputError, type Meter } from "@myriad/core";
import { formatForest, formatWord } from "@myriad/data-words";
import { type Predicate, subconstraints, subformulas } from "@myriad/logics/mso";
import {
  allAtoms,
  type Language,
  needsAutomaton,
  type Specimen,
  type SymbolicClaim,
  type SymbolicEvidence,
  tapesOf,
  type ValueDomain,
} from "@myriad/tree-automata/model";
import type { Answer, Behaviours, PosedProblem, Question, Trace } from "../../problem.js";
import { pictureOfForest } from "../common/pictures.js";
import { certifying } from "../common/certifying.js";
import { refuting } from "../common/refutation.js";
import { formatTapes } from "../common/tapes.js";
import { located } from "../registers/models.js";
import { alphabetOf, isViewable, viewOf } from "./model.js";
import { type Input, ROUTES } from "./routes.js";

type Claim = SymbolicClaim<Predicate>;

const loadEngine = (): Promise<typeof import("@myriad/tree-automata/symbolic")> =>
  import("@myriad/tree-automata/symbolic");

function claimOf(question: Question): [Claim, ValueDomain] | undefined {
  const { kind, subject, span, on = "finite words" } = question;
  const behaviours = refuting(question) ?? subject;
  if (
    atomsOf(behaviours).length === 0 ||
    !isViewable(behaviours) ||
    on === "infinite runs" ||
    on === "infinite trees" ||
    on === "cographs" ||
    on === "graphs"
  )
    return undefined;
  const { language, domain, meeting } = viewOf(behaviours, span);
  const alphabet = alphabetOf(language, question.alphabet, question.props, span);
  const common = { language, alphabet, on };
  if (kind === "measure") return undefined;
  if (kind === "property") {
    const isAutomaton = !["formula", "toFormula"].includes(language.kind) && on.endsWith("words");
    return question.name === "deterministic" && isAutomaton
      ? [{ ...common, kind: "deterministic" }, domain]
      : undefined;
  }
  if (kind === "never") {
    if (!meeting || language.kind !== "automaton" || on !== "finite words") return undefined;
    const automaton = {
      ...language.automaton,
      final: meeting(question.condition, question.scope),
      muller: undefined,
    };
    return [{ ...common, kind: "empty", language: { kind: "automaton", automaton } }, domain];
  }
  if (on.includes("tree") && [...allAtoms(language)].some((atom) => atom.kind !== "formula")) {
    throw new InputError("automata and their constructions read words, not trees", span);
  }
  const specimen =
    "word" in question ? question.word : "tree" in question ? question.tree : undefined;
  if (specimen === undefined) return [{ ...common, kind: "empty" }, domain];
  const missing = tapesOf(language).find((tape) => !question.tapes?.includes(tape));
  if (missing !== undefined) throw new InputError(`the word has no tape \`${missing}\``, span);
  if (question.tapes && alphabet.kind !== "tapes")
    throw new InputError("this model has no tapes", span);
  return [{ ...common, kind: "accepts", specimen }, domain];
}

function hasQuantifiedPredicate(language: Language<Predicate>): boolean {
  const tests = [...allAtoms(language)].flatMap(
    (atom): { kind: string; predicate?: Predicate }[] => {
      if (atom.kind === "formula") return [...subformulas(atom.formula)];
      return atom.kind === "automaton"
        ? atom.automaton.transitions.flatMap(({ guard }) => (guard ? atomsOf(guard) : []))
        : [];
    },
  );
  return tests.some(
    ({ predicate }) =>
      predicate && [...subconstraints(predicate.body)].some(({ kind }) => kind === "exists"),
  );
}

function trustsOf({ language, on }: Claim): string[] {
  const built = [...allAtoms(language)].filter((atom) =>
    needsAutomaton(atom, on === "infinite words"),
  );
  return [
    ...built.map(({ kind }) => (kind === "formula" ? "the automaton of a formula" : kind)),
    ...(hasQuantifiedPredicate(language) ? ["the elimination of quantifiers on values"] : []),
  ];
}

function certify(
  claim: Claim,
  domain: ValueDomain,
  answer: Answer,
  meter: Meter,
): Promise<Certification> {
  return certifying(async ({ certifySymbolicClaim }) => {
    const { plainLanguage, planEmptiness, standardTheory } = await loadEngine();
    const theory = standardTheory(domain);
    const quantified = (
      predicate: Predicate,
      values: Parameters<typeof theory.holds>[1],
    ): boolean | undefined => theory.holds(predicate, values, meter);
    if (claim.kind !== "empty" || answer.verdict === "fails" || !claim.on.startsWith("finite")) {
      return certifySymbolicClaim(
        { ...claim, language: plainLanguage(claim, theory, meter) },
        answer,
        { domain, quantified },
        meter,
      );
    }
    const plan = planEmptiness(claim, theory, meter);
    if (plan === undefined)
      return {
        accepted: false,
        reason: "the guards split the letters into too many classes",
        exhausted: "memory",
      };
    const machines = (await import("@myriad/tree-automata/compiler")).derive(plan, meter);
    return certifySymbolicClaim(claim, answer, { domain, derivation: { plan, machines } }, meter);
  });
}

function traceOf(
  question: Question,
  claim: Claim,
  specimen: Specimen,
  isLeft: boolean | undefined,
): Trace {
  const noun = "nodes" in specimen ? "tree" : "word";
  const word =
    "nodes" in specimen
      ? formatForest(specimen)
      : claim.alphabet.kind === "tapes"
        ? formatTapes(specimen, tapesOf(claim.language))
        : formatWord(specimen);
  const nameOf = (side: Behaviours, otherwise: string): string =>
    "name" in side ? side.name : otherwise;
  const { subject } = question;
  if (question.kind === "never")
    return { summary: `${nameOf(subject, "It")} meets the condition after this word.`, word };
  if (!("other" in question)) {
    const isNegated = "operand" in subject;
    const name = nameOf(isNegated ? subject.operand : subject, "The combination");
    return {
      summary: `${name} ${isNegated ? "rejects" : "accepts"} this ${noun}.`,
      word,
      [isNegated ? "rejectedBy" : "acceptedBy"]: [name],
    };
  }
  if (isLeft === undefined) return { summary: `The two sides differ on this ${noun}.`, word };
  const names = [nameOf(subject, "the left side"), nameOf(question.other, "the right side")];
  const [accepting, rejecting] = isLeft ? names : names.reverse();
  const summary = `${accepting.replace(/^the /, "The ")} accepts and ${rejecting} rejects this ${noun}.`;
  return { summary, word, acceptedBy: [accepting], rejectedBy: [rejecting] };
}

export function pose(question: Question): PosedProblem | undefined {
  const [claim, domain] = claimOf(question) ?? [];
  if (claim === undefined || domain === undefined) return undefined;
  return () => {
    let isLeft: boolean | undefined = question.kind === "included" || undefined;
    const trusts = trustsOf(claim);
    const input: Input = {
      claim,
      async decide(meter) {
        const { decideSymbolic, standardTheory } = await loadEngine();
        const theory = standardTheory(domain);
        const outcome = located(question.span, () => decideSymbolic(claim, theory, meter));
        const evidence = outcome.verdict === "unknown" ? undefined : outcome.evidence;
        if (question.kind === "equivalent" && evidence?.kind === "specimen") {
          const { language } = viewOf(question.subject);
          const { verdict } = decideSymbolic(
            { ...claim, kind: "accepts", language, specimen: evidence.specimen },
            theory,
            meter,
          );
          if (verdict !== "unknown") isLeft = verdict === "holds";
        }
        return outcome;
      },
    };
    return {
      input,
      routes: ROUTES,
      trusts,
      trustsIn: ({ evidence }) =>
        (evidence as SymbolicEvidence | undefined)?.kind === "derivation"
          ? ["the rewriting of formulas and guards"]
          : [],
      certify: (answer, meter) => certify(claim, domain, answer, meter),
      trace({ evidence }) {
        const found = evidence as SymbolicEvidence | undefined;
        if (claim.kind !== "empty" || found?.kind !== "specimen") return undefined;
        const { specimen } = found;
        const tree = "nodes" in specimen ? pictureOfForest(specimen) : undefined;
        return { ...traceOf(question, claim, specimen, isLeft), tree };
      },
      value: () => undefined,
    };
  };
}
