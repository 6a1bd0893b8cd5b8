import { getOrCreate } from "@myriad/core";
import { detach, textOf } from "@myriad/data-words/logs";
import { type Formula, partsOf, type Property } from "@myriad/logics";
import { type Shape, shapeOf } from "../plan/shape.js";
import { cannotShard, isInShard } from "../shard.js";
import type { Observation, Sighting, Violation } from "../violation.js";
import type { Surroundings, Watcher } from "../watcher.js";
import { isIdle, type Memory, pack, type Packed, unpack } from "./cells.js";
import { type Key, Leaves } from "./leaves.js";
import { type Instance, Network } from "./network.js";
import { operatorsOf } from "./operators.js";

interface State {
  readonly instances: readonly (readonly [key: readonly string[] | null, memories: Packed])[];
  readonly counts: readonly (readonly [string, number])[];
  readonly start?: Sighting;
  readonly done: boolean;
}

interface Slot extends Instance {
  isAwake: boolean;
  /** The number of the latest event that could matter to it. */
  concernedAt: number;
}

const slotOf = (key: Key, memories: Memory[]): Slot => ({
  key,
  memories,
  isAwake: false,
  concernedAt: 0,
});

interface Finding {
  readonly key: Key;
  readonly at: Sighting;
  readonly observed: Observation | null;
}

function isFree(name: string, formula: Formula): boolean {
  if ("variable" in formula && formula.variable === name) return false;
  const terms =
    formula.kind === "compare"
      ? [formula.left, formula.right]
      : formula.kind === "event"
        ? formula.arguments
        : [];
  return (
    (terms ?? []).some((term) => term.kind === "variable" && term.name === name) ||
    partsOf(formula).some((part) => isFree(name, part))
  );
}

const spell = (key: readonly string[]): string => (key.length === 1 ? key[0] : JSON.stringify(key));

/**
 * Watches a formula that counts, once for each key that the log has singled out and once for all the
 * others. An instance on which others' events have no effect sleeps until one of its own comes.
 */
export class RatioWatcher implements Watcher {
  readonly numeric: Leaves["numeric"];
  private readonly shape: Shape;
  private readonly leading: string[] = [];
  private readonly leaves: Leaves;
  private readonly network: Network;
  private others: Slot;
  private readonly instances = new Map<string, Slot>();
  private readonly awake: Slot[] = [];
  /** How often each declared name has come. */
  private counts = new Map<string, number>();
  private found: Finding[] = [];
  private start: Sighting | undefined;
  private done = false;

  constructor(
    private readonly property: Property,
    private readonly surroundings: Surroundings,
  ) {
    this.shape = shapeOf(property.formula);
    let { body } = this.shape;
    for (; body.kind === "forall"; body = body.operand)
      if (isFree(body.variable, body.operand)) this.leading.push(body.variable);
    if (surroundings.shard && (this.shape.once || this.leading.length === 0))
      throw cannotShard(property.name, "it does not begin with `G forall`");
    this.leaves = new Leaves(surroundings.specification.events, this.leading);
    this.network = new Network(operatorsOf(body, this.leaves), {
      leads: (name) =>
        [...this.counts.values()].every((count) => count <= (this.counts.get(name) ?? 0)),
      position: () => surroundings.history.current,
      violated: ({ key }, at, observed) => this.found.push({ key, at, observed }),
    });
    this.numeric = this.leaves.numeric;
    this.others = slotOf(undefined, this.network.blank());
  }

