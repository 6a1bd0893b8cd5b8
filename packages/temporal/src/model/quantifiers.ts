import { type Meter, range } from "@myriad/core";
import { type DataValue, distinctValues, sameValue } from "@myriad/data-words";
import { type Argument, type Formula, partsOf, subformulas, type Term } from "@myriad/logics";
import type { Atom } from "./circuit.js";
import type { Alphabet } from "./claims.js";
import {
  all,
  argumentsOf,
  DATA,
  equality,
  HAS_VALUE,
  isAtom,
  literalsOf,
  mapParts,
  negation,
  some,
  truth,
} from "./formulas.js";
import { has, Values } from "./values.js";

type Binder = Extract<Formula, { readonly variable: string }>;
const ANY: Argument = { kind: "any" };

/** A value that is chosen once for the whole word. Only one that a `freeze` binds can be empty. */
export interface Witness {
  readonly name: string;
  readonly mayBeEmpty: boolean;
}

/** Whether a part stands under an even number of negations, and is needed at one position only. */
interface Place {
  readonly positive: boolean;
  readonly once: boolean;
}

function placeOfPart({ kind }: Formula, index: number, { positive, once }: Place): Place {
  if (kind === "not" || (kind === "implies" && index === 0)) return { positive: !positive, once };
  if (/^[FOGH]$/.test(kind)) return { positive, once: once && positive === /[FO]/.test(kind) };
  if (!/^[UWSZR]$/.test(kind)) return { positive, once };
  return { positive, once: once && (index === 1) === (positive !== (kind === "R")) };
}

const hasBinder = (formula: Formula): boolean =>
  subformulas(formula).some((part) => "variable" in part);

const bothWays = ({ left, right }: { left: Formula; right: Formula }): Formula =>
  all([
    { kind: "implies", left, right },
    { kind: "implies", left: right, right: left },
  ]);

const isVariable = (term: Argument, name: string): boolean =>
  term.kind === "variable" && term.name === name;

const isVacuous = ({ variable, operand }: Binder): boolean =>
  !subformulas(operand).some((part) =>
    argumentsOf(part).some((term) => isVariable(term, variable)),
  );

function substitute(atom: Atom, replace: (term: Argument) => Argument): Formula {
  if (atom.kind === "compare")
    return { ...atom, left: replace(atom.left) as Term, right: replace(atom.right) as Term };
  return atom.arguments === undefined ? atom : { ...atom, arguments: atom.arguments.map(replace) };
}

/** An atom about the variable that has to be true for the body to have the truth `wanted`. */
function guardOf(variable: string, body: Formula, wanted: boolean): Formula | undefined {
  const terms = argumentsOf(body);
  if (terms.some((term) => isVariable(term, variable))) {
    const readsData = body.kind === "compare" && terms.some(({ kind }) => kind === "data");
    if (readsData)
      return body.comparator === (wanted ? "==" : "!=")
        ? equality(DATA, { kind: "variable", name: variable })
        : undefined;
    if (body.kind !== "event" || !wanted) return undefined;
    const position = terms.findIndex((term) => isVariable(term, variable));
    return { ...body, arguments: terms.map((term, at) => (at === position ? term : ANY)) };
  }
  const passes = ["not", "forall", "exists", ...(wanted ? ["and"] : ["or", "implies"])];
  if (!passes.includes(body.kind) || ("variable" in body && body.variable === variable))
    return undefined;
  return partsOf(body)
    .map((part, at) =>
      guardOf(variable, part, placeOfPart(body, at, { positive: wanted, once: true }).positive),
    )
    .find((guard) => guard !== undefined);
}

/** Replaces quantifiers by witnesses where that keeps the meaning, and elsewhere only adds models. */
class Weakening {
  readonly witnesses: Witness[] = [];
  exact = true;

  constructor(
    /** The terms at which a universal quantifier is tried. */
    private readonly instances: readonly Term[],
    private readonly meter: Meter,
  ) {}

