import { type Budget, Meter, type Outcome } from "@myriad/core";
import { summarize } from "../model/automaton.js";
import { type Claim, type LanguageClaim, refutingWords, type Words } from "../model/claims.js";
import type { Evidence } from "../model/evidence.js";
import type { Answer } from "./answer.js";
import { coverage } from "./coverage.js";
import { decideByCubes, decideByGroups, tabularSides } from "./language.js";
import { decideMembership } from "./membership.js";
import { decideSafety } from "./safety.js";
import { decideByWords } from "./word-search.js";

export type Method =
  | "word-simulation"
  | "permutation-groups"
  | "cube-search"
  | "subset-cube-search"
  | "word-search"
  | "cube-coverage";

/** The automata that a counterexample may have to be rejected by. */
function negatedAutomata(claim: LanguageClaim): Words[] {
  const visit = (part: ReturnType<typeof refutingWords>, negated: boolean): Words[] => {
    if (part.kind === "words") return negated ? [part] : [];
    if (part.kind === "not") return visit(part.operand, !negated);
    return part.operands.flatMap((operand) => visit(operand, negated));
  };
  return visit(refutingWords(claim), false);
}

/** The methods that `decide` tries on a claim, in order. */
export function methodsFor(claim: Claim): Method[] {
  if (claim.kind === "accepts") return ["word-simulation"];
  if (claim.kind === "coverage") return ["cube-coverage"];
  if ("automaton" in claim) return ["cube-search"];
  const negated = negatedAutomata(claim).map(({ automaton }) => summarize(automaton));
  if (negated.length === 0) return ["cube-search"];
  if (tabularSides(claim) !== undefined) return ["permutation-groups", "subset-cube-search"];
  const hidesRuns = negated.some(({ guesses, usesHistory }) => guesses || usesHistory);
  return hidesRuns ? ["subset-cube-search", "word-search"] : ["subset-cube-search"];
}

function apply(method: Method, claim: Claim, meter: Meter): Answer {
  if (claim.kind === "accepts") return decideMembership(claim, meter);
  if (claim.kind === "coverage")
    return { verdict: "holds", evidence: coverage(claim.automaton, meter) };
  if ("automaton" in claim) return decideSafety(claim, meter);
  if (method === "permutation-groups") return decideByGroups(claim, meter);
  return method === "word-search" ? decideByWords(claim, meter) : decideByCubes(claim, meter);
}

export interface DecideOptions {
  /** @defaultValue no limit, so an undecidable claim may never return */
  readonly budget?: Budget | Meter;
  /** One of `methodsFor(claim)`, to be used alone. @defaultValue each in turn */
  readonly method?: Method;
}

/**
 * Decides a claim. Each `fails` carries a witness that was replayed on the plain semantics, and
 * most `holds` carry a certificate for `@myriad/certify`.
 *
 * @throws InputError if the claim compares strings by order.
 */
export function decide(claim: Claim, options: DecideOptions = {}): Outcome<Evidence> {
  const meter = Meter.of(options.budget);
  const applicable = methodsFor(claim);
  if (options.method !== undefined && !applicable.includes(options.method)) {
    throw new RangeError(`method must be one of ${applicable.join(", ")} for this claim`);
  }
  const [first, ...others] = options.method === undefined ? applicable : [options.method];
  const attempt = (method: Method): Outcome<Evidence> =>
    meter.attempt(method, () => ({ ...apply(method, claim, meter), method }));
  return others.reduce(
    (outcome, method) =>
      outcome.verdict === "unknown" && !outcome.exhausted ? attempt(method) : outcome,
    attempt(first),
  );
}
