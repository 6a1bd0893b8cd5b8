import {
  and,
  type Meter,
  not,
  or,
  TRUE,
  type Combination,
  atomsOf,
  mapAtoms,
  getOrCreate,
} from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import {
  arityOf,
  type Condition,
  type ConditionAtom,
  type Firing,
  type RegisterAutomaton,
  satisfies,
  summarize,
  termsOf,
} from "@myriad/register-automata/model";
import type { LoopingRun } from "./evidence.js";
import { configurationOf, type Move, renameThread, Runner, type Thread } from "./runner.js";
import { filled, type Renaming, tuples, Values } from "./values.js";

/** `text` is how an explanation names the formula. */
export type CtlOperator = { readonly text?: string } & (
  | { readonly kind: "EX" | "AX" | "EF" | "AF" | "EG" | "AG"; readonly operand: CtlFormula }
  | { readonly kind: "EU" | "AU"; readonly left: CtlFormula; readonly right: CtlFormula }
);

export type CtlFormula = Combination<ConditionAtom | CtlOperator>;

/** The formula is true in every initial configuration. `condition` only asks in which it is. */
export interface CtlClaim {
  readonly kind: "ctl" | "condition";
  readonly automaton: RegisterAutomaton;
  readonly formula: CtlFormula;
}

/** `EX goal`, `E(way U goal)` or `EG way`. */
export interface PathFormula {
  readonly kind: "next" | "until" | "always";
  readonly way: BasicFormula;
  readonly goal: BasicFormula;
  /** The operator that it comes from, which is false if this is true and it speaks of all paths. */
  readonly origin: CtlOperator;
}

export type BasicFormula = Combination<ConditionAtom | PathFormula>;

export const isPathFormula = (atom: { readonly kind: string }): atom is PathFormula =>
  "origin" in atom;

/** The formula in terms of three operators, which are listed each after those inside it. */
function basicForm(formula: CtlFormula): { root: BasicFormula; operators: PathFormula[] } {
  const operators: PathFormula[] = [];
  const known = new Map<CtlOperator, BasicFormula>();
  const lower = (part: CtlFormula): BasicFormula =>
    mapAtoms<ConditionAtom | CtlOperator, ConditionAtom | PathFormula>(part, (atom) =>
      /^[AE]/.test(atom.kind)
        ? getOrCreate(known, atom as CtlOperator, () => expand(atom as CtlOperator))
        : (atom as ConditionAtom),
    );
  const expand = (origin: CtlOperator): BasicFormula => {
    const path = (
      kind: PathFormula["kind"],
      way: BasicFormula,
      goal: BasicFormula = TRUE,
    ): PathFormula => operators[operators.push({ kind, way, goal, origin }) - 1];
    if ("left" in origin) {
      const [left, right] = [lower(origin.left), lower(origin.right)];
      if (origin.kind === "EU") return path("until", left, right);
      return not(
        or([path("until", not(right), and([not(left), not(right)])), path("always", not(right))]),
      );
    }
    const sign = origin.kind.startsWith("A")
      ? not<ConditionAtom | PathFormula>
      : (same: BasicFormula): BasicFormula => same;
    const operand = sign(lower(origin.operand));
    if (origin.kind.endsWith("X")) return sign(path("next", TRUE, operand));
    return sign(
      origin.kind === "EF" || origin.kind === "AG"
        ? path("until", TRUE, operand)
        : path("always", operand),
    );
  };
  return { root: lower(formula), operators };
}

