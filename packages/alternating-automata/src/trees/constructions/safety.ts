import { type Budget, Meter } from "@myriad/core";
import type { TreeBehaviour } from "../model/claims.js";
import { GainySteps } from "../model/gainy.js";
import { surveyOf, type TreeLanguage } from "./circuits.js";

/** Whether no endless thread can fail, so that a tree is rejected only for a finite part of it. */
export function isSafetyOnTrees(
  language: TreeLanguage | (TreeBehaviour & { kind: "gainy" }),
  budget?: Budget | Meter,
): boolean {
  const meter = Meter.of(budget);
  if (language.kind === "gainy") return new GainySteps(language.automaton, meter).isSafety;
  return surveyOf(language, meter).survey.isSafety;
}
