import type { Area } from "../../area.js";
import { counterAutomata } from "./automaton.js";
import { FORMATS, WRITERS } from "./formats.js";
import { permutationsOf } from "./languages.js";
import { netStatement } from "./net.js";
import { coverabilitySet, maximum, pose, PROPERTIES } from "./problems.js";
import { readProperties } from "./properties.js";
import { ROUTES } from "./routes.js";
import { WORD_SEARCH } from "./word-search.js";
import { poseOnWords } from "./words.js";

export const counters: Area = {
  statements: { net: netStatement },
  automata: [counterAutomata],
  functions: { coverabilitySet, maximum, permutations: permutationsOf },
  properties: PROPERTIES,
  formats: FORMATS,
  writers: WRITERS,
  procedures: [...ROUTES, WORD_SEARCH],
  readProperties,
  pose: (question) => pose(question) ?? poseOnWords(question),
};
