import {
  abs,
  and,
  atomsOf,
  constantTruth,
  getOrCreate,
  Interner,
  mapAtoms,
  type Meter,
  not,
  Rational,
} from "@myriad/core";
import {
  type DataValue,
  dataValue,
  distinctValues,
  formatValue,
  toRational,
  unusedValues,
} from "@myriad/data-words";
import {
  type Constraint,
  type ConstraintAtom,
  evaluatePredicate,
  type Predicate,
  SAME_VALUE,
  subconstraints,
  type Term,
} from "@myriad/logics/mso";
import { isInDomain, type ValueDomain } from "../model/domain.js";
import { eliminate } from "./elimination.js";
import { instantiate, type Linear, type LinearAtom, variableSum } from "./linear.js";
import { eliminateSets } from "./sets.js";
import { solve } from "./solving.js";
import type { Literal, Solution, Test, Theory } from "./theory.js";
import { boundsOf, fractionOf, smallValues, Translator, variableFraction } from "./translation.js";

/** How many assignments are tried when a product of variables is in the way. */
const GUESSES = 400;

const variable = (name: string): Term => ({ kind: "variable", name });
const number = (value: bigint): Term => ({ kind: "value", value: dataValue(value) });

function literalsIn(predicate: Predicate): DataValue[] {
  const inTerm = (term: Term): DataValue[] =>
    term.kind === "arithmetic"
      ? [...inTerm(term.left), ...inTerm(term.right)]
      : term.kind === "value"
        ? [term.value]
        : [];
  return [...subconstraints(predicate.body)].flatMap((part) =>
    (part.kind === "compare"
      ? [part.left, part.right]
      : part.kind === "call"
        ? part.operands
        : []
    ).flatMap(inTerm),
  );
}

/** Writes an atom with only positive numbers, as people do. */
function constraintOf(atom: LinearAtom): Constraint {
  const side = (keeps: (factor: bigint) => boolean, spell: (factor: bigint) => bigint): Term => {
    const terms = [...atom.sum.factors]
      .filter(([, factor]) => keeps(factor))
      .map(([name, factor]): Term =>
        spell(factor) === 1n
          ? variable(name)
          : {
              kind: "arithmetic",
              operator: "*",
              left: number(spell(factor)),
              right: variable(name),
            },
      );
    const { constant } = atom.sum;
    if (constant !== 0n && keeps(constant)) terms.push(number(spell(constant)));
    return terms.length === 0
      ? number(0n)
      : terms.reduce((left, right) => ({ kind: "arithmetic", operator: "+", left, right }));
  };
  if (atom.kind === "residue") {
    const left: Term = {
      kind: "arithmetic",
      operator: "%",
      left: side(
        () => true,
        (factor) => factor,
      ),
      right: number(atom.modulus),
    };
    return { kind: "compare", comparator: "<=", left, right: number(atom.limit - 1n) };
  }
  const comparator = ({ zero: "==", atMost: "<=", below: "<" } as const)[atom.kind];
  return {
    kind: "compare",
    comparator,
    left: side((factor) => factor > 0n, abs),
    right: side((factor) => factor < 0n, abs),
  };
}

/** Linear arithmetic. Values that have only equality are treated as rationals, with a code for each literal. */
class StandardTheory implements Theory<Predicate> {
  readonly equality = SAME_VALUE;
  private readonly whole: boolean;
  private readonly codes = new Interner<string>();
  private readonly coded: DataValue[] = [];
  private readonly linear = new WeakMap<Predicate, Map<string, Linear | null>>();

  constructor(private readonly domain: ValueDomain) {
    this.whole = domain.kind === "integers";
  }

  holds(predicate: Predicate, values: readonly DataValue[], meter: Meter): boolean | undefined {
    const plain = evaluatePredicate(predicate, values);
    if (plain !== undefined) return plain;
    const operands = values.map((value) => fractionOf(this.numberOf(value)));
    const formula = this.translator(meter).translate(predicate, operands);
    return formula && constantTruth(formula);
  }

  solve(
    variables: readonly string[],
    literals: readonly Literal<Predicate>[],
    meter: Meter,
  ): Solution {
    const parts = literals.map((literal) => this.formulaOf(literal, meter));
    const bounds = variables.map((name) => boundsOf(name, this.domain));
    const formula = and([...bounds, ...parts.filter((part) => part !== undefined)]);
    const numbers = solve(formula, this.whole, meter);
    if (numbers === undefined) return "unsatisfiable";
    const valueOf = this.decoder(formula);
    const values = variables.map((name) => valueOf(numbers.get(name) ?? Rational.of(0)));
    if (parts.includes(undefined)) return this.guess(variables, literals, values, meter);
    return new Map(variables.map((name, at) => [name, values[at]]));
  }

