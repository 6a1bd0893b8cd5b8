import { getOrCreate } from "@myriad/core";
import {
  compareValues,
  type DataValue,
  distinctValues,
  type Domain,
  unusedValues,
  valuesBetween,
} from "@myriad/data-words";

export type Held = DataValue | null;

/** Equal for equal values, and cheaper than their text. */
export const keyOf = (value: DataValue): string | number =>
  typeof value === "object" ? `\0${value.exact}` : value;

export const filled = (values: readonly Held[]): DataValue[] =>
  values.filter((value) => value !== null);

export const has = (values: readonly DataValue[], value: DataValue): boolean =>
  typeof value === "object"
    ? values.some((one) => keyOf(one) === keyOf(value))
    : values.includes(value);

/** Gives `undefined` for a value that was forgotten. */
export type Renaming = (value: DataValue) => DataValue | undefined;

/**
 * The data domain up to the renamings that fix some constants. No guard tells two states apart that
 * differ by such a renaming, so one representative of each stands for all.
 */
export class Values {
  readonly constants: readonly DataValue[];
  private readonly fixed: ReadonlySet<string | number>;
  private readonly names: number[] = [];
  private readonly unused: () => number;

  constructor(
    constants: Iterable<DataValue>,
    readonly domain: Domain = "equality",
  ) {
    this.constants = distinctValues(constants, domain);
    this.fixed = new Set(this.constants.map(keyOf));
    this.unused = unusedValues(this.constants);
  }

  isConstant(value: DataValue): boolean {
    return this.fixed.has(keyOf(value));
  }

  /** The positive integers that are no constants, counted from 0. */
  name(index: number): number {
    while (this.names.length <= index) this.names.push(this.unused());
    return this.names[index];
  }

  /** One value of each kind that differs from the constants and from `held`. */
  newOptions(held: readonly DataValue[]): DataValue[] {
    if (this.domain === "order") {
      const old = this.oldOptions(held);
      return [...old, undefined]
        .map((high, gap) => valuesBetween(old[gap - 1], high, 1)[0])
        .reverse();
    }
    let index = 0;
    while (held.includes(this.name(index))) index++;
    return [this.name(index)];
  }

  oldOptions(held: readonly DataValue[]): DataValue[] {
    if (this.domain === "order") return distinctValues([...held, ...this.constants], "order");
    return [...new Set(held.filter((value) => !this.isConstant(value))), ...this.constants];
  }

  options(held: readonly DataValue[]): DataValue[] {
    return [...this.newOptions(held), ...this.oldOptions(held)];
  }

  /** Maps the `held` values to those of the representative. */
  renaming(held: readonly Held[]): Renaming {
    const names = new Map<string | number, DataValue>();
    const loose = filled(held).filter((value) => !this.isConstant(value));
    if (this.domain === "equality") {
      for (const value of loose) getOrCreate(names, keyOf(value), () => this.name(names.size));
    } else {
      const gaps = new Map<number, DataValue[]>();
      for (const value of distinctValues(loose, "order")) {
        const below = this.constants.findLastIndex((other) => compareValues(other, value) < 0);
        getOrCreate(gaps, below, () => []).push(value);
      }
      for (const [below, members] of gaps) {
        const spread = valuesBetween(
          this.constants[below],
          this.constants[below + 1],
          members.length,
        );
        members.forEach((value, at) => names.set(keyOf(value), spread[at]));
      }
    }
    return (value) => names.get(keyOf(value)) ?? (this.isConstant(value) ? value : undefined);
  }
}

export const renameAll = (values: readonly Held[], rename: Renaming): Held[] =>
  values.map((value) => (value === null ? null : rename(value)!));

/** All lists of a length, where the choices for each item may depend on the earlier ones. */
export function* tuples<Item>(
  length: number,
  choices: (chosen: readonly Item[]) => Iterable<Item>,
  chosen: readonly Item[] = [],
): Generator<readonly Item[]> {
  if (chosen.length === length) return yield chosen;
  for (const item of choices(chosen)) yield* tuples(length, choices, [...chosen, item]);
}
