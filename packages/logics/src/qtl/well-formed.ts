import { InputError, unknownName } from "@myriad/core";
import type { EventType } from "../ltl/formula.js";
import type { Token } from "../tokens.js";
import type { Defined, Qtl, QtlFile, Signature } from "./syntax.js";

function refuseRepeats(names: readonly Token[], complaint: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.text)) throw new InputError(`\`${name.text}\` ${complaint}`, name);
    seen.add(name.text);
  }
}

const MAX_MACRO_DEPTH = 100;

function refuseRecursion(
  name: Token,
  calls: ReadonlyMap<string, readonly Token[]>,
  callers: readonly string[],
  finished: Set<string>,
): void {
  if (finished.has(name.text)) return;
  if (callers.includes(name.text))
    throw new InputError(`macro \`${name.text}\` is recursive`, name);
  if (callers.length > MAX_MACRO_DEPTH)
    throw new InputError(`macros nest more than ${MAX_MACRO_DEPTH} deep`, name);
  for (const callee of calls.get(name.text) ?? [])
    refuseRecursion(callee, calls, [...callers, name.text], finished);
  finished.add(name.text);
}

const namesOf = (signatures: readonly Signature[]): Token[] => signatures.map(({ name }) => name);

/**
 * Refuses an ill-formed file, except for what shows only when macros are expanded.
 * Returns its events, declared or else used, and the warnings about unused definitions.
 */
export function checkQtl({ events, macros, properties }: QtlFile): {
  events: EventType[];
  warnings: string[];
} {
  const global = new Map([...events, ...macros].map((one) => [one.name.text, one]));
  const inferred = new Map<string, Signature>();
  const used = new Set<string>();
  const allRules = properties.flatMap(({ rules }) => rules);

  const calls = new Map<string, Token[]>();

  function checkDefinition(definition: Defined, rules: readonly Defined[]): void {
    const { name: own, parameters, body } = definition;
    const called: Token[] = [];
    if (macros.includes(definition)) calls.set(own.text, called);
    const unused = new Set(parameters);
    const visit = (formula: Qtl, scope: readonly Token[]): void => {
      for (const term of "terms" in formula ? formula.terms : []) {
        if (term.kind !== "name") continue;
        const binder = scope.find(({ text }) => text === term.text);
        if (binder === undefined) throw new InputError(`variable \`${term.text}\` is free`, term);
        unused.delete(binder);
      }
      if (formula.kind === "call") {
        called.push(formula.name);
        checkCall(formula.name, formula.terms, rules);
      } else if ("variable" in formula) {
        const inner = [...scope, formula.variable];
        refuseRepeats(inner, "hides an outer variable");
        unused.add(formula.variable);
        visit(formula.parts[0], inner);
      } else if ("parts" in formula) formula.parts.forEach((part) => visit(part, scope));
    };
    visit(body, parameters);
    for (const name of unused) throw new InputError(`variable \`${name.text}\` is unused`, name);
  }

  function checkCall(name: Token, terms: readonly Token[], rules: readonly Defined[]): void {
    const { text } = name;
    used.add(text);
    const candidates = rules.filter((rule) => rule.name.text === text);
    const rule = candidates.find((one) => one.parameters.length === terms.length) ?? candidates[0];
    const signature = rule ?? global.get(text) ?? inferred.get(text);
    if (signature === undefined) {
      if (events.length > 0) throw unknownName("event", text, global.keys(), name);
      inferred.set(text, { name, parameters: terms });
    } else if (signature.parameters.length !== terms.length) {
      const counts = `${terms.length} argument(s) here, but ${signature.parameters.length} elsewhere`;
      throw new InputError(`\`${text}\` has ${counts}`, name);
    }
  }

  refuseRepeats(namesOf(properties), "is defined twice");
  refuseRepeats(namesOf([...events, ...macros]), "is defined twice");
  for (const { parameters } of [...events, ...macros, ...allRules]) {
    refuseRepeats(parameters, "is a parameter twice");
  }
  // A macro may use the rules of the property that calls it.
  for (const macro of macros) checkDefinition(macro, allRules);
  const finished = new Set<string>();
  for (const { name } of macros) refuseRecursion(name, calls, [], finished);
  for (const property of properties) {
    const { rules } = property;
    refuseRepeats(namesOf([...events, ...macros, ...rules]), "is defined twice");
    for (const definition of [property, ...rules]) checkDefinition(definition, rules);
  }
  return {
    events: [...events, ...inferred.values()].map(({ name, parameters }) => ({
      name: name.text,
      parameters: parameters.map(({ text }) => text),
    })),
    warnings: [...global]
      .filter(([name]) => !used.has(name))
      .map(([name, one]) => `${"body" in one ? "macro" : "event"} \`${name}\` is never used`),
  };
}
