import type { Observation, Sighting } from "../violation.js";
import { blankMemory, type Cell, isIdle, type Memory, pop, push } from "./cells.js";
import type { Key } from "./leaves.js";
import type { Operator } from "./operators.js";

type Counting = Extract<Operator, { gain: bigint }>;
type Truth = boolean | Cell;

/** The formula for one key. */
export interface Instance {
  readonly key: Key;
  readonly memories: Memory[];
}

export interface Host {
  /** Whether no declared event came more often than this one, before the present event. */
  leads(name: string): boolean;
  position(): Sighting;
  violated(instance: Instance, at: Sighting, observed: Observation | null): void;
}

/** The inputs of a counted until. */
const [WAY, GOAL, AMONG] = [0, 1, 2];

const balanceOf = ({ gain, cost }: Counting, hits: number, total: number): bigint =>
  gain * BigInt(hits) - cost * BigInt(total);

const isEnough = (operator: Counting, now: Memory, start: Cell): boolean =>
  operator.credit + balanceOf(operator, now.hits - start.hits, now.total - start.total) >= 0n;

/** Puts on top the until that is first to be in debt, or else the first to have enough. */
const orderOf =
  (operator: Counting) =>
  (one: Cell, other: Cell): boolean => {
    const lead = balanceOf(operator, one.hits - other.hits, one.total - other.total);
    return operator.kind === "noDebt" ? lead > 0n : lead < 0n;
  };

const observation = ({ wanted, isDual }: Counting, hits: number, total: number): Observation => ({
  hits: isDual ? total - hits : hits,
  total,
  wanted,
});

/**
 * Evaluates a formula on demand. An operator that is asked for its truth answers at once, or with a
 * cell that a later event settles. A temporal one takes its inputs in the order of the positions.
 */
export class Network {
  /** Whether the latest step did anything. If not, more steps like it would not either. */
  hasChanged = false;
  /** The temporal operators, each before its inputs. */
  private readonly temporal: readonly number[];
  private readonly slots: readonly number[];
  private readonly advancedAt: Float64Array;
  /** For each operator, a cell for the positions that it is done with at once, which are most. */
  private readonly spares: readonly Cell[];
  private steps = 0;
  private instance!: Instance;
  private type = -1;
  private values: readonly string[] = [];
  /** What the latest operator that counted, and knew its truth at once, has seen. */
  private observed: Observation | null = null;

  constructor(
    private readonly operators: readonly Operator[],
    private readonly host: Host,
  ) {
    const isTemporal = (at: number): boolean =>
      !/^(now|leads|not|and|iff)$/.test(operators[at].kind);
    this.temporal = [...operators.keys()].filter(isTemporal).reverse();
    this.slots = operators.map((_, at) => this.temporal.indexOf(at));
    this.advancedAt = new Float64Array(operators.length);
    this.spares = operators.map((_, at) => this.cellOf(at, [], false));
  }

  blank(): Memory[] {
    return this.temporal.map(blankMemory);
  }

  /** @param isAsked Whether the formula must hold at this position. */
  step(instance: Instance, type: number, values: readonly string[], isAsked: boolean): void {
    this.instance = instance;
    this.type = type;
    this.values = values;
    this.steps++;
    this.hasChanged = false;
    this.observed = null;
    const truth = !isAsked || this.ask(this.operators.length - 1);
    if (truth !== true) this.hasChanged = true;
    if (truth === false) this.host.violated(instance, this.host.position(), this.observed);
    else if (truth !== true) truth.at = this.host.position();
    for (const at of this.temporal) if (this.advancedAt[at] !== this.steps) this.advance(at, false);
  }

