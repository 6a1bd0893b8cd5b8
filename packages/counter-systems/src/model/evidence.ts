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

export type Certificate =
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

export type Evidence = Witness | Certificate | CoverabilitySet;
