import { constantTruth, type FiniteVariable, InputError, range, uniqueNamer } from "@myriad/core";
import { formatValue } from "@myriad/data-words";
import {
  isTerm,
  type RegisterAutomaton,
  type Step,
  summarize,
  termsOf,
} from "../model/automaton.js";
import { describeTransition, propositionsIn, quote, startClauses, StepPrinter } from "./clauses.js";

function declareVariable({ name, type, low, high, initial }: FiniteVariable): string {
  return `${quote(name)}: ${type === "bool" ? `bool = ${initial !== 0}` : `${low}..${high} = ${initial}`}`;
}

/** Literals that no step mentions matter to fresh values alone. */
function unmentionedLiterals(automaton: RegisterAutomaton): string[] {
  if (!summarize(automaton).usesHistory) return [];
  const terms = [...automaton.starts, ...automaton.transitions].flatMap(({ guard, updates }) => [
    ...termsOf(guard),
    ...updates.map(({ value }) => value),
  ]);
  const mentioned = new Set(
    terms.map((term) => term.kind === "literal" && formatValue(term.value)),
  );
  return summarize(automaton)
    .literals.map(formatValue)
    .filter((text) => !mentioned.has(text));
}

/** The `registers`, `initial` and `initially` lines. */
function startLines(automaton: RegisterAutomaton): {
  registers: string[];
  lines: string[];
  addsLocation: boolean;
} {
  const { starts, registers, locations } = automaton;
  const [first] = starts;
  const clausesOf = (start: Step): string => startClauses(automaton, start).join(" ");
  const declarable = ({ updates, variableUpdates = [] }: Step): boolean =>
    variableUpdates.length === 0 &&
    updates.every(({ value }) => /literal|any|fresh/.test(value.kind));
  const shared =
    first !== undefined &&
    declarable(first) &&
    termsOf(first.guard).every((term) => term.kind !== "register") &&
    starts.every((start) => clausesOf(start) === clausesOf(first));
  if (!shared) {
    // One line cannot give each start its own values, so the starts become silent steps.
    const origin = quote(uniqueNamer(locations)("start"));
    const steps = starts.map((s) =>
      `${origin} -> ${quote(locations[s.to])} ${clausesOf(s)}`.trim(),
    );
    return {
      registers: registers.map(quote),
      lines: [`initial ${origin}`, ...steps],
      addsLocation: true,
    };
  }
  const printer = new StepPrinter(automaton);
  const declared = registers.map((name, index) => {
    const value = first.updates.find((update) => update.register === index)?.value;
    return value
      ? `${quote(name)} = ${isTerm(value) ? printer.term(value) : value.kind}`
      : quote(name);
  });
  const lines = [`initial ${starts.map(({ to }) => quote(locations[to])).join(", ")}`];
  if (constantTruth(first.guard) !== true) lines.push(`initially ${printer.guard(first.guard)}`);
  return { registers: declared, lines, addsLocation: false };
}

/** A `.myr` file that declares the automaton under `name`, with the same words. */
export function writeMyr(automaton: RegisterAutomaton, name = "M"): string {
  const { events, locations, variables, dialogue } = automaton;
  const propositions = propositionsIn(automaton);
  const names = propositions.length > 0 ? [] : events.map((type) => type.name);
  const clash = names.find((event, at) => names.indexOf(event) !== at);
  if (clash !== undefined) {
    throw new InputError(
      `.myr cannot express two events \`${clash}\` with different numbers of values`,
    );
  }
  const line = (keyword: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : [`${keyword} ${items.join(", ")}`];
  const named = (indices: readonly number[]): string[] => indices.map((at) => quote(locations[at]));
  const { registers, lines, addsLocation } = startLines(automaton);
  const used = new Set([...automaton.starts, ...automaton.transitions].map(({ to }) => to));
  for (const { from } of automaton.transitions) used.add(from);
  const { final } = automaton;
  // A location without steps is declared by the `final` line alone.
  const everyFinal =
    new Set(final).size === locations.length && used.size === locations.length && !addsLocation;
  const body = [
    ...line("registers", registers),
    ...line("var", variables.map(declareVariable)),
    ...line("literals", unmentionedLiterals(automaton)),
    ...(dialogue
      ? [`inputs ${dialogue.inputs.map((at) => quote(names[at])).join(", ")}`.trim()]
      : []),
    ...line("outputting", named(dialogue?.outputLocations.filter((at) => used.has(at)) ?? [])),
    ...lines,
    ...(everyFinal ? [] : [`final ${named(final).join(", ")}`.trim()]),
    ...range(automaton.transitions.length).map((index) => describeTransition(automaton, index)),
  ];
  const declarations = events.map(({ name, parameters }) =>
    parameters.length === 0
      ? quote(name)
      : `${quote(name)}(${parameters.map((p) => quote(p || "v")).join(", ")})`,
  );
  return [
    ...(summarize(automaton).domain === "order" ? ["data order"] : []),
    ...(propositions.length > 0
      ? line("props", propositions.map(quote))
      : line("events", declarations)),
    "",
    `automaton ${quote(name)} {`,
    ...body.map((text) => `  ${text}`),
    "}\n",
  ].join("\n");
}
