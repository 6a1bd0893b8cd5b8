import { getOrCreate, type Meter } from "@myriad/core";
import { type Behaviour, costsOfTerm, type Event, isRun, measureRun } from "./behaviour.js";
import { NO_STRETCH, tallyAfter } from "./bounds.js";
import {
  casesOf,
  type Claim,
  type EmptyClaim,
  isInLanguage,
  machineFor,
  type NeverClaim,
} from "./claims.js";
import type { Run, Step, Witness } from "./evidence.js";
import { graphSatisfies, isAmong } from "./graphs.js";
import type { Machine, Move } from "./machine.js";
import { runWith } from "./meaning.js";
import { machineOf } from "./semantics.js";
import { type Edge, RunSpace } from "./space.js";
import { architectureOf, type Bound, effectiveBound } from "./system.js";

/** What some steps do, once the pushes that they pop themselves are left out. */
interface Effect {
  to: number;
  /** In the order of the run. */
  readonly taken: (readonly [structure: number, symbol: number])[];
  readonly left: number[][];
  readonly processes: Set<number>;
  readonly used: Set<number>;
  readonly popped: Set<number>;
}

function edgeOf(space: RunSpace, from: number, [name, symbol]: Exclude<Step, number>): Edge {
  const edges =
    symbol === undefined
      ? space.moves(from)
      : space.readable(from).flatMap((at) => space.reads(from, at, space.symbols.intern(symbol)));
  const edge = edges.find(({ move }) => move.name === name);
  if (edge === undefined) throw new RangeError("a step of the run is not possible");
  return edge;
}

/** Works out each segment once for each state in which it starts. */
function effectsIn(space: RunSpace, run: Run, meter: Meter): (step: Step, from: number) => Effect {
  const { structures } = space.machine.architecture;
  const known = new Map<string, Effect>();
  const blank = (to: number): Effect => {
    const [processes, used, popped] = [new Set<number>(), new Set<number>(), new Set<number>()];
    return { to, taken: [], left: structures.map(() => []), processes, used, popped };
  };
  const single = (step: Exclude<Step, number>, from: number): Effect => {
    const { to, structure, symbol, writes, move } = edgeOf(space, from, step);
    const effect = blank(to);
    effect.processes.add(move.process);
    if (structure >= 0) effect.used.add(structure);
    if (writes) effect.left[structure].push(symbol);
    else if (structure >= 0) {
      effect.popped.add(structure);
      effect.taken.push([structure, symbol]);
    }
    return effect;
  };
  const append = (whole: Effect, part: Effect): void => {
    for (const [structure, symbol] of part.taken) {
      if (whole.left[structure].length === 0) whole.taken.push([structure, symbol]);
      else if (whole.left[structure].pop() !== symbol)
        throw new RangeError("a pop finds another symbol");
    }
    part.left.forEach((symbols, at) => symbols.forEach((symbol) => whole.left[at].push(symbol)));
    meter.tick(1 + part.taken.length + part.left.reduce((sum, { length }) => sum + length, 0));
    for (const field of ["processes", "used", "popped"] as const)
      for (const item of part[field]) whole[field].add(item);
    whole.to = part.to;
  };
  return (first, start) => {
    if (typeof first !== "number") return single(first, start);
    const open = [{ index: first, from: start, done: 0, effect: blank(start) }];
    while (!known.has(`${first} ${start}`)) {
      const top = open.at(-1)!;
      const { index, from, effect } = top;
      const step = run.segments[index][top.done];
      if (step === undefined) {
        if ([...effect.used].some((at) => structures[at].kind !== "stack"))
          throw new RangeError("a segment uses a queue or a bag");
        known.set(`${index} ${from}`, effect);
        open.pop();
        continue;
      }
      const part =
        typeof step === "number" ? known.get(`${step} ${effect.to}`) : single(step, effect.to);
      if (part !== undefined) {
        append(effect, part);
        top.done++;
      } else if ((step as number) < index)
        open.push({ index: step as number, from: effect.to, done: 0, effect: blank(effect.to) });
      else throw new RangeError("a segment refers to a later one");
    }
    return known.get(`${first} ${start}`)!;
  };
}

