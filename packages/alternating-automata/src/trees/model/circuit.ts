import { type Combination, getOrCreate, type Meter } from "@myriad/core";
import { type DataValue, type Direction, formatValue } from "@myriad/data-words";

/** Twice the number of a gate, plus one for its negation. */
export type Wire = number;

export const YES: Wire = 0;
export const NO: Wire = 1;

export const negated = (wire: Wire): Wire => wire ^ 1;

/** A value of the node, of a register, or of the circuit's list of literals. */
export interface Source {
  readonly kind: "data" | "register" | "literal";
  readonly index: number;
}

export const DATA: Source = { kind: "data", index: 0 };

/**
 * An endless thread succeeds if the highest rank that it passes again and again is even. Negation
 * adds one. A step of rank `SURE` leads to a node that is known to exist, and counts for nothing.
 */
export const RANKS = { SURE: 0, GREATEST: 2, LEAST: 3, FINAL: 4 } as const;

export interface StepGate {
  readonly kind: "step";
  readonly direction: Direction;
  readonly isBox: boolean;
  readonly rank: number;
  readonly to: Wire;
}

export type Gate =
  | { readonly kind: "and" | "or"; readonly parts: readonly Wire[] }
  | { readonly kind: "variable"; readonly to: Wire }
  | { readonly kind: "label"; readonly name: string; readonly is: boolean }
  /** Before `is` is applied, false if a side has no value. */
  | {
      readonly kind: "equal" | "less";
      readonly left: Source;
      readonly right: Source;
      readonly is: boolean;
    }
  | StepGate
  /** Simultaneous. Without a source the register is emptied. */
  | {
      readonly kind: "assign";
      readonly updates: readonly (readonly [register: number, value?: Source])[];
      readonly to: Wire;
    }
  | {
      readonly kind: "guess";
      readonly register: number;
      readonly isUniversal: boolean;
      readonly to: Wire;
    }
  /** What could not be translated. It and its negation both count as true. */
  | { readonly kind: "unknown"; readonly reason: string };

function dualOf(gate: Gate): Gate {
  switch (gate.kind) {
    case "and":
    case "or":
      return { kind: gate.kind === "and" ? "or" : "and", parts: gate.parts.map(negated) };
    case "step":
      if (gate.rank === RANKS.SURE) return { ...gate, to: negated(gate.to) };
      return { ...gate, isBox: !gate.isBox, rank: gate.rank + 1, to: negated(gate.to) };
    case "guess":
      return { ...gate, isUniversal: !gate.isUniversal, to: negated(gate.to) };
    case "variable":
    case "assign":
      return { ...gate, to: negated(gate.to) };
    case "unknown":
      return gate;
    default:
      return { ...gate, is: !gate.is };
  }
}

export const inputsOf = (gate: Gate): readonly Wire[] =>
  "parts" in gate ? gate.parts : "to" in gate ? [gate.to] : [];

/**
 * An alternating tree automaton with registers, as shared gates. Formulas, automata, queries and DTDs
 * all become one. Every cycle passes a variable and a step.
 */
export class Circuit {
  readonly literals: DataValue[] = [];
  registers = 0;
  private readonly gates: Gate[] = [];
  private readonly shared = new Map<string, Wire>();
  private readonly literalNumbers = new Map<string, number>();

  constructor(readonly meter: Meter) {
    this.share({ kind: "and", parts: [] });
  }

  gate(wire: Wire): Gate {
    return this.gates[wire];
  }

  literal(value: DataValue): Source {
    const add = (): number => this.literals.push(value) - 1;
    return { kind: "literal", index: getOrCreate(this.literalNumbers, formatValue(value), add) };
  }

  and(wires: readonly Wire[]): Wire {
    const parts = new Set<Wire>();
    const ahead: Wire[] = [];
    for (const part of wires.flatMap((wire) => this.conjuncts(wire))) {
      const gate = this.gate(part);
      // Choices wait behind a sure step, and so are made once the value there is known.
      if (gate.kind === "step" && gate.rank === RANKS.SURE) ahead.push(gate.to);
      else parts.add(part);
    }
    if (ahead.length > 0) parts.add(this.onward(this.and(ahead)));
    parts.delete(YES);
    this.meter.tick(1 + (parts.size >> 2));
    if (parts.has(NO) || [...parts].some((part) => parts.has(negated(part)))) return NO;
    const sorted = [...parts].sort((a, b) => a - b);
    return sorted.length === 1 ? sorted[0] : this.share({ kind: "and", parts: sorted });
  }

  or(wires: readonly Wire[]): Wire {
    return negated(this.and(wires.map(negated)));
  }

  combination<Atom extends { readonly kind: string }>(
    whole: Combination<Atom>,
    atom: (atom: Atom, isPositive: boolean) => Wire,
    isPositive = true,
  ): Wire {
    const { kind, operand, operands } = whole as {
      kind: string;
      operand: Combination<Atom>;
      operands: Combination<Atom>[];
    };
    if (kind === "not") return negated(this.combination(operand, atom, !isPositive));
    if (kind !== "and" && kind !== "or") return atom(whole as Atom, isPositive);
    return this[kind](operands.map((part) => this.combination(part, atom, isPositive)));
  }

  conjuncts(wire: Wire): readonly Wire[] {
    const gate = this.gate(wire);
    return gate.kind === "and" ? gate.parts : [wire];
  }

  label(name: string): Wire {
    return this.share({ kind: "label", name, is: true });
  }

  compare(kind: "equal" | "less", left: Source, right: Source): Wire {
    return this.share({ kind, left, right, is: true });
  }

  hasValue(source: Source): Wire {
    return this.compare("equal", source, source);
  }

  step(direction: Direction, isBox: boolean, rank: number, to: Wire): Wire {
    return to === (isBox ? YES : NO)
      ? to
      : this.share({ kind: "step", direction, isBox, rank, to });
  }

  /** A step to a next sibling that some other part demands. */
  onward(to: Wire): Wire {
    if (to === YES || to === NO) return to;
    return to & 1 ? negated(this.onward(negated(to))) : this.step("right", false, RANKS.SURE, to);
  }

  assign(updates: (Gate & { kind: "assign" })["updates"], to: Wire): Wire {
    const isIdle = updates.length === 0 || to === YES || to === NO;
    return isIdle ? to : this.share({ kind: "assign", updates, to });
  }

  guess(register: number, isUniversal: boolean, to: Wire): Wire {
    return this.share({ kind: "guess", register, isUniversal, to });
  }

  unknown(reason: string): Wire {
    return this.add({ kind: "unknown", reason });
  }

  /** A wire that `define` gives its meaning later. */
  variable(): Wire {
    return this.add({ kind: "variable", to: NO });
  }

  define(variable: Wire, to: Wire): void {
    this.gates[variable] = { kind: "variable", to };
    this.gates[negated(variable)] = { kind: "variable", to: negated(to) };
  }

  recursive(body: (itself: Wire) => Wire): Wire {
    const variable = this.variable();
    this.define(variable, body(variable));
    return variable;
  }

  private add(gate: Gate): Wire {
    this.meter.tick();
    return this.gates.push(gate, dualOf(gate)) - 2;
  }

  private share(gate: Gate): Wire {
    return getOrCreate(this.shared, JSON.stringify(gate), () => this.add(gate));
  }
}
