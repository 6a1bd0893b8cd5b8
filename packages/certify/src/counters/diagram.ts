import { getOrCreate, type Meter, TRUE } from "@myriad/core";
import {
  type Condition,
  type Diagram,
  entriesOf,
  type Net,
  requirementsOf,
  type Rule,
} from "@myriad/counter-systems/model";
import { ensure, isIndex } from "../certification.js";

/** The children of a node, by token count. */
type Edges = ReadonlyMap<number, number>;

/** What a rule asks of the count on a level, and adds to it. */
type Touches = ReadonlyMap<number, { allows(count: bigint): boolean; readonly change: bigint }>;

const [NOTHING, ACCEPT] = [-1, 0];

/** Sets of markings as nodes of one diagram. Level 0 is the last to be decided. */
class Sets {
  readonly root: number;
  private readonly edges: Edges[] = [new Map()];
  private readonly levels = [-1];
  /** The given nodes of each level. */
  private readonly layers: number[][];
  private readonly levelOf: ReadonlyMap<number, number>;
  private readonly unique = new Map<string, number>();
  private readonly unions = new Map<string, number>();
  private readonly subsets = new Map<string, boolean>();

  constructor(
    private readonly net: Net,
    private readonly diagram: Diagram,
    private readonly meter: Meter,
  ) {
    const { order, nodes } = diagram;
    this.levelOf = new Map(order.map((place, level) => [place, level]));
    ensure(
      order.length === net.places.length && net.places.every((_, place) => this.levelOf.has(place)),
      "the order does not list the places",
    );
    this.layers = order.map(() => []);
    for (const words of nodes) {
      const pairs = words.flatMap((word, at) => (at % 2 ? [] : [[word, words[at + 1]] as const]));
      const level = this.levels[pairs[0][1]] + 1;
      const isSound = ([count, child]: readonly number[]): boolean =>
        isIndex(count, Number.MAX_SAFE_INTEGER) &&
        isIndex(child, this.edges.length) &&
        this.levels[child] === level - 1;
      ensure(pairs.every(isSound), "an edge leads to no node of the next level");
      this.layers[level].push(this.make(new Map(pairs), level, false));
    }
    this.root = nodes.length;
    ensure(this.levels[this.root] === order.length - 1, "the root is not on the top level");
  }

  hasStart(): boolean {
    const start = (place: number): number => Number(this.net.places[place].least);
    return (
      this.diagram.order.reduceRight(
        (node, place) => this.edges[node]?.get(start(place)) ?? NOTHING,
        this.root,
      ) === ACCEPT
    );
  }

  /** A rule leaves the levels above its highest place alone, so each node of that level must be closed by itself. */
  isClosedUnder(rule: Rule): boolean {
    return (
      rule.delta.length === 0 ||
      this.waysOf(rule).every((touches) => {
        const levels = [...touches.keys()].sort((a, b) => a - b);
        const known = new Map<string, boolean>();
        const leadsInto = (from: number, to: number): boolean => {
          const level = this.levels[from];
          if (level < levels[0]) return this.isSubset(from, to);
          return getOrCreate(known, `${from} ${to}`, () => {
            const touch = touches.get(level);
            this.meter.tick(1 + (this.edges[from].size >> 1));
            return [...this.edges[from]].every(([count, child]) => {
              if (touch && !touch.allows(BigInt(count))) return true;
              return leadsInto(
                child,
                this.edges[to]?.get(touch ? Number(BigInt(count) + touch.change) : count) ??
                  NOTHING,
              );
            });
          });
        };
        return this.layers[levels.at(-1)!].every((node) => leadsInto(node, node));
      })
    );
  }

