import type { Combination, Meter } from "@myriad/core";
import { Circuit, type Wire } from "../model/circuit.js";
import type { TreeBehaviour } from "../model/claims.js";
import { Survey } from "../model/survey.js";
import { wireOf } from "../model/task.js";

/** What a translation starts from. */
export type TreeLanguage = Combination<TreeBehaviour & { kind: "formula" | "alternating" }>;

export function surveyOf(language: TreeLanguage, meter: Meter): { survey: Survey; root: Wire } {
  const circuit = new Circuit(meter);
  const root = circuit.combination<TreeBehaviour>(language, (one) => wireOf(circuit, one));
  return { survey: new Survey(circuit, [root]), root };
}
