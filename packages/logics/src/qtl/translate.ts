import { getOrCreate, InputError, type Source, uniqueNamer } from "@myriad/core";
import type { EventAtom, EventType, Formula, Property, Term } from "../ltl/formula.js";
import { asSource } from "../ltl/parse.js";
import { sizeGuard, type Token } from "../tokens.js";
import { type Defined, type Qtl, type QtlFile, readQtl } from "./syntax.js";
import { checkQtl } from "./well-formed.js";

interface Place {
  readonly terms: ReadonlyMap<string, Term>;
  /** The variables in scope, each with the quantifier's or rule's token that binds it. */
  readonly bound: ReadonlyMap<string, Token>;
  /** Whether this is in a rule's body and under no `@`. */
  readonly present: boolean;
}

const variable = (name: string): Term => ({ kind: "variable", name });

/** Whether a formula can have the truth `value` only once an event has shown the variable's value. */
function shows(formula: Formula, name: string, value: boolean): boolean {
  const inner = (part: Formula, truth = value): boolean => shows(part, name, truth);
  const combined = (all: boolean, ...results: boolean[]): boolean =>
    all ? results.includes(true) : !results.includes(false);
  switch (formula.kind) {
    case "event":
      return value && !!formula.arguments?.some((term) => "name" in term && term.name === name);
    case "not":
      return inner(formula.operand, !value);
    case "and":
    case "or":
      return combined(value === (formula.kind === "and"), ...formula.operands.map((f) => inner(f)));
    case "implies":
      return combined(!value, inner(formula.left, !value), inner(formula.right));
    case "forall":
    case "exists":
      return inner(formula.operand);
    case "Y":
    case "O":
    case "H":
      return value === (formula.kind !== "H") && inner(formula.operand);
    case "S":
    case "Z":
      return value && inner(formula.right);
    default:
      return false;
  }
}

/** Expands one property's macros, and spells out "seen" with `O`. */
class Translation {
  /** For each variable, the events that show its values, with every other variable as `_`. */
  private readonly places = new Map<Token, Map<string, (name: string) => EventAtom>>();
  /** Pairs of a rule's argument and its parameter. */
  private readonly passed: [Token, Token][] = [];
  private grow = sizeGuard();

  constructor(
    private readonly property: QtlFile["properties"][number],
    private readonly macros: readonly Defined[],
    private readonly events: readonly EventType[],
  ) {}

  result(): Property {
    // The first pass only finds the places, which the second needs from the start.
    this.pass();
    this.inherit(this.passed);
    this.inherit(this.passed.map(([argument, parameter]) => [parameter, argument]));
    this.grow = sizeGuard();
    return this.pass();
  }

  private inherit(pairs: readonly [heir: Token, donor: Token][]): void {
    for (let rounds = pairs.length; rounds > 0; rounds--) {
      for (const [heir, donor] of pairs) {
        for (const [key, atom] of this.placesOf(donor)) this.placesOf(heir).set(key, atom);
      }
    }
  }

  private pass(): Property {
    const define = ({ parameters, body }: Defined, present: boolean): Formula => {
      const bound = new Map(parameters.map((token) => [token.text, token]));
      const terms = new Map(parameters.map(({ text }) => [text, variable(text)]));
      return this.formula(body, { terms, bound, present });
    };
    return {
      name: this.property.name.text,
      formula: { kind: "G", operand: define(this.property, false) },
      rules: this.property.rules.map((rule) => ({
        name: rule.name.text,
        parameters: rule.parameters.map(({ text }) => text),
        body: define(rule, true),
      })),
    };
  }

  private placesOf(binder: Token): Map<string, (name: string) => EventAtom> {
    return getOrCreate(this.places, binder, () => new Map());
  }

  private seen(name: string, { bound }: Pick<Place, "bound">): Formula {
    const operands = [...this.placesOf(bound.get(name)!).values()].map((atom) => atom(name));
    return { kind: "O", operand: { kind: "or", operands } };
  }

