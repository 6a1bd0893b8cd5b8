import { type Budget, Meter } from "@myriad/core";
import { compile } from "./logic/compile.js";
import { Sentences } from "./logic/sentences.js";
import {
  casesOf,
  type EmptyClaim,
  type GraphClaim,
  type NeverClaim,
  systemsIn,
} from "./model/claims.js";
import { architectureIn } from "./model/methods.js";
import { machineOf } from "./model/semantics.js";
import { effectiveBound } from "./model/system.js";
import type { TermAutomaton } from "./model/terms.js";
import { productFor, type Sought } from "./width/behaviours.js";
import { cographs, graphsWithin } from "./width/graphs.js";
import { Product } from "./width/product.js";

export function soughtIn(claim: NeverClaim | EmptyClaim, index: number, meter: Meter): Sought {
  if (claim.kind === "empty")
    return { ...systemsIn(claim, casesOf(claim, meter)[index], meter), labels: claim.labels };
  const machine = machineOf(claim.system, meter, claim.condition);
  return { machine, rest: { positive: [], negative: [] }, labels: [] };
}

/** @param width Of the terms, unless they are those of cographs. */
export function graphProduct(
  { formula, labels, among }: GraphClaim,
  width: number,
  meter: Meter,
): Product {
  const sentences = new Sentences();
  const sentence = sentences.ofMso(formula, {});
  const automaton = compile(sentence, { processes: [], structures: [], serial: true }, meter);
  const algebra = among === "cographs" ? cographs(labels) : graphsWithin(width, labels, meter);
  return new Product(algebra, undefined, automaton, sentences.variableCount);
}

/** The automaton of one case of a claim, which `certifyConcurrentClaim` needs for a proof by `pieces`. */
export function termAutomaton(
  claim: NeverClaim | EmptyClaim | GraphClaim,
  { index, countsStretches }: { readonly index: number; readonly countsStretches: boolean },
  budget?: Budget | Meter,
): TermAutomaton {
  const meter = Meter.of(budget);
  if (claim.kind === "noGraph")
    return graphProduct(
      claim,
      typeof claim.among === "object" && "width" in claim.among ? claim.among.width : 0,
      meter,
    );
  const bound = effectiveBound(architectureIn(claim), claim.within);
  return productFor(soughtIn(claim, index, meter), bound, countsStretches, meter);
}