  /** A variable that is bound to `ANY` has a value that is not known. */
  apply(formula: Formula, place: Place, bound: ReadonlyMap<string, Argument>): Formula {
    this.meter.tick();
    if (isAtom(formula)) {
      const replace = (term: Argument): Argument =>
        term.kind === "variable" ? bound.get(term.name)! : term;
      const isVague = argumentsOf(formula).some(
        (term) => term.kind === "variable" && replace(term) === ANY,
      );
      const keeps = !isVague || (place.positive && formula.kind === "event");
      return keeps ? substitute(formula, replace) : truth(place.positive);
    }
    if ("variable" in formula) return this.unbind(formula, place, bound);
    if (formula.kind === "iff" && (hasBinder(formula) || [...bound.values()].includes(ANY)))
      return this.apply(bothWays(formula), place, bound);
    return mapParts(formula, (part, at) =>
      this.apply(part, placeOfPart(formula, at, place), bound),
    );
  }

  private unbind(binder: Binder, place: Place, bound: ReadonlyMap<string, Argument>): Formula {
    const { kind, variable, operand } = binder;
    const { positive, once } = place;
    if (isVacuous(binder)) return this.apply(operand, place, bound);
    const body = (term: Argument, where = place): Formula =>
      this.apply(operand, where, new Map(bound).set(variable, term));
    const [both, either] = positive ? [all, some] : [some, all];
    const asked = (test: Formula): Formula => (positive ? test : negation(test));
    const isUniversal = kind === (positive ? "forall" : "exists");
    const guard = isUniversal ? guardOf(variable, operand, !positive) : undefined;
    if (once && (!isUniversal || guard !== undefined)) {
      const name = `${this.witnesses.length}`;
      const witness: Term = { kind: "variable", name };
      this.witnesses.push({ name, mayBeEmpty: kind === "freeze" });
      if (kind === "freeze") {
        const bothEmpty = negation(some([HAS_VALUE, equality(witness, witness)]));
        return both([asked(some([equality(DATA, witness), bothEmpty])), body(witness)]);
      }
      if (guard === undefined) return body(witness);
      const guardAt = (term: Argument): Formula =>
        substitute(guard as Atom, (old) => (old.kind === "variable" ? term : old));
      const applies = guard.kind === "event" ? guardAt(ANY) : HAS_VALUE;
      return either([asked(negation(applies)), both([asked(guardAt(witness)), body(witness)])]);
    }
    this.exact = false;
    const inner = { positive, once: false };
    const instances = (isUniversal || kind === "freeze" ? this.instances : []).map((term) =>
      either([asked(negation(equality(kind === "freeze" ? DATA : term, term))), body(term, inner)]),
    );
    return both([body(ANY, inner), ...instances]);
  }
}

/**
 * A formula without quantifiers, such that each model of the given one satisfies it for some values
 * of the witnesses. It is `exact` if the converse holds too.
 */
export function withWitnesses(
  formula: Formula,
  meter: Meter,
): { formula: Formula; witnesses: readonly Witness[]; exact: boolean } {
  const weaken = (instances: readonly Term[]): ReturnType<typeof withWitnesses> => {
    const weakening = new Weakening(instances, meter);
    const result = weakening.apply(formula, { positive: true, once: true }, new Map());
    return { formula: result, witnesses: weakening.witnesses, exact: weakening.exact };
  };
  const first = weaken([]);
  if (first.exact) return first;
  return weaken([
    ...first.witnesses.map(({ name }): Term => ({ kind: "variable", name })),
    ...distinctValues(literalsOf(formula), "equality").map((value): Term => ({
      kind: "literal",
      value,
    })),
  ]);
}

