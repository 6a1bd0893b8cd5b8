import { constantTruth, dotGraph, dotLabel, InputError, TRUE, uniqueNamer } from "@myriad/core";
import { describeTransition, writeMyr } from "@myriad/register-automata/formats";
import type { RegisterAutomaton } from "@myriad/register-automata/model";
import {
  type AlternatingAutomaton,
  outlineOf,
  type Target,
  type Thread,
  thread,
} from "../model/automaton.js";
import { block, quote, stepText } from "./text.js";

/** The automaton's steps as those of a register automaton, each from and to a location `q`. */
function skeletonOf({ events, registers, transitions }: AlternatingAutomaton): RegisterAutomaton {
  return {
    events,
    locations: ["q"],
    registers,
    variables: [],
    starts: [{ to: 0, guard: TRUE, updates: [] }],
    transitions: transitions.map(({ event, guard, updates }) => ({
      from: 0,
      to: 0,
      event,
      guard,
      updates,
    })),
    final: [0],
    constants: [],
  };
}

/** For each transition, what follows its target. */
function clausesOf(automaton: AlternatingAutomaton): string[] {
  const skeleton = skeletonOf(automaton);
  return automaton.transitions.map(({ isUniversal }, at) => {
    const text = describeTransition(skeleton, at).slice("q -> q".length);
    return isUniversal ? text.replace(/:= any$/, ":= every") : text;
  });
}

/** A `.myr` file that declares the automaton under `name`, with the same words. */
export function writeAlternating(automaton: AlternatingAutomaton, name = "M"): string {
  const { locations, registers, transitions, initial, final } = automaton;
  if (transitions.some(({ isUniversal, updates }) => isUniversal && updates.length > 1))
    throw new InputError(".myr cannot express `every` beside another action");
  const format = (target: Target, isFactor = false): string => {
    const truth = constantTruth(target);
    if (truth !== undefined) return `${truth}`;
    if (target.kind === "thread") {
      const location = quote(locations[target.location]);
      const stored = target.stores && registers.length > 0 ? `store(${location})` : location;
      return target.step ? `${stepText(target.step)} ${stored}` : stored;
    }
    const isAnd = target.kind === "and";
    const text = (target as { operands: readonly Target[] }).operands
      .map((part) => format(part, isAnd))
      .join(isAnd ? " & " : " | ");
    return isFactor && !isAnd ? `(${text})` : text;
  };
  const clauses = clausesOf(automaton);
  const start =
    initial.kind === "thread" ? format(initial) : quote(uniqueNamer(locations)("start"));
  const [header] = writeMyr(skeletonOf(automaton)).split(/^automaton M \{$/m);
  return block(`${header}alternating automaton ${quote(name)}`, [
    ...(registers.length > 0 ? [`registers ${registers.map(quote).join(", ")}`] : []),
    `initial ${start}`,
    `final ${final.map((at) => quote(locations[at])).join(", ")}`.trim(),
    ...(initial.kind === "thread" ? [] : [`${start} -> ${format(initial)}`]),
    ...transitions.map(
      ({ from, target }, at) => `${format(thread(from))} -> ${format(target)}${clauses[at]}`,
    ),
  ]);
}

/** A Graphviz drawing. A small node `&` starts all the threads after it, and `|` chooses one. */
export function drawAlternating(automaton: AlternatingAutomaton): string {
  const { isFinal } = outlineOf(automaton);
  const lines = automaton.locations.map(
    (name, at) => `n${at} [${dotLabel([name])}${isFinal[at] ? ", peripheries=2" : ""}]`,
  );
  const connect = (from: string, target: Target, labels: readonly string[]): void => {
    const to = target.kind === "thread" ? `n${target.location}` : `gate${lines.length}`;
    const { step, stores } = target as Partial<Thread>;
    const notes = [...(step ? [stepText(step)] : []), ...(stores ? ["store"] : [])];
    lines.push(`${from} -> ${to} [${dotLabel([...labels, ...notes])}]`);
    if (!("operands" in target)) return;
    const sign = `${constantTruth(target) ?? (target.kind === "and" ? "&" : "|")}`;
    lines.push(`${to} [${dotLabel([sign])}, shape=box, width=0.2, height=0.2]`);
    for (const part of target.operands) connect(to, part, []);
  };
  lines.push("start [shape=point]");
  connect("start", automaton.initial, []);
  clausesOf(automaton).forEach((text, at) => {
    const { from, target } = automaton.transitions[at];
    connect(`n${from}`, target, [text.replace(/^ (on )?/, "")]);
  });
  return dotGraph(lines);
}
