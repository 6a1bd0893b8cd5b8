import { getOrCreate, type Meter } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import { type Formula, partsOf } from "@myriad/logics";
import { positionsOf } from "./claims.js";
import { atomHolds, isAtom, namesAt } from "./formulas.js";
import type { Held } from "./values.js";

/** A test has only atoms and Boolean connectives. Its variables are registers. */
export type MuFormula =
  | { readonly kind: "test"; readonly test: Formula }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "and" | "or"; readonly operands: readonly MuFormula[] }
  | { readonly kind: "X"; readonly operand: MuFormula }
  | { readonly kind: "freeze"; readonly register: string; readonly operand: MuFormula };

export interface Equation {
  readonly fixpoint: "mu" | "nu";
  readonly name: string;
  readonly body: MuFormula;
}

/** The last variable is the main one. Registers start empty. */
export type Equations = readonly Equation[];

function muParts(formula: MuFormula): readonly MuFormula[] {
  return "operands" in formula ? formula.operands : "operand" in formula ? [formula.operand] : [];
}

const muSubformulas = (formula: MuFormula): MuFormula[] => [
  formula,
  ...muParts(formula).flatMap(muSubformulas),
];

export function testsOf(equations: Equations): Formula[] {
  return equations
    .flatMap(({ body }) => muSubformulas(body))
    .flatMap((part) => (part.kind === "test" ? [part.test] : []));
}

export function registersOf(equations: Equations): string[] {
  const parts = equations.flatMap(({ body }) => muSubformulas(body));
  return [...new Set(parts.flatMap((part) => (part.kind === "freeze" ? [part.register] : [])))];
}

/** `TEST & freeze x. X next`. Without `next` it is a test alone. */
export interface MuStep {
  readonly tests: readonly Formula[];
  readonly stores: readonly string[];
  readonly next?: MuFormula;
}

export function asStep(formula: MuFormula): MuStep | undefined {
  const conjuncts = (part: MuFormula): MuFormula[] =>
    part.kind === "and" ? part.operands.flatMap(conjuncts) : [part];
  const tests = conjuncts(formula).flatMap((part) => (part.kind === "test" ? [part.test] : []));
  const others = conjuncts(formula).filter((part) => part.kind !== "test");
  const stores: string[] = [];
  if (others.length !== 1) return others.length === 0 ? { tests, stores } : undefined;
  let [rest]: MuFormula[] = others;
  for (; rest.kind === "freeze"; rest = rest.operand) stores.push(rest.register);
  return rest.kind === "X" ? { tests, stores, next: rest.operand } : undefined;
}

/** The first equation that keeps the system from being disjunctive. */
export function conjunctiveEquation(equations: Equations): Equation | undefined {
  const isDisjunctive = (formula: MuFormula): boolean => {
    if (formula.kind === "or" || formula.kind === "variable")
      return muParts(formula).every(isDisjunctive);
    const step = asStep(formula);
    return step !== undefined && (step.next === undefined || isDisjunctive(step.next));
  };
  return equations.find(({ body }) => !isDisjunctive(body));
}

/** For each variable, those that it depends on, directly or not. */
function dependencies(
  equations: Equations,
  acrossSteps: boolean,
  meter: Meter,
): Map<string, Set<string>> {
  const uses = (formula: MuFormula): string[] =>
    formula.kind === "variable"
      ? [formula.name]
      : formula.kind === "X" && !acrossSteps
        ? []
        : muParts(formula).flatMap(uses);
  const direct = new Map(equations.map(({ name, body }) => [name, uses(body)]));
  return new Map(
    equations.map(({ name }) => {
      const found = new Set(direct.get(name));
      for (const other of found) for (const further of direct.get(other)!) found.add(further);
      meter.tick(found.size);
      return [name, found];
    }),
  );
}

