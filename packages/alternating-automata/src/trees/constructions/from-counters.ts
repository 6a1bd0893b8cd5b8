import {
  and,
  type Budget,
  getOrCreate,
  InputError,
  Meter,
  not,
  or,
  range,
  TRUE,
} from "@myriad/core";
import type { Direction } from "@myriad/data-words";
import type { TreeAtom, TreeEquation, TreeFormula } from "@myriad/logics/trees";
import type { EventType } from "@myriad/register-automata/model";
import type { Amounts, GainyStep } from "../../model/gainy.js";
import type { Branch, GainyTreeAutomaton, GainyTreeStep } from "../model/gainy.js";
import type { Encoded } from "./to-equations.js";

const MOST_EQUATIONS = 100_000;

type Moves = NonNullable<GainyStep["moves"]>;

const variable = (name: string): TreeFormula => ({ kind: "variable", name });
const label = (name: string): TreeAtom => ({ kind: "label", name });
const step = (direction: Direction, isBox: boolean, operand: TreeFormula): TreeFormula => ({
  kind: "step",
  direction,
  isBox,
  operand,
});

const IS_HELD: TreeAtom = {
  kind: "equal",
  left: { kind: "data" },
  right: { kind: "variable", name: "x" },
};

/** A unit of a counter is a thread with a value of its own. It goes on to both sides. */
const unitOf = (counter: number): TreeFormula =>
  and((["down", "right"] as const).map((side) => step(side, true, variable(`Unit${counter}`))));

/** Writes each step as a row of operations along first children. Methods take what follows as `rest`. */
class Encoding {
  readonly equations: TreeEquation[] = [];
  readonly events = new Map<string, EventType>();
  private readonly transfers = new Map<string, readonly [name: string, Moves]>();
  private readonly size: number;
  private last = 0;

  constructor(
    private readonly automaton: GainyTreeAutomaton,
    private readonly meter: Meter,
  ) {
    this.size = automaton.counters.length;
  }

  define(body: (itself: TreeFormula) => TreeFormula, name = `S${++this.last}`): TreeFormula {
    this.meter.tick();
    if (this.last > MOST_EQUATIONS)
      throw new InputError(
        `\`toMu\` counts in ones, and would need more than ${MOST_EQUATIONS} equations`,
      );
    this.equations.push({ fixpoint: "mu", name, body: body(variable(name)) });
    return variable(name);
  }

  add(counter: number, amount: number, rest: TreeFormula): TreeFormula {
    const born: TreeFormula = { kind: "freeze", register: "x", operand: unitOf(counter) };
    for (let left = Math.abs(amount); left > 0; left--)
      rest = amount > 0 ? this.node(`inc${counter}`, rest, born) : this.node(`dec${counter}`, rest);
    return rest;
  }

  transition(one: GainyTreeStep): TreeFormula {
    const { needs = [], limits = [], changes = [], assignments = [], moves = [] } = one;
    // The new value of a counter is gathered in its twin, from the old values.
    const twin = (counter: number): number => this.size + counter;
    let rest = one.to === undefined ? this.fork(one) : this.node("stay", variable(`At${one.to}`));
    rest = this.transfer(moves, rest);
    rest = this.transfer(
      assignments.flatMap(({ counter }) => [
        { counter, targets: [2 * this.size + 1] },
        { counter: twin(counter), targets: [counter] },
      ]),
      rest,
    );
    for (const [counter, change] of changes) rest = this.add(counter, change, rest);
    for (const { counter, sum, constant } of assignments) {
      rest = this.add(twin(counter), constant, rest);
      for (const [source, factor] of sum) rest = this.copy(source, twin(counter), factor, rest);
    }
    for (const { sum, most } of limits) rest = this.atMost(sum, most, rest);
    for (const [counter, least] of needs)
      rest = this.add(counter, -least, this.add(counter, least, rest));
    return rest;
  }

