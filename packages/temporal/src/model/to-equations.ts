import {
  evaluateInteger,
  getOrCreate,
  InputError,
  type Meter,
  uniqueNamer,
  updateVariables,
} from "@myriad/core";
import type { Formula, Term as FormulaTerm } from "@myriad/logics";
import {
  type Guard,
  type Label,
  summarize,
  type Term,
  type Transition,
} from "@myriad/register-automata/model";
import type { Alphabet, Machine } from "./claims.js";
import type { Equation, Equations, MuFormula } from "./equations.js";
import { all, DATA, HAS_VALUE, negation, some, truth } from "./formulas.js";

function refuse(fault: string): never {
  throw new InputError(`equations cannot express an automaton that ${fault}`);
}

/**
 * A disjunctive system with the same infinite words: one equation for each location and content of
 * the finite variables.
 *
 * @throws InputError unless the automaton only stores and compares the first value of an event.
 */
export function equationsOf(
  { automaton, labels }: Machine,
  alphabet: Alphabet,
  meter: Meter,
): Equations {
  const { events, locations, transitions } = automaton;
  const { outgoing, isFinal, guesses, usesHistory } = summarize(automaton);
  if (guesses || usesHistory) refuse("uses `any` or `fresh`");
  const taken = "props" in alphabet ? alphabet.props : alphabet.events.map(({ name }) => name);
  if (!labels && new Set(taken).size < taken.length) refuse("has two events of one name");
  const unique = uniqueNamer([...taken, "data"]);
  const registers = automaton.registers.map((name) => unique(name));
  const stored = new Set(
    transitions.flatMap(({ updates }) => updates.map(({ register }) => register)),
  );
  const termOf = (term: Term): FormulaTerm | undefined => {
    if (term.kind === "literal") return term;
    if (term.kind === "next") refuse("tests a new value such as `x'`");
    if (term.kind === "parameter")
      return term.index === 0 ? DATA : refuse("looks at the second value of an event");
    return stored.has(term.index) ? { kind: "variable", name: registers[term.index] } : undefined;
  };
  const testOf = (guard: Guard | Label, variables: readonly number[]): Formula => {
    if (guard.kind === "proposition") return { kind: "event", name: guard.name };
    if (guard.kind === "variables") return truth(evaluateInteger(guard.test, variables) !== 0n);
    if (guard.kind === "not" || "operands" in guard) {
      const parts = (guard.kind === "not" ? [guard.operand] : guard.operands).map((part) =>
        testOf(part, variables),
      );
      if (guard.kind === "not")
        return parts[0].kind === "truth" ? truth(!parts[0].value) : negation(parts[0]);
      const open = parts.filter(
        (part) => part.kind !== "truth" || part.value !== (guard.kind === "and"),
      );
      if (open.length <= 1 || open.some(({ kind }) => kind === "truth"))
        return open.find(({ kind }) => kind === "truth") ?? open[0] ?? truth(guard.kind === "and");
      return (guard.kind === "and" ? all : some)(open);
    }
    const [left, right] = [termOf(guard.left), termOf(guard.right)];
    return left && right
      ? { kind: "compare", comparator: guard.kind === "equal" ? "==" : "<", left, right }
      : truth(false);
  };
  const controls = new Map<
    string,
    { location: number; variables: readonly number[]; name: string }
  >();
  const variableOf = (location: number, variables: readonly number[]): MuFormula => {
    const wish = [locations[location], ...variables].join("_");
    return {
      kind: "variable",
      name: getOrCreate(controls, `${location} ${variables}`, () => ({
        location,
        variables,
        name: unique(wish),
      })).name,
    };
  };
  const optionsOf = (
    step: Omit<Transition, "from">,
    label: Label | undefined,
    variables: readonly number[],
  ): MuFormula[] => {
    meter.tick();
    const guard = testOf(step.guard, variables);
    const after = updateVariables(automaton.variables, variables, step.variableUpdates);
    if (after === undefined || (guard.kind === "truth" && !guard.value)) return [];
    if (step.event === null) {
      if (guard.kind !== "truth" || step.updates.length > 0)
        refuse("uses its registers at the start or in a silent step");
      return [variableOf(step.to, after)];
    }
    const { name, parameters } = events[step.event];
    const body = step.updates.reduceRight<MuFormula>(
      (operand, { register, value }) => {
        const isCurrent =
          parameters.length === 0
            ? value.kind === "empty"
            : value.kind === "parameter" && value.index === 0;
        return isCurrent
          ? { kind: "freeze", register: registers[register], operand }
          : refuse("stores anything but the current value");
      },
      { kind: "X", operand: variableOf(step.to, after) },
    );
    const position: Formula[] = label
      ? [testOf(label, variables), parameters.length > 0 ? HAS_VALUE : negation(HAS_VALUE)]
      : [{ kind: "event", name }];
    const tests = [...position, guard].filter((test) => test.kind !== "truth" || !test.value);
    return [
      {
        kind: "and",
        operands: [...tests.map((test): MuFormula => ({ kind: "test", test })), body],
      },
    ];
  };
  const initial = automaton.variables.map((variable) => variable.initial);
  const starts = automaton.starts.flatMap((start) =>
    optionsOf({ ...start, event: null }, undefined, initial),
  );
  const equations: Equation[] = [];
  for (const { location, variables, name } of controls.values()) {
    const operands = outgoing[location].flatMap((index) =>
      optionsOf(transitions[index], labels?.[index], variables),
    );
    equations.push({
      fixpoint: isFinal[location] ? "nu" : "mu",
      name,
      body: { kind: "or", operands },
    });
  }
  return [
    ...equations,
    { fixpoint: "mu", name: unique("Main"), body: { kind: "or", operands: starts } },
  ];
}
