import {
  atomsOf,
  clausesOf,
  constantTruth,
  dotGraph,
  dotLabel,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  not,
  range,
  TRUE,
  and,
  uniqueNamer,
} from "@myriad/core";
import { formatName } from "@myriad/data-words";
import {
  type Definition,
  formatCombination,
  formatMso,
  formatPredicate,
  type Formula,
  type Predicate,
  subformulas,
} from "@myriad/logics/mso";
import {
  allAtoms,
  type Alphabet,
  type Guard,
  type GuardAtom,
  type Slot,
  type SymbolicAutomaton,
  type ValueDomain,
} from "@myriad/tree-automata/model";
import type { Writer } from "../../area.js";
import type { Behaviours } from "../../problem.js";
import { alphabetOf, isOwn, isViewable, type MsoModel, viewOf } from "./model.js";

type Automaton = SymbolicAutomaton<Predicate>;

const KEYWORDS = new Set(["on", "if", "do", "for", "true", "false"]);
const spell = (name: string): string => formatName(name, KEYWORDS);

/** A pattern that fixes which values a letter has, and perhaps its event. */
interface Shape {
  readonly event?: string;
  readonly slots: readonly Slot[];
  readonly items: string;
}

function shapesOf(alphabet: Alphabet, tapes: readonly string[] = []): Shape[] {
  const numbered = (arity: number): Shape => ({
    slots: range(arity),
    items: `(${range(arity)
      .map((at) => `v${at + 1}`)
      .join(", ")})`,
  });
  if (alphabet.kind === "props") return [numbered(0), numbered(1)];
  if (alphabet.kind === "events")
    return alphabet.events.map(({ name, arity }) => ({ ...numbered(arity), event: name }));
  const subsets = tapes.reduce(
    (sets: string[][], tape) => sets.flatMap((set) => [[...set, tape], set]),
    [[]],
  );
  return subsets.slice(0, -1).map((slots) => ({
    slots,
    items: `(${tapes.map((tape) => (slots.includes(tape) ? `v${slots.indexOf(tape) + 1}` : "#")).join(", ")})`,
  }));
}

/** What follows `on`, for each of the lines that together read a guard's letters. */
function readingsOf(
  guard: Guard<Predicate>,
  shapes: readonly Shape[],
  alphabet: Alphabet,
  meter: Meter,
): string[] {
  return shapes.flatMap(({ event, slots, items }) => {
    meter.tick();
    const own = mapAtoms(guard, (atom): Guard<Predicate> => {
      if (atom.kind === "label")
        return event === undefined ? atom : atom.name === event ? TRUE : FALSE;
      if (atom.kind === "has") return slots.includes(atom.slot) ? TRUE : FALSE;
      return atom.slots.every((slot) => slots.includes(slot)) ? atom : FALSE;
    });
    const text = (part: Guard<Predicate>): string =>
      formatCombination(part, (atom) => {
        if (atom.kind !== "test") return atom.kind === "label" ? spell(atom.name) : "";
        return formatPredicate(
          atom.predicate,
          atom.slots.map((slot) => `v${slots.indexOf(slot) + 1}`),
        );
      });
    const line = (head: string, tests: Guard<Predicate>): string =>
      constantTruth(tests) ? head : `${head} if ${text(tests)}`;
    if (constantTruth(own) === false) return [];
    if (alphabet.kind !== "props")
      return [
        line(event === undefined ? items : spell(event) + (slots.length > 0 ? items : ""), own),
      ];
    return clausesOf(own, meter).map(({ positive, negative }) => {
      const only = (kind: string): Guard<Predicate> =>
        and<GuardAtom<Predicate>>([
          ...positive.filter((atom) => atom.kind === kind),
          ...negative.filter((atom) => atom.kind === kind).map(not),
        ]);
      return line(`{${text(only("label"))}}${items}`, only("test"));
    });
  });
}

function headerOf(alphabet: Alphabet, domain: ValueDomain): string[] {
  const { low, high } = domain.kind === "integers" ? domain : {};
  const data = high !== undefined ? `${low}..${high}` : low === 0 ? "naturals" : domain.kind;
  if (alphabet.kind === "props")
    return [`data ${data}`, `props ${alphabet.props.map(spell).join(", ")}`];
  const events =
    alphabet.kind === "events"
      ? shapesOf(alphabet).map(
          ({ event, slots, items }) => spell(event!) + (slots.length > 0 ? items : ""),
        )
      : [];
  return [`data ${data}`, ...(events.length > 0 ? [`events ${events.join(", ")}`] : [])];
}

