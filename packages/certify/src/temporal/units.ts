import type { Meter } from "@myriad/core";
import { ensure } from "../certification.js";

/** Clauses that are only ever asked what unit propagation makes of them. */
export class Clauses {
  /** Both are indexed by `slot`. A clause is listed under its first two literals. */
  private readonly watching: number[][][];
  private readonly isTrue: Uint8Array;
  private readonly trail: number[] = [];
  private refuted = false;

  constructor(
    private readonly variables: number,
    private readonly meter: Meter,
  ) {
    this.watching = Array.from({ length: 2 * variables + 1 }, () => []);
    this.isTrue = new Uint8Array(2 * variables + 1);
  }

  add(clause: readonly number[]): void {
    const open = [...new Set(clause)].filter((literal) => !this.isTrue[this.slot(-literal)]);
    if (open.length <= 1) this.refuted ||= open.length === 0 || !this.assume(open);
    else for (const literal of open.slice(0, 2)) this.watching[this.slot(literal)].push(open);
  }

  /** Whether the clause follows, because its negation propagates to a conflict. */
  entails(clause: readonly number[]): boolean {
    const { length } = this.trail;
    const follows = this.refuted || !this.assume(clause.map((literal) => -literal));
    for (const literal of this.trail.splice(length)) this.isTrue[this.variables + literal] = 0;
    return follows;
  }

  private slot(literal: number): number {
    ensure(
      Number.isInteger(literal) && literal !== 0 && Math.abs(literal) <= this.variables,
      "a clause has no literal",
    );
    return this.variables + literal;
  }

  /** False if there is a conflict. */
  private assume(literals: readonly number[]): boolean {
    const { trail, isTrue, watching, variables } = this;
    const set = (literal: number): boolean => {
      if (isTrue[variables - literal]) return false;
      if (!isTrue[variables + literal]) trail.push(literal);
      isTrue[variables + literal] = 1;
      return true;
    };
    let next = trail.length;
    if (!literals.every((literal) => this.slot(literal) >= 0 && set(literal))) return false;
    while (next < trail.length) {
      const falsified = -trail[next++];
      const clauses = watching[variables + falsified];
      this.meter.tick(1 + (clauses.length >> 3));
      for (let at = clauses.length - 1; at >= 0; at--) {
        const clause = clauses[at];
        if (clause[0] === falsified) [clause[0], clause[1]] = [clause[1], falsified];
        if (isTrue[variables + clause[0]]) continue;
        let spare = 2;
        while (spare < clause.length && isTrue[variables - clause[spare]]) spare++;
        if (spare === clause.length) {
          if (set(clause[0])) continue;
          return false;
        }
        [clause[1], clause[spare]] = [clause[spare], falsified];
        watching[variables + clause[1]].push(clause);
        clauses[at] = clauses[clauses.length - 1];
        clauses.pop();
      }
    }
    return true;
  }
}
