import type { Meter } from "@myriad/core";
import type { Lemma } from "../../model/evidence.js";
import type { Literal } from "../../model/gates.js";

interface Clause {
  /** The first two are watched. */
  readonly literals: Literal[];
  /** Absent if the clause is only a guess. */
  readonly lemma?: Lemma;
  readonly number: number;
}

const slotOf = (literal: Literal): number => (literal > 0 ? 2 * literal : 1 - 2 * literal);

/** Unit propagation and clause learning, with a record of how each clause came about. */
export class Clauses {
  readonly trail: Literal[] = [];
  readonly activity: number[] = [];
  /** For each decision, the length of the trail before it. */
  readonly decisions: number[] = [];
  /** The empty clause, once it is derived. */
  private empty: Clause | undefined;
  private readonly all: Clause[] = [];
  private readonly values: number[] = [];
  private readonly levels: number[] = [];
  /** Without any decision, a node's reason is a clause of that literal alone. */
  private readonly reasons: (Clause | undefined)[] = [];
  private readonly watchers: Clause[][] = [];
  private propagated = 0;
  private bump = 1;

  /** @param onUndo Hears the length that the trail has been cut to. */
  constructor(
    private readonly meter: Meter,
    private readonly onUndo: (length: number) => void,
  ) {}

  get isRefuted(): boolean {
    return this.empty !== undefined;
  }

  /** Makes room for the nodes below a number. */
  reserve(nodes: number): void {
    while (this.values.length < nodes) {
      for (const list of [this.values, this.levels, this.activity]) list.push(0);
      this.reasons.push(undefined);
      this.watchers.push([], []);
    }
  }

  /** 1, -1, or 0 if unassigned. */
  value(literal: Literal): number {
    return literal > 0 ? this.values[literal] : -this.values[-literal];
  }

  /** Adds a clause, and takes back all decisions for it. */
  add(literals: readonly Literal[], lemma?: Lemma): void {
    this.backtrack(0);
    const clause = this.record(
      [...new Set(literals)].sort((a, b) => this.value(b) - this.value(a)),
      lemma,
    );
    const [first, second] = clause.literals;
    if (first === undefined || this.value(first) < 0) return this.learn(clause);
    if (second !== undefined && this.value(second) >= 0) this.watch(clause);
    else if (this.value(first) === 0) this.assign(first, clause);
  }

  /** Learns from a lemma all of whose literals are false. */
  conflict(lemma: Lemma): void {
    this.learn(this.record([...lemma.clause], lemma));
  }

  decide(literal: Literal): void {
    this.decisions.push(this.trail.length);
    this.assign(literal, undefined);
  }

  /** Assigns all that follows, and learns from each conflict on the way. */
  propagate(): void {
    while (!this.isRefuted && this.propagated < this.trail.length) {
      const conflict = this.visit(-this.trail[this.propagated++]);
      if (conflict !== undefined) this.learn(conflict);
    }
  }

  backtrack(level: number): void {
    if (level >= this.decisions.length) return;
    const length = this.decisions[level];
    for (const literal of this.trail.splice(length)) this.values[Math.abs(literal)] = 0;
    this.decisions.length = level;
    this.propagated = Math.min(this.propagated, length);
    this.onUndo(length);
  }

  /** The lemmas that the empty clause rests on, or `undefined` if a guess is among them. */
  proof(): Lemma[] | undefined {
    const needed = new Set([this.empty!.number]);
    for (const number of needed) {
      const { lemma } = this.all[number];
      if (lemma === undefined) return undefined;
      if (lemma.by === "resolution") for (const earlier of lemma.from) needed.add(earlier);
    }
    const positions = new Map([...needed].sort((a, b) => a - b).map((number, at) => [number, at]));
    return [...positions.keys()].map((number) => {
      const lemma = this.all[number].lemma!;
      return lemma.by === "resolution"
        ? { ...lemma, from: lemma.from.map((one) => positions.get(one)!) }
        : lemma;
    });
  }

  private record(literals: Literal[], lemma: Lemma | undefined): Clause {
    const clause = { literals, lemma, number: this.all.length };
    this.all.push(clause);
    return clause;
  }

  private derive(literals: Literal[], from: readonly Clause[]): Clause {
    return this.record(literals, {
      by: "resolution",
      clause: [...literals],
      from: from.map(({ number }) => number),
    });
  }

  private watch(clause: Clause): void {
    for (const literal of clause.literals.slice(0, 2)) this.watchers[slotOf(literal)].push(clause);
  }

  private assign(literal: Literal, reason: Clause | undefined): void {
    const node = Math.abs(literal);
    const others =
      this.decisions.length > 0 ? [] : reason!.literals.filter((one) => one !== literal);
    const units = others.map((one) => this.reasons[Math.abs(one)]!);
    this.reasons[node] = units.length === 0 ? reason : this.derive([literal], [...units, reason!]);
    this.values[node] = Math.sign(literal);
    this.levels[node] = this.decisions.length;
    this.trail.push(literal);
  }

  /** Visits the clauses that watch a literal which has become false. Returns one that is false. */
  private visit(lost: Literal): Clause | undefined {
    const watchers = this.watchers[slotOf(lost)];
    this.meter.tick(1 + (watchers.length >> 3));
    for (let at = watchers.length - 1; at >= 0; at--) {
      const clause = watchers[at];
      const { literals } = clause;
      if (literals[0] === lost) [literals[0], literals[1]] = [literals[1], lost];
      if (this.value(literals[0]) > 0) continue;
      let spare = 2;
      while (spare < literals.length && this.value(literals[spare]) < 0) spare++;
      if (spare < literals.length) {
        [literals[1], literals[spare]] = [literals[spare], lost];
        this.watchers[slotOf(literals[1])].push(clause);
        watchers[at] = watchers.at(-1)!;
        watchers.pop();
      } else if (this.value(literals[0]) < 0) return clause;
      else this.assign(literals[0], clause);
    }
    return undefined;
  }

  /** Resolves a false clause up to its first unique implication point. */
  private learn(conflict: Clause): void {
    const { levels, reasons, trail } = this;
    const levelOf = (literal: Literal): number => levels[Math.abs(literal)];
    const level = conflict.literals.reduce((most, literal) => Math.max(most, levelOf(literal)), 0);
    const [units, chain]: Clause[][] = [[], []];
    const kept: Literal[] = [];
    const seen = new Set<number>();
    let [open, at] = [0, trail.length];
    for (let clause = conflict; ; clause = reasons[Math.abs(trail[at])]!) {
      chain.push(clause);
      this.meter.tick(1 + (clause.literals.length >> 2));
      for (const literal of clause.literals) {
        const node = Math.abs(literal);
        if (seen.has(node)) continue;
        seen.add(node);
        this.activity[node] += this.bump;
        if (levels[node] === 0) units.push(reasons[node]!);
        else if (levels[node] === level) open++;
        else kept.push(literal);
      }
      if (level === 0) return void (this.empty = this.derive([], [...units, conflict]));
      while (!seen.has(Math.abs(trail[--at])));
      if (--open === 0) break;
    }
    kept.sort((a, b) => levelOf(b) - levelOf(a));
    const learnt = this.derive([-trail[at], ...kept], [...units, ...chain.reverse()]);
    this.backtrack(kept.length === 0 ? 0 : levelOf(kept[0]));
    if (kept.length > 0) this.watch(learnt);
    this.assign(learnt.literals[0], learnt);
    if ((this.bump *= 1.05) < 1e100) return;
    this.activity.forEach((value, node) => (this.activity[node] = value / this.bump));
    this.bump = 1;
  }
}