  /** Beyond the counters and their twins come one for copying, and one that is never looked at. */
  units(): TreeEquation[] {
    const births = [...this.events.keys()].filter((name) => name.startsWith("inc")).map(label);
    const known = (name: string): TreeFormula => or(this.events.has(name) ? [label(name)] : []);
    return range(2 * this.size + 2).map((counter) => {
      const moved = [...this.transfers.values()].flatMap(([name, moves]) =>
        moves.filter((move) => move.counter === counter).map(({ targets }) => ({ name, targets })),
      );
      const body = and([
        not(and([or(births), IS_HELD])),
        not(known(`zero${counter}`)),
        or([
          and([known(`dec${counter}`), IS_HELD]),
          ...moved.map(({ name, targets }) => and([label(name), or(targets.map(unitOf))])),
          and([...moved.map(({ name }) => not(label(name))), unitOf(counter)]),
        ]),
      ]);
      return { fixpoint: "nu", name: `Unit${counter}`, body };
    });
  }

  private event(name: string): TreeFormula {
    this.events.set(name, { name, parameters: /^(inc|dec)/.test(name) ? ["unit"] : [] });
    return label(name);
  }

  private node(name: string, rest: TreeFormula, also: TreeFormula = TRUE): TreeFormula {
    return this.define(() => and([this.event(name), also, step("down", false, rest)]));
  }

  /** A box asks for no node, so it is met by leaving that node out. */
  private fork({ down, right }: GainyTreeStep): TreeFormula {
    const side = (direction: Direction, branch?: Branch): TreeFormula => {
      if (branch === undefined || branch.isBox || branch.to === true) return TRUE;
      return branch.to === false ? or([]) : step(direction, false, variable(`At${branch.to}`));
    };
    return this.define(() => and([this.event("fork"), side("down", down), side("right", right)]));
  }

  private transfer(moves: Moves, rest: TreeFormula): TreeFormula {
    if (moves.length === 0) return rest;
    const { transfers } = this;
    const [name] = getOrCreate(
      transfers,
      JSON.stringify(moves),
      () => [`move${transfers.size}`, moves] as const,
    );
    return this.node(name, rest);
  }

  private copy(source: number, target: number, factor: number, rest: TreeFormula): TreeFormula {
    const spare = 2 * this.size;
    const restored = this.transfer([{ counter: spare, targets: [source] }], rest);
    return this.define((again) =>
      or([
        this.node(`zero${source}`, restored),
        this.add(source, -1, this.add(spare, 1, this.add(target, factor, again))),
      ]),
    );
  }

  private atMost([first, ...others]: Amounts, most: number, rest: TreeFormula): TreeFormula {
    if (most < 0) return or([]);
    if (first === undefined) return rest;
    const [counter, factor] = first;
    const choices: TreeFormula[] = [];
    for (let count = 0; count * factor <= most; count++) {
      const restored = this.add(counter, count, this.atMost(others, most - count * factor, rest));
      choices.push(this.add(counter, -count, this.node(`zero${counter}`, restored)));
    }
    return this.define(() => or(choices));
  }
}

/**
 * A forward system with one register that has a finite model exactly if the automaton accepts a finite
 * tree. Its models are runs. A decrement that meets no unit is one that the counter gained for.
 *
 * Jurdziński and Lazić, Alternation-free modal mu-calculus for data trees, 2007, Theorem 11.
 */
export function encodeCounters(automaton: GainyTreeAutomaton, budget?: Budget | Meter): Encoded {
  const encoding = new Encoding(automaton, Meter.of(budget));
  const outgoing = automaton.locations.map((): TreeFormula[] => []);
  for (const one of automaton.transitions) outgoing[one.from].push(encoding.transition(one));
  outgoing.forEach((steps, at) => encoding.define(() => or(steps), `At${at}`));
  const start = automaton.counters.reduce(
    (rest, { initial }, counter) => encoding.add(counter, initial, rest),
    or(automaton.initial.map((at) => variable(`At${at}`))),
  );
  encoding.define(() => start, "Run");
  const equations = [...encoding.units(), ...encoding.equations];
  return { formula: { kind: "system", equations }, events: [...encoding.events.values()] };
}
