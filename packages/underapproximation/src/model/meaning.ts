import { choices, evaluateCombination, getOrCreate, type Meter, range } from "@myriad/core";
import type { Atom, Formula } from "@myriad/logics/mso";
import type { Path, Pdl } from "@myriad/logics/pdl";
import { type Behaviour, successors } from "./behaviour.js";
import { type Machine, type Move, movesFor } from "./machine.js";
import { type Architecture, lineOf } from "./system.js";

/** A behaviour or an undirected graph, as formulas see it. */
export interface View {
  readonly labels: readonly (string | undefined)[];
  relates(relation: Atom & { kind: "relation" }, left: number, right: number): boolean;
}

/** Membership of each vertex: 1, 0, or `OPEN` while a search has not chosen it. */
type PartialSet = Int8Array;
const OPEN = -1;

/**
 * Whether some choice of sets passes a test. The test reads what is open in its own favour if it is
 * `hopeful`, and against itself if not, which lets most choices be dropped early.
 */
function someChoice(
  sets: readonly PartialSet[],
  test: (hopeful: boolean) => boolean,
  hopeful: boolean,
): boolean {
  const cells = sets.length * sets[0].length;
  const cell = (at: number): [PartialSet, number] => [
    sets[at % sets.length],
    Math.floor(at / sets.length),
  ];
  for (let depth = 0; ;) {
    if (depth === cells ? test(hopeful) : test(true)) {
      if (depth === cells) return true;
      const [set, vertex] = cell(depth++);
      set[vertex] = 0;
      continue;
    }
    for (; ; depth--) {
      if (depth === 0) return false;
      const [set, vertex] = cell(depth - 1);
      set[vertex] = set[vertex] === 0 ? 1 : OPEN;
      if (set[vertex] === 1) break;
    }
  }
}

export function viewOf(events: Behaviour, architecture: Architecture): View {
  const next = successors(events, architecture);
  const futures = new Map<number, Set<number>>();
  const future = (first: number): Set<number> => {
    const found = new Set([first]);
    for (const at of found) {
      if (next[at] >= 0) found.add(next[at]);
      if ((events[at].partner ?? 0) > at) found.add(events[at].partner!);
    }
    return found;
  };
  return {
    labels: events.map(({ label }) => label),
    relates({ name, of }, left, right) {
      const { process, partner, structure } = events[left];
      if (name === "at") return architecture.processes[process] === of;
      if (left >= right) return false;
      if (name === "next") return next[left] === right;
      if (name === "<") return getOrCreate(futures, left, () => future(left)).has(right);
      return (
        partner === right && (of === undefined || architecture.structures[structure!].name === of)
      );
    },
  };
}

/** The truth of a sentence, by trying all values of its variables. */
export function satisfiesMso(sentence: Formula, { labels, relates }: View, meter: Meter): boolean {
  type Values = Readonly<Record<string, number | PartialSet>>;
  const holds = (formula: Formula, values: Values, hopeful: boolean): boolean => {
    meter.tick();
    const at = (name: string): number => values[name] as number;
    const inner = (part: Formula): boolean => holds(part, values, hopeful);
    const fails = (part: Formula): boolean => !holds(part, values, !hopeful);
    switch (formula.kind) {
      case "not":
        return fails(formula.operand);
      case "and":
        return formula.operands.every(inner);
      case "or":
        return formula.operands.some(inner);
      case "iff":
        return [inner, fails].some((side) => side(formula.left) && side(formula.right));
      case "label":
        return labels[at(formula.position)] === formula.name;
      case "member": {
        const bit = (values[formula.set] as PartialSet)[at(formula.position)];
        return bit === OPEN ? hopeful : bit === 1;
      }
      case "relation": {
        const [left, right] = [at(formula.left), at(formula.right)];
        return formula.name === "==" ? left === right : relates(formula, left, right);
      }
      case "call": {
        const { parameters, body } = formula.definition;
        const given = parameters.map((name, index) => [name, at(formula.operands[index])]);
        return holds(body, Object.fromEntries(given), hopeful);
      }
      case "exists": {
        const { variable } = formula;
        if (formula.sort === "position")
          return labels.some((_, one) =>
            holds(formula.body, { ...values, [variable]: one }, hopeful),
          );
        const sets: [string, PartialSet][] = [];
        let body: Formula = formula;
        for (; body.kind === "exists" && body.sort === "set"; body = body.body)
          sets.push([body.variable, new Int8Array(labels.length).fill(OPEN)]);
        const all = { ...values, ...Object.fromEntries(sets) };
        return someChoice(
          sets.map(([, set]) => set),
          (mood) => holds(body, all, mood),
          hopeful,
        );
      }
      default:
        throw new RangeError(`\`${formula.kind}\` has no meaning on graphs`);
    }
  };
  return holds(sentence, {}, true);
}

