import type { EventType, Property } from "@myriad/logics";
import { Lowering } from "./plan/lower.js";
import { and, type Atom, FIRST, not } from "./plan/nodes.js";
import { type Shape, shapeOf } from "./plan/shape.js";
import { matches } from "./plan/specialize.js";
import { type Cell, eachResidual } from "./relations/relation.js";
import { Machine } from "./runtime/machine.js";
import { type Instance, type Obligation, Obligations } from "./runtime/obligations.js";
import { Program } from "./runtime/program.js";
import { type MachineState, restoreMachine, saveMachine } from "./runtime/snapshot.js";
import { cannotShard, isInShard, slicing } from "./shard.js";
import type { Sighting, Violation } from "./violation.js";
import type { Surroundings, Watcher } from "./watcher.js";

const SPARE_CELLS = 4096;

interface State {
  readonly machine: MachineState;
  readonly start?: Sighting;
  readonly done: boolean;
}

export class FormulaWatcher implements Watcher {
  readonly numeric: (readonly [number, number])[] = [];
  private readonly machine = new Machine();
  private readonly obligations = new Obligations(this.machine, (one) => this.found.push(one));
  private readonly shape: Shape;
  private readonly program: Program;
  private readonly atoms: readonly Atom[];
  private readonly leading = new Map<number, string>();
  /** For each event of the specification, its index among those that the property mentions. */
  private readonly types: readonly number[];
  private readonly slices?: readonly number[];
  private found: Instance[] = [];
  private start: Sighting | undefined;
  private done = false;
  private sweepAt = SPARE_CELLS;

  constructor(
    private readonly property: Property,
    private readonly surroundings: Surroundings,
  ) {
    const { events } = surroundings.specification;
    this.shape = shapeOf(property.formula);
    let { body } = this.shape;
    const lowering = new Lowering(this.machine, body, property.rules ?? []);
    for (; body.kind === "forall" && this.shape.everywhere; body = body.operand) {
      this.leading.set(lowering.variableOf(body), body.variable);
    }
    const scope = new Map([...this.leading].map(([variable, name]) => [name, variable]));
    const root = and(this.shape.everywhere || FIRST, not(lowering.node(body, scope)));
    const atoms = (this.atoms = lowering.atoms);
    const isMentioned = (type: EventType): boolean => atoms.some((atom) => matches(atom, type));
    const mentioned = events.filter(isMentioned);
    this.types = events.map((type) => mentioned.indexOf(type));
    this.program = new Program(root, mentioned, this.machine);
    for (const atom of atoms) {
      const type = atom.name === undefined ? -1 : events.findIndex((one) => matches(atom, one));
      atom.operands.forEach((operand, at) => {
        if (type >= 0 && lowering.numeric.has(operand as number)) this.numeric.push([type, at]);
      });
    }
    if (surroundings.shard === undefined) return;
    const slices = property.rules?.length
      ? "it has rules"
      : slicing(this.shape.once ? new Map() : this.leading, atoms, mentioned, this.program);
    if (typeof slices === "string") throw cannotShard(property.name, slices);
    this.slices = slices;
  }

  step(declared: number, values: readonly string[], time: bigint): void {
    if (this.done) return;
    const { machine, obligations, surroundings } = this;
    let type = declared < 0 ? -1 : this.types[declared];
    if (this.slices !== undefined && type >= 0 && this.slices[type] >= 0) {
      if (!isInShard(values[this.slices[type]], surroundings.shard!)) type = -1;
    }
    machine.previousType = machine.type;
    machine.previousValues = machine.values;
    machine.previousTime = machine.now;
    machine.type = type;
    machine.values = values;
    machine.now = time;
    if (machine.position === 0) this.start = surroundings.history.current;
    const violations = this.program.step();
    if (machine.woken.length > 0) {
      obligations.revisit(machine.woken as Obligation[]);
      machine.woken = [];
    }
    if (violations !== false)
      obligations.settle({ at: surroundings.history.current, values: [] }, violations);
    this.program.endEvent();
    machine.position++;
    if (this.found.length > 0)
      this.takeFound(surroundings.history.current).forEach(surroundings.report);
    this.done ||= !this.shape.everywhere && obligations.pending.size === 0;
    if (machine.cells.size > 0 && machine.position % 256 === 0) this.collectCells();
  }

  finish(): Violation[] {
    if (this.done) return [];
    // Every prospect is a strong `U` or `X`, which is false beyond the end.
    for (const { open } of this.machine.cells.values()) for (const cell of open) cell.value = false;
    this.obligations.revisit([...this.obligations.pending]);
    return this.takeFound("end");
  }

  save(): State {
    return {
      machine: saveMachine(this.machine, this.obligations),
      start: this.start,
      done: this.done,
    };
  }

  restore(state: unknown): void {
    ({ start: this.start, done: this.done } = state as State);
    restoreMachine((state as State).machine, this.machine, this.obligations);
  }

  private collectCells(): void {
    const prospects = [...this.machine.cells.values()];
    const load = (): number => prospects.reduce((sum, cells) => sum + cells.load, 0);
    if (load() < this.sweepAt) return;
    const held = new Set<Cell>();
    for (const { plain, root } of this.machine.tables.values()) {
      eachResidual(!plain && root, (part) => void (part.kind === "cell" && held.add(part)));
    }
    for (const cells of prospects) cells.sweep(held);
    this.sweepAt = 2 * load() + SPARE_CELLS;
  }

  private takeFound(now: Sighting | "end"): Violation[] {
    const { once } = this.shape;
    const found = this.found.sort((left, right) => left.at.event - right.at.event);
    this.found = [];
    this.done ||= once && found.length > 0;
    const single = once || this.surroundings.specification.dialect === "qtl";
    return (single ? found.slice(0, 1) : found).map((instance) => this.violation(instance, now));
  }

  private violation({ at, values }: Instance, now: Sighting | "end"): Violation {
    const known = new Map(values);
    const patterns = this.atoms.flatMap(({ name, operands }) => {
      const variables = operands.filter((operand) => typeof operand === "number");
      if (known.size > 0 && variables.length > 0 && !variables.some((one) => known.has(one)))
        return [];
      const valueOf = (operand: unknown): string | undefined =>
        typeof operand === "string" ? operand : known.get(operand as number);
      return [{ name, values: operands.map(valueOf) }];
    });
    const shown = this.shape.once ? this.start! : at;
    const related = this.surroundings.history.find(patterns, shown.event);
    const bound = [...this.leading].filter(([variable]) => known.has(variable));
    return {
      property: this.property.name,
      ...shown,
      bindings: Object.fromEntries(bound.map(([variable, name]) => [name, known.get(variable)!])),
      related,
      ...((now === "end" || now.event !== shown.event) && { settledBy: now }),
    };
  }
}
