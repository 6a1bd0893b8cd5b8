/** What the automaton on terms knows of a piece of a graph. */
export interface TermState {
  /** The same object for the same arrangement of ends. */
  readonly outline: { readonly size: number };
  /** Of the system's automaton. Only pieces with one outline and one run are compared. */
  readonly run: number;
  readonly state: number;
}

/** One way to join pieces of two outlines. `undefined` stands for a piece that nothing accepts. */
export interface Joining {
  /** Pieces can be joined only if they give the same answer here. */
  key(piece: TermState, side: "left" | "right"): number;
  join(left: TermState, right: TermState): TermState | undefined;
}

/** The automaton of one case of a claim, as the checker of a proof by `pieces` needs it. */
export interface TermAutomaton {
  leaves(): TermState[];
  /** Every join of two pieces is among those for their outlines in either order. */
  joinings(left: TermState, right: TermState): readonly Joining[];
  /** Whether every context that accepts the first piece accepts the second. */
  implies(stronger: TermState, weaker: TermState): boolean;
  /** Whether the piece is a whole graph that is sought. */
  accepts(piece: TermState): boolean;
}
