import {
  accepts,
  behavioursOf,
  type Case,
  casesOf,
  type Claim,
  type Evidence,
  isInLanguage,
  type Reading,
  readingCase,
  Space,
  ThreadSystem,
} from "@myriad/alternating-automata/model";
import type { Meter } from "@myriad/core";
import { sameWord } from "@myriad/data-words";
import { positionsOf } from "@myriad/temporal/model";
import { certifier, ensure, reject } from "../certification.js";
import { checkAntichain, checkCourse } from "./configurations.js";
import { checkTokens } from "./tokens.js";

const spaceOf = (one: Case, meter: Meter): Space => new Space(new ThreadSystem(one, meter), meter);

function isIn(claim: Claim, { word, runs }: Pick<Reading, "word" | "runs">, meter: Meter): boolean {
  const readings = behavioursOf(claim.language).map((behaviour, at) => {
    if (behaviour.kind !== "gainy") return accepts(behaviour, word, claim.alphabet, meter);
    const run = runs?.[at] ?? reject("nothing is said of a gainy automaton");
    const space = spaceOf(readingCase(behaviour.automaton, word), meter);
    if (run.kind === "course") checkCourse(space, run);
    else checkAntichain(space, run, meter);
    return run.kind === "course";
  });
  return isInLanguage(claim, word, readings);
}

/** Whether the evidence shows that the claim holds. */
function proves(claim: Claim, evidence: Evidence, meter: Meter): boolean {
  if (claim.kind === "accepts") {
    ensure(evidence.kind === "reading", "the evidence is for another kind of claim");
    const [given, wanted] = [evidence.word, claim.word].map(positionsOf);
    const isSame = given.loop === wanted.loop && sameWord(given.events, wanted.events);
    return isSame ? isIn(claim, evidence, meter) : reject("the evidence is about another word");
  }
  if (evidence.kind === "reading")
    return isIn(claim, evidence, meter) ? false : reject("the witness does not replay");
  const cases = casesOf(claim, meter);
  if (evidence.kind === "generator") {
    const space = spaceOf(cases[evidence.case], meter);
    checkCourse(space, evidence.course);
    ensure(space.system.relaxation === undefined, "a run of a relaxed system proves nothing");
    return false;
  }
  ensure(evidence.cases.length === cases.length, "the evidence is for another claim");
  if (claim.words === "finite" && !behavioursOf(claim.language).some((one) => "formula" in one))
    ensure(!isIn(claim, { word: [], runs: evidence.runs }, meter), "the empty word is accepted");
  evidence.cases.forEach((proof, at) => {
    if (proof.kind === "tokens") checkTokens(cases[at], proof, meter);
    else checkAntichain(spaceOf(cases[at], meter), proof, meter);
  });
  return true;
}

/**
 * Checks that evidence proves a verdict on a claim with alternation. A word is judged by the
 * definitions. The rest is checked against the steps of `@myriad/alternating-automata/model`, which
 * it has to trust.
 */
export const certifyAlternationClaim = certifier(proves);
