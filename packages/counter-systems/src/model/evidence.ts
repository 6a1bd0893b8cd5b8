// Users store these shapes in evidence files: change one only together with the file's version.

/** Places with their counts, as decimal text. Only a cover has the count "any". */
export type Counts = readonly (readonly [place: number, count: string])[];

/** A rule (see `ruleAt`) or a sequence, done some number of times. */
export interface Step {
  readonly do: number | readonly Step[];
  /** @defaultValue "1" */
  readonly times?: string;
}

export interface Run {
  /** The places that start above their least. */
  readonly initial: Counts;
  readonly steps: readonly Step[];
}

export type Witness =
  | { readonly kind: "run"; readonly run: Run }
  /** After the run, the loop can be repeated for ever. */
  | { readonly kind: "pump"; readonly run: Run; readonly loop: readonly Step[] }
  /** The place has no initial limit, or is gainy. */
  | { readonly kind: "unlimited"; readonly place: number };

/** Which places can hold tokens, and which together. Places in neither list stay empty. */
export interface Plausibility {
  readonly tracked: readonly number[];
  /** Places of which nothing is claimed. */
  readonly untracked: readonly number[];
  /** A bit row over `tracked` for each of them, in 32-bit words. Its own bit stands for two tokens. */
  readonly pairs?: readonly (readonly number[])[];
}

/** A step that keeps a goal reachable if it was. `NetEditor` says what it does. */
export type Simplification =
  /** Drops the rules that need more of these places than they start with, as no other adds to them. */
  | { readonly kind: "starved"; readonly places: readonly number[] }
  | { readonly kind: "constants" }
  /** Drops a place that never stops a rule, or none that its twin does not stop. */
  | { readonly kind: "forget"; readonly place: number; readonly twin?: number }
  /** Drops a rule that only takes tokens which nothing observes. */
  | { readonly kind: "idle"; readonly rule: number }
  /** Drops a rule that changes the same as another, and needs no less. */
  | { readonly kind: "dominated"; readonly rule: number; readonly by: number }
  /** Joins each rule that fills a place with each that empties it. */
  | { readonly kind: "fuse"; readonly place: number };

/** A disjunction of the literals of `Gates`, and why it holds of each run that ends in the goal. */
export type Lemma = { readonly clause: readonly number[] } & (
  | { readonly by: "goal" }
  | { readonly by: "gate"; readonly gate: number }
  /** With the clause false, these earlier lemmas in turn force one literal each, and the last fails. */
  | { readonly by: "resolution"; readonly from: readonly number[] }
  /** The state equation contradicts the negated literals and `place ≥ 0`, summed with these weights. */
  | { readonly by: "sum"; readonly weights: readonly string[]; readonly places: Counts }
  /** No rule takes the place below some number. */
  | { readonly by: "floor"; readonly place: number }
  /** Once marked, the places stay so, unless a rule fires that takes from them and leaves nothing. */
  | { readonly by: "trap"; readonly places: readonly number[] }
  /** A rule that needs more of the places than they start with fires only after another has fed them. */
  | { readonly by: "siphon"; readonly places: readonly number[] }
);

/** Lemmas that end in the empty clause. In their sums, the places are followed by the rules' counts. */
export interface Refutation {
  readonly kind: "equation";
  /** How often the goal is replaced by the markings just before it. */
  readonly depth: number;
  /** The inequalities that follow the goal's own nodes. */
  readonly atoms: readonly { readonly sum: Counts; readonly bound: string }[];
  readonly lemmas: readonly Lemma[];
}

/** A set of markings that has the start, is closed under the rules, and misses the goal. */
export interface Diagram {
  readonly kind: "diagram";
  /** The places, from the one that is decided last to the root's. */
  readonly order: readonly number[];
  /** Node i + 1 lists token counts and earlier nodes in turn. Node 0 accepts; the last is the root. */
  readonly nodes: readonly (readonly number[])[];
}

export type Proof =
  /** A certificate for each alternative of the goal. */
  | { readonly kind: "cases"; readonly cases: readonly Certificate[] }
  | Refutation
  | Diagram
  | { readonly kind: "states"; readonly markings: readonly Counts[] };

export type Certificate =
  /** A proof about what these steps leave of the net, once its faults and starts are spelled out. */
  | {
      readonly kind: "simplified";
      readonly steps: readonly Simplification[];
      readonly proof: Proof;
    }
  /** All that can reach the condition is implausible, too heavy for an invariant, or above the basis. */
  | {
      readonly kind: "basis";
      readonly plausibility?: Plausibility;
      /** Weights under which no step makes a marking heavier. */
      readonly invariants: readonly Counts[];
      readonly basis: readonly Counts[];
    }
  /** Every reachable marking is below one of these, apart from the `unlimited` places. */
  | {
      readonly kind: "cover";
      readonly unlimited: readonly number[];
      readonly markings: readonly Counts[];
    }
  /** Markings that simulate all their successors. For termination, these come earlier in the list. */
  | { readonly kind: "states"; readonly markings: readonly Counts[] }
  /** An invariant in which every place that can be marked has a weight. */
  | { readonly kind: "weights"; readonly plausibility?: Plausibility; readonly weights: Counts }
  /** Weights of which each makes some rules lighten the marking, and the rest not burden it. */
  | {
      readonly kind: "ranking";
      readonly plausibility?: Plausibility;
      readonly layers: readonly Counts[];
    };

/** How a search found a limit: from its parent by a rule, then pumping the loops from some ancestors. */
export interface LimitNode {
  readonly parent: number;
  readonly step: Step;
  readonly ancestors: readonly number[];
}

/** The minimal coverability set: a cover, each of whose markings is reached in a tree of limits. */
export interface CoverabilitySet {
  readonly kind: "coverabilitySet";
  readonly unlimited: readonly number[];
  readonly markings: readonly Counts[];
  /** Node i + 1 is `tree[i]`, and node 0 the initial marking. */
  readonly tree: readonly LimitNode[];
}

/** Answers that are made of runs and of proofs that a condition is never met. */
export type Finding =
  /** Between them, these runs fire every rule. */
  | { readonly kind: "runs"; readonly runs: readonly Run[] }
  /** The rule is never enabled after the run, or at all if there is none. */
  | {
      readonly kind: "dead";
      readonly rule: number;
      readonly run?: Run;
      readonly proof?: Certificate;
    }
  /** The run ends with the sum at `value`, and none ends with more. */
  | {
      readonly kind: "maximum";
      readonly value: string;
      readonly run: Run;
      readonly proof?: Certificate;
    };

export type Evidence = Witness | Certificate | CoverabilitySet | Finding;
