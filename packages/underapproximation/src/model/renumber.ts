import { mapAtoms } from "@myriad/core";
import type { Condition } from "@myriad/counter-systems/channels/model";
import type { Behaviour } from "./behaviour.js";
import { type Architecture, architectureOf, type System } from "./system.js";

function partsOf({ processes, structures, serial }: Architecture): Set<string> {
  const endsOf = (kind: string, ...ends: (number | undefined)[]): string => {
    const [writer, reader] = ends.map((end) => processes[processes.length === 1 ? 0 : end!]);
    if (writer === undefined) return "";
    return kind === "stack" ? `: ${writer}` : `: ${writer} -> ${reader}`;
  };
  return new Set([
    ...processes.map((name) => `\`process ${name}\``),
    ...structures.map(
      ({ kind, name, writer, reader }) => `\`${kind} ${name}${endsOf(kind, writer, reader)}\``,
    ),
    ...(serial ? ["all its events on one line"] : []),
  ]);
}

/** Something that only one of two architectures has, and whether that is the first. Order is ignored. */
export function differenceOf(
  one: Architecture,
  other: Architecture,
): [string, boolean] | undefined {
  const [left, right] = [partsOf(one), partsOf(other)];
  const parts = [...left, ...right].filter((part) => left.has(part) !== right.has(part));
  const part = parts.find((text) => text.startsWith("`")) ?? parts[0];
  return part === undefined ? undefined : [part, left.has(part)];
}

function numbersIn(
  own: Architecture,
  wanted: Architecture,
): [processes: number[], structures: number[]] {
  return [
    own.processes.map((name) => wanted.processes.indexOf(name)),
    own.structures.map(({ name }) => wanted.structures.findIndex((other) => other.name === name)),
  ];
}

/** The same events in the numbers of an architecture that has all their processes and structures. */
export function renumberedEvents(
  events: Behaviour,
  own: Architecture,
  wanted: Architecture,
): Behaviour {
  const [processes, structures] = numbersIn(own, wanted);
  return events.map((event) => ({
    ...event,
    process: processes[event.process],
    structure: structures[event.structure!],
  }));
}

/** The same system in the numbers of an architecture that has no `differenceOf` from its own. */
export function renumberedSystem(system: System, wanted: Architecture): System {
  const [processes, structures] = numbersIn(architectureOf(system), wanted);
  const moved = <Use extends { channel: number }>(use: Use): Use => ({
    ...use,
    channel: structures[use.channel],
  });
  const placed = (condition?: Condition): Condition | undefined =>
    condition &&
    mapAtoms(condition, (atom): Condition =>
      atom.kind === "at" ? { ...atom, process: processes[atom.process] } : atom,
    );
  return {
    ...system,
    processes: wanted.processes.map((_, at) => system.processes[processes.indexOf(at)]),
    structures: wanted.structures,
    variables: system.variables.map((one) => ({ ...one, owner: processes[one.owner!] })),
    transitions: system.transitions.map((transition) => ({
      ...transition,
      process: processes[transition.process],
      receives: transition.receives?.map(moved),
      guard: placed(transition.guard),
      sends: transition.sends?.map(moved),
    })),
    finalIf: placed(system.finalIf),
  };
}
