import {
  atomsOf,
  type Budget,
  type Clause,
  InputError,
  Meter,
  type Outcome,
  Ration,
} from "@myriad/core";
import { type Lasso, lasso, type Word } from "@myriad/data-words";
import { subformulas } from "@myriad/logics";
import { Branching } from "./acceptors/subsets.js";
import type { Workspace } from "./acceptors/workspace.js";
import { algebraOf, type ForestAlgebra } from "./forests/algebra.js";
import type { Case, Position } from "./model/acceptor.js";
import type { NestedAutomaton } from "./model/automaton.js";
import {
  type AcceptsClaim,
  type Alphabet,
  type Atom,
  casesOf,
  type Claim,
  type EmptyClaim,
  type Evidence,
  isInfinite,
  type Language,
  type Reading,
  type StacksProof,
  type SummaryProof,
} from "./model/claims.js";
import { faultIn } from "./model/faults.js";
import { comparesValues } from "./model/letters.js";
import { combined, hasWord, isEvaluable, isInRange } from "./model/membership.js";
import { type Path, positionsOn, Summaries } from "./summaries.js";
import {
  caseFor,
  type Rest,
  translationOf,
  Translator,
  Unfollowable,
  workspaceFor,
} from "./translator.js";

export type Answer = Outcome<Evidence> & {
  /** The number of classes, if the claim asks for it. */
  readonly value?: number;
};

/** What a search finds for one case. A proof is absent if it has no certificate. */
export type Finding =
  | { readonly stem: readonly Position[]; readonly loop?: readonly Position[] }
  | { readonly length: number }
  | { readonly proof?: SummaryProof | StacksProof }
  | { readonly reason: string };

/** A case with several stacks. */
export interface Sought extends Case {
  readonly claim: EmptyClaim;
  readonly rest: Rest;
  /** On infinite words: an accepted word from a state with no open call, which pops one stack only. */
  continuation?(state: number): Finding | undefined;
}

export interface DecideOptions {
  readonly budget?: Budget | Meter;
  /** The search for several stacks, which `@myriad/underapproximation/nested` has. */
  searchStacks?(sought: Sought, meter: Meter): Finding;
}

/** A witness with more positions is not written out. */
export const LONGEST_WITNESS = 1_000_000;

/** The work after which evaluating a definition gives way to running its automaton. */
const EVALUATION_SHARE = 300_000;

const COMPARES_VALUES =
  "values are compared with each other or by order, which nested word automata cannot follow; only `accepts` takes that";

function readingsOf(claim: EmptyClaim | AcceptsClaim, word: Word | Lasso, meter: Meter): Reading[] {
  const { alphabet } = claim;
  return atomsOf(claim.language).map((atom) => {
    const evaluate = (own: Meter): boolean => hasWord(atom, word, alphabet, own);
    const canEvaluate = isEvaluable(atom, "loop" in word);
    const isLinear =
      atom.kind === "ltl" && subformulas(atom.formula).every(({ kind }) => kind !== "modality");
    const hasValues = comparesValues(atom, alphabet);
    if (hasValues && !canEvaluate)
      throw new InputError("on an infinite nested word, `mso` cannot compare values");
    if (isLinear || hasValues) return { has: evaluate(meter) };
    const share = EVALUATION_SHARE + 20 * ("loop" in word ? 0 : word.length);
    const { status } = meter;
    const has = canEvaluate ? new Ration(meter, share).run(evaluate) : undefined;
    meter.status = status;
    if (has !== undefined) return { has };
    try {
      return { has: translationOf(claim, meter).runs(atom, word), translated: true };
    } catch (error) {
      if (canEvaluate && (error instanceof Unfollowable || error instanceof Branching))
        return { has: evaluate(meter) };
      throw error;
    }
  });
}

function spelledOut(meter: Meter, stem: Path, loop?: Path): Finding {
  const length = stem.length + (loop?.length ?? 0);
  if (length > LONGEST_WITNESS) return { length };
  return { stem: positionsOn(stem, meter), loop: loop && positionsOn(loop, meter) };
}

function searchCase(
  claim: EmptyClaim,
  clause: Clause<Atom>,
  options: DecideOptions & { budget: Meter },
  trustsLockstep: boolean,
): [Finding, stacks: number, Workspace] {
  const meter = options.budget;
  const rest: Rest = { sentences: [], avoided: [] };
  const one = caseFor(claim, clause, meter, { rest, trustsLockstep });
  const { acceptor, positions, work } = one;
  meter.status = () => `${work.size} states`;
  const searchOn = (nesting?: number): Summaries => {
    const own = positions.filter(
      (position) => position.nesting === nesting || !/^(call|return)$/.test(position.role),
    );
    return new Summaries(acceptor, own, meter, work.isInfinite ? -1n : 0n);
  };
  const { length } = acceptor.stacks;
  if (length <= 1) {
    const search = searchOn(acceptor.stacks[0]);
    const { stem, loop } =
      (work.isInfinite ? search.findLasso() : { stem: search.findWord(), loop: undefined }) ?? {};
    return [
      stem
        ? spelledOut(meter, stem, loop)
        : { proof: { kind: "summaries", names: one.names(), ...search.proof() } },
      length,
      work,
    ];
  }
  const searches = acceptor.stacks.map(searchOn);
  const continuation = (state: number): Finding | undefined => {
    for (const search of searches) {
      const found = search.findLasso([state]);
      if (found !== undefined) return spelledOut(meter, found.stem, found.loop);
    }
    return undefined;
  };
  const sought = { ...one, claim, rest, ...(work.isInfinite && { continuation }) };
  return [
    options.searchStacks?.(sought, meter) ?? {
      reason: "several nestings need `@myriad/underapproximation/nested`",
    },
    length,
    work,
  ];
}