  /** Ends the log. Whatever still waits for a position is false. */
  finish(instance: Instance): void {
    this.instance = instance;
    for (const at of this.temporal.toReversed()) {
      const [operator, memory] = [this.operators[at], instance.memories[this.slots[at]]];
      for (const cell of memory.open.splice(0)) {
        const { lastGoal } = memory;
        const [hits, total] =
          lastGoal && lastGoal[1] > cell.total ? lastGoal : [memory.hits, memory.total];
        this.settle(
          cell,
          false,
          "gain" in operator ? observation(operator, hits - cell.hits, total - cell.total) : null,
        );
      }
    }
  }

  private ask(at: number): Truth {
    const operator = this.operators[at];
    switch (operator.kind) {
      case "now":
        return operator.test(this.type, this.values, this.instance.key);
      case "leads":
        return this.host.leads(operator.name);
      case "not": {
        const truth = this.ask(operator.inputs[0]);
        return typeof truth === "boolean" ? !truth : this.cellOf(at, [truth], true);
      }
      case "and": {
        let waiting: Cell[] | undefined;
        for (const input of operator.inputs) {
          const truth = this.ask(input);
          if (truth === false) return false;
          if (truth !== true) (waiting ??= []).push(truth);
        }
        return (
          waiting === undefined ||
          (waiting.length === 1 ? waiting[0] : this.cellOf(at, waiting, true))
        );
      }
      case "iff": {
        const sides = operator.inputs.map((input) => this.ask(input));
        return sides.every((side) => typeof side === "boolean")
          ? sides[0] === sides[1]
          : this.cellOf(at, sides, true);
      }
      default: {
        const cell = this.advance(at, true)!;
        if (cell.value !== null) this.observed = cell.observed ?? this.observed;
        return cell.value ?? cell;
      }
    }
  }

  private cellOf(operator: number, truths: readonly Truth[], isAsked: boolean): Cell {
    const { observed } = this;
    const cell: Cell = {
      operator,
      inputs: [],
      value: null,
      parent: null,
      slot: 0,
      next: null,
      isAsked,
      hits: 0,
      total: 0,
      observed,
      at: null,
    };
    for (const truth of truths) {
      if (typeof truth !== "boolean") [truth.parent, truth.slot] = [cell, cell.inputs.length];
      cell.inputs.push(typeof truth === "boolean" ? truth : null);
    }
    return cell;
  }

  private advance(at: number, isAsked: boolean): Cell | undefined {
    const { kind, inputs } = this.operators[at] as Extract<Operator, { inputs: unknown }>;
    const memory = this.instance.memories[this.slots[at]];
    const outer = this.observed;
    this.advancedAt[at] = this.steps;
    this.observed = null;
    let cell: Cell | undefined;
    if (kind === "X") {
      const earlier = memory.open.pop();
      const truth = earlier && this.ask(inputs[0]);
      if (typeof truth === "boolean") this.settle(earlier!, truth, this.observed);
      else if (truth) truth.parent = earlier!;
      this.observed = null;
      if (isAsked) memory.open.push((cell = this.cellOf(at, [], true)));
      this.hasChanged ||= isAsked || earlier !== undefined;
    } else if (isAsked || kind === "Y" || kind === "S" || kind === "ratio" || !isIdle(memory)) {
      const truths = this.spares[at].inputs as Truth[];
      let isKnown = true;
      for (let slot = 0; slot < inputs.length; slot++)
        if (typeof (truths[slot] = this.ask(inputs[slot])) !== "boolean") isKnown = false;
      if (isKnown && !isAsked && memory.head === null) {
        this.spares[at].observed = this.observed;
        this.take(this.operators[at], memory, this.spares[at]);
      } else {
        cell = this.cellOf(at, truths, isAsked);
        if (memory.tail === null) memory.head = cell;
        else memory.tail.next = cell;
        memory.tail = cell;
        this.drain(at);
        this.hasChanged ||= memory.head !== null || (isAsked && cell.value === null);
      }
    }
    this.observed = outer;
    return cell;
  }

