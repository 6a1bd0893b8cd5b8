import { Interner, range, Rational, type Span, TRUE, unknownName } from "@myriad/core";
import { type DataValue, dataValue } from "@myriad/data-words";
import type { RegisterAutomaton, Term, Transition, Update } from "../model/automaton.js";
import { literal, next, parameter, register } from "../model/guards.js";
import { parseGuard } from "./guard-text.js";

/** An automaton by names. Locations are declared by use. */
export interface AutomatonDefinition {
  /** Each event with the names of its values. */
  readonly events: Readonly<Record<string, readonly string[]>>;
  /** Each register with its first value, or `null` if it starts empty. @defaultValue none */
  readonly registers?: Readonly<Record<string, DataValue | null>>;
  readonly initial: string;
  /** @defaultValue every location */
  readonly final?: readonly string[];
  readonly transitions: readonly {
    readonly from: string;
    readonly to: string;
    /** @defaultValue a silent step */
    readonly on?: string;
    /** Such as `user == owner && (n < 3 || owner' != "root")`. @defaultValue true */
    readonly guard?: string;
    /** For each register that changes: a name, a literal, `any`, `fresh` or `empty`. */
    readonly assign?: Readonly<Record<string, string>>;
  }[];
}

function indexOf(what: string, name: string, names: readonly string[], where?: Span): number {
  if (!names.includes(name)) throw unknownName(what, name, names, where);
  return names.indexOf(name);
}

/** @throws InputError for an unknown name or a malformed guard. */
export function defineAutomaton(definition: AutomatonDefinition): RegisterAutomaton {
  const events = Object.entries(definition.events).map(([name, parameters]) => ({
    name,
    parameters,
  }));
  const registers = Object.keys(definition.registers ?? {});
  const locations = new Interner([definition.initial]);
  const transitions = definition.transitions.map((step, at): Transition => {
    const { on, guard: text = "", assign = {} } = step;
    const event = on === undefined ? null : indexOf("event", on, Object.keys(definition.events));
    const parameters = event === null ? [] : events[event].parameters;
    const resolve = (operand: string, where?: () => Span): Term => {
      const number = Rational.parse(operand);
      if (number !== undefined) return literal(dataValue(number));
      if (/^".*"$/s.test(operand)) return literal(operand.slice(1, -1).replace(/\\(.)/gs, "$1"));
      if (parameters.includes(operand)) return parameter(parameters.indexOf(operand));
      const index = indexOf("register", operand.replace(/'$/, ""), registers, where?.());
      return operand.endsWith("'") ? next(index) : register(index);
    };
    const source = { name: `transitions[${at}].guard`, text };
    const updates = Object.entries(assign).map(([target, value]): Update => {
      const register = indexOf("register", target, registers);
      if (value === "any" || value === "fresh" || value === "empty") {
        return { register, value: { kind: value } };
      }
      const term = resolve(value);
      if (term.kind === "next") throw unknownName("register", value, registers);
      return { register, value: term };
    });
    return {
      from: locations.intern(step.from),
      to: locations.intern(step.to),
      event,
      guard: parseGuard(text, resolve, (start, end) => ({ source, start, end })),
      updates,
    };
  });
  const updates = Object.values(definition.registers ?? {}).flatMap((value, register) =>
    value === null ? [] : [{ register, value: literal(dataValue(value)) }],
  );
  const names = locations.keys;
  return {
    events,
    locations: names,
    registers,
    variables: [],
    starts: [{ to: 0, guard: TRUE, updates }],
    transitions,
    final: definition.final?.map((name) => indexOf("location", name, names)) ?? range(names.length),
    constants: [],
  };
}