  eliminate(
    name: string,
    literals: readonly Literal<Predicate>[],
    meter: Meter,
  ): ReturnType<Required<Theory<Predicate>>["eliminate"]> {
    const parts = literals.map((literal) => this.formulaOf(literal, meter));
    if (parts.every((part) => part !== undefined)) {
      const formula = eliminate(
        and([boundsOf(name, this.domain), ...parts]),
        name,
        this.whole,
        meter,
      );
      return mapAtoms(formula, (atom) => this.testOf(atom));
    }
    const calls = literals.map(({ predicate, variables, holds }): Constraint => {
      const call: Constraint = { kind: "call", predicate, operands: variables.map(variable) };
      return holds ? call : not<ConstraintAtom>(call);
    });
    const parameters = [...new Set(literals.flatMap(({ variables }) => variables))].filter(
      (one) => one !== name,
    );
    const body = {
      kind: "exists",
      sort: "value",
      variable: name,
      body: and<ConstraintAtom>(calls),
    } as const;
    return { kind: "test", predicate: { parameters, body }, variables: parameters };
  }

  samples(predicates: readonly Predicate[]): DataValue[] {
    const values = [
      ...smallValues(this.domain, 2),
      ...predicates.flatMap(literalsIn),
      ...smallValues(this.domain, 12),
    ];
    return distinctValues(values, "equality").filter((value) => isInDomain(value, this.domain));
  }

  private translator(meter: Meter): Translator {
    return new Translator(this.domain, (value) => this.numberOf(value), meter, eliminateSets);
  }

  private numberOf(value: DataValue): Rational {
    if (this.domain.kind !== "equality") return toRational(value);
    const code = this.codes.intern(formatValue(value));
    this.coded[code] = value;
    return Rational.of(~code);
  }

  /** The literal that an equation `x == literal` is about. */
  private literalOf({ sum: { factors, constant } }: LinearAtom): DataValue | undefined {
    return factors.size === 1 ? this.coded[Number(abs(constant)) - 1] : undefined;
  }

  private decoder(formula: Linear): (number: Rational) => DataValue {
    if (this.domain.kind !== "equality") return dataValue;
    const literals = atomsOf(formula).flatMap((atom) => this.literalOf(atom) ?? []);
    const values = new Map(literals.map((value) => [`${this.numberOf(value)}`, value]));
    const unused = unusedValues(literals);
    return (one) => getOrCreate(values, `${one}`, unused);
  }

  private testOf(atom: LinearAtom): Test<Predicate> {
    const variables = [...atom.sum.factors.keys()];
    const parameters = variables.map((_, at) => `v${at + 1}`);
    const value = this.domain.kind === "equality" ? this.literalOf(atom) : undefined;
    const factors = new Map(
      [...atom.sum.factors.values()].map((factor, at) => [parameters[at], factor]),
    );
    const body: Constraint =
      value === undefined
        ? constraintOf({ ...atom, sum: { ...atom.sum, factors } })
        : {
            kind: "compare",
            comparator: "==",
            left: variable("v1"),
            right: { kind: "value", value },
          };
    return { kind: "test", predicate: { parameters, body }, variables };
  }

  private formulaOf(
    { predicate, variables, holds }: Literal<Predicate>,
    meter: Meter,
  ): Linear | undefined {
    const known = getOrCreate(this.linear, predicate, () => new Map());
    const general = getOrCreate(known, "", () => {
      const operands = predicate.parameters.map((_, at) => variableFraction(`${at}`));
      return this.translator(meter).translate(predicate, operands) ?? null;
    });
    if (general === null) return undefined;
    const formula = getOrCreate(known, JSON.stringify(variables), () =>
      instantiate(general, (at) => variableSum(variables[Number(at)]), this.whole),
    )!;
    return holds ? formula : not(formula);
  }

  /** Tries the solution of the linear part, and then small values. */
  private guess(
    variables: readonly string[],
    literals: readonly Literal<Predicate>[],
    first: readonly DataValue[],
    meter: Meter,
  ): Solution {
    const count = Math.max(2, Math.floor(GUESSES ** (1 / Math.max(1, variables.length))));
    const pool = smallValues(this.domain, count);
    const total = pool.length ** variables.length;
    let isExhaustive = pool.length < count || variables.length === 0;
    for (let attempt = -1; attempt < Math.min(total, GUESSES); attempt++) {
      const values = variables.map((_, at) =>
        attempt < 0 ? first[at] : pool[Math.floor(attempt / pool.length ** at) % pool.length],
      );
      const valuation = new Map(variables.map((name, at) => [name, values[at]]));
      const fits = literals.every(({ predicate, variables: own, holds }) => {
        const truth = this.holds(
          predicate,
          own.map((name) => valuation.get(name)!),
          meter,
        );
        isExhaustive &&= truth !== undefined;
        return truth === holds;
      });
      if (fits) return valuation;
    }
    return isExhaustive && total <= GUESSES ? "unsatisfiable" : "unknown";
  }
}

/**
 * The theory of the predicates of `@myriad/logics/mso` over a domain. It decides equality, linear
 * arithmetic with quantifiers, and over the naturals quantifiers on sets. With a product of variables
 * it may answer "unknown".
 */
export function standardTheory(domain: ValueDomain): Theory<Predicate> {
  return new StandardTheory(domain);
}
