import type { Combination } from "@myriad/core";
import type { Forest, XmlTree } from "@myriad/data-words";
import type { Formula as Mso } from "@myriad/logics/mso";
import type { TreeFormula } from "@myriad/logics/trees";
import type { Dtd, Query } from "@myriad/logics/xml";
import type { Alphabet } from "@myriad/temporal/model";
import type { AlternatingAutomaton } from "../../model/automaton.js";
import type { GainyTreeAutomaton } from "./gainy.js";

export type TreeBehaviour =
  | { readonly kind: "formula"; readonly formula: TreeFormula }
  /** Each thread that a step on an event starts has a `step`. */
  | { readonly kind: "alternating"; readonly automaton: AlternatingAutomaton }
  | { readonly kind: "gainy"; readonly automaton: GainyTreeAutomaton }
  | { readonly kind: "mso"; readonly formula: Mso };

export type XmlBehaviour =
  { readonly kind: "xpath"; readonly query: Query } | { readonly kind: "dtd"; readonly dtd: Dtd };

/** "infinite" adds to the finite trees those that are infinitely deep or wide. */
export type Extent = "finite" | "infinite";

export interface NoTreeClaim {
  readonly kind: "noTree";
  readonly language: Combination<TreeBehaviour>;
  readonly alphabet: Alphabet;
  readonly trees: Extent;
}

/** It ranges over all documents, whatever their names and values. */
export interface NoDocumentClaim {
  readonly kind: "noDocument";
  readonly language: Combination<XmlBehaviour>;
  readonly trees: Extent;
}

/** Queries and DTDs read `document`, and all else reads `tree`. */
export interface TreeMembershipClaim {
  readonly kind: "accepts";
  readonly language: Combination<TreeBehaviour | XmlBehaviour>;
  readonly tree?: Forest;
  readonly document?: XmlTree;
}

export type TreeEmptinessClaim = NoTreeClaim | NoDocumentClaim;

export type TreeClaim = TreeEmptinessClaim | TreeMembershipClaim;

export type Specimen = Forest | XmlTree;

/** Configurations as JSON. A number of values or a counter is -1 for "any number". */
export interface Listing {
  /** Each set of threads, by their names. */
  readonly sets: readonly (readonly string[])[];
  readonly configurations: readonly {
    readonly free: number;
    /** Sets and their numbers of values, in turn. */
    readonly classes: readonly number[];
    readonly counts: readonly number[];
  }[];
}

export type TreeEvidence =
  /** The claim's own tree is evaluated again. */
  | { readonly kind: "evaluation" }
  | { readonly kind: "specimen"; readonly specimen: Specimen }
  /** A tree that is infinite, or too large to write. `opening` is only for showing. */
  | ({
      readonly kind: "strategy";
      readonly isFinite: boolean;
      readonly opening?: Specimen;
    } & Listing)
  /** Nothing above one of these is accepted. */
  | ({ readonly kind: "antichain" } & Listing);