/** Whether a run is one that the machine seeks, within a bound that a run can show. */
function isSought(machine: Machine, run: Run, bound: Bound | undefined, meter: Meter): boolean {
  const space = new RunSpace(machine, meter);
  const effectOf = effectsIn(space, run, meter);
  const { structures } = machine.architecture;
  const { name, size = Infinity } = bound ?? {};
  if (name === "width" || name === "splitWidth") return false;
  const held = structures.map((_, at) =>
    machine.bottoms ? [{ symbol: space.symbols.intern(machine.bottoms[at]), context: 0 }] : [],
  );
  let [state, tally] = [space.initial[run.start], NO_STRETCH];
  for (const step of run.steps) {
    meter.tick();
    const { to, taken, left, processes, used, popped } = effectOf(step, state);
    const [movers, stacks] = name === "phases" ? [[-1], [...popped]] : [[...processes], [...used]];
    const isWhole = movers.length === 1 && stacks.length <= 1 && name !== "buffers";
    if (bound !== undefined && typeof step === "number" && !isWhole) return false;
    if (name === "scope" && size === 0 && popped.size > 0) return false;
    tally = tallyAfter(tally, movers[0], stacks[0] ?? -1);
    for (const [structure, symbol] of taken) {
      const [items, { kind }] = [held[structure], structures[structure]];
      const at =
        kind === "bag"
          ? items.findLastIndex((item) => item.symbol === symbol)
          : kind === "queue"
            ? 0
            : -1;
      const [item] = items.splice(at, 1);
      if (item?.symbol !== symbol || (name === "scope" && tally[0] - item.context >= size))
        return false;
    }
    left.forEach((symbols, at) =>
      symbols.forEach((symbol) => held[at].push({ symbol, context: tally[0] })),
    );
    if (name === "buffers" && held.some(({ length }) => length > size)) return false;
    state = to;
  }
  if ((name === "contexts" || name === "phases") && tally[0] > size) return false;
  return space.canEnd(state, (at) => [held[at].at(-1)?.symbol ?? -1]);
}

/** The first moves of a run that is known to be one. */
export function firstMoves(machine: Machine, run: Run, most: number, meter: Meter): Move[] {
  const space = new RunSpace(machine, meter);
  const moves: Move[] = [];
  const open = [run.steps.values()];
  for (let state = space.initial[run.start]; open.length > 0 && moves.length < most;) {
    const { value: step } = open.at(-1)!.next();
    if (step === undefined) open.pop();
    else if (typeof step === "number") open.push(run.segments[step].values());
    else {
      const edge = edgeOf(space, state, step);
      moves.push(edge.move);
      state = edge.to;
    }
  }
  return moves;
}

export function runLength({ segments, steps }: Run): bigint {
  const lengths: bigint[] = [];
  for (const segment of [...segments, steps])
    lengths.push(
      segment.reduce<bigint>(
        (sum, step) => sum + (typeof step === "number" ? lengths[step] : 1n),
        0n,
      ),
    );
  return lengths.at(-1)!;
}

/** The graph of some moves. A bag delivers the oldest copy of a symbol. */
export function behaviourOf(moves: readonly Move[], { architecture }: Machine): Behaviour {
  const waiting = new Map<string, number[]>();
  const events: Event[] = [];
  moves.forEach(({ process, label, structure, writes, symbol }, at) => {
    events.push({ process, label, structure, writes });
    if (structure === undefined) return;
    const copies = getOrCreate(waiting, `${structure} ${symbol}`, () => []);
    if (writes) return void copies.push(at);
    const partner =
      architecture.structures[structure].kind === "stack" ? copies.pop() : copies.shift();
    if (partner === undefined) return;
    events[at] = { ...events[at], partner };
    events[partner] = { ...events[partner], partner: at };
  });
  return events;
}

/** The machine that the evidence for one case of a claim is about, if it has one. */
export function machineOfCase(
  claim: NeverClaim | EmptyClaim,
  index: number,
  meter: Meter,
): Machine | undefined {
  if (claim.kind === "never") return machineOf(claim.system, meter, claim.condition);
  return machineFor(claim, casesOf(claim, meter)[index], meter);
}

/** Whether a witness refutes a claim on the plain semantics. A malformed one may also throw. */
export function refutes(claim: Claim, witness: Witness, meter: Meter): boolean {
  if (witness.kind === "graph") {
    const { graph, term } = witness;
    return (
      claim.kind === "noGraph" && isAmong(claim, graph, term) && graphSatisfies(claim, graph, meter)
    );
  }
  if (claim.kind !== "never" && claim.kind !== "empty") return false;
  const architecture = claim.kind === "never" ? architectureOf(claim.system) : claim.architecture;
  const bound = effectiveBound(architecture, claim.within);
  if (witness.kind === "run") {
    const machine = machineOfCase(claim, witness.case, meter);
    return machine !== undefined && isSought(machine, witness.run, bound, meter);
  }
  const { events, term = [] } = witness;
  if (!isRun(events, architecture)) return false;
  if (bound !== undefined) {
    const { name, size } = bound;
    const isWidth = name === "width" || name === "splitWidth";
    const costs = isWidth
      ? costsOfTerm(events, architecture, term, name)
      : [measureRun(events, name)];
    if (costs.some((cost) => cost > size)) return false;
  }
  if (claim.kind === "empty") return isInLanguage(claim, events, meter);
  const machine = machineOf(claim.system, meter, claim.condition);
  return machine.bottoms === undefined && runWith(machine, events, meter) !== undefined;
}