/** Why a system has no meaning, if it has none, and the variable at fault. */
export function flawOf(
  equations: Equations,
  meter: Meter,
): { name: string; reason: string } | undefined {
  const names = new Set(equations.map(({ name }) => name));
  for (const { name, body } of equations) {
    const stray = muSubformulas(body).find(
      (part) => part.kind === "variable" && !names.has(part.name),
    );
    if (stray?.kind === "variable") return { name, reason: `\`${stray.name}\` has no equation` };
  }
  if (conjunctiveEquation(equations) === undefined) return undefined;
  const [near, far] = [false, true].map((acrossSteps) =>
    dependencies(equations, acrossSteps, meter),
  );
  for (const { name, fixpoint } of equations) {
    const other = equations.find(
      (one) =>
        one.fixpoint !== fixpoint && far.get(name)!.has(one.name) && far.get(one.name)!.has(name),
    );
    const fault = near.get(name)!.has(name)
      ? `\`${name}\` depend on itself without an \`X\``
      : other &&
        `\`${fixpoint} ${name}\` and \`${other.fixpoint} ${other.name}\` depend on each other`;
    if (fault) return { name, reason: `only in a disjunctive system may ${fault}` };
  }
  return undefined;
}

function testHolds(test: Formula, holds: (atom: Formula) => boolean): boolean {
  const parts = partsOf(test).map((part) => testHolds(part, holds));
  if (test.kind === "truth") return test.value;
  if (test.kind === "not" || test.kind === "implies") return !parts[0] || parts[1] === true;
  if (test.kind === "iff") return parts[0] === parts[1];
  return test.kind === "and"
    ? !parts.includes(false)
    : test.kind === "or"
      ? parts.includes(true)
      : holds(test);
}

/** The meaning of a system in which `mu` and `nu` variables do not depend on each other. */
export function solveEquations(
  equations: Equations,
  word: Word | Lasso,
  hasProps: boolean,
  meter: Meter,
): boolean {
  type Unknown = { equation: Equation; position: number; held: readonly Held[]; value: boolean };
  const { events, loop } = positionsOf(word);
  const registers = registersOf(equations);
  const byName = new Map(equations.map((equation) => [equation.name, equation]));
  const unknowns = new Map<string, Unknown>();
  const unknown = (name: string, position: number, held: readonly Held[]): Unknown =>
    getOrCreate(unknowns, JSON.stringify([name, position, held]), () => {
      const equation = byName.get(name)!;
      return { equation, position, held, value: equation.fixpoint === "nu" };
    });
  const evaluate = (formula: MuFormula, position: number, held: readonly Held[]): boolean => {
    meter.tick();
    const { values } = events[position];
    switch (formula.kind) {
      case "test": {
        const names = namesAt(events[position], hasProps);
        const valueOf = (name: string): Held => held[registers.indexOf(name)] ?? null;
        return testHolds(
          formula.test,
          (atom) => isAtom(atom) && atomHolds(atom, names, values, valueOf),
        );
      }
      case "variable":
        return unknown(formula.name, position, held).value;
      case "X": {
        const next = position + 1 < events.length ? position + 1 : loop;
        return next !== undefined && evaluate(formula.operand, next, held);
      }
      case "freeze":
        return evaluate(
          formula.operand,
          position,
          held.with(registers.indexOf(formula.register), values[0] ?? null),
        );
      default: {
        const parts = formula.operands.map((part) => evaluate(part, position, held));
        return formula.kind === "and" ? !parts.includes(false) : parts.includes(true);
      }
    }
  };
  if (events.length === 0) return false;
  const main = unknown(
    equations.at(-1)!.name,
    0,
    registers.map(() => null),
  );
  for (const { equation, position, held } of unknowns.values())
    evaluate(equation.body, position, held);
  // A variable has more dependencies, counting itself, than any that it uses outside its own cycle.
  const far = dependencies(equations, true, meter);
  const strata = new Map<number, Unknown[]>();
  for (const one of [...unknowns.values()].reverse())
    getOrCreate(strata, far.get(one.equation.name)!.add(one.equation.name).size, () => []).push(
      one,
    );
  for (const [, stratum] of [...strata].sort(([one], [other]) => one - other)) {
    for (let changed = true; changed;) {
      changed = false;
      for (const one of stratum) {
        const value = evaluate(one.equation.body, one.position, one.held);
        changed ||= value !== one.value;
        one.value = value;
      }
    }
  }
  return main.value;
}
