import { constantTruth, getOrCreate, type Meter } from "@myriad/core";
import { architectureOf, lineOf } from "../../model/system.js";
import type { MessageSystem } from "./claims.js";
import type { CutFormula } from "./cuts.js";
import { type Demand, Demands, type Quantifier, type Range } from "./demands.js";
import { bitAt, Frontiers } from "./frontiers.js";
import type { Letter } from "./runs.js";

/** Where an event lies: in no cut, in the present one, or even in the one at which its until began. */
const [OUTSIDE, INSIDE, INSIDE_BOTH] = [0, 1, 2];
const UNFOLDED = 3;

function heightOf({ atom, parts }: Demand): number {
  return atom?.height ?? parts.reduce((most, part) => Math.max(most, heightOf(part)), 0);
}

/**
 * The alternating automaton of a formula, on the runs of a system. A cut is a choice of events, so each
 * operator quantifies over one more choice. Unlike the paper's automaton, it sees every cut of the chart,
 * also those that no run within the capacities passes.
 */
export class CutAutomaton {
  readonly demands: Demands;
  private readonly frontiers: Frontiers;
  private readonly lines = new Map<string | undefined, bigint>();
  private readonly letters = new Map<string, Map<number, Demand>>();
  private readonly results = new WeakMap<Letter, Map<number, Demand>>();
  private readonly compiled = [new Map<CutFormula, Demand>(), new Map<CutFormula, Demand>()];

  /** @param isInfinite If not, every message that is not lost will be read. */
  constructor(
    system: MessageSystem,
    private readonly isInfinite: boolean,
    private readonly meter: Meter,
  ) {
    const architecture = architectureOf(system);
    this.demands = new Demands(meter);
    this.frontiers = new Frontiers(architecture);
    for (const { process, event } of system.transitions) {
      const line = bitAt(lineOf(architecture, process));
      for (const label of [event, undefined]) this.lines.set(label, this.linesWith(label) | line);
    }
  }

  /** The demand of a formula, or of its negation, before the first event. */
  start(formula: CutFormula, wanted = true): Demand {
    const { demands } = this;
    const over = (isAll: boolean, range: Range, inner: Demand): Demand =>
      this.atom(isAll, {
        range,
        inner,
        height: heightOf(inner) + 1,
        frontier: this.frontiers.first,
      });
    return getOrCreate(this.compiled[Number(wanted)], formula, () => {
      this.meter.tick();
      if (formula.kind === "not") return this.start(formula.operand, !wanted);
      if (formula.kind === "add") {
        const { label, matched, operand } = formula;
        const range = { kind: "add", label, matched, lines: `${this.linesWith(label)}` } as const;
        return over(!wanted, range, this.start(operand, wanted));
      }
      if (formula.kind !== "until") {
        const parts = formula.operands.map((part) => this.start(part, wanted));
        return demands.junction((formula.kind === "and") === wanted, parts);
      }
      const parts = [this.start(formula.right, wanted)];
      if (constantTruth(formula.left) !== true)
        parts.push(
          over(wanted, { kind: "between", differs: false }, this.start(formula.left, wanted)),
        );
      return over(!wanted, { kind: "later" }, demands.junction(wanted, parts));
    });
  }

  after(demand: Demand, letter: Letter, where = OUTSIDE): Demand {
    const { demands } = this;
    const { isAll, parts, atom } = demand;
    const known = getOrCreate(this.results, letter, () =>
      getOrCreate(this.letters, JSON.stringify(letter), () => new Map()),
    );
    return getOrCreate(known, 4 * demand.id + where, () => {
      this.meter.tick(2);
      if (atom === undefined) {
        const results = parts.map((part) => this.after(part, letter, where));
        return demands.junction(isAll, results);
      }
      if (where !== UNFOLDED) return demands.junction(isAll, this.ways(isAll, atom, letter, where));
      const going = this.after(demand, letter);
      if (atom.range.kind !== "later") return going;
      return demands.junction(isAll, [going, this.unfolded(this.closed(atom.inner), letter)]);
    });
  }

  /** As `after`, but it also lets each cut end here, which on an infinite run it has to at some time. */
  unfolded(demand: Demand, letter: Letter): Demand {
    return this.after(demand, letter, UNFOLDED);
  }

  /** Whether a demand is met if no event follows. */
  isMet(demand: Demand): boolean {
    return this.evaluate(this.closed(demand), ({ isAll, atom }) =>
      atom!.range.kind === "later" ? this.isMet(atom!.inner) : isAll,
    );
  }

