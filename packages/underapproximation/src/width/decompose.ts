import { getOrCreate, type Meter, PriorityQueue } from "@myriad/core";
import { type Behaviour, neighboursOf, type Term } from "../model/behaviour.js";
import { type Architecture, lineCount, lineOf } from "../model/system.js";
import { bit } from "./algebra.js";
import { isWorthKeeping } from "./disciplines.js";

/** A connected set of events, and one way to build it. */
interface Part {
  readonly events: bigint;
  readonly size: number;
  readonly open: readonly (readonly [own: number, other: number])[];
  readonly lines: readonly number[];
  /** What it adds to the cost of a join: its events with open edges, or its blocks. */
  readonly weight: number;
  readonly origin: number | readonly [Part, Part];
}

function joined(left: Part, right: Part, countsBlocks: boolean): Part {
  const events = left.events | right.events;
  const both = [...left.open, ...right.open];
  const open = both.filter(([, other]) => !both.some(([own]) => own === other));
  return {
    events,
    size: left.size + right.size,
    open,
    lines: [...new Set([...left.lines, ...right.lines])],
    weight: countsBlocks
      ? left.weight + right.weight - (both.length - open.length) / 2
      : new Set(open.map(([own]) => own)).size,
    origin: [left, right],
  };
}

/** The components of the graph, if each can be built from the atoms at no more than the given cost. */
function build(
  atoms: readonly Part[],
  most: number,
  countsBlocks: boolean,
  lines: number,
  meter: Meter,
): Part[] | undefined {
  const seen = new Set<string>();
  // After the atoms, large parts go first, which reaches the whole soon wherever it can be reached.
  const queue = new PriorityQueue<Part>();
  const components: Part[] = [];
  const total = atoms.reduce((sum, { size }) => sum + size, 0);
  let [finished, covered] = [0n, 0];
  const add = (part: Part, isAtom = false): void => {
    const { events, size, open, weight } = part;
    const isUseful = countsBlocks
      ? isWorthKeeping(weight, part.lines.length, lines, most)
      : weight <= most;
    if (open.length === 0 && !(events & finished)) {
      components.push(part);
      [finished, covered] = [finished | events, covered + size];
    }
    if (open.length === 0 || !isUseful) return;
    // A connected part is determined by the edges that leave it.
    const edges = open.map(([own, other]) => own * total + other).sort((a, b) => a - b);
    if (seen.size < seen.add(edges.join()).size) queue.push(part, -(isAtom ? total : size));
  };
  for (const atom of atoms) add(atom, true);
  /** For each open edge, the parts that have it, by their weight. */
  const waiting = new Map<number, Part[][]>();
  for (let part; covered < total && (part = queue.pop());) {
    if (part.events & finished) continue;
    for (const [own, other] of part.open) {
      const heaviest = most - part.weight + (countsBlocks ? lines : 1);
      for (const partners of waiting.get(other * total + own)?.slice(0, heaviest + 1) ?? []) {
        for (const partner of partners ?? []) {
          meter.tick(1 + (total >> 8));
          if (partner.events & part.events) continue;
          const whole = joined(partner, part, countsBlocks);
          const cost = partner.weight + part.weight - (countsBlocks ? whole.lines.length : 1);
          if (cost <= most) add(whole);
        }
      }
      (getOrCreate(waiting, own * total + other, () => [])[part.weight] ??= []).push(part);
    }
  }
  return covered === total ? components : undefined;
}

function termOf(components: readonly Part[], countsBlocks: boolean): Term {
  if (components.length === 0) return [];
  const whole = components.reduce((left, right) => joined(left, right, countsBlocks));
  const parts = [whole];
  for (const { origin } of parts) if (typeof origin !== "number") parts.push(...origin);
  const term: [number, number][] = [];
  const numbers = new Map<Part, number>();
  for (const part of parts.reverse()) {
    const { origin } = part;
    if (typeof origin === "number") numbers.set(part, origin);
    else {
      term.push([numbers.get(origin[0])!, numbers.get(origin[1])!]);
      numbers.set(part, whole.size + term.length - 1);
    }
  }
  return term;
}

/** The width of one behaviour, with a term that attains it. Polynomial for each fixed width. */
export function decompose(
  events: Behaviour,
  architecture: Architecture,
  name: "width" | "splitWidth",
  meter: Meter,
): { width: number; term: Term } {
  const countsBlocks = name === "splitWidth";
  const singles = neighboursOf(events, architecture, name).map((others, own): Part => ({
    events: bit(own),
    size: 1,
    open: others.map((other) => [own, other]),
    lines: [lineOf(architecture, events[own].process)],
    weight: 1,
    origin: own,
  }));
  const atoms = singles.flatMap((single, at) => {
    const { partner } = events[at];
    if (!countsBlocks || partner === undefined) return [single];
    return partner < at ? [joined(singles[partner], single, true)] : [];
  });
  const least = atoms.some(({ size, lines }) => size > lines.length) ? 1 : 0;
  for (let width = least; ; width++) {
    meter.status = () => (width > 0 ? `showing that it is more than ${width - 1}` : "");
    const components = build(atoms, width, countsBlocks, lineCount(architecture), meter);
    if (components !== undefined) return { width, term: termOf(components, countsBlocks) };
  }
}
