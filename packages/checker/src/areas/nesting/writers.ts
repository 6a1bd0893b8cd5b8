import { atomsOf, getOrCreate, InputError, mapAtoms, type Meter, uniqueNamer } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import { formatFormula, subformulas } from "@myriad/logics";
import {
  type Definition,
  formatMso,
  type Formula,
  subformulas as msoParts,
} from "@myriad/logics/mso";
import {
  type Expression,
  formatExpression,
  operandsOf,
  subexpressions,
  toExpression,
} from "@myriad/logics/nested";
import type { Alphabet, Language } from "@myriad/tree-automata/nested/model";
import type { Writer } from "../../area.js";
import type { Behaviours, Model } from "../../problem.js";
import type { MsoModel } from "../symbolic/model.js";
import { automatonLines, drawing, isPlain } from "./automaton-text.js";
import { formulaOf } from "./constructions.js";
import { isCausalOrder, isOwn, isReadable, languageOf, type NestedLtlModel } from "./model.js";

const list = (names: readonly string[]): string => names.map((name) => formatName(name)).join(", ");
const head = (name: string, parameters: readonly string[]): string =>
  formatName(name) + (parameters.length > 0 ? `(${list(parameters)})` : "");

function headerOf({ events, props }: Model, { nestings, threads = [] }: Alphabet): string[] {
  return [
    props
      ? `props ${list(props)}`
      : `events ${events.map(({ name, parameters }) => head(name, parameters)).join(", ")}`,
    ...nestings.map(
      ({ name, calls, returns }) =>
        `nesting ${formatName(name)}: ${list(calls)} -> ${list(returns)}`,
    ),
    ...threads.map(({ name, events: own }) => `thread ${formatName(name)}: ${list(own)}`),
    "",
  ];
}

function msoText(formula: Formula): string {
  return formatMso(formula, () => {
    throw new InputError("a formula about nested words is not written if it has a `predicate`");
  });
}

/** The lines for the definitions that some formulas call, each after those that it calls. */
function definitionLines(formulas: readonly Formula[], written = new Set<Definition>()): string[] {
  return formulas.flatMap((formula) =>
    [...msoParts(formula)].flatMap((part) => {
      if (part.kind !== "call" || written.has(part.definition)) return [];
      const { name, parameters, body } = part.definition;
      written.add(part.definition);
      if (isCausalOrder(part.definition)) return [];
      return [
        ...definitionLines([body], written),
        `mso ${head(name, parameters)} = ${msoText(body)}`,
      ];
    }),
  );
}

/** A part that is used twice gets a name of its own. */
function expressionLines(
  whole: Expression<Language>,
  name: string,
  model: Model,
  alphabet: Alphabet,
  meter: Meter,
): string[] {
  const translated = new Map<Expression<Language>, Expression>();
  const plain = (expression: Expression<Language>): Expression =>
    getOrCreate(translated, expression, () =>
      mapAtoms(expression, (atom): Expression => {
        meter.tick();
        if (atom.kind === "star") return { ...atom, body: plain(atom.body) };
        if ("left" in atom) return { ...atom, left: plain(atom.left), right: plain(atom.right) };
        if (atom.kind !== "other") return atom;
        if (!("events" in alphabet))
          throw new InputError("with `props`, a formula is not written as an expression");
        return toExpression(
          formulaOf(atom.words),
          alphabet.events.map((event) => event.name),
          alphabet,
          meter,
        );
      }),
    );
  const root = plain(whole);
  const uses = new Map<Expression, number>();
  for (const part of [...subexpressions(root)].flatMap(operandsOf))
    uses.set(part, (uses.get(part) ?? 0) + 1);
  const unique = uniqueNamer([name, ...(model.props ?? model.events.map((event) => event.name))]);
  const names = new Map<Expression, string | undefined>();
  const lines: string[] = [];
  const nameOf = (part: Expression): string | undefined => {
    if (uses.get(part)! < 2 || operandsOf(part).length === 0) return undefined;
    return getOrCreate(names, part, () => {
      const text = formatExpression(part, nameOf);
      const own = unique(`e${lines.length + 1}`);
      return (lines.push(`expression ${own} = ${text}`), own);
    });
  };
  const last = `expression ${formatName(name)} = ${formatExpression(root, nameOf)}`;
  return [...lines, last];
}

function formulaLines(model: Model, name: string): string[] {
  if (model.kind === "mso") {
    const { parameters, body } = (model as MsoModel).definition;
    return [...definitionLines([body]), `mso ${head(name, parameters)} = ${msoText(body)}`];
  }
  const { formula, definition } = model as NestedLtlModel;
  const modalities = [
    ...new Set(
      subformulas(formula).flatMap((part) => (part.kind === "modality" ? [part.modality] : [])),
    ),
  ];
  return [
    ...definitionLines(modalities.map(({ body }) => body)),
    ...modalities.map(
      (one) =>
        `modality ${head(one.name, one.sets)} at ${formatName(one.position)} = ${msoText(one.body)}`,
    ),
    `ltl ${head(name, definition.parameters)} = ${formatFormula(formula)}`,
  ];
}

/** What has no text of its own becomes a deterministic automaton with the same finite words. */
function write(
  format: string,
  subject: Behaviours,
  name: string,
  meter: Meter,
): string | Promise<string> | undefined {
  const models = atomsOf(subject);
  const model = models.find(isOwn);
  if (model === undefined || !models.every(isReadable)) return undefined;
  const alphabet = model.nestedAlphabet();
  const text = (lines: readonly string[]): string =>
    `${[...headerOf(model, alphabet), ...lines].join("\n")}\n`;
  if (format === "myr" && subject === model && model.kind !== "nested")
    return text(formulaLines(model, name));
  const language = languageOf(subject);
  if (format === "myr" && language.kind === "expression")
    return text(expressionLines(language.expression, name, model, alphabet, meter));
  if (language.kind === "automaton" && format === "dot")
    return drawing(language.automaton, alphabet);
  if (language.kind === "automaton" && isPlain(language.automaton, alphabet))
    return text(automatonLines(language.automaton, name, alphabet));
  return import("@myriad/tree-automata/nested").then(({ determinize }) => {
    const automaton = determinize(language, alphabet, meter);
    return format === "dot"
      ? drawing(automaton, alphabet)
      : text(automatonLines(automaton, name, alphabet));
  });
}

export const WRITERS: readonly Writer[] = ["myr", "dot"].map((format) => ({
  format,
  write: (subject, name, meter) => write(format, subject, name, meter),
}));
