import { type Meter, not } from "@myriad/core";
import { complement, everything, intersection, union } from "./closure.js";
import { type Machine, machineOf } from "./machine.js";
import type { Automaton } from "./model/automata.js";
import type { Language, Universe } from "./model/claims.js";
import { prenex } from "./model/formulas.js";
import type { Formula } from "./model/terms.js";
import { toAutomaton } from "./translation.js";

const BINDERS =
  "a universal variable, or one that is bound anew at unboundedly many positions, is undecidable";
const COMPLEMENTS = "inclusion in an automaton with choices or parameters is undecidable";

/**
 * Machines that together have the words of a language, apart from the empty one. A part that has no
 * automaton is taken to allow every word, and `relaxed` says why.
 */
export function machinesOf(
  language: Language,
  { events }: Universe,
  meter: Meter,
): { machines: Machine[]; relaxed: string[] } {
  const relaxed = new Set<string>();
  const anything = (reason: string): Automaton => (relaxed.add(reason), everything(events));
  const joined = (isConjunction: boolean, parts: readonly Automaton[]): Automaton => {
    if (parts.length === 0)
      return { ...everything(events), ...(!isConjunction && { endings: [] }) };
    return parts.reduce((left, right) =>
      isConjunction ? intersection(left, right, meter) : union(left, right),
    );
  };
  const ofFormula = (formula: Formula): Automaton => {
    if (prenex(formula).binders.size === 0) return toAutomaton(formula, events, meter);
    const isTrue = formula.kind !== "not";
    const body = formula.kind === "not" ? formula.operand : formula;
    if (!("operands" in body)) return anything(BINDERS);
    return joined(
      (body.kind === "and") === isTrue,
      body.operands.map((part) => ofFormula(isTrue ? part : not(part))),
    );
  };
  const build = (part: Language, isTrue: boolean): Automaton => {
    if (part.kind === "not") return build(part.operand, !isTrue);
    if (part.kind === "formula") return ofFormula(isTrue ? part.formula : not(part.formula));
    if (part.kind === "automaton")
      return isTrue
        ? part.automaton
        : (complement(part.automaton, events, meter) ?? anything(COMPLEMENTS));
    return joined(
      (part.kind === "and") === isTrue,
      part.operands.map((operand) => build(operand, isTrue)),
    );
  };
  const automaton = build(language, true);
  const machines = automaton.endings.map((ending) => machineOf(automaton, ending, meter));
  return { machines: machines.filter(({ edges }) => edges.length > 0), relaxed: [...relaxed] };
}
