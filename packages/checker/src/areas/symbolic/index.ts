import { atomsOf } from "@myriad/core";
import type { Area } from "../../area.js";
import { refuting } from "../common/refutation.js";
import { automataWithoutMemory } from "./automaton.js";
import { CONSTRUCTIONS, OVERLOADS, withTapes } from "./constructions.js";
import { msoStatement, predicateStatement } from "./formulas.js";
import { pose } from "./problems.js";
import { ROUTES } from "./routes.js";
import { WRITERS } from "./writers.js";

/**
 * Comes before the register automata, which would otherwise take every automaton without memory, and
 * which have a complement only on finite words.
 */
export const memoryless: Area = {
  automata: [automataWithoutMemory],
  structures: ["infinite words"],
  pose(question) {
    const models = atomsOf(refuting(question) ?? question.subject);
    return question.on && models.some((model) => "complementOf" in model)
      ? pose(question)
      : undefined;
  },
};

/** Comes after the register automata, and so gets the claims that they leave. */
export const symbolic: Area = {
  statements: { mso: msoStatement, predicate: predicateStatement },
  functions: CONSTRUCTIONS,
  overloads: OVERLOADS,
  apply: withTapes,
  properties: ["deterministic"],
  writers: WRITERS,
  procedures: ROUTES,
  structures: ["finite words", "infinite words", "finite trees", "full tree"],
  readsIntegers: true,
  pose,
};
