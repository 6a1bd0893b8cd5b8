import { getOrCreate } from "@myriad/core";
import type { EventType } from "@myriad/logics";
import {
  and,
  leavesOf,
  type Node,
  not,
  or,
  read,
  type Store,
  type Unit,
  variablesOf,
  view,
} from "../plan/nodes.js";
import { type Anchor, anchorsOf, type Occasion, specialize } from "../plan/specialize.js";
import type { Relation } from "../relations/relation.js";
import { Cells } from "./cells.js";
import { compile, type Evaluator } from "./compile.js";
import type { Machine } from "./machine.js";
import {
  anchoredRegions,
  byKnownColumns,
  changedRegions,
  everywhere,
  type Regions,
  visitCube,
} from "./regions.js";
import { Table } from "./table.js";

/** What one kind of event does. */
interface Plan {
  readonly updates: readonly (() => void)[];
  readonly violations: Evaluator;
}

const unitsIn = (node: Node): Unit[] =>
  leavesOf(node).flatMap((leaf): Unit[] =>
    "store" in leaf ? [leaf.store] : "prospect" in leaf ? [leaf.prospect] : [],
  );

/** The units under a node, each after those whose present value it needs. */
function schedule(root: Node): Unit[] {
  const reached = new Set(unitsIn(root));
  for (const unit of reached) unitsIn(unit.definition).forEach((inner) => reached.add(inner));
  const [entered, ordered] = [new Set<Unit>(), [] as Unit[]];
  const visit = (unit: Unit): void => {
    if (entered.has(unit)) return;
    entered.add(unit);
    for (const leaf of leavesOf(unit.definition)) {
      if ("prospect" in leaf) visit(leaf.prospect);
      // Only rules form cycles, and they do so through reads of old relations without cells.
      else if (
        "store" in leaf &&
        (leaf.kind === "now" || leaf.timed || holds(leaf.store, "cell"))
      ) {
        visit(leaf.store);
      }
    }
    ordered.push(unit);
  };
  reached.forEach(visit);
  return ordered;
}

/** Whether a unit's definition has a leaf of one of the kinds, directly or through other stores. */
function holds(unit: Unit, ...kinds: string[]): boolean {
  const reached = new Set([unit]);
  for (const { definition } of reached) {
    for (const leaf of leavesOf(definition)) {
      if (kinds.includes(leaf.kind) && !("prospect" in leaf && leaf.prospect === unit)) return true;
      if ("store" in leaf) reached.add(leaf.store);
    }
  }
  return false;
}

/** The compiled form of one property: for each kind of event, what to update and what to test. */
export class Program {
  private readonly plans: Plan[];
  private readonly delayed = new Set<Store>();
  private readonly changed = new Map<Unit, Regions>();
  private readonly units: readonly Unit[];
  private readonly tables: readonly Table[];

  /** @param root True for the values that violate the property at the current event. */
  constructor(
    private readonly root: Node,
    private readonly types: readonly EventType[],
    private readonly machine: Machine,
  ) {
    const whole = view(root);
    // What can be violated at any event is kept up to date, instead of worked out anew each time.
    if (specialize(root, this.occasion(-1)) !== false && !holds(whole, "cell")) {
      this.root = read("now", whole);
    }
    this.units = schedule(this.root);
    for (const unit of [...this.units, undefined]) {
      for (const leaf of leavesOf(unit?.definition ?? this.root)) {
        if (leaf.kind === "old" && leaf.store !== unit) this.delayed.add(leaf.store);
      }
      if (unit?.kind === "prospect") machine.cells.set(unit, new Cells(unit, machine));
      else if (unit !== undefined) {
        const plain = !unit.window && !holds(unit, "cell", "==", "<", "<=");
        machine.tables.set(unit, new Table(unit, machine, plain));
      }
    }
    this.tables = [...machine.tables.values()];
    this.plans = [-1, ...types.keys()].map((type) => this.plan(this.occasion(type)));
    for (const table of this.tables) table.chooseOrder();
  }

