import { getOrCreate, type Meter } from "@myriad/core";
import {
  type Certificate,
  type Condition,
  type Counts,
  type CoverabilitySet,
  entriesOf,
  isPlain,
  type Net,
  timesOf,
} from "@myriad/counter-systems/model";
import { ensure, isIndex } from "../certification.js";
import { ensureOnlyAdditions, type Firing, firingsOf, parseTokens, targetsOf } from "./tokens.js";

const ANY = Infinity;

/** A marking in which some places have any number of tokens. It leaves out the unlimited places. */
type Limit = ReadonlyMap<number, bigint | typeof ANY>;

function isBelow(smaller: Limit, larger: Limit): boolean {
  for (const [place, count] of smaller) if (count > (larger.get(place) ?? 0n)) return false;
  return true;
}

const keyOf = (limit: Limit): string => `${[...limit].sort(([a], [b]) => a - b)}`;

/** Only finds candidates: they are always compared in full. */
function hashOf(limit: Limit): number {
  let hash = 0;
  for (const [place, count] of limit)
    hash ^= Math.imul(
      place ** 2 + 977 * Number(count === ANY ? -1 : count) * (place + 7),
      0x9e3779b1,
    );
  return hash;
}

class Cover {
  readonly limits: readonly Limit[];
  readonly initial: Limit;
  readonly firings: readonly Firing[];
  private readonly unlimited: ReadonlySet<number>;
  private readonly byPlace = new Map<number, Limit[]>();
  private readonly byHash = new Map<number, Limit[]>();

  constructor(
    net: Net,
    { unlimited, markings }: Pick<CoverabilitySet, "unlimited" | "markings">,
    private readonly meter: Meter,
  ) {
    if (unlimited.length > 0) ensureOnlyAdditions(net);
    ensure(
      unlimited.every((place) => isIndex(place, net.places.length)),
      "an unlimited place is none",
    );
    this.unlimited = new Set(unlimited);
    const parse = (counts: Counts): Limit => {
      const open = new Set(counts.flatMap(([place, count]) => (count === "any" ? [place] : [])));
      const tokens = parseTokens(
        net,
        counts.map(([place, count]) => [place, open.has(place) ? "1" : count]),
      );
      return this.project(
        [...tokens].map(([place, count]) => [place, open.has(place) ? ANY : count]),
      );
    };
    this.limits = markings.map(parse);
    for (const limit of this.limits) getOrCreate(this.byHash, hashOf(limit), () => []).push(limit);
    for (const limit of this.limits)
      for (const place of limit.keys()) getOrCreate(this.byPlace, place, () => []).push(limit);
    this.initial = this.project(
      net.places.map(({ most }, place) => [place, most === undefined ? ANY : BigInt(most)]),
    );
    this.firings = firingsOf(net, meter);
  }

  project(entries: Iterable<readonly [number, bigint | typeof ANY]>): Limit {
    return new Map(
      [...entries].filter(([place, count]) => count > 0 && !this.unlimited.has(place)),
    );
  }

  /** A marking of the cover at or above the limit, other than that very object. */
  above(limit: Limit): Limit | undefined {
    const lists = [...limit.keys()].map((place) => this.byPlace.get(place) ?? []);
    const shortest = lists.reduce<readonly Limit[]>(
      (best, list) => (list.length < best.length ? list : best),
      this.limits,
    );
    this.meter.tick(1 + (shortest.length >> 2));
    return shortest.find((other) => other !== limit && isBelow(limit, other));
  }

  after(limit: Limit, { needs, rule }: Firing, times = 1n): Limit | undefined {
    const changes = entriesOf(rule.delta);
    const next = new Map(limit);
    if (!isBelow(this.project(needs), limit)) return undefined;
    for (const [place, change] of changes) {
      const count = limit.get(place) ?? 0n;
      if (typeof count !== "bigint" || this.unlimited.has(place)) continue;
      if (count + (times - 1n) * change < (needs.get(place) ?? 0n)) return undefined;
      next.set(place, count + times * change);
    }
    for (const { place, sum, constant } of rule.assignments ?? []) {
      const terms = entriesOf(sum).map(
        ([source, factor]) => [limit.get(source) ?? 0n, factor] as const,
      );
      const total = terms.some(([count]) => count === ANY)
        ? ANY
        : terms.reduce((all, [count, factor]) => all + BigInt(count) * factor, BigInt(constant));
      next.set(place, total);
    }
    for (const [place, count] of next) if (count === 0n) next.delete(place);
    return next;
  }

