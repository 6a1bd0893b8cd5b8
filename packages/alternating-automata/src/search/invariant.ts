import type { Meter } from "@myriad/core";
import { saturate } from "@myriad/counter-systems/wqo";
import { Basis, type Simulation } from "../model/basis.js";
import { type Configuration, type Flow, flowsOf, type Space } from "../model/space.js";
import { labelled } from "./paths.js";
import { rationed } from "./turns.js";

const MOST_PIECES = 3;
const WORK_FOR_A_PART = 30_000;

/** A free thread, or one value with its threads. */
type Piece = string | Flow;

function* subsets<Item>(items: readonly Item[], size: number, from = 0): Generator<Item[]> {
  if (size === 0) return yield [];
  for (let at = from; at < items.length; at++)
    for (const rest of subsets(items, size - 1, at + 1)) yield [items[at], ...rest];
}

/**
 * Small configurations from which no finite word is accepted, and which no accepting run therefore
 * contains. Each is a part of one that the main search met, and is proved by a short search of its own.
 * They are closed under steps, so they join the antichain as they are.
 */
export class Invariant {
  readonly members: Configuration[] = [];
  private readonly hopeless: Basis;
  /** The keys of configurations from which some word is accepted. */
  private readonly hopeful = new Set<string>();
  private readonly tried = new Set<string>();

  constructor(
    private readonly space: Space,
    private readonly meter: Meter,
    private readonly simulation?: Simulation,
  ) {
    this.hopeless = new Basis(space, meter, simulation);
  }

  excludes(one: Configuration): boolean {
    return this.hopeless.has(one);
  }

  /** Tries the parts of a configuration, smallest first, until one is hopeless. */
  *learnFrom(whole: Configuration): Generator<void, void> {
    const { space, tried } = this;
    if (this.excludes(whole)) return;
    const { sets } = space;
    const owes = (piece: Piece): number =>
      Number(sets.owes(typeof piece === "string" ? sets.named([piece]) : piece[1]));
    // A hopeless part usually has a thread that cannot end here, so those with one come first.
    const pieces = [
      ...flowsOf(whole.classes).map(([from, set]): Flow => [from, set, 1]),
      ...sets.namesIn(whole.free),
    ].sort((a, b) => owes(b) - owes(a));
    for (let size = 0; size <= MOST_PIECES; size++) {
      for (const chosen of subsets(pieces, size)) {
        this.meter.tick(4);
        yield;
        const free = sets.named(chosen.filter((piece) => typeof piece === "string"));
        const flows = chosen.filter((piece) => typeof piece !== "string").sort(([a], [b]) => a - b);
        const part = space.configuration(whole.control, free, flows, whole.counts);
        if (part.key === whole.key || tried.size === tried.add(part.key).size) continue;
        if (yield* this.prove(part)) return;
      }
    }
  }

  private *prove(part: Configuration): Generator<void, boolean> {
    const { space, meter, hopeful } = this;
    const own = new Basis(space, meter, this.simulation);
    const search = saturate(
      {
        set: {
          add: (one) => !this.excludes(one) && own.add(one),
          isMinimal: (one) => own.isMinimal(one),
        },
        seeds: [part],
        next: (one) => labelled(space.steps(one)),
        isGoal: (one) => hopeful.has(one.key) || space.accepts(one),
        priority: ({ size }) => size,
      },
      meter,
    );
    const result = yield* rationed(search, meter, WORK_FOR_A_PART);
    if (result?.kind === "path") for (const { key } of result.items) hopeful.add(key);
    if (result?.kind !== "closed") return false;
    for (const one of result.basis) if (this.hopeless.add(one)) this.members.push(one);
    return true;
  }
}
