import { InputError, type Meter, range, TRUE } from "@myriad/core";
import { type Case, casesOf } from "../cases.js";
import { Branching } from "../classes/automata.js";
import { ClassMachine, type Control, type Label } from "../classes/machine.js";
import { observerPart } from "../classes/per-value.js";
import { nondeterministicForm } from "../model/acceptance.js";
import { type ClassAutomaton, summarize } from "../model/automaton.js";
import { type Graph, hopefulEdges } from "../model/graph.js";
import { type Language, type Letter, requireWellFormed } from "../model/language.js";
import { hopesOf } from "../nets/solve.js";
import { type LabelledEdge, Unfolding } from "../nets/unfolding.js";
import { nativeParts, nativeRows } from "../rows.js";

/** A class machine with all its useful steps written out. */
export interface Unfolded {
  readonly machine: ClassMachine;
  readonly controls: readonly Control[];
  readonly graph: Graph;
  readonly edges: readonly LabelledEdge<Label>[];
}

class Verbatim extends ClassMachine {
  nameOf({ letter, values, kept, released }: Label): string {
    return JSON.stringify([letter, values, kept, released]);
  }
}

/** Whether two steps with different effects can be enabled together, for some numbers of values and counts. */
export function mayBranch(
  automaton: ClassAutomaton,
  alphabet: readonly Letter[],
  meter: Meter,
): boolean {
  if (nondeterministicForm(automaton)) return true;
  const unfolding = new Unfolding(
    new ClassMachine([new Branching(automaton, 0, meter)], alphabet),
    meter,
  );
  unfolding.grow();
  return hopesOf(unfolding.graph, meter).has(0);
}

/** The alternatives of a language. @throws InputError if it needs a complement that no automaton may have. */
export function exactCases(language: Language, alphabet: readonly Letter[], meter: Meter): Case[] {
  requireWellFormed(language);
  const cases = casesOf(language, alphabet, meter);
  for (const { demands, tracks } of cases) {
    for (const demand of demands) {
      if (demand.kind !== "automaton" || demand.accepts || summarize(demand.automaton).isFinite)
        continue;
      if (mayBranch(demand.automaton, tracks[demand.track], meter))
        throw new InputError("only a deterministic automaton has a complement");
    }
  }
  return cases;
}

/** @param observed How many of an event's values each step names, even if nothing depends on them. */
export function unfolded(
  language: Language,
  alphabet: readonly Letter[],
  observed: number,
  meter: Meter,
): Unfolded[] {
  return exactCases(language, alphabet, meter).flatMap((source) => {
    const { omission, classes } = nativeRows(source, Infinity);
    if (omission) throw new InputError(`this has no translation: ${omission}`);
    const parts = [
      ...nativeParts(source, Infinity, classes, meter),
      ...range(observed).map(observerPart),
    ];
    const machine = new Verbatim(parts, source.tracks[0], source.isOfEmptyWord);
    const unfolding = new Unfolding(machine, meter);
    unfolding.grow();
    const { graph, controls } = unfolding;
    const hopes = hopesOf(graph, meter);
    return hopes.has(0)
      ? [{ machine, controls, graph, edges: hopefulEdges(graph, hopes, meter) }]
      : [];
  });
}

/** An automaton with locations q0, q1, …, and no memory but what is given. */
export function automatonOf(
  locations: number,
  initial: readonly number[],
  rest: Pick<ClassAutomaton, "transitions" | "accepting"> & Partial<ClassAutomaton>,
): ClassAutomaton {
  const starts = initial.length > 0 ? [...new Set(initial)] : [locations];
  return {
    locations: range(locations + Number(initial.length === 0)).map((at) => `q${at}`),
    registers: [],
    variables: [],
    cells: [],
    counters: [],
    starts: starts.map((to) => ({ to, guard: TRUE, updates: [] })),
    ...rest,
    transitions: [
      ...new Map(rest.transitions.map((step) => [JSON.stringify(step), step])).values(),
    ],
  };
}
