import type { Area } from "../../area.js";
import { poseFrequency } from "./problems.js";
import { REDUCTIONS } from "./reductions.js";
import { ROUTES } from "./routes.js";

export const frequency: Area = {
  functions: REDUCTIONS,
  procedures: ROUTES,
  structures: ["finite words", "infinite words"],
  pose: poseFrequency,
};
