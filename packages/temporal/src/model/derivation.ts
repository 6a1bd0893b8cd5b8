import type { Meter } from "@myriad/core";
import { type DataValue, formatValue, sameWord, type Word } from "@myriad/data-words";
import {
  beforeStart,
  type Configuration,
  fire,
  type Firing,
  summarize,
} from "@myriad/register-automata/model";
import type { Activations, Return, Situation, StackStep } from "./activations.js";
import type { Treatment } from "./inspector.js";
import { type Cell, conditionsOf, meets, type PushdownClaim, stepWithStack } from "./pushdown.js";
import { StackReader } from "./valuations.js";
import type { Renaming, Values } from "./values.js";

// Users store `Link`, `Derivation` and `Summaries` in evidence files.

/** One step, or with `body` a push and all that happens until its cell is popped. */
export interface Link {
  readonly kind: StackStep["kind"];
  /** The local state that it leads to. */
  readonly to: string;
  readonly misses: string;
  readonly body?: number;
}

/** A run, compressed like a grammar. A body ends with an exit, and uses only earlier bodies. */
export interface Derivation {
  readonly kind: "derivation";
  readonly treatment: Treatment;
  readonly bodies: readonly { readonly entry: Situation; readonly links: readonly Link[] }[];
  /** Its first link is a start. */
  readonly stem: readonly Link[];
  /** Empty if the run is finite. It may leave cells on the stack in each round. */
  readonly loop: readonly Link[];
}

/** All that can happen in each activation, with ranks as in `Ranking`. */
export interface Summaries {
  readonly kind: "summaries";
  readonly treatment: Treatment;
  readonly entries: readonly Situation[];
  /** `missed` has conditions that every way from the entry misses. */
  readonly nodes: readonly (readonly [
    entry: number,
    local: string,
    missed: string,
    rank: number,
  ])[];
  readonly missed: readonly string[];
}

interface Stretch {
  readonly moves: readonly {
    readonly step: StackStep;
    readonly body?: Stretch;
    readonly back?: Return;
  }[];
  readonly end: Situation;
  readonly misses: bigint;
  readonly length: bigint;
}

interface StackRow {
  readonly firing: Firing;
  readonly configuration: Configuration;
  readonly top: Cell | null;
  readonly height: number;
}

/** The beginning of a run with real values, as it was replayed. Its first row is the start. */
export interface UnfoldedRun {
  readonly rows: readonly StackRow[];
  /** The steps of the stem, and of one round of the loop. */
  readonly stem: bigint;
  readonly loop: bigint;
}

const MAX_UNFOLDED_STEPS = 100_000;
const ROUNDS = 3;

const same = (one: Situation, other: Situation): boolean =>
  one[0] === other[0] && one[1] === other[1];

function fail(reason: string): never {
  throw new Error(reason);
}

/** Finds the step that each link stands for. Each body is looked at once, however often it is used. */
function resolve(
  system: Activations,
  { bodies, stem, loop }: Derivation,
  meter: Meter,
): [stem: Stretch, loop: Stretch] {
  const resolved: Stretch[] = [];
  const follow = (
    from: Situation | undefined,
    links: readonly Link[],
    isBody: boolean,
  ): Stretch => {
    let [end, misses, length] = [from, -1n, 0n];
    const moves = links.map((link, at) => {
      meter.tick();
      if (
        (link.kind === "exit") !== (isBody && at === links.length - 1) ||
        (isBody && link.kind === "call" && link.body === undefined)
      )
        fail("pushes and pops do not match");
      const steps = [...(end ? system.steps(end) : system.starts())];
      const step =
        steps.find(
          (one) =>
            one.kind === link.kind &&
            (link.body !== undefined || (one.to[1] === link.to && `${one.misses}` === link.misses)),
        ) ?? fail("a link is no step");
      const body = link.body === undefined ? undefined : resolved[link.body];
      if (
        link.body !== undefined &&
        !(link.kind === "call" && body && same(step.to, bodies[link.body].entry))
      )
        fail("a body does not fit its call");
      const back =
        body &&
        ([...system.returns(end!, body.end[1])].find(({ to }) => to[1] === link.to) ??
          fail("a body returns elsewhere"));
      length += body?.length ?? BigInt(end !== undefined && step.firing !== undefined);
      misses &= body?.misses ?? step.misses;
      end = (back ?? step).to;
      return { step, body, back };
    });
    return { moves, end: end ?? fail("the run is empty"), misses, length };
  };
  for (const { entry, links } of bodies)
    resolved.push(links.length > 0 ? follow(entry, links, true) : fail("a body is empty"));
  const start = follow(undefined, stem, false);
  return [start, follow(start.end, loop, false)];
}

