import { getOrCreate, type Meter, range } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import { signatureOf } from "@myriad/register-automata/model";
import { positionsOf } from "@myriad/temporal/model";
import { type AlternatingAutomaton, outlineOf, type Target } from "./automaton.js";
import { type Held, isAnonymous, registersOf, Scale } from "./scale.js";

const [LOST, WON] = [0, 1];

/** A graph whose nodes are won once enough of their children are. Edges are lists in flat arrays. */
class Game {
  private readonly needs = [1, 0];
  private readonly firstEdge = [-1, -1];
  private readonly parents: number[] = [];
  private readonly nextEdge: number[] = [];
  private readonly milestones: [node: number, child: number][] = [];

  add(needs = 1): number {
    this.firstEdge.push(-1);
    return this.needs.push(needs) - 1;
  }

  link(parent: number, child: number): void {
    if (child === LOST) return;
    this.nextEdge.push(this.firstEdge[child]);
    this.firstEdge[child] = this.parents.push(parent) - 1;
  }

  gate(isAnd: boolean, given: readonly number[]): number {
    const [neutral, decisive] = isAnd ? [WON, LOST] : [LOST, WON];
    if (given.includes(decisive)) return decisive;
    const children = given.filter((child) => child !== neutral);
    if (children.length < 2) return children[0] ?? neutral;
    const node = this.add(isAnd ? children.length : 1);
    for (const child of children) this.link(node, child);
    return node;
  }

  /** A node that a branch may pass infinitely often. */
  milestone(child: number): number {
    const node = this.add();
    this.milestones.push([node, child]);
    return node;
  }

  /** The greatest set of milestones from which milestones or `WON` can be forced. */
  wins(root: number, meter: Meter): boolean {
    for (let trusted = this.milestones; ;) {
      meter.tick(this.parents.length >> 2);
      const missing = Int32Array.from(this.needs);
      const won = [WON, ...trusted.map(([node]) => node)];
      for (const node of won) missing[node] = 0;
      for (const node of won)
        for (let edge = this.firstEdge[node]; edge >= 0; edge = this.nextEdge[edge])
          if (--missing[this.parents[edge]] === 0) won.push(this.parents[edge]);
      const kept = trusted.filter(([, child]) => missing[child] <= 0);
      if (kept.length === trusted.length) return missing[root] <= 0;
      trusted = kept;
    }
  }
}

type Waiting = readonly [node: number, location: number, registers: Held[], passed: boolean];

/**
 * Membership, by the definition. A guess tries the values that are still to come, those at hand,
 * and one other of each kind, so the cost is polynomial for a fixed number of registers.
 */
export function automatonAccepts(
  automaton: AlternatingAutomaton,
  word: Word | Lasso,
  meter: Meter,
): boolean {
  const { literals, isOrdered, isFinal, outgoing, live } = outlineOf(automaton);
  const { events, loop } = positionsOf(word);
  const scale = new Scale([...literals, ...events.flatMap(({ values }) => values)], isOrdered);
  const numbers = new Map(automaton.events.map((event, at) => [signatureOf(event), at]));
  const data = events.map(({ values }) => values.map((value) => scale.codeOf(value)));
  // Without an order, a value that does not come again is as good as any other such value.
  const lastUse = [-1, ...scale.known.map(() => (isOrdered ? Infinity : -1))];
  data.forEach((values, at) => {
    for (const code of isOrdered ? [] : values)
      lastUse[code] = at >= (loop ?? Infinity) ? Infinity : at;
  });
  for (const value of literals) lastUse[scale.codeOf(value)] = Infinity;

  const game = new Game();
  const known = range(events.length + 1).map(() => new Map<string, number>());
  const waiting = known.map((): Waiting[] => []);
  const nodeOf = (
    target: Target,
    at: number,
    after: readonly Held[],
    datum: Held,
    passed: boolean,
  ): number => {
    if ("operands" in target) {
      const parts = target.operands.map((part) => nodeOf(part, at, after, datum, passed));
      return game.gate(target.kind === "and", parts);
    }
    if (target.kind === "not") throw new RangeError("a target cannot have a negation");
    meter.tick(2);
    let registers = registersOf(target, after, datum, live[target.location]);
    const isNameless = (value: Held): value is number =>
      isAnonymous(value) || (value !== null && lastUse[value] < at);
    if (registers.some(isNameless)) {
      const names = scale.renaming(registers, isNameless);
      registers = registers.map((value) => names.get(value!) ?? value);
    }
    return getOrCreate(known[at], `${target.location} ${passed} ${registers}`, () => {
      const node = game.add();
      waiting[at].push([node, target.location, registers, passed]);
      return node;
    });
  };
  const empty = automaton.registers.map(() => null);
  const root = nodeOf(automaton.initial, 0, empty, null, false);
  for (let at = 0; waiting[at]?.length > 0;) {
    const next = at + 1 === events.length ? (loop ?? at + 1) : at + 1;
    const event = events[at] && numbers.get(`${events[at].name}/${data[at].length}`);
    let coming: number[] | undefined;
    const options = (held: readonly Held[]): number[] =>
      scale.options(held, (coming ??= range(lastUse.length).filter((v) => lastUse[v] >= at)));
    for (let item; (item = waiting[at].pop());) {
      const [node, location, registers] = item;
      const passed = loop !== undefined && (item[3] || isFinal[location]);
      if (at === events.length && isFinal[location]) game.link(node, WON);
      for (const step of outgoing[location]) {
        const reads = step.event !== null;
        if (reads && step.event !== event) continue;
        const values = reads ? data[at] : [];
        const children = scale
          .outcomes(step, registers, values, options)
          .map((after) =>
            nodeOf(step.target, reads ? next : at, after, values[0] ?? null, passed && !reads),
          );
        const child = game.gate(step.isUniversal ?? false, children);
        game.link(node, reads && passed ? game.milestone(child) : child);
      }
    }
    if (at < (loop ?? Infinity)) known[at].clear();
    at = next;
  }
  return game.wins(root, meter);
}
