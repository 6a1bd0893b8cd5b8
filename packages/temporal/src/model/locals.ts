import { range } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import type { Configuration } from "@myriad/register-automata/model";
import type { Cell, View } from "./pushdown.js";
import type { Table } from "./valuations.js";
import { filled, type Held, renameAll, type Renaming, type Values } from "./values.js";

/** What stays the same while a cell is on top. The first `ghosts` names are values from before. */
export type Frame = readonly [ghosts: number, top: Cell | null, tables: readonly Table[]];

export interface Local {
  readonly configuration: Configuration;
  /** A tableau state, a position in the word, or the valuation that unwinds the stack. */
  readonly observer: string | number;
  /** Cells that the last step has yet to push. */
  readonly pending: readonly Cell[];
  /** Literals of the claim that can no longer be fresh. */
  readonly seen: readonly DataValue[];
  /** Values that came from outside in this activation, and so may equal buried ones. */
  readonly loose: readonly DataValue[];
  /** For each ghost, the value of the given word that it has turned out to be, if any has. */
  readonly revealed?: readonly Held[];
}

export const ghostsOf = (count: number, values: Values): DataValue[] =>
  range(count).map((index) => values.name(index));

/** What a local state has revealed, where its ghosts go by these names. */
export function revealedIn({ revealed = [] }: Local, names: readonly DataValue[]): Revelation {
  return new Map(revealed.flatMap((value, at) => (value === null ? [] : [[names[at], value]])));
}

export function heldBy({ configuration, pending }: Local): DataValue[] {
  return filled([...pending.flatMap(([, values]) => values), ...configuration.registers]);
}

export function namesIn(local: Local, values: Values): DataValue[] {
  return [...new Set(heldBy(local).filter((value) => !values.isConstant(value)))];
}

export function viewOf(
  [count, top]: Frame,
  { configuration, revealed }: Local,
  values: Values,
): View {
  if (top === null || revealed === undefined) return { configuration, top };
  const ghosts = ghostsOf(count, values);
  return {
    configuration,
    top: [top[0], renameAll(top[1], (value) => revealed[ghosts.indexOf(value)] ?? value)],
  };
}

export function renameLocal(local: Local, rename: Renaming): Local {
  const { location, variables, registers } = local.configuration;
  return {
    ...local,
    configuration: { location, variables, registers: renameAll(registers, rename) },
    pending: local.pending.map(([symbol, values]) => [symbol, renameAll(values, rename)]),
    loose: local.loose.map(rename).filter((value) => value !== undefined),
  };
}

/** Names that have turned out to be values of the given word. */
export type Revelation = ReadonlyMap<DataValue, DataValue>;

export function reveal(
  [count]: Frame,
  local: Local,
  revelation: Revelation,
  values: Values,
): Local {
  if (revelation.size === 0) return local;
  const revealed = ghostsOf(count, values).map(
    (ghost, at) => revelation.get(ghost) ?? local.revealed?.[at] ?? null,
  );
  const renamed = renameLocal(local, (value) => revelation.get(value) ?? value);
  return revealed.some((value) => value !== null) ? { ...renamed, revealed } : renamed;
}

/** Each way in which some of the `known` values are different ones of the `names`. */
export function revelations(
  known: readonly DataValue[],
  names: readonly DataValue[],
): Revelation[] {
  return known.reduce<Revelation[]>(
    (all, value) =>
      all.flatMap((one) => [
        one,
        ...names.filter((name) => !one.has(name)).map((name) => new Map(one).set(name, value)),
      ]),
    [new Map()],
  );
}
