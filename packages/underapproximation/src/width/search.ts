import { getOrCreate, type Meter, PriorityQueue } from "@myriad/core";
import type { Pieces } from "../model/evidence.js";
import type { Letter, Outline, Plan } from "./algebra.js";
import { type Automaton, NO } from "./automaton.js";
import type { Filter, Product } from "./product.js";
import type { Runs } from "./runs.js";

/** A search with more pieces than this gives no certificate. */
const LARGEST_CERTIFICATE = 200_000;

/** A state of the product, with the first piece that was found to have it. */
export interface Piece {
  readonly group: Group;
  readonly state: number;
  readonly size: number;
  readonly letter?: Letter;
  /** Which of the product's leaves, or which of the plans for its two parts. */
  readonly choice: number;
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
  /** During a survey, the groups whose pieces have been joined into one of this. */
  parts?: Set<Group>;
}

/** The groups of one outline, by the values at some of their ends. */
interface Index {
  readonly ends: readonly number[];
  readonly groups: Map<number, Group[]>;
  filed: number;
}

interface Partner {
  readonly plan: Plan;
  readonly choice: number;
  readonly other: Kind;
  readonly ends: readonly number[];
  readonly index: Index;
}

interface Kind {
  readonly outline: Outline;
  readonly groups: Map<number, Group>;
  readonly active: Group[];
  readonly indices: Map<string, Index>;
  /** The joins with the first `met` active kinds, by the ends of its own that they link. */
  readonly partners: Partner[];
  met: number;
}

/** Bottom-up emptiness of the product of a system's automaton with another, on antichains. */
export class TermSearch {
  private readonly pieces: Piece[] = [];
  private readonly expanded: Piece[] = [];
  /** Its values at the linked ends turn the choice of partners into a hash join. */
  private readonly runs: Runs | undefined;
  private readonly automaton: Automaton;
  private readonly kinds: Kind[] = [];
  private readonly active: Kind[] = [];
  private readonly queue = new PriorityQueue<Piece>();
  private found: Piece | undefined;
  private isSurveying = false;

  constructor(
    private readonly product: Product,
    private readonly meter: Meter,
  ) {
    ({ runs: this.runs, automaton: this.automaton } = product);
  }

  get count(): number {
    return this.pieces.length;
  }

  /** An accepted piece without ends. Small pieces are joined first. */
  search(): Piece | undefined {
    for (const [choice, { outline, run, state, letter }] of this.product.leaves().entries()) {
      const group = this.groupOf(outline, run);
      if (this.isNew(group, state))
        this.add({ group, state, size: 1, letter, choice, isCovered: false });
    }
    for (let piece; !this.found && (piece = this.queue.pop());)
      if (!piece.isCovered) this.expand(piece);
    return this.found;
  }

  /** Searches to the end, and tells which pieces may be part of an accepted one. */
  survey(): Filter {
    this.isSurveying = true;
    this.search();
    const wholes = this.active.flatMap(({ outline, active }) => (outline.size === 0 ? active : []));
    const groups = new Set(wholes.filter(({ run }) => this.runs!.accepts(run)));
    for (const { parts = [] } of groups) for (const part of parts) groups.add(part);
    return ({ id }, run) => groups.has(this.kinds[id]?.groups.get(run) as Group);
  }

  /** After a search that found nothing. */
  certificate(countsStretches = false): Pieces | undefined {
    if (this.count > LARGEST_CERTIFICATE) return undefined;
    const numbers = new Map(this.pieces.map((piece, at) => [piece, at]));
    const pieces = this.pieces.map(({ join, choice }) =>
      join ? ([numbers.get(join.left)!, numbers.get(join.right)!, choice] as const) : choice,
    );
    const maximal = this.expanded.flatMap((piece) => (piece.isCovered ? [] : numbers.get(piece)!));
    return { kind: "pieces", countsStretches, pieces, maximal };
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
    this.pieces.push(piece);
    this.queue.push(piece, piece.size);
    if (this.isSurveying) return;
    const isSought = this.product.accepts({ outline: group.kind.outline, run: group.run, state });
    if (isSought && piece.size < (this.found?.size ?? Infinity)) this.found = piece;
  }

  private meet(kind: Kind): void {
    for (; kind.met < this.active.length; kind.met++) {
      this.meter.tick();
      const other = this.active[kind.met];
      for (const [choice, plan] of this.product.algebra
        .plans(kind.outline, other.outline)
        .entries()) {
        const { left: ends, right: theirs } = this.product.endsOf(plan);
        const index = getOrCreate(other.indices, theirs.join(), () => ({
          ends: theirs,
          groups: new Map(),
          filed: 0,
        }));
        kind.partners.push({ plan, choice, other, ends, index });
      }
    }
  }

  private expand(left: Piece): void {
    const { group } = left;
    const { kind } = group;
    if (group.joined.length === 0 && kind.active.push(group) === 1) this.active.push(kind);
    group.joined = [...group.joined.filter(({ isCovered }) => !isCovered), left];
    this.expanded.push(left);
    this.meet(kind);
    this.meter.tick(kind.partners.length >> 2);
    for (const { plan, choice, other, ends, index } of kind.partners) {
      for (; index.filed < other.active.length; index.filed++) {
        const newcomer = other.active[index.filed];
        getOrCreate(index.groups, this.product.hash(newcomer.run, index.ends), () => []).push(
          newcomer,
        );
      }
      const partners = index.groups.get(this.product.hash(group.run, ends));
      if (partners !== undefined)
        for (const partner of partners) this.combine(plan, choice, left, partner);
      if (left.isCovered) return;
    }
  }

  private combine(plan: Plan, choice: number, left: Piece, partner: Group): void {
    if (!this.product.admits(plan, left.group.run, partner.run)) return;
    let group: Group | undefined;
    for (const right of partner.joined) {
      this.meter.tick();
      const state = right.isCovered ? NO : this.automaton.join(plan, left.state, right.state);
      if (state === NO) continue;
      if (group === undefined) {
        const run = this.runs?.join(plan, left.group.run, partner.run) ?? 0;
        if (this.runs && run === NO) return;
        group = this.groupOf(plan.result, run);
        if (this.isSurveying) (group.parts ??= new Set()).add(left.group).add(partner);
      }
      if (this.isNew(group, state))
        this.add({
          group,
          state,
          size: left.size + right.size,
          join: { plan, left, right },
          choice,
          isCovered: false,
        });
    }
  }
}
