import { grown } from "@myriad/core";

/** Inside the solver a literal is a code: `2v` for `v` and `2v + 1` for `-v`. */
export const encode = (literal: number): number => (literal > 0 ? 2 * literal : 1 - 2 * literal);
export const decode = (code: number): number => (code & 1 ? -(code >> 1) : code >> 1);

/** A clause is its offset in the arena, which holds its size, its glue and then its literals. */
export const HEADER = 2;
export const NO_CLAUSE = -1;
const DELETED = -1;

/** Clauses, a partial assignment, and unit propagation with two watched literals. */
export class Propagator {
  arena = new Int32Array(1024);
  /** For each code: 1 true, -1 false, 0 open. */
  values = new Int8Array(2);
  levels = new Int32Array(1);
  reasons = new Int32Array(1);
  trail = new Int32Array(1);
  assigned = 0;
  /** For each decision, the length of the trail before it. */
  readonly decisions: number[] = [];
  /** Counts the watches looked at. */
  effort = 0;
  private propagated = 0;
  private used = 0;
  /** For each code, pairs of a clause and another of its literals. A binary clause is negated. */
  private readonly watches: number[][] = [[], []];

  addVariable(variable: number): void {
    this.values = grown(this.values, 2 * variable + 2);
    this.levels = grown(this.levels, variable + 1);
    this.reasons = grown(this.reasons, variable + 1);
    this.trail = grown(this.trail, variable + 1);
    this.watches.push([], []);
  }

  /** @param glue The number of decision levels in a learnt clause; 0 for one that must stay. */
  attach(codes: readonly number[], glue: number): number {
    const clause = this.used;
    this.used += HEADER + codes.length;
    const arena = (this.arena = grown(this.arena, this.used));
    arena[clause] = codes.length;
    arena[clause + 1] = glue;
    for (let at = 0; at < codes.length; at++) arena[clause + HEADER + at] = codes[at];
    this.watch(clause);
    return clause;
  }

  assign(code: number, reason: number): void {
    this.values[code] = 1;
    this.values[code ^ 1] = -1;
    this.levels[code >> 1] = this.decisions.length;
    this.reasons[code >> 1] = reason;
    this.trail[this.assigned++] = code;
  }

  /** Cuts the trail. The caller has cleared the values. */
  truncate(level: number): void {
    this.propagated = this.assigned = this.decisions[level];
    this.decisions.length = level;
  }

  /** A clause that has become false, or `NO_CLAUSE`. */
  propagate(): number {
    const { arena, values, watches, trail } = this;
    while (this.propagated < this.assigned) {
      const falsified = trail[this.propagated++] ^ 1;
      const list = watches[falsified];
      const { length } = list;
      this.effort += 2 + (length >> 1);
      let kept = 0;
      let conflict = NO_CLAUSE;
      for (let at = 0; at < length; at += 2) {
        const clause = (list[kept++] = list[at]);
        const blocker = (list[kept++] = list[at + 1]);
        if (values[blocker] > 0 || conflict !== NO_CLAUSE) continue;
        if (clause < 0) {
          if (values[blocker] < 0) conflict = ~clause;
          else this.assign(blocker, ~clause);
          continue;
        }
        const first = clause + HEADER;
        const other = (list[kept - 1] = arena[first] ^ arena[first + 1] ^ falsified);
        if (values[other] > 0) continue;
        const end = first + arena[clause];
        let spare = first + 2;
        while (spare < end && values[arena[spare]] < 0) spare++;
        if (spare < end) {
          arena[first] = other;
          arena[first + 1] = arena[spare];
          watches[arena[spare]].push(clause, other);
          arena[spare] = falsified;
          kept -= 2;
        } else if (values[other] < 0) conflict = clause;
        else this.assign(other, clause);
      }
      while (list.length > kept) list.pop();
      if (conflict !== NO_CLAUSE) return conflict;
    }
    return NO_CLAUSE;
  }

  /** Drops the satisfied clauses and the worse half of the learnt ones. Only without decisions. */
  reduce(): void {
    const { arena, values } = this;
    const learnt: number[] = [];
    for (let clause = 0; clause < this.used; clause += HEADER + arena[clause]) {
      const codes = arena.subarray(clause + HEADER, clause + HEADER + arena[clause]);
      if (codes.some((code) => values[code] > 0)) arena[clause + 1] = DELETED;
      else if (arena[clause + 1] > 2) learnt.push(clause);
    }
    learnt.sort((one, other) => arena[other + 1] - arena[one + 1] || one - other);
    for (const clause of learnt.slice(0, learnt.length >> 1)) arena[clause + 1] = DELETED;
    for (const list of this.watches) list.length = 0;
    let kept = 0;
    for (let clause = 0, size; clause < this.used; clause += size) {
      size = HEADER + arena[clause];
      if (arena[clause + 1] === DELETED) continue;
      arena.copyWithin(kept, clause, clause + size);
      this.watch(kept);
      kept += size;
    }
    this.effort += this.used;
    this.used = kept;
  }

  private watch(clause: number): void {
    const { arena, watches } = this;
    const mark = arena[clause] === 2 ? ~clause : clause;
    watches[arena[clause + HEADER]].push(mark, arena[clause + HEADER + 1]);
    watches[arena[clause + HEADER + 1]].push(mark, arena[clause + HEADER]);
  }
}
