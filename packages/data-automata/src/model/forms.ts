import { type ClassAutomaton, summarize } from "./automaton.js";
import type { Form, Language } from "./language.js";

function hasOneCell(automaton: ClassAutomaton): boolean {
  const { mode, cells, registers, counters, variables } = automaton;
  const { tests, usesHistory } = summarize(automaton);
  const looksElsewhere = usesHistory || ["jump", "equal", "less"].some((kind) => tests.has(kind));
  const others = registers.length + counters.length + variables.length;
  return !mode && cells.length === 1 && others === 0 && !looksElsewhere;
}

/** The forms in which a language is written. */
export function formOf(language: Language): Form[] {
  if (language.kind === "pipe") {
    const isPlain = !summarize(language.transducer).tests.has("jump");
    return isPlain && language.language.kind === "perValue" ? ["dataAutomaton"] : [];
  }
  if (language.kind !== "automaton" || !hasOneCell(language.automaton)) return [];
  const { picks, universals } = summarize(language.automaton);
  if (language.automaton.cells[0].states) return picks ? [] : ["classMemory"];
  return [
    ...(picks ? [] : ["classCounter" as const]),
    ...(universals.length > 0 ? [] : ["contextCounter" as const]),
  ];
}
