import { InputError } from "@myriad/core";
import type { EventType } from "@myriad/logics";
import type { Atom } from "./plan/nodes.js";
import { matches } from "./plan/specialize.js";
import type { Program } from "./runtime/program.js";
import type { Shard } from "./watcher.js";

export function cannotShard(property: string, reason: string): InputError {
  return new InputError(`\`${property}\` cannot be sharded: ${reason}`);
}

/** By FNV-1a over UTF-16 code units. Shards of one run must agree on it. */
export function isInShard(value: string, { index, count }: Shard): boolean {
  let hash = 0x811c9dc5;
  for (let at = 0; at < value.length; at++)
    hash = Math.imul(hash ^ value.charCodeAt(at), 0x01000193);
  return (hash >>> 8) % count === index - 1;
}

/**
 * For each event type, the position of the value that picks its shard, or -1 if all shards need it.
 * To the other shards the event is one that the property does not mention. That changes no atom for
 * their values of the slicing variable, and each violation belongs to the event's own shard.
 *
 * @returns The reason if no leading variable allows it.
 */
export function slicing(
  leading: ReadonlyMap<number, string>,
  atoms: readonly Atom[],
  types: readonly EventType[],
  program: Program,
): number[] | string {
  const reasons = [];
  for (const [variable, name] of leading) {
    const places = types.map((type) => [
      ...new Set(
        atoms.filter((atom) => matches(atom, type)).map((a) => a.operands.indexOf(variable)),
      ),
    ]);
    const mixed = places.findIndex((found) => found.length > 1);
    const unguarded = [-1, ...types.keys()].some((type) =>
      program.anchorsAt(type).some((anchor) => typeof anchor.get(variable) !== "object"),
    );
    if (mixed >= 0)
      reasons.push(`\`${types[mixed].name}\` events matter to more than one value of ${name}`);
    else if (unguarded) reasons.push(`it can be violated at an event that does not carry ${name}`);
    else return places.map(([place]) => place);
  }
  return reasons.join("; ") || "it does not begin with `G forall`";
}
