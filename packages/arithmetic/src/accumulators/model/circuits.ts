import { FALSE, InputError, Rational, TRUE } from "@myriad/core";
import type { EventType } from "@myriad/register-automata/model";
import {
  added,
  type Affine,
  constantOf,
  difference,
  ONE,
  scaled,
  variableOf,
  ZERO,
} from "./affine.js";
import type { AccumulatorAutomaton, Condition, Transition, Variable } from "./automaton.js";

/** An integer, or the index of an earlier gate. */
export type Wire = bigint | number;

export interface Gate {
  readonly operator: "+" | "-" | "*";
  readonly left: Wire;
  readonly right: Wire;
}

/**
 * An automaton of linear size whose only output is the last gate's value. It walks the circuit depth
 * first, and passing a gate multiplies one accumulator by the gate's value. Each step reads the first
 * event, if there is one.
 *
 * @throws InputError
 */
export function automatonOfCircuit(
  gates: readonly Gate[],
  events: readonly EventType[],
): AccumulatorAutomaton {
  if (gates.length === 0) throw new InputError("a circuit needs a gate");
  const variables: Variable[] = [{ name: "value", isRegister: false, start: ONE }];
  const declare = (name: string, isRegister: boolean): number =>
    variables.push({ name, isRegister, start: ZERO }) - 1;
  const names = gates.flatMap((_, at) => [`enter${at}`, `leave${at}`]);
  const callers = gates.map((_, at) => declare(`caller${at}`, true));
  const calls = gates.map(() => 0);
  const transitions: Transition[] = [];
  const value = variableOf(0);
  const step = (
    from: number,
    updates: [number, Affine][],
    guard: Condition = TRUE,
    to = names.push(`step${names.length}`) - 1,
  ): number => {
    transitions.push({
      from,
      to,
      event: events.length > 0 ? 0 : null,
      guard,
      updates: new Map(updates),
    });
    return to;
  };
  gates.forEach(({ operator, left, right }, gate) => {
    const pass = (from: number, wire: Wire): number => {
      if (typeof wire === "bigint") return step(from, [[0, scaled(value, Rational.of(wire))]]);
      if (!(wire in gates) || wire >= gate)
        throw new InputError("a gate may only use earlier gates");
      const call = constantOf(Rational.of(calls[wire]++));
      step(from, [[callers[wire], call]], TRUE, 2 * wire);
      return step(2 * wire + 1, [[callers[wire], constantOf(ZERO)]], {
        kind: "==",
        form: difference(variableOf(callers[wire]), call),
      });
    };
    if (operator === "*")
      return void step(pass(pass(2 * gate, left), right), [], TRUE, 2 * gate + 1);
    const spare = declare(`spare${gate}`, false);
    const first = pass(step(2 * gate, [[spare, value]]), left);
    const second = pass(
      step(first, [
        [spare, value],
        [0, variableOf(spare)],
      ]),
      right,
    );
    const sum = added(variableOf(spare), value, Rational.of(operator === "+" ? 1 : -1));
    step(
      second,
      [
        [0, sum],
        [spare, constantOf(ZERO)],
      ],
      TRUE,
      2 * gate + 1,
    );
  });
  const end = 2 * gates.length - 1;
  const locations = names.map((name, at) =>
    at === end ? { name, final: TRUE, output: [value] } : { name, final: FALSE },
  );
  return { events, variables, locations, initial: [end - 1], transitions };
}
