import { getOrCreate, type Meter } from "@myriad/core";
import type { Step } from "../model/evidence.js";
import type { Condition, Net } from "../model/net.js";
import { SpaceSearch } from "./diagrams/space.js";
import { Wiring } from "./explicit/circuit.js";
import { Walker } from "./explicit/walk.js";
import { type Discovery, Random } from "./problem.js";

/** Walks that watch all the conditions of a file at once. */
class Patrol {
  private readonly walker: Walker;
  private readonly found = new Map<Condition, readonly Step[]>();
  private open: number[];
  private readonly random = new Random();

  constructor(
    net: Net,
    private readonly conditions: readonly Condition[],
    meter: Meter,
  ) {
    this.walker = new Walker(new Wiring(net, conditions, meter));
    this.open = [...conditions.keys()];
  }

  *seek(condition: Condition, meter: Meter): Generator<void, Discovery> {
    const { walker, found, conditions } = this;
    const { circuit } = walker;
    const { goals } = circuit.wiring;
    const isMet = (index: number): boolean => circuit.holds(goals[index]);
    const visit = (): boolean => {
      circuit.effort += this.open.length;
      if (!this.open.some(isMet)) return false;
      const steps = walker.steps();
      for (const index of this.open.filter(isMet)) found.set(conditions[index], steps);
      this.open = this.open.filter((index) => !isMet(index));
      return found.has(condition);
    };
    while (!found.has(condition)) {
      yield* walker.walk(visit, goals[this.open[this.random.below(this.open.length)]], meter);
      yield;
    }
    return { method: "random-walk", steps: found.get(condition)! };
  }

  /** Leaves a condition that has been settled otherwise out of later walks. */
  dismiss(condition: Condition): void {
    this.open = this.open.filter((index) => this.conditions[index] !== condition);
  }

  has(condition: Condition): boolean {
    return (
      this.found.has(condition) || this.open.some((index) => this.conditions[index] === condition)
    );
  }
}

const spaces = new WeakMap<Net, SpaceSearch>();
const patrols = new WeakMap<Net, WeakMap<readonly Condition[], Patrol>>();

/** All claims about one net object work on the same decision diagram, each in its own time. */
export function spaceOf(net: Net): SpaceSearch {
  return getOrCreate(spaces, net, () => new SpaceSearch(net));
}

export function patrolOf(net: Net, conditions: readonly Condition[], meter: Meter): Patrol {
  return getOrCreate(
    getOrCreate(patrols, net, () => new WeakMap()),
    conditions,
    () => new Patrol(net, conditions, meter),
  );
}