  /** Whether a demand is met by a run whose letters repeat from `loop` on. */
  isMetOnLasso(whole: Demand, letters: readonly Letter[], loop: number): boolean {
    const truths = new Map<string, boolean>();
    const holds = (demand: Demand, at: number): boolean =>
      this.evaluate(demand, (one) => getOrCreate(truths, `${one.id} ${at}`, () => walk(one, at)));
    const walk = (first: Demand, start: number): boolean => {
      const { isAll, atom } = first;
      const seen = new Set<string>();
      for (let [demand, at] = [first, start]; seen.size < seen.add(`${demand.id} ${at}`).size;) {
        this.meter.tick();
        const ifEnded = this.evaluate(demand, (one) => {
          const { height, range, inner } = one.atom!;
          if (height < atom!.height) return holds(one, at);
          return range.kind === "later" ? holds(this.closed(inner), at) : isAll;
        });
        if (ifEnded !== isAll) return ifEnded;
        demand = this.after(demand, letters[at]);
        at = at + 1 < letters.length ? at + 1 : loop;
      }
      return isAll;
    };
    return holds(whole, 0);
  }

  private evaluate(demand: Demand, truthOf: (atom: Demand) => boolean): boolean {
    if (demand.atom !== undefined) return truthOf(demand);
    const holds = (part: Demand): boolean => this.evaluate(part, truthOf);
    return demand.isAll ? demand.parts.every(holds) : demand.parts.some(holds);
  }

  private linesWith(label: string | undefined): bigint {
    return this.lines.get(label) ?? 0n;
  }

  /** A demand once the present cut takes no further event. */
  private closed(demand: Demand): Demand {
    const { isAll, parts, atom } = demand;
    if (atom === undefined) {
      const results = parts.map((part) => this.closed(part));
      const isSame = results.every((part, at) => part === parts[at]);
      return isSame ? demand : this.demands.junction(isAll, results);
    }
    if (atom.range.kind !== "between") return demand;
    return atom.range.differs ? this.closed(atom.inner) : this.demands.constant(isAll);
  }

  private atom(isAll: boolean, atom: Quantifier): Demand {
    const { range, frontier, inner } = atom;
    if (range.kind === "add" && (BigInt(range.lines) & ~frontier.blocked) === 0n)
      return this.demands.constant(isAll);
    if (range.kind === "later" && (this.linesWith(undefined) & ~frontier.blocked) === 0n)
      return this.closed(inner);
    return this.demands.quantified(isAll, atom);
  }

  /** That the message at a place will be read, or that it will not. */
  private read(wanted: boolean, channel: number, place: number): Demand {
    return this.demands.quantified(!wanted, {
      range: { kind: "read", channel, place },
      height: 0,
      frontier: this.frontiers.first,
      inner: this.demands.constant(wanted),
    });
  }

  /** What an atom asks after an event, for each way in which its own cut can treat that event. */
  private ways(isAll: boolean, atom: Quantifier, letter: Letter, where: number): Demand[] {
    const { demands } = this;
    const { range, inner } = atom;
    const { label, structure, writes, place } = letter;
    const choose = (own: number, next: Range = range): Demand[] => {
      const frontier = this.frontiers.after(atom.frontier, letter, own !== OUTSIDE);
      if (frontier === undefined) return [];
      const rest = this.after(inner, letter, own);
      return [this.atom(isAll, { height: atom.height, range: next, frontier, inner: rest })];
    };
    switch (range.kind) {
      case "later":
        return where === OUTSIDE ? [...choose(OUTSIDE), ...choose(INSIDE)] : choose(INSIDE_BOTH);
      case "between":
        if (where !== INSIDE) return choose(Math.min(where, INSIDE));
        return [...choose(INSIDE), ...choose(OUTSIDE, { kind: "between", differs: true })];
      case "read":
        if (structure !== range.channel || writes || place! > range.place)
          return [this.read(!isAll, range.channel, range.place)];
        return [place === range.place ? inner : this.read(!isAll, structure, range.place - 1)];
      case "add": {
        if (where !== OUTSIDE) return choose(INSIDE);
        const fits = (range.label ?? label) === label;
        if (!fits || !this.frontiers.after(atom.frontier, letter, true)) return choose(OUTSIDE);
        const parts = [this.after(inner, letter, INSIDE)];
        if (range.matched !== undefined) {
          const wanted = range.matched !== isAll;
          const isOpen = this.isInfinite && writes && place !== undefined;
          const isMatched = place !== undefined;
          parts.push(
            isOpen ? this.read(wanted, structure!, place) : demands.constant(isMatched === wanted),
          );
        }
        return [...choose(OUTSIDE), demands.junction(!isAll, parts)];
      }
    }
  }
}