  /** The anchors of the violations at an event of a type, which is -1 for all other events. */
  anchorsAt(type: number): Anchor[] {
    return anchorsOf(specialize(this.root, this.occasion(type)));
  }

  /** Takes in the machine's current event. The result is valid until `endEvent`. */
  step(): Relation {
    const { position, type } = this.machine;
    const plan = position === 0 ? this.plan(this.occasion(type, true)) : this.plans[type + 1];
    for (const update of plan.updates) update();
    return plan.violations();
  }

  endEvent(): void {
    for (const table of this.tables) table.endEvent();
  }

  private occasion(type: number, first = false): Occasion {
    return { type: this.types[type], first, algebra: this.machine, delayed: this.delayed };
  }

  private plan(occasion: Occasion): Plan {
    return {
      updates: this.units.flatMap((unit) => this.update(unit, occasion) ?? []),
      violations: compile(specialize(this.root, occasion), this.machine, new Set()),
    };
  }

  /** Where a unit turns true, and where it turns false. */
  private turns(unit: Unit, occasion: Occasion): [Node, Node] {
    const given = (value: boolean): Node => specialize(unit.definition, occasion, { unit, value });
    return [given(false), not(given(true))];
  }

  /** Where a unit must be revised, and the sets of columns that are likely to have values there. */
  private regions(unit: Unit, occasion: Occasion): [Regions, number[][]] | undefined {
    const { machine } = this;
    const holdsCells = holds(unit, "cell");
    if (occasion.first || unit.restless || (holdsCells && unit.kind === "store"))
      return [everywhere, [[]]];
    const anchors = anchorsOf(or(...this.turns(unit, occasion)));
    if (anchors.length === 0) return undefined;
    if (anchors[0].size > 0) {
      return [anchoredRegions(anchors, machine), anchors.map((anchor) => [...anchor.keys()])];
    }
    if (holdsCells || or(...this.turns(unit, this.occasion(-1))) === false)
      return [everywhere, [[]]];
    const changed = getOrCreate(this.changed, unit, () =>
      changedRegions(unit, this.types, machine),
    );
    const shapes = leavesOf(unit.definition).map((leaf) =>
      unit.columns.filter((column) => variablesOf(leaf).includes(column)),
    );
    return [changed, shapes];
  }

  private update(unit: Unit, occasion: Occasion): (() => void) | undefined {
    const { machine } = this;
    const [regions, shapes] = this.regions(unit, occasion) ?? [];
    if (regions === undefined && unit.window === undefined) return undefined;
    const body = specialize(unit.definition, occasion);
    if (unit.kind === "prospect") {
      const definition = compile(body, machine, new Set(unit.columns));
      const cells = machine.cells.get(unit)!;
      const touch = (): void => cells.touch();
      return () => {
        regions?.(touch);
        cells.resolve(definition);
      };
    }
    const table = machine.tables.get(unit)!;
    const [[rises, falls], old] = [this.turns(unit, occasion), read("old", unit)];
    const reviser = (columns: readonly number[]): (() => void) => {
      const known = new Set(columns);
      table.expectAccess(columns);
      const definition = compile(body, machine, known);
      const scans = table.plain && !occasion.first && known.size < unit.columns.length;
      const flips = scans
        ? compile(or(and(rises, not(old)), and(old, falls)), machine, known)
        : undefined;
      return () => table.revise(definition, flips);
    };
    const revise = byKnownColumns(unit.columns, shapes ?? [unit.columns], reviser, machine);
    const eager = !this.delayed.has(unit);
    if (unit.window === undefined) {
      return () => {
        regions!(revise);
        if (eager) table.commit();
      };
    }
    return () => {
      const sweeps = table.sweepIsDue();
      (sweeps ? everywhere : regions)?.(revise);
      if (sweeps) table.restartTimers();
      for (let cube; (cube = table.timers.take(machine.now));) {
        visitCube(table.order, cube, machine, revise);
      }
      if (eager) table.commit();
    };
  }
}
