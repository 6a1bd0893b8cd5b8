import { atomsOf, InputError, Meter } from "@myriad/core";
import { formatWord } from "@myriad/data-words";
import type { Answer as Finding } from "@myriad/tree-automata/nested";
import {
  allAtoms,
  type Alphabet,
  type Atom,
  type Claim,
  comparesValues,
  type Evidence,
  faultIn,
  type Language,
} from "@myriad/tree-automata/nested/model";
import type { Answer, Model, PosedProblem, Problem, Question, Trace } from "../../problem.js";
import { certifying } from "../common/certifying.js";
import { refuting } from "../common/refutation.js";
import { located } from "../registers/models.js";
import { verdictsOn } from "../registers/trace.js";
import { atomOf, isOwn, isReadable, languageOf, type NestedModel } from "./model.js";
import { ROUTES } from "./routes.js";

/** The word of an `accepts` is the user's own, and may be a long trace. */
const LONGEST_ECHO = 400;

/** The constructions that turn each kind of set into an automaton. */
function constructionsOf(atom: Atom): string[] {
  if (atom.kind === "mso")
    return atom.expression ? ["toMso", "the forest automata"] : ["the MSO compiler"];
  if (atom.kind === "ltl")
    return [
      "the tableau",
      ...(JSON.stringify(atom.formula).includes('"kind":"modality"') ? ["the MSO compiler"] : []),
    ];
  return /^(expression|algebra|preimage|\w+Quotient)$/.test(atom.kind)
    ? ["the forest automata"]
    : [];
}

function trustsIn({ language }: Claim, { evidence }: Answer): string[] {
  const own = evidence as Evidence | undefined;
  const translated = atomsOf(language).filter(
    (_, at) => own?.kind === "proofs" || own?.readings[at]?.translated,
  );
  if (translated.length === 0) return [];
  return [
    ...new Set([
      ...translated.flatMap((atom) => [...allAtoms(atom)].flatMap(constructionsOf)),
      "the product and the subset construction",
    ]),
  ];
}

function traceOf(
  claim: Claim,
  { evidence }: Finding & { evidence?: Evidence },
  names: ReadonlyMap<Atom, string>,
  summary?: string,
): Trace | undefined {
  if (evidence === undefined || evidence.kind === "proofs") return undefined;
  const word = formatWord(
    "word" in evidence ? evidence.word : (claim as Claim & { kind: "accepts" }).word,
  );
  if (summary !== undefined) return { summary, word };
  const shown =
    "word" in evidence || word.length <= LONGEST_ECHO ? word : `${word.slice(0, LONGEST_ECHO)}…`;
  const readers = atomsOf(claim.language).map((atom) => names.get(atom)!);
  if (evidence.readings.length < readers.length)
    return { summary: "The claim does not range over this word.", word: shown };
  return {
    ...verdictsOn(
      readers,
      evidence.readings.map(({ has }) => has),
    ),
    word: shown,
  };
}

/** The words that would refute a claim about one automaton, and what such a word shows. */
function aboutAutomaton(question: Question): [Language, string] | undefined {
  const { subject, span } = question;
  if (subject.kind !== "nested") return undefined;
  const { atom, name, conditionOf } = subject as NestedModel;
  if (question.kind === "never" && atom.kind === "automaton" && conditionOf) {
    const final = conditionOf(question.condition, question.scope);
    return [
      { ...atom, automaton: { ...atom.automaton, final } },
      `${name} meets the condition after this word.`,
    ];
  }
  if (
    question.kind === "property" &&
    question.name === "deterministic" &&
    /^(automaton|complement|determinize)$/.test(atom.kind)
  )
    return [
      { kind: "ambiguous", source: atom },
      `By the end of this word ${name} has had a choice.`,
    ];
  if (question.kind !== "never" && question.kind !== "property") return undefined;
  throw new InputError(
    `no procedure takes this claim about \`${name}\``,
    span,
    "a nested word automaton takes `reaches`, `never` and `is deterministic`",
  );
}

function claimOf(question: Question, alphabet: Alphabet): [Claim, string?] | undefined {
  const { subject, span } = question;
  if (question.kind === "accepts" || question.kind === "acceptsLasso")
    return [
      { kind: "accepts", alphabet, language: languageOf(subject, span), word: question.word },
    ];
  if (question.kind === "measure")
    return question.name === "classes"
      ? [{ kind: "classes", alphabet, language: languageOf(subject, span) }]
      : undefined;
  const sought = refuting(question);
  const words = question.on === "infinite words" ? "infinite" : "finite";
  if (sought !== undefined)
    return [{ kind: "empty", alphabet, language: languageOf(sought, span), words }];
  const [language, summary] = (words === "finite" && aboutAutomaton(question)) || [];
  return language && [{ kind: "empty", alphabet, language }, summary];
}

/** The alphabet of the claim's file. Models from other files must have been written for the same nestings. */
function alphabetFor(question: Question, models: readonly Model[]): Alphabet | undefined {
  const own = models.filter(isOwn);
  const signature = question.signature ?? own[0]?.nestedAlphabet();
  if (signature === undefined) return undefined;
  const { nestings, threads = [] } = signature;
  for (const { name, nestedAlphabet } of own) {
    const { nestings: theirs, threads: others = [] } = nestedAlphabet();
    if (JSON.stringify([nestings, threads]) === JSON.stringify([theirs, others])) continue;
    throw new InputError(`\`${name}\` was written for other nestings or threads`, question.span);
  }
  if (question.props) return { nestings, threads, props: question.props };
  return {
    nestings,
    threads,
    events: question.alphabet.map(({ name, parameters }) => ({ name, arity: parameters.length })),
  };
}

export function pose(question: Question): PosedProblem | undefined {
  const { span } = question;
  const models = [question.subject, ...("other" in question ? [question.other] : [])].flatMap(
    atomsOf,
  );
  // With `props`, a nesting excludes some words, which no other area knows.
  const excludes = question.props !== undefined && Boolean(question.signature?.nestings.length);
  const alphabet =
    excludes || models.some(isOwn) || models.every(isReadable)
      ? alphabetFor(question, models)
      : undefined;
  const [whole, summary] = (alphabet && claimOf(question, alphabet)) ?? [];
  if (whole === undefined) return undefined;
  // Plain formulas that compare values have their own procedures, and events no nesting can exclude.
  if (
    whole.kind === "empty" &&
    !question.props &&
    !models.some(isOwn) &&
    comparesValues(whole.language, whole.alphabet)
  )
    return undefined;
  const fault = located(span, () => faultIn(whole, new Meter()));
  if (fault !== undefined) throw new InputError(fault, span);
  const names = new Map(models.map((model) => [atomOf(model), model.name]));
  const problemOf = (claim: Claim): Problem<Claim> => ({
    input: claim,
    routes: ROUTES,
    trusts: [],
    trustsIn: (answer) => trustsIn(claim, answer),
    certify: (answer, meter) =>
      certifying(async ({ certifyNestedClaim }) => {
        const { translationOf } = await import("@myriad/tree-automata/nested");
        return certifyNestedClaim(claim, answer, translationOf(claim, meter), meter);
      }),
    trace: (answer) => traceOf(claim, answer as Finding & { evidence?: Evidence }, names, summary),
    value: (answer) => (answer as Finding).value,
  });
  const within: PosedProblem["within"] = ({ name, size }) =>
    name === "phases" && whole.kind !== "classes"
      ? () => problemOf({ ...whole, phases: size })
      : undefined;
  return Object.assign(() => problemOf(whole), { within });
}
