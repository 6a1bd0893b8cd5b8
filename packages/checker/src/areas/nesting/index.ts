import type { Area } from "../../area.js";
import { nestedAutomata } from "./automaton.js";
import { FUNCTIONS, OVERLOADS } from "./constructions.js";
import { pose } from "./problems.js";
import { ROUTES } from "./routes.js";
import {
  expressionStatement,
  modalityStatement,
  nestingStatement,
  threadStatement,
} from "./statements.js";
import { WRITERS } from "./writers.js";

/** Comes before the areas of plain words, since a nesting also changes what their formulas range over. */
export const nesting: Area = {
  statements: {
    nesting: nestingStatement,
    thread: threadStatement,
    modality: modalityStatement,
    expression: expressionStatement,
  },
  automata: [nestedAutomata],
  functions: FUNCTIONS,
  overloads: OVERLOADS,
  writers: WRITERS,
  procedures: ROUTES,
  structures: ["finite words", "infinite words"],
  pose,
};