  private formula(qtl: Qtl, place: Place): Formula {
    if (qtl.kind === "truth") return qtl;
    this.grow(this.property.name);
    if ("terms" in qtl) {
      const terms = qtl.terms.map(({ kind, text }): Term =>
        kind === "name" ? place.terms.get(text)! : { kind: "literal", value: text },
      );
      if (qtl.kind === "call") return this.call(qtl.name, terms, place);
      const [left, right] = terms;
      const seen = terms.flatMap((term) => ("name" in term ? [this.seen(term.name, place)] : []));
      const { comparator } = qtl;
      return { kind: "and", operands: [...seen, { kind: "compare", comparator, left, right }] };
    }
    if ("variable" in qtl) {
      const { kind } = qtl;
      const name = uniqueNamer([...place.bound.keys()])(qtl.variable.text);
      const terms = new Map(place.terms).set(qtl.variable.text, variable(name));
      const bound = new Map(place.bound).set(name, qtl.variable);
      let operand = this.formula(qtl.parts[0], { ...place, terms, bound });
      // Remembering every value costs memory, so it is left out where the body implies it.
      if (qtl.seen && !shows(operand, name, kind === "exists")) {
        const left = this.seen(name, { bound });
        operand =
          kind === "exists"
            ? { kind: "and", operands: [left, operand] }
            : { kind: "implies", left, right: operand };
      }
      return { kind, variable: name, operand };
    }
    const { kind, bound } = qtl;
    const inner = kind === "Y" ? { ...place, present: false } : place;
    const operands = qtl.parts.map((part) => this.formula(part, inner));
    if (kind === "and" || kind === "or") return { kind, operands };
    const [left, right] = operands;
    const sides = right === undefined ? { operand: left } : { left, right };
    return { kind, ...sides, ...(bound && { bound }) } as Formula;
  }

  private call(token: Token, terms: readonly Term[], place: Place): Formula {
    const name = token.text;
    const macro = this.macros.find((one) => one.name.text === name);
    if (macro !== undefined) {
      const given = new Map(macro.parameters.map(({ text }, at) => [text, terms[at]]));
      return this.formula(macro.body, { ...place, terms: given });
    }
    const variables = terms.flatMap((term) => ("name" in term ? [term.name] : []));
    const rule = this.property.rules.find((one) => one.name.text === name);
    if (rule !== undefined) {
      if (place.present) throw new InputError(`in a rule, \`${name}\` must be under \`@\``, token);
      if (variables.length < terms.length || terms.length !== rule.parameters.length) {
        throw new InputError(`rule \`${name}\` takes ${rule.parameters.length} variable(s)`, token);
      }
      variables.forEach((one, at) =>
        this.passed.push([place.bound.get(one)!, rule.parameters[at]]),
      );
      return { kind: "rule", name, variables };
    }
    if (!this.events.some((event) => event.name === name)) {
      throw new InputError(`\`${name}\` is a rule of another property`, token);
    }
    for (const shown of variables) {
      const atom = (as: string): EventAtom => ({
        kind: "event",
        name,
        arguments: terms.map((term) =>
          term.kind !== "variable" ? term : term.name === shown ? variable(as) : { kind: "any" },
        ),
      });
      this.placesOf(place.bound.get(shown)!).set(JSON.stringify(atom("")), atom);
    }
    return { kind: "event", name, arguments: terms };
  }
}

/**
 * Parses a specification in QTL, the language of DejaVu. Each property becomes `G φ`.
 *
 * @throws InputError if it is ill-formed.
 */
export function parseQtl(text: string | Source): {
  events: EventType[];
  properties: Property[];
  warnings: string[];
} {
  const file = readQtl(asSource(text));
  const { events, warnings } = checkQtl(file);
  const properties = file.properties.map((property) =>
    new Translation(property, file.macros, events).result(),
  );
  return { events, properties, warnings };
}
