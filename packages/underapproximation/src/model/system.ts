import type { Combination, FiniteVariable, IntegerExpression } from "@myriad/core";
import type { Condition, Process, Transition } from "@myriad/counter-systems/channels/model";

/** Never lossy. Any process may use an end that names none. */
export interface Structure {
  readonly name: string;
  readonly kind: "stack" | "queue" | "bag";
  readonly writer?: number;
  readonly reader?: number;
}

/** Plain data. A pop is one of a transition's `receives`, and a push one of its `sends`. */
export interface System {
  readonly processes: readonly Process[];
  readonly structures: readonly Structure[];
  /** One without an owner is shared. */
  readonly variables: readonly (FiniteVariable & { readonly owner?: number })[];
  readonly transitions: readonly Transition[];
  /** What an accepted run must meet, besides final locations and empty structures. */
  readonly finalIf?: Condition;
  /** The one message with which each stack starts. Such a system has runs, but no behaviours. */
  readonly bottoms?: readonly string[];
}

/** A condition on locations, variables and, if the system has `bottoms`, the tops of its stacks. */
export type Target = Combination<
  | { readonly kind: "at"; readonly process: number; readonly location: number }
  | { readonly kind: "variables"; readonly test: IntegerExpression }
  /** Without a message, the stack is empty. */
  | { readonly kind: "top"; readonly structure: number; readonly message?: string }
>;

export interface Architecture {
  readonly processes: readonly string[];
  readonly structures: readonly Structure[];
  /** Whether all events form one line. Otherwise each process has its own. */
  readonly serial: boolean;
}

export const BOUNDS = ["contexts", "phases", "scope", "buffers", "width", "splitWidth"] as const;

export interface Bound {
  readonly name: (typeof BOUNDS)[number];
  readonly size: number;
}

export function architectureOf({ processes, structures, variables }: System): Architecture {
  const serial =
    processes.length === 1 ||
    variables.some(({ owner }) => owner === undefined) ||
    structures.some(({ writer, reader }) => writer === undefined || reader === undefined);
  return { processes: processes.map(({ name }) => name), structures, serial };
}

export function lineCount({ processes, serial }: Architecture): number {
  return serial ? 1 : processes.length;
}

export function lineOf({ serial }: Architecture, process = 0): number {
  return serial ? 0 : process;
}

export function hasOnly({ structures }: Architecture, kind: Structure["kind"]): boolean {
  return structures.every((structure) => structure.kind === kind);
}

/** The bound, unless every behaviour on the architecture is within it. */
export function effectiveBound(architecture: Architecture, bound?: Bound): Bound | undefined {
  const { length } = architecture.structures;
  if (bound === undefined || length > 1 || !hasOnly(architecture, "stack")) return bound;
  const enough: Partial<Record<Bound["name"], number>> =
    length === 0
      ? { phases: 1, scope: 0, buffers: 0, width: 1, splitWidth: 1 }
      : { phases: 1, width: 3, splitWidth: 2 };
  return bound.size >= (enough[bound.name] ?? Infinity) ? undefined : bound;
}
