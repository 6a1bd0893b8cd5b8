import { atomsOf, type Combination, type Meter, range, uniqueNamer } from "@myriad/core";
import { type DataValue, neighboursOf, type XmlTree } from "@myriad/data-words";
import {
  admits,
  type Dtd,
  isSelection,
  occurrencesIn,
  type Query,
  type Selection,
} from "@myriad/logics/xml";
import type { EventType } from "@myriad/register-automata/model";
import { Circuit, type Wire } from "./circuit.js";
import type { XmlBehaviour } from "./claims.js";
import { attributesOf, isReference, wireOfDtd } from "./from-dtds.js";
import { isSetOperation, QueryTranslation } from "./from-queries.js";
import { ABSENT, DOCUMENT, isMark, Layout, markName, presentLabel } from "./layout.js";
import { sortsOf } from "./sorts.js";

/** A forest whose nodes may lack some of their values. */
export interface Sketch {
  readonly labels: readonly string[];
  readonly values: readonly (readonly (DataValue | undefined)[])[];
  readonly parents: readonly number[];
}

/** The values of an event are frozen in this register alone, and compared with these literals alone. */
export interface Sort {
  readonly register: number;
  readonly literals: readonly number[];
}

/** New values that are no names: so many for each way to be a token, a list of them, or neither. */
function oddValues(count: number, taken: ReadonlySet<string>): string[] {
  const unique = uniqueNamer(taken);
  return range(count).flatMap(() => ["1", "a a", "1 1", "?"].map((value) => unique(value)));
}

function isNegatedIn(language: Combination<XmlBehaviour>, isNegated = false): boolean {
  if (language.kind === "not") return isNegatedIn(language.operand, !isNegated);
  if ("operands" in language) return language.operands.some((one) => isNegatedIn(one, isNegated));
  return language.kind === "dtd" && isNegated;
}

/** The attributes of a DTD that need a slot besides those that queries name, if it only has to hold. */
function keysIn(dtd: Dtd, named: ReadonlySet<string>): string[] {
  const rules = attributesOf(dtd);
  const references = rules.filter(
    (rule) => isReference(rule) && (rule.isRequired || named.has(rule.name)),
  );
  const ids = references.length > 0 ? rules.filter(({ type }) => type === "ID") : [];
  return [...references, ...ids].map(({ name }) => name);
}

/** A claim about documents as a circuit on data trees, and the way back from such a tree. */
export class DocumentEncoding {
  readonly layout: Layout;
  readonly root: Wire;
  readonly events: readonly EventType[];
  /** For the event of each sort: its register, and the literals that matter to it. */
  readonly sorts = new Map<EventType, Sort>();
  /** The one DTD whose other attributes are filled in afterwards. */
  private readonly filler: Dtd | undefined;
  private readonly literals: readonly string[];

