import { type Budget, Meter } from "@myriad/core";
import { type DataEvent, isForest, isWord, propositionsOf, type Word } from "@myriad/data-words";
import { evaluatePredicate, type Predicate } from "@myriad/logics/mso";
import {
  type Alphabet,
  contains,
  type Holds,
  isInDomain,
  type Machine,
  type Plan,
  type Specimen,
  type SymbolicClaim,
  type SymbolicEvidence,
  tapesOf,
  type ValueDomain,
  valueIn,
} from "@myriad/tree-automata/model";
import { type Certification, certification, ensure, reject } from "../certification.js";
import { checkDerivation, checkUnsatisfiable } from "./derivation.js";

export interface SymbolicMaterial {
  readonly domain: ValueDomain;
  /** Evaluates a predicate whose truth hangs on a quantifier. It is trusted. */
  readonly quantified?: (...test: Parameters<Holds<Predicate>>) => boolean | undefined;
  /** For a proof of emptiness: the claim's plan, which is trusted, and its automata, which are not. */
  readonly derivation?: { readonly plan: Plan; readonly machines: readonly Machine[] };
}

function isLetter({ name, values }: DataEvent, alphabet: Alphabet): boolean {
  if (alphabet.kind === "events")
    return alphabet.events.some((event) => event.name === name && event.arity === values.length);
  const names = propositionsOf(name);
  if (alphabet.kind === "tapes") return names?.length === values.length;
  return (
    values.length <= 1 && names !== undefined && names.every((one) => alphabet.props.includes(one))
  );
}

function lettersOf(specimen: Specimen, on: string): Word {
  if (on === "finite trees" && isForest(specimen)) return specimen.nodes;
  if (on === "finite words" && isWord(specimen)) return specimen;
  const isLasso =
    "loop" in specimen &&
    isWord(specimen.prefix) &&
    isWord(specimen.loop) &&
    specimen.loop.length > 0;
  return on === "infinite words" && isLasso
    ? [...specimen.prefix, ...specimen.loop]
    : reject(`the witness is not among the ${on}`);
}

function checkSpecimen(
  specimen: Specimen,
  { on, alphabet, language }: SymbolicClaim<Predicate>,
  domain: ValueDomain,
): void {
  const letters = lettersOf(specimen, on);
  ensure(
    Array.isArray(specimen) || Object.keys(specimen).length === 2,
    "the witness has stray fields",
  );
  ensure(
    letters.every((letter) => isLetter(letter, alphabet)),
    "the witness has a letter outside the alphabet",
  );
  ensure(
    letters.every(({ values }) => values.every((value) => isInDomain(value, domain))),
    "the witness has a value outside the domain",
  );
  for (const tape of tapesOf(language)) {
    const running = letters.map((letter) => valueIn(letter, tape) !== undefined);
    const end = running.indexOf(false);
    ensure(
      end < 0 || (on === "finite words" && !running.includes(true, end)),
      `tape ${tape} has a gap`,
    );
  }
}

/** Checks the evidence for a verdict on automata without memory and `mso` formulas. */
export function certifySymbolicClaim(
  claim: SymbolicClaim<Predicate>,
  answer: { readonly verdict: "holds" | "fails"; readonly evidence?: unknown },
  { domain, quantified, derivation }: SymbolicMaterial,
  budget?: Budget | Meter,
): Certification {
  const meter = Meter.of(budget);
  const holds: Holds<Predicate> = (predicate, values) =>
    evaluatePredicate(predicate, values) ??
    quantified?.(predicate, values) ??
    reject("a predicate cannot be evaluated");
  return certification(() => {
    const evidence = answer.evidence as SymbolicEvidence;
    if (claim.kind === "accepts") {
      const verdict = contains(claim.language, claim.specimen, holds, meter) ? "holds" : "fails";
      return ensure(verdict === answer.verdict, "the plain semantics shows the opposite");
    }
    ensure(claim.kind === "empty", "this claim has no evidence");
    ensure(
      answer.verdict === (evidence.kind === "specimen" ? "fails" : "holds"),
      "the evidence is for the other verdict",
    );
    if (evidence.kind === "specimen") {
      checkSpecimen(evidence.specimen, claim, domain);
      return ensure(
        contains(claim.language, evidence.specimen, holds, meter),
        "the witness does not refute the claim",
      );
    }
    ensure(derivation, "this claim has no derivation");
    checkDerivation(derivation.plan, derivation.machines, meter);
    checkUnsatisfiable(derivation.plan, derivation.machines, meter);
  });
}