function decideEmptiness(claim: EmptyClaim, options: DecideOptions & { budget: Meter }): Answer {
  const meter = options.budget;
  let method = "nested-summaries";
  if (comparesValues(claim.language, claim.alphabet))
    return { verdict: "unknown", method, reason: COMPARES_VALUES };
  const proofs: (SummaryProof | StacksProof | undefined)[] = [];
  let reason: string | undefined;
  for (const clause of casesOf(claim, meter)) {
    let finding: Finding, stacks: number, work: Workspace;
    try {
      [finding, stacks, work] = searchCase(claim, clause, options, true);
    } catch (error) {
      if (!(error instanceof Branching)) throw error;
      [finding, stacks, work] = searchCase(claim, clause, options, false);
    }
    if (stacks > 1) method = "nested-phases";
    if ("length" in finding) {
      reason = `the only witness found has about ${finding.length.toPrecision(3)} events, too many to replay`;
      continue;
    }
    if ("stem" in finding) {
      const [stem, loop] = [finding.stem, finding.loop ?? []].map((part) =>
        part.map((position) => work.eventOf(position)),
      );
      const word = finding.loop ? lasso(stem, loop) : stem;
      const readings = readingsOf(claim, word, meter);
      if (!isInRange(claim, word) || !combined(claim.language, readings))
        throw new Error("a witness did not replay");
      return { verdict: "fails", method, evidence: { kind: "word", word, readings } };
    }
    if ("reason" in finding) reason = finding.reason;
    else proofs.push(finding.proof);
  }
  if (reason !== undefined) return { verdict: "unknown", method, reason };
  return {
    verdict: "holds",
    method,
    evidence: proofs.every((proof) => proof !== undefined) ? { kind: "proofs", proofs } : undefined,
  };
}

function requireMeaning(claim: Claim, meter: Meter): void {
  const fault = faultIn(claim, meter);
  if (fault !== undefined) throw new InputError(fault);
}

function translatorFor(
  language: Language,
  alphabet: Alphabet,
  kind: "classes" | "empty",
  meter: Meter,
): Translator {
  const claim = { kind, language, alphabet };
  requireMeaning(claim, meter);
  if (comparesValues(language, alphabet)) throw new InputError(COMPARES_VALUES);
  return new Translator(workspaceFor(claim, meter));
}

/** The smallest forest algebra for the well-nested words of a language. @throws InputError, BudgetExhausted */
export function forestAlgebra(
  language: Language,
  alphabet: Alphabet,
  budget?: Budget | Meter,
): ForestAlgebra {
  const { forests, work } = translatorFor(language, alphabet, "classes", Meter.of(budget));
  return algebraOf(forests.of(language), forests.parts, (event) => work.letterOf(event));
}

/**
 * A deterministic nested word automaton with the finite words of a language, which may speak of one
 * nesting. For a complement, negate the language.
 *
 * @throws InputError, BudgetExhausted
 */
export function determinize(
  language: Language,
  alphabet: Alphabet,
  budget?: Budget | Meter,
): NestedAutomaton {
  try {
    return translatorFor(language, alphabet, "empty", Meter.of(budget)).deterministic(language);
  } catch (error) {
    if (!(error instanceof Unfollowable)) throw error;
    throw new InputError("an automaton with several nestings has no deterministic form");
  }
}

/**
 * Decides a claim about nested words. One that asks for a number holds, and has it as its `value`.
 *
 * @throws InputError for a claim that has no meaning.
 */
export function decideNested(claim: Claim, options: DecideOptions = {}): Answer {
  const meter = Meter.of(options.budget);
  const method = {
    accepts: "nested-evaluation",
    classes: "forest-algebra",
    empty: claim.alphabet.nestings.length > 1 ? "nested-phases" : "nested-summaries",
  }[claim.kind];
  const solve = (): Answer => {
    requireMeaning(claim, meter);
    if (claim.kind === "empty") return decideEmptiness(claim, { ...options, budget: meter });
    if (claim.kind === "classes")
      return {
        verdict: "holds",
        method,
        value: forestAlgebra(claim.language, claim.alphabet, meter).classes,
      };
    const readings = isInRange(claim, claim.word)
      ? readingsOf(claim, claim.word, meter)
      : undefined;
    const has = readings !== undefined && combined(claim.language, readings);
    return {
      verdict: has ? "holds" : "fails",
      method,
      evidence: { kind: "readings", readings: readings ?? [] },
    };
  };
  return meter.attempt(method, () => {
    try {
      return solve();
    } catch (error) {
      if (!(error instanceof Unfollowable || error instanceof Branching)) throw error;
      const where = isInfinite(claim) ? "on infinite words" : "within a construction";
      return {
        verdict: "unknown",
        method,
        reason: `a complement that ties several nestings together is not followed ${where}`,
      };
    }
  });
}