  step(type: number, values: readonly string[]): void {
    if (this.done) return;
    const { network, leaves, awake, surroundings } = this;
    const isFirst = this.start === undefined;
    this.start ??= surroundings.history.current;
    const now = surroundings.history.count;
    if (type >= 0)
      for (const places of leaves.keys[type]) this.wake(this.slotFor(places, values), now);
    if (isFirst || leaves.seesAll || (type >= 0 && leaves.isShared[type])) {
      this.wake(this.others, now);
      for (const one of this.instances.values()) this.wake(one, now);
    }
    for (const one of awake) {
      network.step(one, type, values, isFirst || this.shape.everywhere);
      one.isAwake = network.hasChanged || one.concernedAt === now;
    }
    let kept = 0;
    for (const one of awake) {
      if (one.key !== undefined && this.isOrdinary(one)) this.instances.delete(spell(one.key));
      else if (one.isAwake) awake[kept++] = one;
    }
    while (awake.length > kept) awake.pop();
    if (leaves.seesAll && type >= 0) {
      const { name } = surroundings.specification.events[type];
      this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
    }
    if (this.found.length > 0)
      this.takeFound(surroundings.history.current).forEach(surroundings.report);
  }

  finish(): Violation[] {
    if (this.done) return [];
    for (const one of [this.others, ...this.instances.values()]) this.network.finish(one);
    return this.takeFound("end");
  }

  save(): State {
    const all = [this.others, ...this.instances.values()];
    const instances = all.map(({ key, memories }) => [key ?? null, pack(memories)] as const);
    return { instances, counts: [...this.counts], start: this.start, done: this.done };
  }

  restore(saved: unknown): void {
    const state = saved as State;
    ({ start: this.start, done: this.done } = state);
    this.counts = new Map(state.counts);
    for (const [key, packed] of state.instances) {
      const one = slotOf(key ?? undefined, unpack(packed));
      if (key === null) this.others = one;
      else this.instances.set(spell(key), one);
      this.wake(one, 0);
    }
  }

  private wake(one: Slot | undefined, now: number): void {
    if (one === undefined) return;
    if (!one.isAwake) this.awake.push(one);
    one.isAwake = true;
    one.concernedAt = now;
  }

  /** The instance for the key at some places of an event, unless that is another shard's. */
  private slotFor(places: readonly number[], values: readonly string[]): Slot | undefined {
    const { shard } = this.surroundings;
    const known = this.instances.get(
      places.length === 1 ? values[places[0]] : spell(places.map((at) => values[at])),
    );
    if (known !== undefined || (shard && !isInShard(values[places[0]], shard))) return known;
    const key = places.map((at) => detach(values[at]));
    const { memories } = this.others;
    const copy = memories.every(isIdle)
      ? memories.map((one) => ({ ...one, open: [] }))
      : unpack(pack(memories));
    return getOrCreate(this.instances, spell(key), () => slotOf(key, copy));
  }

  /** Whether an instance is back in the state of all the others, so that it need not be kept. */
  private isOrdinary({ memories }: Instance): boolean {
    return memories.every((one, at) => {
      const other = this.others.memories[at];
      return (
        isIdle(one) &&
        isIdle(other) &&
        one.hits === other.hits &&
        one.total === other.total &&
        one.last === other.last
      );
    });
  }

  private takeFound(now: Sighting | "end"): Violation[] {
    const { once } = this.shape;
    const isFirstShard = (this.surroundings.shard?.index ?? 1) === 1;
    const found = this.found
      .filter(({ key }) => key || isFirstShard)
      .sort((a, b) => a.at.event - b.at.event);
    this.found = [];
    this.done ||= once && found.length > 0;
    return (once ? found.slice(0, 1) : found).map((finding) => this.violation(finding, now));
  }

  private violation({ key, at, observed }: Finding, now: Sighting | "end"): Violation {
    const bindings = new Map(key?.map((value, place) => [this.leading[place], value]));
    const patterns = this.leaves.atoms.map(({ name, arguments: given = [] }) => ({
      name,
      values: given.map((term) =>
        term.kind === "literal"
          ? textOf(term.value)
          : term.kind === "variable"
            ? bindings.get(term.name)
            : undefined,
      ),
    }));
    const shown = this.shape.once ? this.start! : at;
    return {
      property: this.property.name,
      ...shown,
      bindings: Object.fromEntries(bindings),
      related: this.surroundings.history.find(patterns, shown.event),
      ...((now === "end" || now.event !== shown.event) && { settledBy: now }),
      ...(observed && { observed }),
    };
  }
}
