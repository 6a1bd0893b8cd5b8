import { InputError, Interner, range, type Source, TRUE, unknownName } from "@myriad/core";
import { parseXml, type XmlElement } from "@myriad/core/xml";
import type { Guard, RegisterAutomaton, Transition, Update } from "../model/automaton.js";
import { differ, equal, parameter, register } from "../model/guards.js";
import { Declarations } from "./declarations.js";

interface State {
  readonly location: number;
  readonly available: ReadonlySet<number>;
  isLocallyFresh?: Guard;
}

const OPERATIONS = ["Read", "Stored", "LFresh", "GFresh"];

const VALUE = parameter(0);

function textOf(element: XmlElement): string {
  const text = element.allowOnly().text.trim();
  if (text === "") throw new InputError(`<${element.name}> is empty`, element.span);
  return text;
}

function onlyIn(state: State, other: State): number[] {
  return state === other ? [] : [...state.available].filter((index) => !other.available.has(index));
}

class DeqReader {
  private readonly states = new Declarations<State>("state");
  private readonly registers = new Interner<string>();
  private readonly tags = new Interner<string>();
  /** Shared among guards, since n registers give n² comparisons. */
  private readonly differences: Guard[] = [];

  read(root: XmlElement): RegisterAutomaton {
    root.allowOnly("states", "initial-state", "transitions");
    for (const state of root.child("states").allowOnly("state").children) {
      const id = state.allowOnly("id", "available-registers").child("id");
      const listed = state.list("available-registers", "register");
      const available = new Set(listed.map((element) => this.register(element)));
      this.states.declare(textOf(id), { location: this.states.size, available }, () => id.span);
    }
    const initial = this.state(root.child("initial-state"));
    if (initial.available.size > 0) {
      const { span } = root.child("initial-state");
      throw new InputError("the initial state must have no available register", span);
    }
    const transitions = root.list("transitions", "transition").map((t) => this.transition(t));
    return {
      events: this.tags.keys.map((name) => ({ name, parameters: ["d"] })),
      locations: [...this.states.keys()],
      registers: this.registers.keys.map((number) => `r${number}`),
      variables: [],
      starts: [{ to: initial.location, guard: TRUE, updates: [] }],
      transitions,
      final: range(this.states.size),
      constants: [],
    };
  }

  private state(element: XmlElement): State {
    return this.states.require(textOf(element), () => element.span);
  }

  private register(element: XmlElement): number {
    return this.registers.find(element.text) ?? this.newRegister(element);
  }

  private newRegister(element: XmlElement): number {
    const text = textOf(element);
    if (!/^\d+$/.test(text))
      throw new InputError(`a register must be a number, not \`${text}\``, element.span);
    const index = this.registers.intern(text.replace(/^0+(?=\d)/, ""));
    this.differences[index] ??= differ(VALUE, register(index));
    return index;
  }

  private transition(element: XmlElement): Transition {
    element.allowOnly("from", "input", "op", "register", "to");
    const [from, to] = [this.state(element.child("from")), this.state(element.child("to"))];
    const operation = textOf(element.child("op"));
    if (!OPERATIONS.includes(operation)) {
      throw unknownName("operation", operation, OPERATIONS, element.child("op").span);
    }
    const writes = operation.endsWith("Fresh");
    const operand = this.register(element.child("register"));
    const updates: Update[] = [];
    if (!writes && !from.available.has(operand)) this.unavailable(operand, element, "register");
    if (writes && to.available.has(operand)) updates.push({ register: operand, value: VALUE });
    for (const index of onlyIn(to, from)) {
      if (!writes || index !== operand) this.unavailable(index, element, "to");
    }
    for (const index of onlyIn(from, to))
      updates.push({ register: index, value: { kind: "empty" } });
    const whenFresh = (): Guard => (operation === "GFresh" ? TRUE : this.isLocallyFresh(from));
    return {
      from: from.location,
      to: to.location,
      event: this.tags.intern(textOf(element.child("input"))),
      guard: writes ? whenFresh() : equal(VALUE, register(operand)),
      updates,
      freshParameters: operation === "GFresh" ? [0] : [],
    };
  }

  private isLocallyFresh(state: State): Guard {
    const operands = (): Guard[] => Array.from(state.available, (index) => this.differences[index]);
    return (state.isLocallyFresh ??= { kind: "and", operands: operands() });
  }

  private unavailable(index: number, transition: XmlElement, culprit: string): never {
    const state = textOf(transition.child("from"));
    throw new InputError(
      `register ${this.registers.keys[index]} is not available in state \`${state}\``,
      transition.child(culprit).span,
    );
  }
}

/** Reads the XML of the tool DEQ. Register n is called `rn`, and every state accepts. */
export function readDeq(source: Source): RegisterAutomaton {
  return new DeqReader().read(parseXml(source, "dra"));
}
