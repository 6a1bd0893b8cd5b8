import { atomsOf, type Budget, Meter } from "@myriad/core";
import { isWord, type Lasso, propositionsOf, type Word } from "@myriad/data-words";
import {
  type AcceptsClaim,
  type Alphabet,
  casesOf,
  type Claim,
  combined,
  comparesValues,
  type EmptyClaim,
  type Evidence,
  faultIn,
  hasWord,
  isEvaluable,
  isInfinite,
  isInRange,
  type Reading,
  type Translation,
} from "@myriad/tree-automata/nested/model";
import { courseOf, nestedMachine, type Proof, RunSpace } from "@myriad/underapproximation/model";
import { type Certification, certification, ensure } from "../certification.js";
import { checkControls } from "../concurrency/closure.js";
import { checkStretches } from "../concurrency/stretches.js";
import { checkSummaries } from "./summaries.js";

const MISMATCH = "this kind of evidence does not prove this kind of claim";

function isOver(alphabet: Alphabet, word: Word): boolean {
  return (
    isWord(word) &&
    word.every(({ name, values }) =>
      "events" in alphabet
        ? alphabet.events.some((one) => one.name === name && (one.arity ?? 0) === values.length)
        : values.length <= 1 && propositionsOf(name)?.every((one) => alphabet.props.includes(one)),
    )
  );
}

function isInLanguage(
  claim: EmptyClaim | AcceptsClaim,
  word: Word | Lasso,
  readings: readonly Reading[],
  translation: Translation,
  meter: Meter,
): boolean {
  if (!isInRange(claim, word)) return false;
  atomsOf(claim.language).forEach((atom, at) => {
    const { has, translated } = readings[at];
    ensure(
      translated ? !comparesValues(atom, claim.alphabet) : isEvaluable(atom, "loop" in word),
      MISMATCH,
    );
    const found = translated
      ? translation.runs(atom, word)
      : hasWord(atom, word, claim.alphabet, meter);
    ensure(found === has, "a set reads the word in another way");
  });
  return combined(claim.language, readings);
}

function checkProofs(
  claim: EmptyClaim,
  { proofs }: Evidence & { kind: "proofs" },
  translation: Translation,
  meter: Meter,
): void {
  ensure(proofs.length === casesOf(claim, meter).length, "the claim has another number of cases");
  ensure(!comparesValues(claim.language, claim.alphabet), MISMATCH);
  proofs.forEach((one, index) => {
    const own = translation.caseOf(index, one.names);
    if (one.kind === "summaries") return checkSummaries(own, one, isInfinite(claim), meter);
    ensure(!isInfinite(claim), MISMATCH);
    const machine = nestedMachine(own.acceptor, own.positions, claim.alphabet);
    const proof = one.proof as Proof;
    if (proof.kind === "controls") return checkControls(new RunSpace(machine, meter), proof, meter);
    ensure(proof.kind === "stretches" && claim.phases !== undefined, MISMATCH);
    checkStretches(
      courseOf(machine, { name: "phases", size: Math.max(1, claim.phases) }, meter),
      proof,
      meter,
    );
  });
}

/**
 * Checks that evidence proves a verdict on nested words.
 *
 * @param translation From `translationOf`. Proofs rely on it, and so do the readings that say so.
 */
export function certifyNestedClaim(
  claim: Claim,
  answer: { readonly verdict: string; readonly evidence?: unknown },
  translation: Translation,
  budget?: Budget | Meter,
): Certification {
  return certification(() => {
    const [evidence, meter] = [answer.evidence as Evidence | undefined, Meter.of(budget)];
    ensure(evidence !== undefined, "there is no evidence");
    ensure(faultIn(claim, meter) === undefined, "the claim has no meaning");
    if (claim.kind === "accepts" && evidence.kind === "readings") {
      const has = isInLanguage(claim, claim.word, evidence.readings, translation, meter);
      return ensure(answer.verdict === (has ? "holds" : "fails"), "the word has the other verdict");
    }
    ensure(claim.kind === "empty" && evidence.kind !== "readings", MISMATCH);
    ensure(answer.verdict === (evidence.kind === "proofs" ? "holds" : "fails"), MISMATCH);
    if (evidence.kind === "proofs") return checkProofs(claim, evidence, translation, meter);
    const { word, readings } = evidence;
    const parts = "loop" in word ? [word.prefix, word.loop] : [word];
    ensure(isInfinite(claim) ? parts[1]?.length > 0 : parts.length === 1, MISMATCH);
    ensure(
      parts.every((part) => isOver(claim.alphabet, part)),
      "the word is not over the alphabet",
    );
    ensure(
      isInLanguage(claim, word, readings, translation, meter),
      "the word is not in the language",
    );
  });
}
