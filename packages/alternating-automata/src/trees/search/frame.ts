import { getOrCreate, range } from "@myriad/core";
import {
  type DataValue,
  type Direction,
  distinctValues,
  unusedValues,
  valuesBetween,
} from "@myriad/data-words";
import { hasLabel } from "@myriad/logics/mso";
import type { Sketch } from "../model/documents.js";
import type { Task } from "../model/task.js";
import { type Bits, Propositions } from "./propositions.js";

/** A place for a value: a literal, or a slot of a node. */
export interface Cell {
  readonly id: number;
  readonly isFilled: number;
  readonly bits: Bits;
}

/** All forests with so many nodes, in the order in which they are written, as propositions. */
export class Frame {
  readonly logic: Propositions;
  readonly literals: readonly Cell[];
  readonly slots: readonly (readonly Cell[])[];
  private readonly events: number[][];
  /** For each direction and two nodes, whether a step leads from the first to the second. */
  private readonly steps: Record<Direction, number[][]>;
  private readonly comparisons = new Map<string, number>();
  /** Literals have codes that far apart, so that all other values fit between any two. */
  private readonly gap: number;
  private readonly sorted: readonly DataValue[];

  constructor(
    private readonly task: Task,
    readonly size: number,
    private readonly isOrdered: boolean,
  ) {
    const { circuit, events } = task;
    const logic = (this.logic = new Propositions(circuit.meter));
    const arity = task.slots ?? Math.max(0, ...events.map(({ parameters }) => parameters.length));
    const nodes = range(size);
    this.events = nodes.map(() => events.map(() => logic.fresh()));
    for (const choice of this.events) logic.exactlyOne(choice);
    this.sorted = distinctValues(circuit.literals, isOrdered ? "order" : "equality");
    this.gap = isOrdered ? size * arity + 1 : 1;
    const width = Math.ceil(Math.log2(this.gap * this.sorted.length + size * arity + 2));
    let id = 0;
    this.literals = circuit.literals.map((value) => ({
      id: id++,
      isFilled: logic.yes,
      bits: logic.constant(this.gap * (this.sorted.indexOf(value) + 1), width),
    }));
    this.slots = nodes.map((node) =>
      range(arity).map((slot) => ({
        id: id++,
        isFilled:
          task.slots === undefined
            ? logic.or(this.events[node].filter((_, at) => events[at].parameters.length > slot))
            : logic.fresh(),
        bits: range(width).map(() => logic.fresh()),
      })),
    );
    this.steps = this.shape();
  }

  /** The nodes that a step may lead to, each with the condition for it. */
  neighbours(node: number, direction: Direction): (readonly [number, number])[] {
    return [...this.steps[direction][node].entries()].filter(([, is]) => is !== -this.logic.yes);
  }

  label(node: number, name: string): number {
    const { events } = this.task;
    return this.logic.or(
      this.events[node].filter((_, at) => hasLabel({ name: events[at].name, values: [] }, name)),
    );
  }

  compare(kind: "equal" | "less", left: Cell | undefined, right: Cell | undefined): number {
    const { logic } = this;
    if (!left || !right) return -logic.yes;
    if (left === right) return kind === "equal" ? left.isFilled : -logic.yes;
    return getOrCreate(this.comparisons, `${kind} ${left.id} ${right.id}`, () =>
      logic.and([left.isFilled, right.isFilled, logic[kind](left.bits, right.bits)]),
    );
  }

  /** The forest of the solver's latest model. */
  sketch(): Sketch {
    const { logic, gap, sorted } = this;
    const isTrue = (literal: number): boolean => logic.solver.isTrue(literal);
    const unused = unusedValues(sorted);
    const values = new Map<number, DataValue>(sorted.map((one, at) => [gap * (at + 1), one]));
    const codes = this.slots.map((cells) =>
      cells.map(({ isFilled, bits }) => (isTrue(isFilled) ? logic.numberIn(bits) : undefined)),
    );
    const others = [...new Set(codes.flat())].filter(
      (code): code is number => code !== undefined && !values.has(code),
    );
    const stretch = (code: number): number => Math.min(sorted.length, Math.floor(code / gap));
    for (const code of others) {
      const at = stretch(code);
      const peers = others.filter((other) => stretch(other) === at);
      const between = (): DataValue[] => valuesBetween(sorted[at - 1], sorted[at], peers.length);
      values.set(
        code,
        this.isOrdered ? between()[peers.filter((one) => one < code).length] : unused(),
      );
    }
    const hasHoles = this.task.slots !== undefined;
    return {
      labels: this.events.map((choice) => this.task.events[choice.findIndex(isTrue)].name),
      values: codes.map((own) =>
        own.map((code) => values.get(code!)).filter((value) => hasHoles || value !== undefined),
      ),
      parents: this.steps.up.map((row) => row.findIndex(isTrue)),
    };
  }

  /** Rules out the latest model, as far as any gate can tell it from others. */
  exclude(): void {
    const { solver } = this.logic;
    const cells = this.slots.flat();
    const visible = [
      ...this.events.flat(),
      ...this.steps.up.flat(),
      ...cells.map(({ isFilled }) => isFilled),
      ...this.comparisons.values(),
    ];
    solver.addClause(visible.map((one) => (solver.isTrue(one) ? -one : one)));
  }

  private shape(): Record<Direction, number[][]> {
    const { logic } = this;
    const nodes = range(this.size);
    const table = (entry: (from: number, to: number) => number): number[][] =>
      nodes.map((from) => nodes.map((to) => entry(from, to)));
    const down = table((from, to) => (to === from + 1 ? logic.fresh() : -logic.yes));
    const right = table((from, to) => (to > from ? logic.fresh() : -logic.yes));
    const left = table((from, to) => right[to][from]);
    const up = table(() => -logic.yes);
    for (const node of nodes) {
      logic.atMostOne(right[node]);
      if (node > 0) logic.exactlyOne([down[node - 1][node], ...left[node]]);
      for (const earlier of range(node)) {
        const inherited = range(node).map((one) => logic.and([left[node][one], up[one][earlier]]));
        up[node][earlier] = logic.or([down[earlier][node], ...inherited]);
        // The nodes between two siblings are descendants of the first, and have no sibling beyond them.
        for (let inner = earlier + 1; inner < node; inner++)
          logic.solver.addClause([-right[earlier][node], -logic.or(right[inner].slice(node))]);
      }
    }
    return { down, right, left, up };
  }
}
