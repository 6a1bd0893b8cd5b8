import { type Clause, clausesOf, type Meter } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import { type Frame, ghostsOf, type Local, viewOf } from "./locals.js";
import {
  type Cell,
  meets,
  type PushdownClaim,
  type StackAtom,
  type StackCondition,
  type Valuation,
  type ValuationAtom,
  valuationsOf,
  valueIn,
} from "./pushdown.js";
import type { Thread } from "./runner.js";
import { StackReader, type Table } from "./valuations.js";
import type { Held, Values } from "./values.js";

/**
 * How valuations are treated. "tables" is exact as long as no value from outside is kept; after
 * that it only has the runs in which such a value is new, or one of `memory` buried ones.
 * "unwinding" runs a valuation by popping the stack. "blind" lets a valuation have any truth.
 */
export type Treatment =
  { readonly kind: "tables"; readonly memory: number } | { readonly kind: "unwinding" | "blind" };

const isValuation = (atom: StackAtom): atom is ValuationAtom => atom.kind === "valuation";

/** The cases of a condition, if none has more than one valuation or a negated one. */
export function unwindableCases(
  claim: PushdownClaim,
  meter: Meter,
): Clause<StackAtom>[] | undefined {
  if (claim.kind !== "never") return undefined;
  const clauses = clausesOf<StackAtom>(claim.condition, meter);
  const fits = ({ positive, negative }: Clause<StackAtom>): boolean =>
    positive.filter(isValuation).length <= 1 && !negative.some(isValuation);
  return clauses.every(fits) ? clauses : undefined;
}

const threadOf = ({ configuration: { location, variables, registers } }: Local): Thread => [
  location,
  variables,
  registers,
  [],
];

/** Answers a claim's conditions in an activation, under one treatment of its valuations. */
export class Inspector {
  readonly usesTables: boolean;
  private readonly valuations: readonly Valuation[];
  private readonly readers: readonly StackReader[];
  private readonly cases: readonly Clause<StackAtom>[];

  constructor(
    claim: PushdownClaim,
    treatment: Treatment,
    private readonly values: Values,
    meter: Meter,
  ) {
    this.valuations = valuationsOf(claim);
    this.readers = this.valuations.map(
      (one) => new StackReader(one, claim.automaton.symbols, values, meter),
    );
    this.usesTables = treatment.kind === "tables" && this.readers.length > 0;
    this.cases = treatment.kind === "unwinding" ? unwindableCases(claim, meter)! : [];
  }

  get emptyTables(): Table[] {
    return this.usesTables ? this.readers.map(() => null) : [];
  }

  tablesAfter([ghosts, , tables]: Frame, cell: Cell, passed: readonly DataValue[]): Table[] {
    return tables.map((table, at) =>
      this.readers[at].extend(table, ghostsOf(ghosts, this.values), cell, passed),
    );
  }

  /** `undefined` if it depends on a valuation that has no table. */
  truthOf(condition: StackCondition, frame: Frame, local: Local): boolean | undefined {
    const accepts = (valuation: Valuation, parameters: readonly Held[]): boolean => {
      const at = this.valuations.indexOf(valuation);
      const [reader, ghosts] = [this.readers[at], ghostsOf(frame[0], this.values)];
      return reader
        .starts(parameters)
        .some((thread) => reader.accepts(thread, frame[2][at], ghosts));
    };
    return meets(
      viewOf(frame, local, this.values),
      condition,
      this.usesTables ? accepts : undefined,
    );
  }

  /** Whether a valuation has taken over, so that the configuration is its own. */
  isUnwinding({ observer }: Local): boolean {
    return this.cases.length > 0 && observer !== 0;
  }

  hasUnwound([, top]: Frame, local: Local): boolean {
    return top === null && this.readers[Number(local.observer) - 1].acceptsEmpty(threadOf(local));
  }

  /** The steps by which a valuation takes over, or pops a further cell. */
  *unwindings(frame: Frame, local: Local): Generator<{ pops: boolean; next: Local }> {
    const view = viewOf(frame, local, this.values);
    const taking = (
      [location, variables, registers]: Thread,
      observer: Local["observer"],
    ): Local => ({
      ...local,
      configuration: { location, variables, registers },
      observer,
      seen: [],
    });
    if (this.isUnwinding(local)) {
      const reader = this.readers[Number(local.observer) - 1];
      for (const thread of view.top ? reader.read(threadOf(local), view.top) : [])
        yield { pops: true, next: taking(thread, local.observer) };
      return;
    }
    for (const { positive, negative } of this.cases) {
      const atom = positive.find(isValuation);
      const isOff =
        positive.some((one) => meets(view, one) === false) ||
        negative.some((one) => meets(view, one));
      if (atom === undefined || isOff) continue;
      const at = this.valuations.indexOf(atom.valuation);
      for (const thread of this.readers[at].starts(
        atom.arguments.map((term) => valueIn(view, term)),
      ))
        yield { pops: false, next: taking(thread, at + 1) };
    }
  }
}
