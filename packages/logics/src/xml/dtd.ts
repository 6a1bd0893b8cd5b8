import { type Budget, getOrCreate, Meter } from "@myriad/core";
import { attributeOf, neighboursOf, type XmlTree } from "@myriad/data-words";
import { NAME, NAME_TOKEN } from "./names.js";

/** A regular expression over the names of children. Text is ignored, so `EMPTY` is an empty sequence. */
export type Content =
  | { readonly kind: "element"; readonly name: string }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Content[] }
  | { readonly kind: "?" | "*" | "+"; readonly part: Content };

export interface AttributeRule {
  readonly name: string;
  /** An enumeration is an "NMTOKEN" with `values`. */
  readonly type: "CDATA" | "ID" | "IDREF" | "IDREFS" | "NMTOKEN" | "NMTOKENS";
  /** If present, the only values. */
  readonly values?: readonly string[];
  /** False for `#IMPLIED` alone, since defaults are filled in. */
  readonly isRequired: boolean;
  readonly byDefault?: string;
}

export interface ElementRule {
  readonly name: string;
  readonly content: Content;
  readonly attributes: readonly AttributeRule[];
}

/** The first element is the root. */
export interface Dtd {
  readonly elements: readonly ElementRule[];
}

/** What may come next among the children. Each state can reach one that `mayEnd`. */
export interface ContentState {
  readonly mayEnd: boolean;
  readonly next: readonly (readonly [name: string, state: ContentState])[];
}

/**
 * The first state of an automaton for a content model, or `undefined` if no list fits it.
 *
 * @param exists Whether an element may be used.
 */
export function contentAutomaton(
  content: Content,
  exists: (name: string) => boolean,
  meter: Meter,
): ContentState | undefined {
  type Point = { readonly name?: string; readonly after: Point[] };
  const end: Point = { after: [] };
  const before = (part: Content, rest: Point | undefined): Point | undefined => {
    meter.tick();
    if (rest === undefined) return undefined;
    if (part.kind === "element")
      return exists(part.name) ? { name: part.name, after: [rest] } : undefined;
    if ("parts" in part) {
      if (part.kind === "sequence")
        return part.parts.reduceRight<Point | undefined>((next, one) => before(one, next), rest);
      const after = part.parts.flatMap((one) => before(one, rest) ?? []);
      return after.length > 0 ? { after } : undefined;
    }
    const choice: Point = { after: [rest] };
    const once = before(part.part, part.kind === "?" ? rest : choice);
    if (once) choice.after.push(once);
    return part.kind === "+" ? once : choice;
  };
  const start = before(content, end);
  const states = new Map<Point, { mayEnd: boolean; next: [string, ContentState][] }>();
  const stateOf = (point: Point): ContentState =>
    getOrCreate(states, point, () => ({ mayEnd: false, next: [] }));
  const first = start && stateOf(start);
  for (const [point, state] of states) {
    const near = new Set([point]);
    for (const one of near) {
      meter.tick();
      if (one.name !== undefined) state.next.push([one.name, stateOf(one.after[0])]);
      else for (const other of one.after) near.add(other);
    }
    state.mayEnd = near.has(end);
  }
  return first;
}

let spellings: Record<AttributeRule["type"], RegExp | undefined> | undefined;

/** Whether an attribute may have a value, as far as that value alone tells. */
export function admits({ type, values }: AttributeRule, value: string): boolean {
  const whole = (pattern: string, isList = false): RegExp =>
    new RegExp(isList ? `^${pattern}(?: ${pattern})*$` : `^${pattern}$`, "u");
  spellings ??= {
    CDATA: undefined,
    ID: whole(NAME),
    IDREF: whole(NAME),
    IDREFS: whole(NAME, true),
    NMTOKEN: whole(NAME_TOKEN),
    NMTOKENS: whole(NAME_TOKEN, true),
  };
  return (values?.includes(value) ?? true) && (spellings[type]?.test(value) ?? true);
}