  constructor(language: Combination<XmlBehaviour>, isFlat: boolean, meter: Meter) {
    const behaviours = atomsOf<XmlBehaviour>(language);
    const queries = behaviours.flatMap((one): Query[] => (one.kind === "xpath" ? [one.query] : []));
    const dtds = [...new Set(behaviours.flatMap((one) => (one.kind === "dtd" ? [one.dtd] : [])))];
    const parts = queries.flatMap(occurrencesIn).map(({ part }) => part);
    const paths = parts.filter((part) => part.kind === "path");
    const rules = dtds.flatMap(attributesOf);

    const attributes = new Set(paths.flatMap(({ attribute }) => attribute ?? []));
    this.filler = dtds.length === 1 && !isNegatedIn(language) ? dtds[0] : undefined;
    const comparesDtds = dtds.length > 0 && this.filler === undefined;
    const more = this.filler ? keysIn(this.filler, attributes) : rules.map(({ name }) => name);
    for (const name of more) attributes.add(name);
    if (comparesDtds) attributes.add(uniqueNamer(attributes)("other"));

    const operations = (isFlat ? [] : queries.flatMap((query) => atomsOf(query))).filter(
      (atom): atom is Selection => isSelection(atom) && isSetOperation(atom),
    );
    const marks = new Map(operations.map((one, at) => [one, attributes.size + at]));
    const circuit = new Circuit(meter);
    const slots = [...attributes, ...operations.map((_, at) => markName(at))];
    const sorts = sortsOf(slots, parts, dtds);
    const named = new Set(sorts.literals.flatMap((own) => [...own]));
    const hasTokens = rules.some(({ type, values }) => type !== "CDATA" && !values);
    const odd = comparesDtds && hasTokens ? oddValues(dtds.length, named) : [];
    this.literals = [...named, ...odd];
    const layout = (this.layout = new Layout(circuit, slots, sorts.ofSlots, isFlat));
    const translation = new QueryTranslation(layout, marks);
    const valid = new Map(
      dtds.map((dtd) => [dtd, wireOfDtd(dtd, layout, translation, this.literals)]),
    );
    const whole = circuit.combination<XmlBehaviour>(language, (one, isPositive) =>
      one.kind === "dtd" ? valid.get(one.dtd)! : translation.condition(one.query, true, isPositive),
    );
    this.root = circuit.and([layout.wellFormed(), whole]);

    const names = new Set([
      ...dtds.flatMap(({ elements }) => elements.map(({ name }) => name)),
      ...paths.flatMap(({ steps }) => steps.flatMap(({ test }) => (/[*(]/.test(test) ? [] : test))),
    ]);
    for (const [register, own] of isFlat ? [] : sorts.literals.entries()) {
      const literals = [...own, ...odd].map((value) => circuit.literal(value).index);
      this.sorts.set(
        { name: presentLabel(register), parameters: ["value"] },
        { register, literals },
      );
    }
    const bare = [uniqueNamer(names)("other"), ...names, DOCUMENT, ...(isFlat ? [] : [ABSENT])];
    this.events = [...bare.map((name) => ({ name, parameters: [] })), ...this.sorts.keys()];
  }

  /** The document of a tree. Of one that was cut short, the elements that are whole, if any are. */
  decode(sketch: Sketch): XmlTree | undefined {
    const { labels, values, parents } = this.layout.isFlat ? sketch : this.flattened(sketch);
    if (labels.length < 2) return undefined;
    const taken = new Set(this.literals);
    const spellings = new Map<DataValue, string>();
    let last = 0;
    const unused = (): string => {
      while (taken.has(`v${++last}`));
      return `v${last}`;
    };
    const spell = (value: DataValue): string => {
      if (typeof value !== "string" && !spellings.has(value)) spellings.set(value, unused());
      return spellings.get(value) ?? (value as string);
    };
    const { slots } = this.layout;
    const rules = new Map(this.filler?.elements.map(({ name, attributes }) => [name, attributes]));
    const attributes = labels.slice(1).map((label, at) => {
      const read = slots.flatMap((name, slot) => {
        const value = values[at + 1][slot];
        return value === undefined || isMark(name) ? [] : [[name, spell(value)]];
      });
      const filled = (rules.get(label) ?? [])
        .filter(({ name, isRequired }) => isRequired && !slots.includes(name))
        .map((rule) => [
          rule.name,
          rule.byDefault ?? rule.values?.find((value) => admits(rule, value)) ?? unused(),
        ]);
      return Object.fromEntries([...read, ...filled]) as Record<string, string>;
    });
    return { names: labels.slice(1), attributes, parents: parents.slice(1).map((one) => one - 1) };
  }

  private flattened(chain: Sketch): Sketch {
    const { down, right } = neighboursOf(chain.parents);
    const flat = {
      labels: [] as string[],
      values: [] as Sketch["values"][0][],
      parents: [] as number[],
    };
    const waiting = [[0, -1]];
    for (let next; (next = waiting.pop());) {
      const [start, parent] = next;
      let exit = start;
      const values = this.layout.slots.map(() => chain.values[(exit = right[exit] ?? -1)]?.[0]);
      if (exit < 0) continue;
      const own = flat.labels.push(chain.labels[start]) - 1;
      flat.values.push(values);
      flat.parents.push(parent);
      waiting.push([right[exit], parent], [down[exit], own]);
    }
    return flat;
  }
}
