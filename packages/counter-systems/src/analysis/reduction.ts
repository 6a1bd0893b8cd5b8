import { type Meter, range } from "@myriad/core";
import { isPlain } from "../model/conditions.js";
import type { Plausibility } from "../model/evidence.js";
import type { Count, Net, Vector } from "../model/net.js";
import { type Case, casesOf } from "./cases.js";
import { PairTable } from "./pairs.js";
import { type Closure, closeUnderRules } from "./signs.js";
import { filterEntries, OMEGA } from "./vectors.js";

/** A case without the unlimited places. */
export interface Move {
  readonly needs: Vector;
  readonly delta: Vector;
  readonly source: Case;
}

/** The table takes size² / 8 bytes. */
const MAX_PAIR_PLACES = 30_000;

/** What cheap static analyses know of a net. They hold whatever its guards and faults. */
export class Reduction {
  readonly isPlain: boolean;
  /** The most tokens that each place can start with. */
  readonly top: readonly Count[];
  /** The cases that may ever fire. */
  cases: readonly Case[];
  /** How many steps it takes at least to mark each place, or -1 if it stays empty. */
  readonly depth: Int32Array;
  /** In a plain net, the places that can be filled at will and at no cost to the others. */
  readonly unlimited: Closure;
  private readonly analysed: boolean;
  private pairs: PairTable | undefined;

  constructor(
    readonly net: Net,
    private readonly meter: Meter,
  ) {
    const size = net.places.length;
    const top = (this.top = net.places.map(({ most }) => most ?? OMEGA));
    const all = casesOf(net, meter);
    this.isPlain = isPlain(net, meter);
    this.analysed = net.rules.every(({ assignments }) => !assignments?.length);
    const signs = closeUnderRules(
      size,
      range(size).filter((place) => !this.analysed || top[place] > 0),
      all,
    );
    this.depth = signs.depth;
    this.cases = signs.enabled;
    const sources = range(size).filter((place) => this.isPlain && top[place] === OMEGA);
    this.unlimited = closeUnderRules(size, sources, this.isPlain ? this.cases : []);
  }

  get unlimitedPlaces(): number[] {
    return range(this.depth.length).filter((place) => this.unlimited.depth[place] >= 0);
  }

  get initial(): Vector {
    return this.project(this.top.flatMap((count, place) => (count > 0 ? [place, count] : [])));
  }

  project(vector: Vector): Vector {
    return filterEntries(vector, (place) => this.unlimited.depth[place] < 0);
  }

  /** False if no reachable marking is at or above the vector. */
  isPlausible(vector: Vector): boolean {
    for (let at = 0; at < vector.length; at += 2)
      if (this.depth[vector[at] as number] < 0) return false;
    return this.pairs?.allows(vector) ?? true;
  }

  /** The distinct moves that add a token somewhere. No others help to cover anything. */
  moves(): Move[] {
    const moves: Move[] = [];
    const seen = new Set<string>();
    for (const source of this.cases) {
      const [needs, delta] = [this.project(source.needs), this.project(source.rule.delta)];
      const adds =
        source.rule.assignments?.length || delta.some((entry, at) => at % 2 === 1 && entry > 0);
      const isChanged = needs !== source.needs || delta !== source.rule.delta;
      if (adds && (!isChanged || seen.size < seen.add(`${needs} ${delta}`).size))
        moves.push({ needs, delta, source });
    }
    return moves;
  }

  /** Adds the pair table, and drops the cases that it shows to be dead. */
  analysePairs(): void {
    const tracked = this.trackedPlaces();
    if (!this.analysed || tracked.length > MAX_PAIR_PLACES) return;
    const position = new Int32Array(this.depth.length).fill(-1);
    tracked.forEach((place, at) => (position[place] = at));
    const pairs = new PairTable(position, tracked.length);
    pairs.saturate(this.initial, this.moves(), this.meter);
    this.pairs = pairs;
    this.cases = this.cases.filter(({ needs }) => pairs.allows(needs));
  }

  describe(): Plausibility | undefined {
    if (!this.analysed) return undefined;
    const candidates = this.trackedPlaces();
    const kept = range(candidates.length).filter((at) => this.isPlausible([candidates[at], 1]));
    return {
      tracked: kept.map((at) => candidates[at]),
      untracked: this.unlimitedPlaces,
      pairs: this.pairs?.describe(kept),
    };
  }

  private trackedPlaces(): number[] {
    return range(this.depth.length).filter(
      (place) => this.depth[place] >= 0 && this.unlimited.depth[place] < 0,
    );
  }
}
