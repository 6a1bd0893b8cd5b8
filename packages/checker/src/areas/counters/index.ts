import type { Area } from "../../area.js";
import { counterAutomata } from "./automaton.js";
import { FORMATS, WRITERS } from "./formats.js";
import { netStatement } from "./net.js";
import { coverabilitySet, pose, PROPERTIES } from "./problems.js";
import { ROUTES } from "./routes.js";

export const counters: Area = {
  statements: { net: netStatement },
  automata: [counterAutomata],
  functions: { coverabilitySet },
  properties: PROPERTIES,
  formats: FORMATS,
  writers: WRITERS,
  procedures: ROUTES,
  pose,
};
