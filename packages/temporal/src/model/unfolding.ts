import {
  and,
  atomsOf,
  clausesOf,
  type Combination,
  constantTruth,
  FALSE,
  InputError,
  type Meter,
  not,
  or,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import { type Formula, partsOf, type Term as FormulaTerm } from "@myriad/logics";
import {
  compare,
  type EventType,
  type Guard,
  type GuardAtom,
  type Label,
  literal,
  parameter,
  POSITIONS,
  register,
  type Term,
  type Transition,
} from "@myriad/register-automata/model";
import type { Alphabet, Machine } from "./claims.js";
import {
  asStep,
  conjunctiveEquation,
  type Equations,
  type MuFormula,
  type MuStep,
  registersOf,
} from "./equations.js";
import { all, separateValues } from "./formulas.js";

type Requirement = Combination<GuardAtom | (Label & { kind: "proposition" })>;

/** What a test asks of a position with this event. With `props`, the event only has the values. */
function requirementOf(
  test: Formula,
  event: EventType,
  hasProps: boolean,
  registers: readonly string[],
): Requirement {
  const parts = partsOf(test).map((part) => requirementOf(part, event, hasProps, registers));
  const termOf = (term: FormulaTerm): Term | undefined => {
    if (term.kind === "literal") return literal(term.value);
    if (term.kind === "data") return event.parameters.length > 0 ? parameter(0) : undefined;
    return registers.includes(term.name) ? register(registers.indexOf(term.name)) : undefined;
  };
  switch (test.kind) {
    case "truth":
      return test.value ? TRUE : FALSE;
    case "not":
      return not(parts[0]);
    case "and":
      return and(parts);
    case "or":
      return or(parts);
    case "implies":
      return or([not(parts[0]), parts[1]]);
    case "iff":
      return or([and(parts), and(parts.map(not))]);
    case "compare": {
      const [left, right] = [termOf(test.left), termOf(test.right)];
      return left && right
        ? compare(left, test.comparator, right)
        : test.comparator === "!="
          ? TRUE
          : FALSE;
    }
    case "event": {
      if (hasProps) return { kind: "proposition", name: test.name };
      const { length } = test.arguments ?? event.parameters;
      if (test.name !== event.name || length !== event.parameters.length) return FALSE;
      return and(
        (test.arguments ?? []).map((argument, at): Guard => {
          if (argument.kind === "any") return TRUE;
          const term = termOf(argument);
          return term ? compare(parameter(at), "==", term) : FALSE;
        }),
      );
    }
    default:
      throw new InputError(`a test cannot have \`${test.kind}\``);
  }
}

/** Splits a requirement into cases that each ask one thing of the letter and one of the values. */
function casesOf(requirement: Requirement, meter: Meter): { label: Label; guard: Guard }[] {
  const conjuncts = requirement.kind === "and" ? requirement.operands : [requirement];
  const only = (part: Requirement, wanted: boolean): boolean =>
    atomsOf<Requirement>(part).every(({ kind }) => (kind === "proposition") === wanted);
  const split = (parts: readonly Requirement[]): { label: Label; guard: Guard } => ({
    label: and(parts.filter((part) => only(part, true))) as Label,
    guard: and(parts.filter((part) => only(part, false))) as Guard,
  });
  const mixed = conjuncts.filter((part) => !only(part, true) && !only(part, false));
  return clausesOf(and(mixed), meter)
    .map(({ positive, negative }) => split([...conjuncts, ...positive, ...negative.map(not)]))
    .filter(({ guard }) => constantTruth(guard) !== false);
}

/**
 * The automaton whose runs are the unfoldings of a disjunctive system. It is linear in the system
 * and the alphabet, unless a test mixes propositions and values under `|`.
 *
 * @throws InputError if the system is not disjunctive.
 */
export function automatonOf(
  equations: Equations,
  alphabet: Alphabet,
  words: "finite" | "infinite",
  meter: Meter,
): Machine {
  const culprit = conjunctiveEquation(equations);
  if (culprit) throw new InputError(`the equation of \`${culprit.name}\` is not disjunctive`);
  const hasProps = "props" in alphabet;
  const events = hasProps ? POSITIONS : alphabet.events;
  const registers = registersOf(equations);
  const locations = equations.map(({ name }) => name);
  const unique = uniqueNamer(locations);
  const done = locations.push(unique("done")) - 1;
  const transitions: Transition[] = [];
  const labels: Label[] = [];
  const read = (from: number, { tests, stores }: MuStep, to: number): void =>
    events.forEach((type, event) => {
      meter.tick();
      const value = type.parameters.length > 0 ? parameter(0) : ({ kind: "empty" } as const);
      const updates = [...new Set(stores)].map((name) => ({
        register: registers.indexOf(name),
        value,
      }));
      const test = hasProps ? separateValues(all(tests)) : all(tests);
      for (const { label, guard } of casesOf(
        requirementOf(test, type, hasProps, registers),
        meter,
      )) {
        transitions.push({ from, to, event, guard, updates });
        labels.push(label);
      }
    });
  const locationOf = (formula: MuFormula, owner: string): number => {
    if (formula.kind === "variable") return locations.indexOf(formula.name);
    const location = locations.push(unique(owner)) - 1;
    unfold(location, formula, owner);
    return location;
  };
  const unfold = (from: number, formula: MuFormula, owner: string): void => {
    if (formula.kind === "or") for (const part of formula.operands) unfold(from, part, owner);
    else if (formula.kind === "variable") {
      transitions.push({
        from,
        to: locationOf(formula, owner),
        event: null,
        guard: TRUE,
        updates: [],
      });
      labels.push(TRUE);
    } else {
      const step = asStep(formula)!;
      read(from, step, step.next === undefined ? done : locationOf(step.next, owner));
    }
  };
  equations.forEach(({ name, body }, location) => unfold(location, body, name));
  read(done, { tests: [], stores: [] }, done);
  const greatest = equations.flatMap(({ fixpoint }, location) =>
    fixpoint === "nu" ? [location] : [],
  );
  const starts = [{ to: equations.length - 1, guard: TRUE, updates: [] }];
  const final = words === "finite" ? [done] : [...greatest, done];
  const automaton = {
    events,
    locations,
    registers,
    variables: [],
    starts,
    transitions,
    final,
    constants: [],
  };
  return { kind: "automaton", automaton, labels: hasProps ? labels : undefined };
}
