import { and, getOrCreate, type Meter, not, or } from "@myriad/core";
import type { Direction } from "@myriad/data-words";
import {
  admits,
  type AttributeRule,
  type Axis,
  type Comparison,
  contentAutomaton,
  type ContentState,
  type Dtd,
  type ElementRule,
  type LocationPath,
  type Query,
  type Selection,
  type Step,
} from "@myriad/logics/xml";
import { negated, NO, RANKS, type Wire, YES } from "./circuit.js";
import type { QueryTranslation } from "./from-queries.js";
import { isMark, type Layout } from "./layout.js";

export const attributesOf = ({ elements }: Dtd): AttributeRule[] =>
  elements.flatMap(({ attributes }) => attributes);

export const isReference = ({ type }: AttributeRule): boolean => type.startsWith("IDREF");

/** The elements that can occur, each with its children's automaton. They may need infinite depth. */
function usableElements(
  dtd: Dtd,
  canHaveValue: (rule: AttributeRule) => boolean,
  meter: Meter,
): Map<string, readonly [ElementRule, ContentState]> {
  let rules = dtd.elements.filter(({ attributes }) =>
    attributes.every((rule) => !rule.isRequired || canHaveValue(rule)),
  );
  for (;;) {
    const names = new Set(rules.map(({ name }) => name));
    const starts = new Map<string, ContentState | undefined>();
    const usable = rules.flatMap((rule) => {
      const key = JSON.stringify(rule.content);
      meter.tick(1 + (key.length >> 6));
      const start = getOrCreate(starts, key, () =>
        contentAutomaton(rule.content, (name) => names.has(name), meter),
      );
      return start ? [[rule, start] as const] : [];
    });
    if (usable.length === rules.length) return new Map(usable.map((one) => [one[0].name, one]));
    rules = usable.map(([rule]) => rule);
  }
}

const anyElement = (axis: Axis, ...predicates: Query[]): Step => ({ axis, test: "*", predicates });

const pathTo = (from: LocationPath["from"], steps: Step[], attribute?: string): LocationPath => ({
  kind: "path",
  from,
  steps,
  attribute,
});

/** That IDs differ and references find one, as a query. A chain cannot compare cousins. */
function keyRules({ elements }: Dtd, { slots, isFlat }: Layout): Query | undefined {
  const carriers = (fits: (rule: AttributeRule) => boolean): (readonly [string, Query])[] =>
    slots.flatMap((slot) => {
      const owners = elements
        .filter(({ attributes }) => attributes.some((rule) => rule.name === slot && fits(rule)))
        .map(({ name }) => pathTo("context", [{ ...anyElement("self"), test: name }]));
      return owners.length > 0 ? [[slot, or<Selection>(owners)] as const] : [];
    });
  const [ids, references] = [carriers(({ type }) => type === "ID"), carriers(isReference)];
  if (ids.length === 0) return undefined;
  const isAmongIds = (own: string, from: LocationPath["from"], ...axes: Axis[]): Comparison => {
    const steps = axes.map((axis) => anyElement(axis));
    const parts = ids
      .filter(([name]) => axes.length > 0 || name !== own)
      .map(([name, owners]) => pathTo(from, [...steps, anyElement("self", owners)], name));
    const left = pathTo("context", [], own);
    return { kind: "comparison", operator: "=", left, right: { kind: "union", parts } };
  };
  const beyond: Axis[] = isFlat ? ["following"] : ["following-sibling", "descendant-or-self"];
  const faults = [
    ...ids.map(([name, owners]) => [
      owners,
      or([[], ["descendant" as const], beyond].map((axes) => isAmongIds(name, "context", ...axes))),
    ]),
    ...references.map(([name, owners]) => [
      owners,
      pathTo("context", [], name),
      not(isAmongIds(name, "root", "descendant")),
    ]),
  ];
  return and(faults.map((tests) => not(pathTo("root", [anyElement("descendant", ...tests)]))));
}

/**
 * That the document is valid. An attribute without a slot is taken to be as it should.
 *
 * @param literals All that any part of the claim names. Any other value is spelled as a name.
 */
export function wireOfDtd(
  dtd: Dtd,
  layout: Layout,
  queries: QueryTranslation,
  literals: readonly string[],
): Wire {
  const { circuit, slots } = layout;
  const hasIds = attributesOf(dtd).some(({ type }) => type === "ID");
  const canHaveValue = (rule: AttributeRule): boolean =>
    (hasIds || !isReference(rule)) && (rule.values?.some((value) => admits(rule, value)) ?? true);
  const usable = usableElements(dtd, canHaveValue, circuit.meter);
  const slotRule = (rule: AttributeRule | undefined, slot: number): Wire => {
    const isPresent = circuit.hasValue(layout.value(slot));
    if (rule === undefined || !canHaveValue(rule)) return negated(isPresent);
    const isAmong = (values: readonly string[]): Wire =>
      circuit.or(
        values.map((one) => circuit.compare("equal", layout.value(slot), circuit.literal(one))),
      );
    const fits = rule.values
      ? isAmong(rule.values.filter((value) => admits(rule, value)))
      : circuit.and([
          isPresent,
          negated(isAmong(literals.filter((value) => !admits(rule, value)))),
        ]);
    return rule.isRequired ? fits : circuit.or([negated(isPresent), fits]);
  };
  const lists = new Map<ContentState, Wire>();
  const list = (direction: Direction, state: ContentState): Wire => {
    const to = state.next.length > 0 ? getOrCreate(lists, state, () => circuit.variable()) : NO;
    return layout.atExit(circuit.step(direction, state.mayEnd, RANKS.GREATEST, to));
  };
  const elements = new Map<string, Wire>();
  const element = (name: string): Wire =>
    getOrCreate(elements, name, () => {
      const [{ attributes }, start] = usable.get(name)!;
      const tests = slots.map((own, slot) =>
        isMark(own)
          ? YES
          : layout.at(
              slot,
              slotRule(
                attributes.find((rule) => rule.name === own),
                slot,
              ),
            ),
      );
      return circuit.and([circuit.label(name), ...tests, list("down", start)]);
    });
  const root = dtd.elements[0].name;
  if (!usable.has(root)) return NO;
  const structure = layout.atExit(circuit.step("down", false, RANKS.GREATEST, element(root)));
  for (const [{ next }, variable] of lists)
    circuit.define(
      variable,
      circuit.or(next.map(([name, to]) => circuit.and([element(name), list("right", to)]))),
    );
  const keys = keyRules(dtd, layout);
  if (keys === undefined) return structure;
  const cousins = layout.isFlat ? YES : circuit.unknown("a DTD with `ID` attributes");
  return circuit.and([structure, cousins, queries.condition(keys, true)]);
}
