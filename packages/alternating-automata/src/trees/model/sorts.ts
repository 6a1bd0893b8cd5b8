import { components } from "@myriad/core";
import { type Dtd, isSelection, type Occurrence, pathsOf } from "@myriad/logics/xml";
import { attributesOf } from "./from-dtds.js";

/**
 * Two attributes are of one sort if some chain of comparisons links them. No part of a claim can tell
 * whether values of different sorts are equal, so a search may keep them apart.
 */
export interface Sorts {
  /** For each slot. */
  readonly ofSlots: readonly number[];
  /** For each sort, the literals that it is compared with or limited to. */
  readonly literals: readonly Set<string>[];
}

export function sortsOf(
  slots: readonly string[],
  parts: readonly Occurrence["part"][],
  dtds: readonly Dtd[],
): Sorts {
  const links = slots.map((): number[] => []);
  const named = slots.map((): string[] => []);
  const link = (names: readonly string[], values: readonly string[]): void => {
    const [first, ...others] = names.map((name) => slots.indexOf(name)).filter((at) => at >= 0);
    if (first !== undefined) named[first] = named[first].concat(values);
    for (const other of others) {
      links[first].push(other);
      links[other].push(first);
    }
  };
  for (const part of parts) {
    if (part.kind !== "comparison") continue;
    const sides = [part.left, part.right];
    link(
      sides
        .filter(isSelection)
        .flatMap(pathsOf)
        .map(({ attribute }) => attribute!),
      sides.flatMap((side) => (side.kind === "literal" ? side.value : [])),
    );
  }
  const rules = dtds.flatMap(attributesOf);
  for (const { name, values = [] } of rules) link([name], values);
  link(
    rules.flatMap(({ name, type }) => (type.startsWith("ID") ? name : [])),
    [],
  );
  const { part } = components(links);
  const firsts = [...new Set(part)];
  const ofSlots = part.map((own) => firsts.indexOf(own));
  const literals = firsts.map(
    (_, sort) => new Set(named.filter((_, at) => ofSlots[at] === sort).flat()),
  );
  return { ofSlots, literals };
}
