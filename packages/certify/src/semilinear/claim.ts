import {
  classify,
  confirms,
  type SemilinearClaim,
  type SemilinearEvidence,
  truthOf,
} from "@myriad/arithmetic/semilinear/model";
import { atomsOf, type Budget, Meter } from "@myriad/core";
import { isWord } from "@myriad/data-words";
import { type Certification, certification, ensure } from "../certification.js";

/** Evaluates the user's formulas and automata on the word, with the parameters and runs that are given. */
export function certifySemilinearClaim(
  claim: SemilinearClaim,
  { verdict, evidence }: { readonly verdict: "holds" | "fails"; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  const meter = Meter.of(budget);
  return certification(() => {
    const { kind, readings, word: found } = evidence as SemilinearEvidence;
    ensure(kind === "readings", "the evidence is of an unknown kind");
    ensure(
      claim.kind === "accepts" || verdict === "fails",
      "a word cannot show that there is none",
    );
    const given = claim.kind === "accepts" ? claim.word : found;
    ensure(
      isWord(given) && given.every(({ name }) => claim.events.includes(name)),
      "the word is not over the alphabet",
    );
    const word = classify(given);
    ensure(
      claim.domain === "integers" || word.values.every((value) => value >= 0n),
      "the word has a negative value",
    );
    const truths = atomsOf(claim.language).map((acceptor, at) => {
      ensure(typeof readings[at].accepts === "boolean", "a reading has no verdict");
      const isRight = confirms(acceptor, word, readings[at], claim, meter);
      ensure(isRight !== false, "a model reads the word otherwise");
      return isRight && readings[at].accepts;
    });
    const isMember = claim.kind === "empty" || verdict === "holds";
    ensure(truthOf(claim.language, truths) === isMember, "the readings do not show the verdict");
  });
}
