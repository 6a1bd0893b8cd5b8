import type { Area } from "../../area.js";
import { registerAutomata } from "./automaton.js";
import { FORMATS, WRITERS } from "./formats.js";
import { CONSTRUCTIONS } from "./models.js";
import { MEASURES, pose, PROPERTIES } from "./problems.js";
import { ROUTES } from "./routes.js";

export const registers: Area = {
  automata: [registerAutomata],
  functions: { ...CONSTRUCTIONS, ...MEASURES },
  properties: PROPERTIES,
  formats: FORMATS,
  writers: WRITERS,
  procedures: ROUTES,
  pose,
};
