import { choices, Interner, type Meter, range } from "@myriad/core";
import { type Machine } from "./machine.js";
import { controlGraph, type Edge, Space } from "./space.js";

export interface Explicit {
  readonly spaces: readonly Space[];
  readonly edges: readonly (readonly Edge[])[];
  /** Products of sets of states, one for each line, in which the sought runs can end. */
  readonly endings: readonly (readonly (readonly number[])[])[];
}

/** Each line of a machine by itself, written out. */
export function explicit(machine: Machine, meter: Meter): Explicit {
  const symbols = new Interner<string>();
  const spaces = machine.lines.map((line) => new Space(line, meter, symbols));
  const { edges } = controlGraph(spaces, machine, meter);
  let endings: (readonly number[])[][] = [];
  for (const states of choices(spaces.map(({ size }) => range(size)))) {
    meter.tick();
    if (machine.endings(states.map((state, line) => spaces[line].state(state))).length > 0)
      endings.push(states.map((state) => [state]));
  }
  for (const line of range(spaces.length)) {
    const merged = new Map<string, (readonly number[])[]>();
    for (const ending of endings) {
      const key = ending.with(line, []).join(";");
      merged.set(key, ending.with(line, [...(merged.get(key)?.[line] ?? []), ...ending[line]]));
    }
    endings = [...merged.values()];
  }
  return { spaces, edges, endings };
}