/** A formula without quantifiers that means the same on words whose values are all in the pool. */
export function overPool(formula: Formula, pool: readonly DataValue[], meter: Meter): Formula {
  const values = new Values(pool);
  const expand = (part: Formula, bound: ReadonlyMap<string, DataValue | null>): Formula => {
    meter.tick();
    if ("variable" in part) {
      if (isVacuous(part)) return expand(part.operand, bound);
      const body = (value: DataValue | null): Formula =>
        expand(part.operand, new Map(bound).set(part.variable, value));
      const held = [...bound.values()].filter((value) => value !== null);
      if (part.kind !== "freeze")
        return (part.kind === "forall" ? all : some)(values.options(held).map(body));
      const cases = pool.map((value) =>
        all([equality(DATA, { kind: "literal", value }), body(value)]),
      );
      return some([all([negation(HAS_VALUE), body(null)]), ...cases]);
    }
    if (!isAtom(part)) return mapParts(part, (inner) => expand(inner, bound));
    const valueOf = (term: Argument): DataValue | null | undefined =>
      term.kind === "variable"
        ? bound.get(term.name)
        : term.kind === "literal"
          ? term.value
          : undefined;
    const known = argumentsOf(part)
      .map(valueOf)
      .filter((value) => value !== undefined);
    const denies = part.kind === "compare" && part.comparator === "!=";
    if (known.includes(null)) return truth(denies);
    if (part.kind === "compare" && known.length === 2)
      return truth(sameValue(known[0]!, known[1]!) !== denies);
    if (known.some((value) => !has(pool, value!))) return truth(denies);
    return substitute(part, (term) =>
      term.kind === "variable" ? { kind: "literal", value: valueOf(term)! } : term,
    );
  };
  return expand(formula, new Map());
}

/**
 * For an `exists … forall …` formula: how many values besides its literals some finite model needs.
 * Every event with another value can be erased, since the formula already holds for values that
 * never occur. Erasing replaces the event by one that the formula cannot see.
 */
export function valuesInSmallModel(formula: Formula, alphabet: Alphabet): number | undefined {
  const events = "events" in alphabet ? alphabet.events : [];
  const arity =
    "props" in alphabet
      ? 1
      : events.reduce((most, event) => Math.max(most, event.parameters.length), 0);
  const mentioned = new Set(subformulas(formula).map((part) => part.kind === "event" && part.name));
  const hasBlank = events.some(
    ({ name, parameters }) => parameters.length === 0 && !mentioned.has(name),
  );
  if ("events" in alphabet && !hasBlank) return undefined;
  let [witnesses, keepsFirst] = [0, false];
  const survivesErasing = (part: Formula): boolean => {
    const terms = argumentsOf(part);
    const readsData = terms.filter(({ kind }) => kind === "data").length;
    if (part.kind === "compare") return readsData === 0 || (readsData === 1 && arity <= 1);
    if (part.kind !== "event" || readsData > 0 || terms.some(({ kind }) => kind === "any"))
      return false;
    return events.every(
      ({ name, parameters }) => name !== part.name || parameters.length <= terms.length,
    );
  };
  const fits = (part: Formula, place: Place, atStart: boolean): boolean => {
    if (part.kind === "freeze" || (isAtom(part) && !survivesErasing(part))) {
      if (!atStart) return false;
      keepsFirst = true;
    } else if ("variable" in part && !isVacuous(part)) {
      const isUniversal = part.kind === (place.positive ? "forall" : "exists");
      if (atStart && guardOf(part.variable, part.operand, part.kind === "exists"))
        keepsFirst = true;
      else if (isUniversal) return fits(part.operand, { ...place, once: false }, atStart);
      else if (place.once) witnesses++;
      else return false;
    } else if (part.kind === "iff" && hasBinder(part)) return fits(bothWays(part), place, atStart);
    const stays = atStart && !/^[A-Z]/.test(part.kind);
    return range(partsOf(part).length).every((at) =>
      fits(partsOf(part)[at], placeOfPart(part, at, place), stays),
    );
  };
  return fits(formula, { positive: true, once: true }, true)
    ? witnesses + (keepsFirst ? arity : 0)
    : undefined;
}
