import { getOrCreate, type Meter } from "@myriad/core";
import type { Configuration, Space } from "./space.js";

/** Pairs of controls, of which the first can do all that the second can. */
export type Simulation = readonly (readonly [better: number, worse: number])[];

/** An upward-closed set of configurations, indexed by control, number of free threads, and those threads. */
export class Basis {
  private readonly lists: (Map<number, Configuration[]> | undefined)[][] = [];
  private readonly members = new Map<string, Configuration>();
  /** The keys of configurations that it is known to have. */
  private readonly covered = new Set<string>();
  private readonly better: number[][] = [];
  private readonly worse: number[][] = [];

  constructor(
    private readonly space: Space,
    private readonly meter: Meter,
    simulation: Simulation = [],
  ) {
    for (const [better, worse] of simulation) {
      (this.better[worse] ??= [worse]).push(better);
      (this.worse[better] ??= [better]).push(worse);
    }
  }

  /** Whether some member that passes the test is at or below the configuration. */
  has(one: Configuration, passes: (member: Configuration) => boolean = () => true): boolean {
    const { space } = this;
    const same = this.members.get(one.key);
    if (same !== undefined && passes(same)) return true;
    for (const control of this.better[one.control] ?? [one.control]) {
      for (const list of this.comparable(control, one.free, "below"))
        if (list.some((member) => space.embeds(member, one) && passes(member))) return true;
    }
    return false;
  }

  /** Adds a member, and keeps those above it. */
  insert(one: Configuration): void {
    const { length } = this.space.sets.threadsIn(one.free);
    const bySize = (this.lists[one.control] ??= []);
    getOrCreate((bySize[length] ??= new Map()), one.free, (): Configuration[] => []).push(one);
    this.members.set(one.key, one);
  }

  /** Adds a member unless one is below it, and drops those above it. */
  add(one: Configuration): boolean {
    const { space, covered } = this;
    if (covered.size === covered.add(one.key).size || this.has(one)) return false;
    for (const control of this.worse[one.control] ?? [one.control]) {
      for (const list of this.comparable(control, one.free, "above")) {
        let kept = 0;
        for (const member of list) {
          if (space.embeds(one, member)) this.members.delete(member.key);
          else list[kept++] = member;
        }
        list.length = kept;
      }
    }
    this.insert(one);
    return true;
  }

  isMinimal(one: Configuration): boolean {
    return this.members.get(one.key) === one;
  }

  /** The lists of the members whose free threads are a subset of these, or a superset. */
  private comparable(control: number, free: number, side: "below" | "above"): Configuration[][] {
    const { sets } = this.space;
    const bySize = this.lists[control] ?? [];
    const size = sets.threadsIn(free).length;
    const own = bySize[size]?.get(free);
    const found = own ? [own] : [];
    for (const lists of side === "below" ? bySize.slice(0, size) : bySize.slice(size + 1)) {
      this.meter.tick((lists?.size ?? 0) >> 2);
      lists?.forEach((list, other) => {
        if (list.length === 0) lists.delete(other);
        else if (side === "below" ? sets.isSubset(other, free) : sets.isSubset(free, other))
          found.push(list);
      });
    }
    for (const list of found) this.meter.tick(1 + (list.length >> 4));
    return found;
  }
}
