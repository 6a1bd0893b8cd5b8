import type { Combination, FiniteVariable, IntegerExpression, VariableUpdate } from "@myriad/core";

/** First in, first out, and empty at the start. A lossy one may lose any message at any moment. */
export interface Channel {
  readonly name: string;
  readonly lossy: boolean;
  /** The process that reads it, if only one may. Charts aim lost messages at it. */
  readonly receiver?: number;
}

export interface Process {
  readonly name: string;
  readonly locations: readonly string[];
  readonly initial: readonly number[];
  readonly final: readonly number[];
}

export type Condition = Combination<
  | { readonly kind: "at"; readonly process: number; readonly location: number }
  | { readonly kind: "variables"; readonly test: IntegerExpression }
>;

export interface Receive {
  readonly channel: number;
  /** Absent if any message will do. */
  readonly name?: string;
  /** A name for each value that the message must carry. Absent if its values are ignored. */
  readonly fields?: readonly string[];
}

export interface Send {
  readonly channel: number;
  readonly name: string;
  readonly values: readonly IntegerExpression[];
}

/**
 * Receives, tests the guard, then sends and updates with the values from before the step. In its
 * expressions the fields of the receives are further variables, numbered after the system's.
 */
export interface Transition {
  readonly process: number;
  readonly from: number;
  readonly to: number;
  /** Absent for a silent step. */
  readonly event?: string;
  readonly receives?: readonly Receive[];
  readonly guard?: Condition;
  readonly sends?: readonly Send[];
  readonly updates?: readonly VariableUpdate[];
}

/** Plain data, never changed once built. Without channels it is a finite automaton. */
export interface ChannelSystem {
  readonly processes: readonly Process[];
  readonly channels: readonly Channel[];
  readonly variables: readonly FiniteVariable[];
  readonly transitions: readonly Transition[];
  /** What an accepted run must meet, besides ending in final locations. */
  readonly finalIf?: Condition;
  /** Whether an accepted run may leave messages in reliable channels. @defaultValue false */
  readonly acceptsLeftovers?: boolean;
}

/** Limits on the runs that a claim speaks of. */
export interface Bounds {
  /** Most messages in one channel. A send waits for room, unless its message is lost at once. */
  readonly buffers?: number;
  /** Most stretches, each without receives or without sends, over all channels together. */
  readonly phases?: number;
}

/** A name with its values, as in `frame(0,1)` or `job()`. Equal messages are equal strings. */
export type Message = string;

/** For each channel its messages, the oldest first. */
export type Contents = readonly (readonly Message[])[];

export interface Control {
  readonly locations: readonly number[];
  readonly variables: readonly number[];
  /** Counted only under a bound on phases. Channels start empty, so the odd ones send. */
  readonly phase?: number;
}

export interface Configuration {
  readonly control: Control;
  readonly contents: Contents;
}

export interface Step {
  readonly transition: number;
  /** For each receive, how many older messages are lost first. @defaultValue none */
  readonly skipped?: readonly number[];
  /** The positions of the sends whose messages are lost at once. */
  readonly dropped?: readonly number[];
}

export interface Run {
  /** The initial location of each process. */
  readonly start: readonly number[];
  readonly steps: readonly Step[];
}

export function controlKey({ locations, variables, phase }: Control): string {
  return JSON.stringify([locations, variables, phase]);
}

export function configurationKey({ control, contents }: Configuration, view = 0): string {
  return JSON.stringify([control.locations, control.variables, control.phase, contents, view]);
}

/** Whether losing messages can turn `longer` into `shorter`. */
export function isSubword(shorter: readonly Message[], longer: readonly Message[]): boolean {
  let matched = 0;
  for (const message of longer) if (message === shorter[matched]) matched++;
  return matched === shorter.length;
}
