import { and, atomsOf, clausesOf, type Combination, type Meter, not } from "@myriad/core";
import type { Condition, Process, Words } from "@myriad/counter-systems/channels/model";
import type { Behaviour } from "../../model/behaviour.js";
import { universalSystem } from "../../model/claims.js";
import type { Architecture, Structure, System } from "../../model/system.js";
import type { CutFormula } from "./cuts.js";

/** A stack may have one process as its writer and another as its reader. */
export interface Channel extends Structure {
  /** Whether a send may be lost, and then needs no room. @defaultValue false */
  readonly lossy?: boolean;
  /** @defaultValue no limit */
  readonly capacity?: number;
}

/** A message-passing automaton, as plain data. */
export interface MessageSystem extends Omit<System, "bottoms"> {
  /** One that moves for ever must enter a `recurring` location, by default a final one, again and again. */
  readonly processes: readonly (Process & { readonly recurring?: readonly number[] })[];
  readonly structures: readonly Channel[];
}

export interface Medium extends Architecture {
  readonly structures: readonly Channel[];
}

/** A set of charts. All in one claim have the processes and channels of its medium, in that order. */
export type Atom =
  | { readonly kind: "system"; readonly system: MessageSystem }
  /** All that the medium allows, with a label on each event. */
  | { readonly kind: "architecture" }
  | { readonly kind: "behaviour"; readonly events: Behaviour }
  | { readonly kind: "cuts"; readonly formula: CutFormula }
  /** A finite automaton, which reads the labels in the order of a run. */
  | Words;

export interface EmptyClaim {
  readonly kind: "empty";
  readonly language: Combination<Atom>;
  readonly medium: Medium;
  readonly labels: readonly string[];
  /** Whether it is about infinite charts, and not about finite ones. @defaultValue false */
  readonly isInfinite?: boolean;
}

export type Claim = {
  /** Lowers every capacity to at most this. */
  readonly buffers?: number;
} & (
  | EmptyClaim
  | { readonly kind: "never"; readonly system: MessageSystem; readonly condition: Condition }
  | { readonly kind: "terminating"; readonly system: MessageSystem }
);

/** The runs of one system that are in some further sets and outside others. */
export interface Case {
  readonly system: MessageSystem;
  readonly formula?: CutFormula;
  readonly others: readonly (readonly [Exclude<Atom, { kind: "cuts" }>, wanted: boolean])[];
  /** The only chart that the case can have. Then `system` may be one that the claim does not name. */
  readonly given?: Behaviour;
}

export function systemOf(
  { medium, labels }: EmptyClaim,
  atom: Atom & { kind: "system" | "architecture" },
): MessageSystem {
  return atom.kind === "system" ? atom.system : universalSystem(medium, labels);
}

export function isAboutInfiniteRuns(claim: Claim): boolean {
  return claim.kind === "empty" ? claim.isInfinite === true : claim.kind === "terminating";
}

/** The cases whose union is what a claim denies. Evidence numbers them in this order. */
export function casesOf(claim: Claim, meter: Meter): Case[] {
  if (claim.kind !== "empty") return [{ system: claim.system, others: [] }];
  const hasFormula = atomsOf(claim.language).some(({ kind }) => kind === "cuts");
  return clausesOf(claim.language, meter).flatMap(({ positive, negative }): Case[] => {
    const given = positive.find((atom) => atom.kind === "behaviour")?.events;
    if (given && claim.isInfinite) return [];
    const driver = given ? undefined : positive.find((atom) => atom.kind === "system");
    const formulas: CutFormula[] = [];
    const others: Case["others"][number][] = [];
    for (const [at, atom] of [...positive, ...negative].entries()) {
      const wanted = at < positive.length;
      if (atom.kind === "cuts") formulas.push(wanted ? atom.formula : not(atom.formula));
      else if (atom.kind === "behaviour" && claim.isInfinite) continue;
      else if (given || !wanted || (driver ? atom !== driver : atom.kind !== "architecture"))
        others.push([atom, wanted]);
    }
    const system = systemOf(claim, driver ?? { kind: "architecture" });
    return [{ system, formula: hasFormula ? and(formulas) : undefined, others, given }];
  });
}

export interface Step {
  readonly transition: number;
  /** For each receive from a bag, the place of its message. @defaultValue the only one on offer */
  readonly taken?: readonly number[];
  /** The positions of the sends that are lost. */
  readonly dropped?: readonly number[];
}

// Users store these shapes in evidence files: change one only together with the file's version.
export type Witness = { readonly case: number } & (
  | {
      readonly kind: "run";
      /** The initial location of each process. */
      readonly start: readonly number[];
      readonly steps: readonly Step[];
      /** The steps from here on lead back to where they began, and repeat for ever. */
      readonly loop?: number;
    }
  /** The given chart of the case. */
  | { readonly kind: "given" }
);

export type Proof =
  /** The given chart is not in the case. */
  | { readonly kind: "evaluation" }
  | {
      readonly kind: "closure";
      /** Each state but the initial ones, which come first: an earlier one, and which of its edges. */
      readonly origins: readonly (readonly [state: number, edge: number])[];
      /** For infinite runs, a rank for each state. No edge raises it, and no rank has a fair cycle. */
      readonly ranks?: readonly number[];
    };

/** A claim that holds has a proof for each of its cases. */
export type Evidence = Witness | { readonly kind: "proofs"; readonly proofs: readonly Proof[] };

export type Method = "chart-evaluation" | "cut-automata" | "rising-capacities";

export function methodFor(claim: Claim, meter: Meter): Method {
  const searched = casesOf(claim, meter).filter(({ given }) => given === undefined);
  if (searched.length === 0) return "chart-evaluation";
  const isBounded = searched[0].system.structures.every(
    ({ capacity }) => (capacity ?? claim.buffers) !== undefined,
  );
  return isBounded ? "cut-automata" : "rising-capacities";
}
