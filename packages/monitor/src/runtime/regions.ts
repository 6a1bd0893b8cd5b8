import { getOrCreate } from "@myriad/core";
import type { EventType } from "@myriad/logics";
import { leavesOf, type Unit } from "../plan/nodes.js";
import { type Anchor, matches } from "../plan/specialize.js";
import type { Cube } from "../relations/relation.js";
import type { Machine } from "./machine.js";

/** Calls `visit` under valuations that together cover all that may change at the current event. */
export type Regions = (visit: () => void) => void;

export const everywhere: Regions = (visit) => visit();

export function anchoredRegions(anchors: readonly Anchor[], machine: Machine): Regions {
  const { valuation } = machine;
  const lists = anchors.map((anchor) => ({
    variables: [...anchor.keys()],
    sources: [...anchor.values()].map((value) =>
      typeof value === "string" ? value : value.argument,
    ),
  }));
  return (visit) => {
    for (const { variables, sources } of lists) {
      for (let at = 0; at < variables.length; at++) {
        const source = sources[at];
        valuation[variables[at]] = typeof source === "string" ? source : machine.values[source];
      }
      visit();
      for (let at = 0; at < variables.length; at++) valuation[variables[at]] = undefined;
    }
  };
}

export function visitCube(
  variables: readonly number[],
  cube: Cube,
  { valuation }: Machine,
  visit: () => void,
): void {
  variables.forEach((variable, at) => (valuation[variable] = cube[at]));
  visit();
  for (const variable of variables) valuation[variable] = undefined;
}

/** The places where something that a unit's definition reads differs from the event before. */
export function changedRegions(unit: Unit, types: readonly EventType[], machine: Machine): Regions {
  const { columns } = unit;
  const found = new Map<string, Cube>();
  const add = (variables: readonly unknown[], values: Cube): void => {
    const cube = columns.map((column) => values[variables.indexOf(column)]);
    found.set(JSON.stringify(cube), cube);
  };
  const sources = [...new Set(leavesOf(unit.definition))].flatMap((leaf): (() => void)[] => {
    if (leaf.kind === "event") {
      const fits = types.map((type) => matches(leaf, type));
      return [
        () => {
          const { type, previousType } = machine;
          if (type >= 0 && fits[type]) add(leaf.operands, machine.values);
          if (previousType >= 0 && fits[previousType]) add(leaf.operands, machine.previousValues);
        },
      ];
    }
    if (!("store" in leaf) || (leaf.store === unit && leaf.store.settles)) return [];
    const { kind, store, variables, timed } = leaf;
    const table = machine.tables.get(store)!;
    table.observed = true;
    const addAll = (cubes: readonly Cube[]): void => {
      if (cubes.length === 0) return;
      const readers = table.order.map((column) => variables[store.columns.indexOf(column)]);
      for (const cube of cubes) add(readers, cube);
    };
    return [
      () => {
        if (kind === "old") addAll(table.previousChanges);
        if (kind === "now" || timed) addAll(table.changes);
      },
    ];
  });
  const whole = JSON.stringify(columns.map(() => undefined));
  return (visit) => {
    // "This is the first event" changes at the second.
    if (machine.position === 1) return visit();
    for (const source of sources) source();
    if (found.size === 0) return;
    if (found.has(whole)) visit();
    else for (const cube of found.values()) visitCube(columns, cube, machine, visit);
    found.clear();
  };
}

/**
 * Runs the action that was built for the columns which have values, since the best order of
 * evaluation depends on them. Those for the `expected` sets are built at once.
 */
export function byKnownColumns(
  columns: readonly number[],
  expected: readonly (readonly number[])[],
  build: (known: readonly number[]) => () => void,
  { valuation }: Machine,
): () => void {
  const built = new Map<number, () => void>();
  for (const known of expected) {
    const mask = columns.reduce((bits, column) => (bits << 1) | Number(known.includes(column)), 0);
    getOrCreate(built, mask, () => build(known));
  }
  return () => {
    let mask = 0;
    for (let at = 0; at < columns.length; at++)
      mask = (mask << 1) | Number(valuation[columns[at]] !== undefined);
    let action = built.get(mask);
    if (action === undefined)
      built.set(mask, (action = build(columns.filter((one) => valuation[one] !== undefined))));
    action();
  };
}