/** The truth of a sentence, from the sets of events at which its parts hold. */
export function satisfiesPdl(
  sentence: Pdl,
  events: Behaviour,
  architecture: Architecture,
  meter: Meter,
): boolean {
  type Chosen = ReadonlyMap<string, PartialSet>;
  const all = range(events.length);
  const next = successors(events, architecture);
  const previous = all.map(() => -1);
  next.forEach((to, from) => to >= 0 && (previous[to] = from));

  const evaluator = (chosen: Chosen): ((formula: Pdl, hopeful: boolean) => Set<number>) => {
    const known = [new Map<Pdl, Set<number>>(), new Map<Pdl, Set<number>>()];
    const image = (path: Path, from: number[], forward: boolean, hopeful: boolean): number[] => {
      meter.tick(1 + from.length);
      const along = (part: Path, start = from): number[] => image(part, start, forward, hopeful);
      switch (path.kind) {
        case "next":
          return from.map((at) => (forward ? next : previous)[at]).filter((at) => at >= 0);
        case "edge":
          return from.flatMap((at) => {
            const { structure, writes = false, partner } = events[at];
            if (partner === undefined || writes !== forward) return [];
            const { name } = architecture.structures[structure!];
            return name === (path.structure ?? name) ? [partner] : [];
          });
        case "test":
          return from.filter((at) => where(path.formula, hopeful).has(at));
        case "converse":
          return image(path.path, from, !forward, hopeful);
        case "star": {
          const found = new Set(from);
          for (let fresh = from; fresh.length > 0;)
            fresh = along(path.path, fresh).filter((at) => !found.has(at) && found.add(at));
          return [...found];
        }
        case "sequence":
          return (forward ? path.paths : path.paths.toReversed()).reduce(
            (reached, part) => along(part, reached),
            from,
          );
        case "union":
          return [...new Set(path.paths.flatMap((part) => along(part)))];
        case "intersection": {
          const common = (at: number): number[] => {
            const [first, ...rest] = path.paths.map((part) => new Set(along(part, [at])));
            return [...first].filter((end) => rest.every((other) => other.has(end)));
          };
          return [...new Set(from.flatMap(common))];
        }
      }
    };
    const compute = (formula: Pdl, hopeful: boolean): number[] => {
      meter.tick(all.length);
      const has = (part: Pdl, at: number): boolean => where(part, hopeful).has(at);
      const everywhereIf = (truth: boolean): number[] => (truth ? all : []);
      switch (formula.kind) {
        case "not":
          return all.filter((at) => !where(formula.operand, !hopeful).has(at));
        case "and":
          return all.filter((at) => formula.operands.every((part) => has(part, at)));
        case "or":
          return all.filter((at) => formula.operands.some((part) => has(part, at)));
        case "label": {
          const set = chosen.get(formula.name);
          if (set) return all.filter((at) => (set[at] === OPEN ? hopeful : set[at] === 1));
          return all.filter((at) => events[at].label === formula.name);
        }
        case "at":
          return all.filter((at) => architecture.processes[events[at].process] === formula.process);
        case "diamond":
          return image(formula.path, [...where(formula.body, hopeful)], false, hopeful);
        case "loop":
          return all.filter((at) => image(formula.path, [at], true, hopeful).includes(at));
        case "somewhere":
          return everywhereIf(where(formula.body, hopeful).size > 0);
        case "count": {
          const counted = where({ kind: "label", name: formula.name }, !hopeful);
          return everywhereIf(counted.size <= formula.most);
        }
        case "choose": {
          const sets = formula.names.map(() => new Int8Array(all.length).fill(OPEN));
          const more = new Map(chosen);
          formula.names.forEach((name, at) => more.set(name, sets[at]));
          const test = (mood: boolean): boolean => evaluator(more)(formula.body, mood).has(0);
          return everywhereIf(someChoice(sets, test, hopeful));
        }
        case "compare":
          throw new RangeError("behaviours have no data values");
      }
    };
    const where = (formula: Pdl, hopeful: boolean): Set<number> =>
      getOrCreate(known[Number(hopeful)], formula, () => new Set(compute(formula, hopeful)));
    return where;
  };
  const where = evaluator(new Map());
  return evaluateCombination(sentence, (atom) => where(atom, true).has(0));
}

/** The moves of a sought run that has the behaviour's graph, if there is one. */
export function runWith(machine: Machine, events: Behaviour, meter: Meter): Move[] | undefined {
  const { lines, architecture, leftovers } = machine;
  interface Attempt {
    readonly states: readonly unknown[];
    /** The symbols on their way, by the event that will read them. */
    readonly symbols: Readonly<Record<number, string | undefined>>;
    readonly origin?: readonly [Attempt, Move];
  }
  const starts = [...choices(lines.map(({ initial }) => initial))];
  const waiting = starts.map((states): [Attempt, number] => [{ states, symbols: {} }, 0]);
  const seen = new Set<string>();
  for (let top; (top = waiting.pop());) {
    const [attempt, at] = top;
    if (at === events.length) {
      if (machine.endings(attempt.states).length === 0) continue;
      const moves: Move[] = [];
      for (let { origin } = attempt; origin; { origin } = origin[0]) moves.push(origin[1]);
      return moves.reverse();
    }
    const { process, label, writes, partner } = events[at];
    const line = lineOf(architecture, process);
    const action = partner !== undefined || leftovers ? events[at] : { process, label };
    const { [at]: read, ...others } = attempt.symbols;
    for (const move of movesFor(lines[line], attempt.states[line], action, read)) {
      const states = attempt.states.with(line, move.to);
      const symbols = writes && partner ? { ...others, [partner]: move.symbol } : others;
      const key = JSON.stringify([at, states, symbols]);
      meter.tick(1 + (key.length >> 4));
      if (seen.size < seen.add(key).size)
        waiting.push([{ states, symbols, origin: [attempt, move] }, at + 1]);
    }
  }
  return undefined;
}