/** Spells out stretches. Two values become one where a return finds that they are. */
function firingsOf(stretches: readonly Stretch[], values: Values, meter: Meter): Firing[] {
  type Names = Map<DataValue, DataValue>;
  const merged = new Map<DataValue, DataValue>();
  const firings: Firing[] = [];
  let [names, count]: [Names, number] = [new Map(), 0];
  const renamed = (old: Names, rename: Renaming): Names => {
    const kept: Names = new Map();
    for (const [name, value] of old) {
      const target = rename(name);
      if (target === undefined) continue;
      if (!values.isConstant(target)) kept.set(target, value);
      else if (!values.isConstant(root(value))) merged.set(root(value), target);
    }
    return kept;
  };
  const real = (name: DataValue): DataValue => {
    if (!values.isConstant(name) && !names.has(name)) names.set(name, values.name(count++));
    return names.get(name) ?? name;
  };
  const root = (value: DataValue): DataValue => {
    while (merged.has(value)) value = merged.get(value)!;
    return value;
  };
  const stack: { moves: Stretch["moves"]; at: number; caller?: Names; back?: Return }[] = stretches
    .map(({ moves }) => ({ moves, at: 0 }))
    .reverse();
  while (stack.length > 0 && firings.length <= MAX_UNFOLDED_STEPS) {
    meter.tick(4);
    const current = stack.at(-1)!;
    const { step, body, back } = current.moves[current.at++] ?? {};
    if (step !== undefined) {
      const { firing } = step;
      if (firing)
        firings.push({
          index: firing.index,
          values: firing.values.map(real),
          guesses: firing.guesses.map(real),
        });
      if (body) stack.push({ moves: body.moves, at: 0, caller: names, back });
      names = renamed(names, step.rename);
    } else if (stack.pop()!.back) {
      const joined = current.caller!;
      for (const [name, value] of renamed(names, current.back!.lift)) {
        if (!joined.has(name)) joined.set(name, value);
        else if (root(value) !== root(joined.get(name)!))
          merged.set(root(value), root(joined.get(name)!));
      }
      names = renamed(joined, current.back!.rename);
    }
  }
  return firings.map(({ index, values, guesses }) => ({
    index,
    values: values.map(root),
    guesses: guesses.map(root),
  }));
}

/** Takes the firings on the plain semantics, with a real stack and a real history. */
function replay(
  { automaton }: PushdownClaim,
  firings: readonly Firing[],
  stack: Cell[],
): StackRow[] {
  const { skeleton, actions, bottom } = automaton;
  const history = new Set(summarize(skeleton).literals.map(formatValue));
  const isOld = (value: DataValue): boolean => history.has(formatValue(value));
  let configuration = beforeStart(skeleton);
  return firings.map((firing, at) => {
    if (at === 0) {
      configuration =
        fire(skeleton, configuration, skeleton.starts[firing.index], firing, isOld) ??
        fail("the start does not replay");
      if (bottom) stack.push(bottom);
    } else {
      const isHere = skeleton.transitions[firing.index].from === configuration.location;
      const result =
        (isHere &&
          stepWithStack(automaton, { configuration, top: stack.at(-1) ?? null }, firing, isOld)) ||
        fail("a step does not replay");
      if (actions[firing.index].top?.pops) stack.pop();
      stack.push(...result.pushed);
      configuration = result.configuration;
    }
    for (const value of [...firing.values, ...firing.guesses]) history.add(formatValue(value));
    return { firing, configuration, top: stack.at(-1) ?? null, height: stack.length };
  });
}

export function eventsOf(
  { automaton: { skeleton } }: PushdownClaim,
  rows: readonly StackRow[],
): Word {
  return rows.flatMap(({ firing: { index, values } }) => {
    const { event } = skeleton.transitions[index];
    return event === null ? [] : [{ name: skeleton.events[event].name, values }];
  });
}

/**
 * Checks a derivation link by link, and replays it with real values, as far as it is not too long.
 *
 * @throws Error if it is no run that reaches the claim's goal, or no accepting loop.
 */
export function unfoldDerivation(
  system: Activations,
  derivation: Derivation,
  meter: Meter,
): UnfoldedRun {
  const { claim, values } = system;
  const [stem, loop] = resolve(system, derivation, meter);
  const closes = loop.length > 0n && loop.misses === 0n && same(stem.end, loop.end);
  if (
    system.treatment.kind === "blind" ||
    !(system.seeksCycle ? closes : loop.moves.length === 0 && system.isGoal(stem.end))
  )
    fail("the run does not end as it should");
  const stack: Cell[] = [];
  const rows = replay(
    claim,
    firingsOf([stem, ...Array<Stretch>(ROUNDS).fill(loop)], values, meter),
    stack,
  );
  if (!system.seeksCycle && stem.length < MAX_UNFOLDED_STEPS) {
    const isMet = meets(rows.at(-1)!, conditionsOf(claim)[0], (valuation, parameters) =>
      new StackReader(valuation, claim.automaton.symbols, values, meter).acceptsStack(
        parameters,
        stack,
      ),
    );
    if (!isMet || (claim.kind === "reads" && !sameWord(eventsOf(claim, rows.slice(1)), claim.word)))
      fail("the replayed run misses its goal");
  }
  return { rows, stem: stem.length, loop: loop.length };
}
