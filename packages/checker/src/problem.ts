import type { Certification } from "@myriad/certify";
import type { Combination, Meter, Outcome, Span, Verdict } from "@myriad/core";
import type { Forest, Lasso, Signature, Word } from "@myriad/data-words";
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
  /** Instead of events: the propositions whose sets it reads. */
  readonly props?: readonly string[];
  /** The format in which `show` writes it. @defaultValue "myr" */
  readonly shownAs?: string;
  /** Whether it is one given graph, which may follow `accepts`. */
  readonly isSpecimen?: boolean;
}

export type Behaviours = Combination<Model>;

/** The `within buffers 3` of a claim. */
export interface Bound {
  readonly name: string;
  readonly size: number;
  readonly span: Span;
}

/** What may follow the `on` of a claim. */
export const STRUCTURES = [
  "finite words",
  "infinite words",
  "infinite runs",
  "finite trees",
  "infinite trees",
  "full tree",
  "cographs",
  "graphs",
] as const;

export type Structure = (typeof STRUCTURES)[number];

/** What a claim asks, in terms that every area shares. Each is universal: a witness refutes it. */
export type Question = {
  readonly span?: Span;
  readonly alphabet: readonly EventDeclaration[];
  /** If there are any, `alphabet` is empty, and a position is a `letter` over these. */
  readonly props?: readonly string[];
  /** Set if the file has a nesting or a thread. */
  readonly signature?: Signature;
  /** Absent if neither the claim nor its word says. Only an area that lists it is asked. */
  readonly on?: Structure;
  /** The tapes that the word of an `accepts` names. */
  readonly tapes?: readonly string[];
  /** The name of the bound that the claim ends with. It may decide which area takes the claim. */
  readonly within?: string;
  /** Set only by an area's own `PosedProblem.within`, so that no area can overlook it. */
  readonly bound?: Bound;
} & (
  | { readonly kind: "empty"; readonly subject: Behaviours }
  | {
      readonly kind: "included" | "equivalent";
      readonly subject: Behaviours;
      readonly other: Behaviours;
    }
  | { readonly kind: "accepts"; readonly subject: Behaviours; readonly word: Word }
  | { readonly kind: "acceptsLasso"; readonly subject: Behaviours; readonly word: Lasso }
  | { readonly kind: "acceptsTree"; readonly subject: Behaviours; readonly tree: Forest }
  | {
      readonly kind: "never";
      readonly subject: Behaviours;
      readonly condition: Expression;
      readonly scope: Scope;
    }
  | {
      readonly kind: "property" | "measure";
      readonly subject: Behaviours;
      readonly name: string;
      /** For the property "maps": a word, and the tuples that it should give. */
      readonly mapping?: {
        readonly word: Word;
        readonly outputs: readonly (readonly Expression[])[];
        readonly scope: Scope;
      };
    }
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

/** A run as a message sequence chart. Time runs down the rows, which are its steps. */
export interface Chart {
  readonly lifelines: readonly string[];
  readonly rows: readonly {
    readonly lifeline: number;
    readonly event?: string;
    /** The location that the step leads to. */
    readonly location?: string;
  }[];
  readonly messages: readonly {
    readonly label: string;
    /** The row that sends it. */
    readonly from: number;
    /** The lifeline that it is meant for. */
    readonly towards: number;
    /** The row that receives it. "pending" if it is still on its way after the last row. */
    readonly to: number | "lost" | "pending";
  }[];
  /** The row from which the run repeats for ever. */
  readonly loop?: number;
  /** How many further steps have no row. */
  readonly omitted: number;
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
  readonly chart?: Chart;
  /** A tree, a forest or the term of a graph, if it is small enough to draw. A root's parent is -1. */
  readonly tree?: { readonly labels: readonly string[]; readonly parents: readonly number[] };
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
  /** Translations that only some kinds of evidence take as given. */
  trustsIn?(answer: Answer): readonly string[];
  certify(answer: Answer, meter: Meter): Promise<Certification>;
  trace(answer: Answer): Trace | undefined;
  value(answer: Answer): Value | undefined;
}

/** Constructions may be costly, so a problem is completed only under a budget. */
export interface PosedProblem {
  (meter: Meter): Problem;
  /** The same question within a bound. Where this is absent, a claim with a bound is refused. */
  readonly within?: (bound: Bound) => PosedProblem | undefined;
}

export interface Conclusion {
  readonly verdict: Verdict;
  readonly value?: Value;
}

/** What a `check` or `show` has to find out, and how the findings make its result. */
export interface Task {
  readonly problems: readonly PosedProblem[];
  conclude(findings: readonly Conclusion[], meter: Meter): Conclusion | Promise<Conclusion>;
}
