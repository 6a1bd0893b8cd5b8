import { getOrCreate } from "@myriad/core";
import { detach } from "@myriad/data-words/logs";
import { hasCells, valuesIn, variablesIn } from "../relations/leaves.js";
import { eachResidual, type Relation, type Residual, Split } from "../relations/relation.js";
import type { Sighting } from "../violation.js";
import type { Machine } from "./machine.js";

/** One position, and one class of values for the leading variables. */
export interface Instance {
  readonly at: Sighting;
  readonly values: readonly (readonly [variable: number, value: string])[];
  /** For a variable without a value, the values that have instances of their own. */
  excluded?: Map<number, Set<string>>;
}

/** An instance that is a violation if its residual turns out true. */
export interface Obligation extends Instance {
  residual: Residual;
}

/** The instances of a property that later events must settle. */
export class Obligations {
  readonly pending = new Set<Obligation>();

  constructor(
    private readonly machine: Machine,
    private readonly violated: (instance: Instance) => void,
  ) {}

  /** Reports, forgets or keeps each class of values, according to the relation's leaf for it. */
  settle(instance: Instance, relation: Relation): void {
    if (relation === false) return;
    if (relation === true) return this.violated(instance);
    if (relation instanceof Split) {
      relation.forEach((branch, key) => this.settleValue(instance, relation.variable, key, branch));
      if (relation.otherwise === false) return;
      relation.forEach((_, key) => this.exclude(instance, relation.variable, key));
      return this.settle(instance, relation.otherwise);
    }
    if (hasCells(relation)) return this.keep(instance, relation);
    // Only comparisons are left. If just a few values meet them, each is a violation of its own.
    const [variable] = variablesIn(relation);
    const named = [...valuesIn(relation)];
    if (!this.isPossible(instance, relation)) return;
    if (this.isPossible(instance, relation, variable, named)) return this.violated(instance);
    const split = new Split(variable, false);
    for (const value of named) {
      this.machine.valuation[variable] = value;
      split.add(value, this.machine.reduce(relation));
    }
    this.machine.valuation[variable] = undefined;
    this.settle(instance, split);
  }

  private settleValue(outer: Instance, variable: number, value: string, relation: Relation): void {
    if (relation === false || outer.excluded?.get(variable)?.has(value)) return;
    const others = outer.excluded && [...outer.excluded].filter(([other]) => other !== variable);
    const excluded = others && new Map(others.map(([other, keys]) => [other, new Set(keys)]));
    const values = [...outer.values, [variable, detach(value)] as const];
    this.settle({ at: outer.at, values, excluded }, relation);
  }

  private exclude(instance: Instance, variable: number, value: string): void {
    getOrCreate((instance.excluded ??= new Map()), variable, () => new Set()).add(detach(value));
  }

  private isPossible(
    instance: Instance,
    residual: Residual,
    first?: number,
    avoided: string[] = [],
  ): boolean {
    let relation: Relation = residual;
    for (const variable of new Set(variablesIn(residual))) {
      const excluded = [
        ...(instance.excluded?.get(variable) ?? []),
        ...(variable === first ? avoided : []),
      ];
      relation = this.machine.exists(variable, relation, new Set(excluded));
    }
    return relation === true;
  }

  keep({ at, values, excluded }: Instance, residual: Residual): void {
    const obligation = { at, values, excluded, residual };
    this.pending.add(obligation);
    eachResidual(residual, (cell) => {
      if (cell.kind !== "cell") return;
      if (cell.waiting === undefined) cell.waiting = obligation;
      else if (cell.waiting instanceof Set) cell.waiting.add(obligation);
      else cell.waiting = new Set([cell.waiting, obligation]);
    });
  }

  /** Settles anew the obligations whose cells have changed. */
  revisit(woken: Iterable<Obligation>): void {
    for (const obligation of woken) {
      if (!this.pending.delete(obligation)) continue;
      eachResidual(obligation.residual, (cell) => {
        if (cell.kind !== "cell") return;
        const { waiting } = cell;
        if (waiting instanceof Set) waiting.delete(obligation);
        if (waiting instanceof Set ? waiting.size === 0 : waiting === obligation)
          cell.waiting = undefined;
      });
      this.settle(obligation, this.machine.reduce(obligation.residual));
    }
  }
}
