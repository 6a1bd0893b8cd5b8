import type { Certification } from "@myriad/certify";
import type { Combination, Meter, Outcome, Span, Verdict } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import type { Scope } from "./elaboration/scope.js";
import type { Expression } from "./syntax/expressions.js";

export interface EventDeclaration {
  readonly name: string;
  readonly parameters: readonly string[];
}

/** An automaton, system or formula. The area named by `kind` knows the rest of it. */
export interface Model {
  readonly kind: string;
  readonly name: string;
  readonly events: readonly EventDeclaration[];
}

export type Behaviours = Combination<Model>;

/** What a claim asks, in terms that every area shares. Each is universal: a witness refutes it. */
export type Question = { readonly span?: Span; readonly alphabet: readonly EventDeclaration[] } & (
  | { readonly kind: "empty"; readonly subject: Behaviours }
  | {
      readonly kind: "included" | "equivalent";
      readonly subject: Behaviours;
      readonly other: Behaviours;
    }
  | { readonly kind: "accepts"; readonly subject: Behaviours; readonly word: Word }
  | {
      readonly kind: "never";
      readonly subject: Behaviours;
      readonly condition: Expression;
      readonly scope: Scope;
    }
  | { readonly kind: "property" | "measure"; readonly subject: Behaviours; readonly name: string }
);

/** A row of the routing table, as users read it. */
export interface Procedure {
  readonly method: string;
  /** What it needs of a claim. */
  readonly needs: string;
  readonly guarantees: string;
  /** What `--certify` checks. */
  readonly evidence: string;
  readonly source?: string;
}

export interface Route<Input> extends Procedure {
  applies(input: Input): boolean;
  solve(input: Input, meter: Meter): Outcome<unknown> | Promise<Outcome<unknown>>;
}

/** A witness, made ready for people. */
export interface Trace {
  /** What it shows, as one sentence. */
  readonly summary: string;
  /** The word in `.myr` syntax, with repeats compressed. */
  readonly word?: string;
  readonly acceptedBy?: readonly string[];
  readonly rejectedBy?: readonly string[];
  /** Steps, events and memory. The middle of a long run is left out. */
  readonly table?: {
    readonly columns: readonly string[];
    readonly rows: readonly (readonly string[])[];
  };
}

export type Value = number | string | readonly string[];

export interface Answer {
  readonly verdict: "holds" | "fails";
  readonly evidence?: unknown;
}

/** A question in the terms of one area. */
export interface Problem<Input = unknown> {
  readonly input: Input;
  readonly routes: readonly Route<Input>[];
  /** Constructions whose results the independent checker has to take as given. */
  readonly trusts: readonly string[];
  certify(answer: Answer, meter: Meter): Promise<Certification>;
  trace(answer: Answer): Trace | undefined;
  value(answer: Answer): Value | undefined;
}

/** Constructions may be costly, so a problem is completed only under a budget. */
export type PosedProblem = (meter: Meter) => Problem;

export interface Conclusion {
  readonly verdict: Verdict;
  readonly value?: Value;
}

/** What a `check` or `show` has to find out, and how the findings make its result. */
export interface Task {
  readonly problems: readonly PosedProblem[];
  conclude(findings: readonly Conclusion[], meter: Meter): Conclusion;
}