/** The truth of every operator at every node of the graph. It proves either verdict. */
export interface Labelling {
  readonly kind: "labelling";
  /** The initial ones come first. */
  readonly nodes: readonly string[];
  /**
   * For each operator and node, -1 or a rank. `next` and `until` are true at the nodes with a rank,
   * and `always` is false there. A rank is justified by successors with smaller ones.
   */
  readonly ranks: readonly (readonly number[])[];
  /** The truth of the whole formula at each initial node. */
  readonly truths: readonly boolean[];
  /** Why it fails. It is for people, and only the run is checked. */
  readonly explanation?: {
    readonly run: LoopingRun;
    /** The operators that the run passes through, with their truth, and the step at which each begins. */
    readonly reasons: readonly {
      readonly text: string;
      readonly truth: boolean;
      readonly step: number;
    }[];
  };
}

/**
 * A configuration, or a transition about to be taken from all configurations that agree on the
 * registers that it needs. Sharing those keeps a step with many guesses from multiplying edges.
 */
type Node = readonly [thread: Thread, transition?: number];

export interface CtlStep {
  readonly to: string;
  readonly firing?: Firing;
  readonly rename: Renaming;
}

/** The graph of representative configurations, which is bisimilar to the automaton. */
export class ConfigurationGraph {
  readonly root: BasicFormula;
  readonly operators: readonly PathFormula[];
  readonly values: Values;
  private readonly runner: Runner;
  private readonly needs = new Map<number, readonly number[]>();

  constructor(
    readonly claim: CtlClaim,
    private readonly meter: Meter,
  ) {
    const { root, operators } = basicForm(claim.formula);
    [this.root, this.operators] = [root, operators];
    const atoms = [root, ...operators.flatMap(({ way, goal }) => [way, goal])].flatMap((part) =>
      atomsOf<ConditionAtom | PathFormula>(part),
    );
    const conditions = atoms.filter((atom): atom is ConditionAtom => !isPathFormula(atom));
    const terms = conditions.flatMap(termsOf);
    const { literals, domain } = summarize(claim.automaton);
    const constants = [
      ...literals,
      ...terms.flatMap((term) => (term.kind === "literal" ? [term.value] : [])),
    ];
    this.values = new Values(
      constants,
      conditions.some(({ kind }) => kind === "less") ? "order" : domain,
    );
    this.runner = new Runner(
      claim.automaton,
      this.values,
      meter,
      terms.flatMap((term) => (term.kind === "register" ? [term.index] : [])),
    );
  }

  /** The configuration of a node, unless that stands for a transition. */
  static threadOf(node: string): Thread | undefined {
    const [thread, transition] = JSON.parse(node) as Node;
    return transition === undefined ? thread : undefined;
  }

  static meets(thread: Thread, condition: Condition): boolean {
    return satisfies(configurationOf(thread), condition);
  }

  *starts(): Generator<CtlStep> {
    for (const move of this.runner.starts(this.runner.anyBeside([]))) yield this.arrive(move);
  }

  *steps(node: string): Generator<CtlStep> {
    const { runner } = this;
    const { automaton } = this.claim;
    const [thread, index] = JSON.parse(node) as Node;
    const [location, variables, registers, seen] = thread;
    if (index === undefined) {
      for (const next of runner.summary.outgoing[location]) {
        const needed = getOrCreate(this.needs, next, () =>
          runner.needs(automaton.transitions[next]),
        );
        const kept = registers.map((value, at) => (needed.includes(at) ? value : null));
        yield this.arrive({ thread: [location, variables, kept, seen] }, next);
      }
      return;
    }
    const transition = automaton.transitions[index];
    const offer = runner.anyBeside(filled(registers));
    for (const values of tuples<DataValue>(arityOf(automaton, transition), offer))
      for (const move of runner.take(thread, transition, index, values, offer))
        yield this.arrive(move);
  }

  private arrive(
    { thread, firing }: Pick<Move, "thread"> & Partial<Move>,
    transition?: number,
  ): CtlStep {
    this.meter.tick(8);
    const rename = this.values.renaming(thread[2]);
    const renamed = renameThread(thread, rename);
    return {
      to: JSON.stringify(transition === undefined ? [renamed] : [renamed, transition]),
      firing,
      rename,
    };
  }
}
