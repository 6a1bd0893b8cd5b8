import { getOrCreate, type Meter, PriorityQueue } from "@myriad/core";
import type { Algebra, Letter, Outline, Plan } from "./algebra.js";
import { type Automaton, NO } from "./automaton.js";
import type { Runs } from "./runs.js";

/** A state of the product, with the first piece that was found to have it. */
export interface Piece {
  readonly group: Group;
  readonly state: number;
  readonly size: number;
  readonly letter?: Letter;
  readonly join?: { readonly plan: Plan; readonly left: Piece; readonly right: Piece };
  /** Set once another piece is accepted in at least the same contexts. */
  isCovered: boolean;
}

/** The pieces with one outline and one state of the system's automaton. */
interface Group {
  readonly kind: Kind;
  readonly run: number;
  best: Piece[];
  /** Those that have been joined with all before them. */
  joined: Piece[];
}

/** The groups of one outline, by the values at some of their ends. */
interface Index {
  readonly ends: readonly number[];
  readonly groups: Map<number, Group[]>;
  filed: number;
}

interface Kind {
  readonly outline: Outline;
  readonly groups: Map<number, Group>;
  readonly active: Group[];
  readonly indices: Map<string, Index>;
  /** The joins with the first `met` active kinds, by the ends of its own that they link. */
  readonly partners: { plan: Plan; other: Kind; ends: readonly number[]; index: Index }[];
  met: number;
}

/** Bottom-up emptiness of the product of a system's automaton with another, on antichains. */
export class TermSearch {
  count = 0;
  private readonly kinds: Kind[] = [];
  private readonly active: Kind[] = [];
  private readonly queue = new PriorityQueue<Piece>();
  private found: Piece | undefined;

  /** @param runs Its values at the linked ends turn the choice of partners into a hash join. */
  constructor(
    private readonly algebra: Algebra,
    private readonly runs: Runs | undefined,
    private readonly automaton: Automaton,
    private readonly meter: Meter,
  ) {}

  /** An accepted piece without ends. Small pieces are joined first. */
  search(marks: number[]): Piece | undefined {
    for (const letter of this.algebra.letters) {
      const runs = this.runs?.leaves(letter) ?? [0];
      for (const state of runs.length > 0 ? this.automaton.leaves(letter, marks) : []) {
        for (const run of state === NO ? [] : runs) {
          const group = this.groupOf(letter.outline, run);
          if (this.isNew(group, state))
            this.add({ group, state, size: 1, letter, isCovered: false });
        }
      }
    }
    for (let piece; !this.found && (piece = this.queue.pop());)
      if (!piece.isCovered) this.expand(piece);
    return this.found;
  }

  private groupOf(outline: Outline, run: number): Group {
    const kind = (this.kinds[outline.id] ??= {
      outline,
      groups: new Map(),
      active: [],
      indices: new Map(),
      partners: [],
      met: 0,
    });
    let group = kind.groups.get(run);
    if (group === undefined) kind.groups.set(run, (group = { kind, run, best: [], joined: [] }));
    return group;
  }

  private isNew({ best }: Group, state: number): boolean {
    this.meter.tick(1 + (best.length >> 3));
    for (let at = 0; at < best.length; at++) if (best[at].state === state) return false;
    return !best.some((other) => this.automaton.implies(state, other.state));
  }

  private add(piece: Piece): void {
    const { group, state } = piece;
    for (const other of group.best) other.isCovered = this.automaton.implies(other.state, state);
    group.best = [...group.best.filter(({ isCovered }) => !isCovered), piece];
    this.count++;
    this.queue.push(piece, piece.size);
    const isWhole = group.kind.outline.size === 0;
    if (
      isWhole &&
      this.automaton.accepts(state) &&
      (this.runs?.accepts(group.run) ?? true) &&
      piece.size < (this.found?.size ?? Infinity)
    )
      this.found = piece;
  }

  private hash({ run }: Group, ends: readonly number[]): number {
    if (this.runs === undefined) return 0;
    const [values, { offset }] = [this.runs.value(run), this.runs];
    let hash = 0;
    for (let at = 0; at < ends.length; at++)
      hash = (Math.imul(hash, 0x9e3779b1) + values[offset + ends[at]]) & 0x3fffffff;
    return hash;
  }

  private meet(kind: Kind): void {
    const { size } = kind.outline;
    for (; kind.met < this.active.length; kind.met++) {
      this.meter.tick();
      const other = this.active[kind.met];
      for (const plan of this.algebra.plans(kind.outline, other.outline)) {
        const ends = plan.links.map((link) => Math.min(...link));
        const theirs = plan.links.map((link) => Math.max(...link) - size);
        const index = getOrCreate(other.indices, theirs.join(), () => ({
          ends: theirs,
          groups: new Map(),
          filed: 0,
        }));
        kind.partners.push({ plan, other, ends, index });
      }
    }
  }

  private expand(left: Piece): void {
    const { group } = left;
    const { kind } = group;
    if (group.joined.length === 0 && kind.active.push(group) === 1) this.active.push(kind);
    group.joined = [...group.joined.filter(({ isCovered }) => !isCovered), left];
    this.meet(kind);
    this.meter.tick(kind.partners.length >> 2);
    for (const { plan, other, ends, index } of kind.partners) {
      for (; index.filed < other.active.length; index.filed++) {
        const newcomer = other.active[index.filed];
        getOrCreate(index.groups, this.hash(newcomer, index.ends), () => []).push(newcomer);
      }
      const partners = index.groups.get(this.hash(group, ends));
      if (partners !== undefined) for (const partner of partners) this.combine(plan, left, partner);
      if (left.isCovered) return;
    }
  }

  private combine(plan: Plan, left: Piece, partner: Group): void {
    let group: Group | undefined;
    for (const right of partner.joined) {
      this.meter.tick();
      const state = right.isCovered ? NO : this.automaton.join(plan, left.state, right.state);
      if (state === NO) continue;
      if (group === undefined) {
        const run = this.runs?.join(plan, left.group.run, partner.run) ?? 0;
        if (this.runs && run === NO) return;
        group = this.groupOf(plan.result, run);
      }
      if (this.isNew(group, state))
        this.add({
          group,
          state,
          size: left.size + right.size,
          join: { plan, left, right },
          isCovered: false,
        });
    }
  }
}
