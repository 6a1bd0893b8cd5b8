import {
  constantTruth,
  dotGraph,
  dotLabel,
  FALSE,
  type IntegerExpression,
  mapAtoms,
  TRUE,
} from "@myriad/core";
import { formatName } from "@myriad/data-words";
import { formatFormula } from "@myriad/logics";
import { formatCombination } from "@myriad/logics/mso";
import type {
  Alphabet,
  Condition,
  NestedAutomaton,
  Transition,
} from "@myriad/tree-automata/nested/model";

const KEYWORDS = new Set([
  "on",
  "if",
  "do",
  "for",
  "true",
  "false",
  "pop",
  "push",
  "peek",
  "empty",
]);
const spell = (name: string): string => formatName(name, KEYWORDS);

/** Truth values are shown as 0 and 1, and the values of a popped symbol as v1, v2, … */
function termText(term: IntegerExpression, automaton: NestedAutomaton, isInner = false): string {
  const { variables = [] } = automaton;
  if (typeof term === "number") return `${term}`;
  if ("variable" in term)
    return variables[term.variable]?.name ?? `v${term.variable - variables.length + 1}`;
  const text = [term.left, term.right]
    .map((side) => termText(side, automaton, true))
    .join(` ${term.operator} `);
  return isInner ? `(${text})` : text;
}

function cellText(
  name: string,
  values: readonly IntegerExpression[] | undefined,
  automaton: NestedAutomaton,
): string {
  return (
    spell(name) +
    (values?.length ? `(${values.map((one) => termText(one, automaton)).join(", ")})` : "")
  );
}

function clausesOf(
  { on, use, guard, updates = [] }: Transition,
  automaton: NestedAutomaton,
  alphabet: Alphabet,
): string[] {
  const label =
    on &&
    formatCombination(on, (atom) => (atom.arguments ? formatFormula(atom) : spell(atom.name)));
  const stack = use && spell(use.stack);
  const tests = [
    ...(use?.kind === "empty" ? [`empty ${stack}`] : []),
    ...(guard === undefined ? [] : [termText(guard, automaton)]),
  ];
  const actions = [
    ...(use?.kind === "push" ? [`push ${stack} ${cellText(use.name, use.values, automaton)}`] : []),
    ...updates.map(
      ({ variable, value }) =>
        `${automaton.variables![variable].name} := ${termText(value, automaton)}`,
    ),
  ];
  return [
    ...(on ? [`on ${"props" in alphabet ? `{${label}}` : constantTruth(on) ? "_" : label}`] : []),
    ...(use?.kind === "pop"
      ? [`pop ${stack} ${use.name === undefined ? "_" : spell(use.name)}`]
      : []),
    ...(tests.length > 0 ? [`if ${tests.join(" & ")}`] : []),
    ...(actions.length > 0 ? [`do ${actions.join(", ")}`] : []),
  ];
}

/** What a location needs to be final: `undefined` if it never is, and else its `if`, which may be empty. */
function finalText(automaton: NestedAutomaton, location: number): string | undefined {
  const own = mapAtoms(automaton.final, (atom): Condition =>
    atom.kind !== "at" ? atom : atom.location === location ? TRUE : FALSE,
  );
  const truth = constantTruth(own);
  if (truth !== undefined) return truth ? "" : undefined;
  return `if ${formatCombination(own, (atom) => {
    if (atom.kind !== "top") return atom.kind === "variables" ? termText(atom.test, automaton) : "";
    const stack = spell(atom.stack);
    return atom.name === undefined
      ? `empty ${stack}`
      : `peek ${stack} ${cellText(atom.name, atom.values, automaton)}`;
  })}`;
}

/** Whether `automatonLines` gives a text that reads back. */
export function isPlain(
  { variables = [], transitions }: NestedAutomaton,
  alphabet: Alphabet,
): boolean {
  const hasOneLabel = ({ on }: Transition): boolean => on?.kind !== "or" || "props" in alphabet;
  const computes = ({ use, guard }: Transition): boolean =>
    guard !== undefined || (use?.kind === "push" && Boolean(use.values?.length));
  return variables.length === 0 && transitions.every((one) => hasOneLabel(one) && !computes(one));
}

export function automatonLines(
  automaton: NestedAutomaton,
  name: string,
  alphabet: Alphabet,
): string[] {
  const places = automaton.locations.map((one) => (/^\d+$/.test(one) ? one : spell(one)));
  const finals = new Map<string, string[]>([["", []]]);
  places.forEach((place, at) => {
    const text = finalText(automaton, at);
    if (text !== undefined) finals.set(text, [...(finals.get(text) ?? []), place]);
  });
  const lines = [
    ...automaton.stacks.map((stack) => `stack ${spell(stack)}`),
    `initial ${automaton.initial.map((at) => places[at]).join(", ")}`,
    ...[...finals]
      .filter(([, own]) => own.length > 0 || finals.size === 1)
      .map(([text, own]) => `final ${own.join(", ")} ${text}`.trim()),
    ...automaton.transitions.map((one) =>
      [places[one.from], "->", places[one.to], ...clausesOf(one, automaton, alphabet)].join(" "),
    ),
  ];
  return [`automaton ${spell(name)} {`, ...lines.map((line) => `  ${line}`), "}"];
}

export function drawing(automaton: NestedAutomaton, alphabet: Alphabet): string {
  return dotGraph([
    ...automaton.locations.map((name, at) => {
      const final = finalText(automaton, at);
      return `s${at} [${dotLabel(final ? [name, final] : [name])}, peripheries=${final === undefined ? 1 : 2}]`;
    }),
    ...automaton.initial.flatMap((at) => [`i${at} [shape=point]`, `i${at} -> s${at}`]),
    ...automaton.transitions.map(
      (one) => `s${one.from} -> s${one.to} [${dotLabel(clausesOf(one, automaton, alphabet))}]`,
    ),
  ]);
}