export const normalized = (type: AttributeRule["type"], value: string): string =>
  type === "CDATA" ? value : value.split(" ").filter(Boolean).join(" ");

const rulesOf = ({ elements }: Dtd): Map<string, ElementRule> =>
  new Map(elements.map((rule) => [rule.name, rule]));

/** The document as a validating parser reports it: with defaults, and without spare blanks in tokens. */
export function withDefaults(document: XmlTree, dtd: Dtd): XmlTree {
  const rules = rulesOf(dtd);
  const attributes = document.attributes.map((written, element) => {
    const filled = new Map(Object.entries(written));
    for (const { name, type, byDefault } of rules.get(document.names[element])?.attributes ?? []) {
      const value = filled.get(name) ?? byDefault;
      if (value !== undefined) filled.set(name, normalized(type, value));
    }
    return Object.fromEntries(filled);
  });
  return { ...document, attributes };
}

/** Why a document is not valid, and at which element. */
export interface Violation {
  readonly element: number;
  readonly reason: string;
}

function attributeFault(rule: ElementRule, document: XmlTree, element: number): string | undefined {
  const stray = Object.keys(document.attributes[element]).find(
    (name) => !rule.attributes.some((one) => one.name === name),
  );
  if (stray !== undefined) return `has the undeclared attribute \`${stray}\``;
  for (const one of rule.attributes) {
    const value = attributeOf(document, element, one.name);
    if (value === undefined && one.isRequired) return `lacks the attribute \`${one.name}\``;
    if (value !== undefined && !admits(one, value))
      return `cannot have ${one.name}=${JSON.stringify(value)}`;
  }
  return undefined;
}

function keyFault(rules: Map<string, ElementRule>, document: XmlTree): Violation | undefined {
  const ids = new Set<string>();
  const references: [number, string][] = [];
  for (const [element, elementName] of document.names.entries()) {
    for (const { name, type } of rules.get(elementName)!.attributes) {
      const value = attributeOf(document, element, name);
      if (value === undefined || !type.startsWith("ID")) continue;
      if (type !== "ID") for (const id of value.split(" ")) references.push([element, id]);
      else if (ids.size === ids.add(value).size)
        return { element, reason: `repeats the ID "${value}"` };
    }
  }
  const [element, id] = references.find(([, one]) => !ids.has(one)) ?? [];
  return element === undefined ? element : { element, reason: `refers to the unknown ID "${id}"` };
}

/** The first fault of a document whose defaults have been filled in, or `undefined` if it is valid. */
export function violationOf(
  dtd: Dtd,
  document: XmlTree,
  budget?: Budget | Meter,
): Violation | undefined {
  const meter = Meter.of(budget);
  const { names } = document;
  const rules = rulesOf(dtd);
  const { down, right } = neighboursOf(document.parents);
  const starts = new Map<ElementRule, ContentState>();
  const root = dtd.elements[0].name;
  if (names[0] !== root) return { element: 0, reason: `is the root, and not <${root}>` };
  for (const [element, name] of names.entries()) {
    const rule = rules.get(name);
    if (rule === undefined) return { element, reason: "is not declared" };
    const reason = attributeFault(rule, document, element);
    if (reason !== undefined) return { element, reason };
    let states = [
      getOrCreate(starts, rule, () => contentAutomaton(rule.content, () => true, meter)!),
    ];
    for (let child = down[element]; child >= 0; child = right[child]) {
      const steps = states.flatMap(({ next }) => next);
      meter.tick(1 + (steps.length >> 3));
      states = [...new Set(steps.flatMap(([read, to]) => (read === names[child] ? [to] : [])))];
      if (states.length === 0) return { element: child, reason: `may not stand here in <${name}>` };
    }
    if (!states.some(({ mayEnd }) => mayEnd)) return { element, reason: "lacks a child" };
  }
  return keyFault(rules, document);
}