function automatonLines(
  automaton: Automaton,
  name: string,
  alphabet: Alphabet,
  meter: Meter,
): string[] {
  const { locations, initial, final, muller, tapes, transitions } = automaton;
  const listed = (some: readonly number[]): string =>
    some.map((at) => spell(locations[at])).join(", ");
  const shapes = shapesOf(alphabet, tapes);
  const lines = [
    ...(tapes ? [`tapes ${tapes.map(spell).join(", ")}`] : []),
    `initial ${listed(initial)}`,
    muller
      ? `muller ${muller.map((set) => `{${listed(set)}}`).join(", ")}`
      : `final ${listed(final)}`,
    ...transitions.flatMap(({ from, to, guard }) => {
      const arrow = `${listed([from])} -> ${listed([to])}`;
      return guard
        ? readingsOf(guard, shapes, alphabet, meter).map((reading) => `${arrow} on ${reading}`)
        : arrow;
    }),
  ];
  return [`automaton ${spell(name)} {`, ...lines.map((line) => `  ${line}`.trimEnd()), "}"];
}

function formulaLines(whole: Definition): string[] {
  const lines: string[] = [];
  const written = new Set<Definition>();
  const predicates = new Map<string, string>();
  const unique = uniqueNamer([
    whole.name,
    ...[...subformulas(whole.body)].flatMap((part) =>
      part.kind === "call" ? part.definition.name : part.kind === "label" ? part.name : [],
    ),
  ]);
  const nameOf = (predicate: Predicate): string => {
    const values = predicate.parameters.map((_, at) => `v${at + 1}`);
    const rest = `(${values.join(", ")}) = ${formatPredicate(predicate, values)}`;
    return getOrCreate(predicates, rest, () => {
      const name = unique("test");
      lines.push(`predicate ${name}${rest}`);
      return name;
    });
  };
  const write = (definition: Definition): void => {
    if (written.size === written.add(definition).size) return;
    const { name, parameters, body } = definition;
    for (const part of subformulas(body)) if (part.kind === "call") write(part.definition);
    lines.push(
      `mso ${spell(name)}${parameters.length > 0 ? `(${parameters.map(spell).join(", ")})` : ""} = ${formatMso(body, nameOf)}`,
    );
  };
  write(whole);
  return lines;
}

function drawing(
  { locations, initial, final, muller, tapes, transitions }: Automaton,
  alphabet: Alphabet,
  meter: Meter,
): string {
  const shapes = shapesOf(alphabet, tapes);
  const sets = muller?.map((set) => `{${set.map((at) => locations[at]).join(", ")}}`);
  return dotGraph([
    ...(sets ? [dotLabel([`muller ${sets.join(", ")}`])] : []),
    ...locations.map(
      (name, at) => `s${at} [${dotLabel([name])}, peripheries=${final.includes(at) ? 2 : 1}]`,
    ),
    ...initial.flatMap((at) => [`i${at} [shape=point]`, `i${at} -> s${at}`]),
    ...transitions.map(
      ({ from, to, guard }) =>
        `s${from} -> s${to} [${dotLabel(guard ? readingsOf(guard, shapes, alphabet, meter) : [])}]`,
    ),
  ]);
}

/** A construction is carried out for finite words, unless it has `omega` or `muller` within. */
async function written(
  format: string,
  subject: Behaviours,
  name: string,
  meter: Meter,
): Promise<string> {
  const [{ events, props }] = atomsOf(subject);
  const text = (alphabet: Alphabet, domain: ValueDomain, lines: readonly string[]): string =>
    `${[...headerOf(alphabet, domain), "", ...lines].join("\n")}\n`;
  const { language, domain } = viewOf(subject);
  const alphabet = alphabetOf(language, events, props);
  const { buildAutomaton, buildFormula, standardTheory } =
    await import("@myriad/tree-automata/symbolic");
  const isInfinite = [...allAtoms(language)].some(
    (atom) => atom.kind === "omega" || (atom.kind === "automaton" && atom.automaton.muller),
  );
  const on = isInfinite ? "infinite words" : "finite words";
  const theory = standardTheory(domain);
  if (format === "myr" && (subject.kind === "mso" || language.kind === "toFormula")) {
    const body: Formula =
      "source" in language
        ? buildFormula({ language: language.source, alphabet, on }, theory, meter)
        : (subject as MsoModel).definition.body;
    return text(alphabet, domain, formulaLines({ name, parameters: [], body }));
  }
  // The language has no words for parity acceptance, so a result that has it becomes a Büchi automaton.
  let automaton =
    language.kind === "automaton"
      ? language.automaton
      : buildAutomaton({ language, alphabet, on }, theory, meter);
  if (automaton.parity)
    automaton = buildAutomaton(
      { language: { kind: "automaton", automaton }, alphabet, on },
      theory,
      meter,
    );
  return format === "dot"
    ? drawing(automaton, alphabet, meter)
    : text(alphabet, domain, automatonLines(automaton, name, alphabet, meter));
}

export const WRITERS: readonly Writer[] = ["myr", "dot"].map((format) => ({
  format,
  write: (subject, name, meter) =>
    isViewable(subject) && isOwn(subject) ? written(format, subject, name, meter) : undefined,
}));