  checkClosed(): void {
    ensure(this.above(this.initial), "an initial marking is not covered");
    const byNeed = new Map<
      number | undefined,
      { firing: Firing; needs: Limit; raises: number[] }[]
    >();
    for (const firing of this.firings) {
      const needs = this.project(firing.needs);
      const raises = [...this.project(entriesOf(firing.rule.delta)).keys()];
      getOrCreate(byNeed, [...needs.keys()].at(-1), () => []).push({ firing, needs, raises });
    }
    for (const limit of this.limits) {
      for (const place of [undefined, ...limit.keys()]) {
        for (const { firing, needs, raises } of byNeed.get(place) ?? []) {
          this.meter.tick();
          const isIdle =
            !firing.rule.assignments && raises.every((raised) => limit.get(raised) === ANY);
          if (isIdle || !isBelow(needs, limit)) continue;
          const next = this.after(limit, firing);
          ensure(
            !next || this.has(next) || this.above(next),
            `\`${firing.rule.name}\` leads out of the cover`,
          );
        }
      }
    }
  }

  private has(limit: Limit): boolean {
    return this.byHash.get(hashOf(limit))?.some((other) => isBelow(limit, other)) ?? false;
  }
}

export function checkCover(
  net: Net,
  condition: Condition,
  certificate: Certificate & { kind: "cover" },
  meter: Meter,
): void {
  const cover = new Cover(net, certificate, meter);
  cover.checkClosed();
  ensure(
    targetsOf(condition, meter).every((target) => !cover.above(cover.project(target))),
    "the cover meets the condition",
  );
}

/** The places that can be filled at will, from those without an initial limit, at no cost to others. */
function fillablePlaces({ places }: Net, firings: readonly Firing[], meter: Meter): Set<number> {
  const fillable = new Set(
    places.flatMap(({ most }, place) => (most === undefined ? [place] : [])),
  );
  for (let before = -1; before < fillable.size;) {
    before = fillable.size;
    meter.tick(firings.length);
    for (const { rule } of firings.filter(({ needs }) =>
      [...needs.keys()].every((place) => fillable.has(place)),
    )) {
      for (const [place, change] of entriesOf(rule.delta)) if (change > 0n) fillable.add(place);
    }
  }
  return fillable;
}

/** A cover is the minimal coverability set if its markings are limits, and none is below another. */
export function checkCoverabilitySet(net: Net, set: CoverabilitySet, meter: Meter): void {
  ensure(isPlain(net, meter), "the net is not plain");
  const cover = new Cover(net, set, meter);
  cover.checkClosed();
  const fillable = fillablePlaces(net, cover.firings, meter);
  ensure(
    set.unlimited.every((place) => fillable.has(place)),
    "a place is wrongly called unlimited",
  );
  const byRule = new Map<unknown, Firing[]>();
  for (const firing of cover.firings) getOrCreate(byRule, firing.index, () => []).push(firing);
  const reached = [cover.initial];
  for (const { parent, step, ancestors } of set.tree) {
    ensure(isIndex(parent, reached.length) && timesOf(step) > 0n, "the tree is out of order");
    let limit = byRule
      .get(step.do)
      ?.map((firing) => cover.after(reached[parent], firing, timesOf(step)))
      .find(Boolean);
    ensure(limit, "a step of the tree is not enabled");
    for (const ancestor of ancestors) {
      let node = parent;
      for (; node > ancestor && node > 0; meter.tick()) node = set.tree[node - 1].parent;
      ensure(
        node === ancestor && isBelow(reached[node], limit),
        "a loop of the tree cannot be pumped",
      );
      limit = new Map(
        [...limit].map(([place, count]) => [
          place,
          count > (reached[node].get(place) ?? 0n) ? ANY : count,
        ]),
      );
    }
    reached.push(limit);
  }
  const keys = new Set(reached.map(keyOf));
  ensure(
    cover.limits.every((limit) => keys.has(keyOf(limit))),
    "a marking is not reached in the tree",
  );
  ensure(
    cover.limits.every((limit) => !cover.above(limit)),
    "a marking is below another",
  );
}
