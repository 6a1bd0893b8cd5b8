// The least bound that a run or its graph is within, straight from the definitions.
import { lineIn } from "./runs.js";

const indices = (length) => Array.from({ length }, (_, at) => at);
const distinct = (items) => new Set(items.filter((item) => item !== undefined)).size;

function fewestStretches(events, isStretch) {
  const fewest = [0];
  for (let end = 1; end <= events.length; end++) {
    const starts = indices(end).filter((start) => isStretch(events.slice(start, end)));
    fewest[end] = 1 + Math.min(...starts.map((start) => fewest[start]));
  }
  return fewest[events.length];
}

const contexts = (events) =>
  fewestStretches(
    events,
    (part) =>
      distinct(part.map(({ process }) => process)) === 1 &&
      distinct(part.map(({ structure }) => structure)) <= 1,
  );

const phases = (events) =>
  fewestStretches(
    events,
    (part) => distinct(part.filter(({ writes }) => !writes).map((one) => one.structure)) <= 1,
  );

const scope = (events) =>
  Math.max(
    0,
    ...events.map(({ partner }, at) =>
      partner > at ? contexts(events.slice(at, partner + 1)) : 0,
    ),
  );

function buffers(events) {
  const level = ({ structure }, at) =>
    events
      .slice(0, at + 1)
      .filter((one) => structure !== undefined && one.structure === structure)
      .reduce((sum, { writes }) => sum + (writes ? 1 : -1), 0);
  return Math.max(0, ...events.map(level));
}

/** The pairs of neighbours on a line. */
export function linePairs(events, shape) {
  return events.flatMap((event, from) => {
    const to = events.findIndex(
      (other, at) => at > from && lineIn(shape, other) === lineIn(shape, event),
    );
    return to < 0 ? [] : [[from, to]];
  });
}

export const edgePairs = (events) =>
  events.flatMap(({ partner }, at) => (partner > at ? [[at, partner]] : []));

/** Special tree-width, by playing the game with marks. Sets of vertices are bits. */
export function graphWidth(count, edges) {
  const has = (set, vertex) => (set >> vertex) & 1;
  const members = (set) => indices(count).filter((vertex) => has(set, vertex));
  const partsOf = (vertices, marked) => {
    let parts = members(vertices).map((vertex) => 1 << vertex);
    for (const [a, b] of edges) {
      if (!has(vertices, a) || !has(vertices, b) || (has(marked, a) && has(marked, b))) continue;
      const [one, other] = [a, b].map((end) => parts.find((part) => has(part, end)));
      parts = [...parts.filter((part) => part !== one && part !== other), one | other];
    }
    return parts;
  };
  for (let width = 0; ; width++) {
    const known = new Map();
    const wins = (vertices, marked) =>
      partsOf(vertices, marked).every((part) => {
        const own = marked & part;
        const key = `${part} ${own}`;
        if (!known.has(key)) {
          const canMark = members(own).length <= width;
          const helps = (vertex) => wins(part, own | (1 << vertex));
          known.set(key, own === part || (canMark && members(part & ~own).some(helps)));
        }
        return known.get(key);
      });
    if (wins(2 ** count - 1, 0)) return width;
  }
}

const width = (events, shape) =>
  graphWidth(events.length, [...linePairs(events, shape), ...edgePairs(events)]);

/** Tries every way to cut every set of atoms in two. */
function splitWidth(events, shape) {
  const atoms = events.flatMap(({ partner }, at) =>
    partner < at ? [] : [partner === undefined ? [at] : [at, partner]],
  );
  const pairs = linePairs(events, shape);
  const pieces = indices(2 ** atoms.length).map((set) => {
    const own = atoms.filter((_, at) => (set >> at) & 1).flat();
    const glued = pairs.filter((pair) => pair.every((end) => own.includes(end)));
    const lines = distinct(own.map((at) => lineIn(shape, events[at])));
    return { blocks: own.length - glued.length, lines, isPair: own.length === 2 };
  });
  const best = [0];
  for (let set = 1; set < pieces.length; set++) {
    const { lines, isPair } = pieces[set];
    best[set] = set & (set - 1) ? Infinity : Number(isPair && lines === 1);
    for (let left = (set - 1) & set; left > 0; left = (left - 1) & set) {
      const right = set ^ left;
      const cost = pieces[left].blocks + pieces[right].blocks - lines;
      best[set] = Math.min(best[set], Math.max(cost, best[left], best[right]));
    }
  }
  return best.at(-1);
}

const MEASURES = { contexts, phases, scope, buffers, width, splitWidth };

export const measureOf = (name, events, shape) => MEASURES[name](events, shape);

export const isWithin = (bound, events, shape) =>
  bound === undefined || measureOf(bound.name, events, shape) <= bound.size;

/** The events in every order that respects lines and edges. */
export function ordersOf(events, shape) {
  const pairs = [...linePairs(events, shape), ...edgePairs(events)];
  let orders = [[]];
  for (let length = 0; length < events.length; length++) {
    orders = orders.flatMap((order) =>
      indices(events.length)
        .filter((next) => !order.includes(next))
        .filter((next) => pairs.every(([from, to]) => to !== next || order.includes(from)))
        .map((next) => [...order, next]),
    );
  }
  return orders.map((order) =>
    order.map((at) => {
      const { partner } = events[at];
      return { ...events[at], partner: partner === undefined ? undefined : order.indexOf(partner) };
    }),
  );
}
