import { type Meter, range } from "@myriad/core";
import { placesIn } from "../../model/goals.js";
import type { Net } from "../../model/net.js";

/** Groups of places that should lie close together. */
type Groups = readonly (readonly number[])[];

const FORCE_ROUNDS = 60;

function groupsOf({ rules }: Net): number[][] {
  const groups = new Map<string, number[]>();
  for (const { needs, delta, guard } of rules) {
    const arcs = [...needs, ...delta].filter((_, at) => at % 2 === 0) as number[];
    const places = [...new Set([...arcs, ...(guard ? placesIn(guard) : [])])].sort((a, b) => a - b);
    if (places.length > 1) groups.set(`${places}`, places);
  }
  return [...groups.values()];
}

export function inverse(order: readonly number[]): number[] {
  const positions = order.map(() => 0);
  order.forEach((place, at) => (positions[place] = at));
  return positions;
}

/** The sums of the groups' lowest and highest positions. */
function extents(order: readonly number[], groups: Groups): [low: number, high: number] {
  const positions = inverse(order);
  let [lows, highs] = [0, 0];
  for (const group of groups) {
    let [low, high] = [Infinity, 0];
    for (const place of group) {
      low = Math.min(low, positions[place]);
      high = Math.max(high, positions[place]);
    }
    lows += low;
    highs += high;
  }
  return [lows, highs];
}

function spanOf(order: readonly number[], groups: Groups): number {
  const [low, high] = extents(order, groups);
  return high - low;
}

/** Moves each place to the centre of its groups (Aloul, Markov and Sakallah, "FORCE", 2003). */
function force(start: readonly number[], groups: Groups, meter: Meter): readonly number[] {
  let [order, best, least] = [start, start, spanOf(start, groups)];
  for (let round = 0, idle = 0; round < FORCE_ROUNDS && idle < 4; round++) {
    const positions = inverse(order);
    const [pulls, weights] = [positions.map((at) => at * 1e-6), positions.map(() => 1e-6)];
    for (const group of groups) {
      const weight = 1 / group.length;
      const centre = group.reduce((sum, place) => sum + positions[place], 0) * weight;
      for (const place of group) {
        pulls[place] += centre * weight;
        weights[place] += weight;
      }
    }
    order = order.toSorted((a, b) => pulls[a] / weights[a] - pulls[b] / weights[b]);
    meter.tick(1 + (groups.length >> 2) + (order.length >> 2));
    const span = spanOf(order, groups);
    if (span < least) [best, least, idle] = [order, span, 0];
    else idle++;
  }
  return best;
}

/** Always takes the place whose groups are the most complete, which keeps few groups open. */
function greedy(size: number, groups: Groups, first: number, meter: Meter): number[] {
  const memberships = range(size).map((): number[] => []);
  groups.forEach((group, index) => group.forEach((place) => memberships[place].push(index)));
  const scores = new Float64Array(size);
  const placed = new Int32Array(groups.length);
  const [order, frontier] = [new Set<number>(), new Set([first])];
  for (let spare = 0; order.size < size;) {
    while (frontier.size === 0) if (!order.has(spare++)) frontier.add(spare - 1);
    let [best, most] = [-1, -1];
    for (const place of frontier) {
      const score = scores[place] / (memberships[place].length || 1);
      if (score > most) [best, most] = [place, score];
    }
    meter.tick(1 + (frontier.size >> 5) + (memberships[best].length >> 1));
    frontier.delete(best);
    order.add(best);
    for (const index of memberships[best]) {
      const group = groups[index];
      const gain = (2 * placed[index]++ + 1) / (group.length - 1) ** 2;
      for (const place of group) {
        if (order.has(place)) continue;
        scores[place] += gain;
        frontier.add(place);
      }
    }
  }
  return [...order];
}

/** Orders of the places, bottom first, of which the earlier ones promise smaller diagrams. */
export function ordersFor(net: Net, meter: Meter): (readonly number[])[] {
  const size = net.places.length;
  if (size < 3) return [range(size)];
  const groups = groupsOf(net);
  meter.tick(3 * net.rules.length);
  const far = greedy(
    size,
    groups,
    Math.max(
      0,
      net.places.findIndex(({ least }) => least > 0),
    ),
    meter,
  );
  const starts = [range(size), far, greedy(size, groups, far.at(-1)!, meter)];
  const candidates = [...starts, ...starts.map((start) => force(start, groups, meter))];
  const ranked = candidates
    .map((order) => ({ order, span: spanOf(order, groups) }))
    .sort((a, b) => a.span - b.span);
  // Events that begin low are done on small diagrams.
  const upright = ranked.map(({ order }) => {
    const [low, high] = extents(order, groups);
    return high <= groups.length * (size - 1) - low ? order : order.toReversed();
  });
  return [...new Map(upright.map((order) => [`${order}`, order])).values()];
}