  /** The markings of a set in which a condition has a truth value. */
  select(set: number, condition: Condition, wanted: boolean): number {
    if (set === NOTHING) return set;
    if (condition.kind === "not") return this.select(set, condition.operand, !wanted);
    if (condition.kind !== "atLeast") {
      if ((condition.kind === "and") === wanted)
        return condition.operands.reduce(
          (rest, operand) => this.select(rest, operand, wanted),
          set,
        );
      return condition.operands.reduce(
        (all, operand) => this.union(all, this.select(set, operand, wanted)),
        NOTHING,
      );
    }
    const factors = new Map(
      entriesOf(condition.sum).map(([place, factor]) => [this.levelOf.get(place)!, factor]),
    );
    const lowest = [...factors.keys()].reduce((a, b) => Math.min(a, b), Infinity);
    const known = new Map<string, number>();
    const keep = (node: number, missing: bigint): number => {
      const level = this.levels[node];
      if (level < lowest) return missing <= 0n === wanted ? node : NOTHING;
      return getOrCreate(known, `${node} ${missing}`, () => {
        const kept = [...this.edges[node]].map(
          ([count, child]) =>
            [count, keep(child, missing - (factors.get(level) ?? 0n) * BigInt(count))] as const,
        );
        return this.make(new Map(kept.filter(([, child]) => child !== NOTHING)), level);
      });
    };
    return keep(set, BigInt(condition.bound));
  }

  private waysOf({ needs, delta, guard = TRUE }: Rule): Touches[] {
    return requirementsOf(guard, this.meter).map(({ lower, upper, mixed }) => {
      ensure(
        mixed.length === 0 && [...lower, ...upper].every(({ sum }) => sum.length === 2),
        "a guard compares several places",
      );
      const changes = new Map(entriesOf(delta));
      const tests = new Map<number, ((count: bigint) => boolean)[]>(
        [...changes.keys()].map((place) => [place, []]),
      );
      const test = (place: number, passes: (count: bigint) => boolean): unknown =>
        getOrCreate(tests, place, () => []).push(passes);
      for (const [place, least] of entriesOf(needs)) test(place, (count) => count >= least);
      for (const { sum, bound } of lower)
        test(sum[0] as number, (count) => count * BigInt(sum[1]) >= bound);
      for (const { sum, bound } of upper)
        test(sum[0] as number, (count) => count * BigInt(sum[1]) <= bound);
      return new Map(
        [...tests].map(([place, own]) => [
          this.levelOf.get(place)!,
          {
            allows: (count: bigint) => own.every((passes) => passes(count)),
            change: changes.get(place) ?? 0n,
          },
        ]),
      );
    });
  }

  private isSubset(part: number, whole: number): boolean {
    if (part === whole || whole === NOTHING) return part === whole;
    return getOrCreate(this.subsets, `${part} ${whole}`, () => {
      this.meter.tick(1 + (this.edges[part].size >> 1));
      return [...this.edges[part]].every(([count, child]) =>
        this.isSubset(child, this.edges[whole].get(count) ?? NOTHING),
      );
    });
  }

  private union(one: number, other: number): number {
    if (one === other || one === NOTHING || other === NOTHING) return Math.max(one, other);
    return getOrCreate(this.unions, `${one} ${other}`, () => {
      const edges = new Map(this.edges[one]);
      for (const [count, child] of this.edges[other])
        edges.set(count, this.union(edges.get(count) ?? NOTHING, child));
      return this.make(edges, this.levels[one]);
    });
  }

  private make(edges: Edges, level: number, isShared = true): number {
    this.meter.tick(2 + edges.size);
    if (edges.size === 0) return NOTHING;
    const key = `${[...edges].sort(([a], [b]) => a - b)}`;
    if (isShared && this.unique.has(key)) return this.unique.get(key)!;
    this.levels.push(level);
    this.unique.set(key, this.edges.length);
    return this.edges.push(edges) - 1;
  }
}

export function checkDiagram(net: Net, condition: Condition, diagram: Diagram, meter: Meter): void {
  const sets = new Sets(net, diagram, meter);
  ensure(sets.hasStart(), "the initial marking is missing");
  for (const rule of net.rules)
    ensure(sets.isClosedUnder(rule), `\`${rule.name}\` leads out of the diagram`);
  ensure(
    sets.select(sets.root, condition, true) === NOTHING,
    "a marking of the diagram meets the condition",
  );
}