  private settle(cell: Cell, value: boolean, observed: Observation | null): void {
    if (cell.value !== null) return;
    cell.value = value;
    cell.observed = observed ?? cell.observed;
    const { parent, at } = cell;
    if (at !== null && !value) this.host.violated(this.instance, at, cell.observed);
    if (parent === null) return;
    this.hasChanged = true;
    const { inputs } = parent;
    const { kind } = this.operators[parent.operator];
    inputs[cell.slot] = value;
    parent.observed = cell.observed ?? parent.observed;
    if (kind === "X" || kind === "not") this.settle(parent, value === (kind === "X"), null);
    else if (kind === "and" && !value) this.settle(parent, false, null);
    else if (kind !== "and" && kind !== "iff") this.drain(parent.operator);
    else if (!inputs.includes(null))
      this.settle(parent, kind === "and" || inputs[0] === inputs[1], null);
  }

  private drain(at: number): void {
    const [operator, memory] = [this.operators[at], this.instance.memories[this.slots[at]]];
    for (let cell; (cell = memory.head) && !cell.inputs.includes(null);) {
      memory.head = cell.next;
      if (cell.next === null) memory.tail = null;
      cell.next = null;
      this.take(operator, memory, cell);
    }
  }

  /** Moves an operator over one position. */
  private take(operator: Operator, memory: Memory, cell: Cell): void {
    const { hits, total, last } = memory;
    const { length } = memory.open;
    const left = cell.inputs[0]!;
    const right = cell.inputs[1]!;
    if (operator.kind === "Y" || operator.kind === "S") {
      memory.last = operator.kind === "Y" ? left : right || (left && last);
      this.settle(cell, operator.kind === "Y" ? last : memory.last, null);
    } else if (operator.kind === "U") {
      if (cell.isAsked) memory.open.push(cell);
      if (right || !left)
        for (const one of memory.open.splice(0)) this.settle(one, right, cell.observed);
    } else if (operator.kind === "ratio") {
      if (cell.isAsked) {
        const balance = balanceOf(operator, hits, total);
        const { comparator } = operator;
        const sign = balance < 0n ? "<" : balance > 0n ? ">" : "=";
        this.settle(
          cell,
          comparator === "!=" ? sign !== "=" : comparator.includes(sign),
          observation(operator, hits, total),
        );
      }
      memory.hits += Number(left && right);
      memory.total += Number(right);
    } else this.count(operator as Counting, memory, cell);
    this.hasChanged ||=
      hits !== memory.hits ||
      total !== memory.total ||
      last !== memory.last ||
      length !== memory.open.length;
  }

  private count(operator: Counting, memory: Memory, cell: Cell): void {
    const { kind, credit } = operator;
    const { open } = memory;
    const { inputs } = cell;
    if (cell.isAsked) {
      cell.hits = memory.hits;
      cell.total = memory.total;
      if (kind === "first") open.push(cell);
      else if (kind === "noDebt" && credit < 0n) this.close(operator, memory, cell);
      else push(open, cell, orderOf(operator));
    }
    if (inputs[GOAL] && kind !== "any")
      for (const one of open.splice(0)) this.close(operator, memory, one);
    else if (inputs[GOAL]) {
      this.closeWhile(true, operator, memory);
      memory.lastGoal = [memory.hits, memory.total];
    }
    if (inputs[AMONG]) {
      memory.total++;
      if (inputs[WAY]) memory.hits++;
      else if (kind === "noDebt") this.closeWhile(false, operator, memory);
    }
    if (open.length > 0) return;
    memory.hits = memory.total = 0;
    memory.lastGoal = null;
  }

  private closeWhile(wanted: boolean, operator: Counting, memory: Memory): void {
    const { open } = memory;
    while (open.length > 0 && isEnough(operator, memory, open[0]) === wanted)
      this.close(operator, memory, pop(open, orderOf(operator)));
  }

  private close(operator: Counting, memory: Memory, cell: Cell): void {
    const observed = observation(operator, memory.hits - cell.hits, memory.total - cell.total);
    this.settle(cell, isEnough(operator, memory, cell), observed);
  }
}
