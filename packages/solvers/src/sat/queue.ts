/**
 * The order in which variables are decided: those of the latest conflicts first. Moving to the
 * front costs less than a heap when most calls are easy (Biere and Fröhlich, Evaluating CDCL
 * Variable Scoring Schemes, 2015).
 */
export class DecisionQueue {
  readonly stamps: number[] = [0];
  private readonly older: number[] = [0];
  private readonly newer: number[] = [0];
  private newest = 0;
  private clock = 0;
  /** No variable that is newer than this one is unassigned. */
  private cursor = 0;

  add(variable: number): void {
    this.append(variable);
    this.cursor = variable;
  }

  /** The variable must be assigned. */
  bump(variable: number): void {
    if (variable === this.newest) return;
    const before = this.older[variable];
    const after = this.newer[variable];
    this.newer[before] = after;
    this.older[after] = before;
    this.append(variable);
  }

  release(variable: number): void {
    if (this.stamps[variable] > this.stamps[this.cursor]) this.cursor = variable;
  }

  /** The newest variable without a value, or 0. `values` is indexed by literal codes. */
  next(values: Int8Array): number {
    let variable = this.cursor;
    while (variable !== 0 && values[2 * variable] !== 0) variable = this.older[variable];
    return (this.cursor = variable);
  }

  private append(variable: number): void {
    this.older[variable] = this.newest;
    this.newer[variable] = 0;
    this.newer[this.newest] = variable;
    this.newest = variable;
    this.stamps[variable] = ++this.clock;
  }
}
