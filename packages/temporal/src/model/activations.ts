import { atomsOf, type Clause, clausesOf, getOrCreate, type Meter, range } from "@myriad/core";
import { type DataValue, distinctValues, formatValue } from "@myriad/data-words";
import {
  arityOf,
  beforeStart,
  type Configuration,
  fire,
  type Firing,
  isGuess,
  type Step,
  summarize,
  type Term,
  termsOf,
} from "@myriad/register-automata/model";
import { Circuit } from "./circuit.js";
import { negation } from "./formulas.js";
import {
  type Cell,
  conditionsOf,
  meets,
  type PushdownClaim,
  type StackAtom,
  type StackCondition,
  stepWithStack,
  type Valuation,
  type ValuationAtom,
  valuationsOf,
  valueIn,
  type View,
} from "./pushdown.js";
import type { Thread } from "./runner.js";
import { Tableau, type TableauStep } from "./tableau.js";
import { StackReader, type Table } from "./valuations.js";
import { filled, has, type Held, renameAll, type Renaming, tuples, Values } from "./values.js";

/**
 * How valuations are treated. "tables" is exact as long as no value from outside is kept; after
 * that it only has the runs in which such a value is new, or one of `memory` buried ones.
 * "unwinding" runs a valuation by popping the stack. "blind" lets a valuation have any truth.
 */
export type Treatment =
  { readonly kind: "tables"; readonly memory: number } | { readonly kind: "unwinding" | "blind" };

/** What stays the same while a cell is on top. The first `ghosts` names are values from before. */
type Frame = readonly [ghosts: number, top: Cell | null, tables: readonly Table[]];

interface Local {
  readonly configuration: Configuration;
  /** A tableau state, a position in the word, or the valuation that unwinds the stack. */
  readonly observer: string | number;
  /** Cells that the last step has yet to push. */
  readonly pending: readonly Cell[];
  /** Constants of the claim that can no longer be fresh. */
  readonly seen: readonly DataValue[];
  /** Values that came from outside in this activation, and so may equal buried ones. */
  readonly loose: readonly DataValue[];
}

/** A frame and a local state, each as text. */
export type Situation = readonly [frame: string, local: string];

/** An "exit" pops, and its target still has the old frame. A "call" pushes one pending cell. */
export interface StackStep {
  readonly kind: "skip" | "exit" | "call";
  readonly to: Situation;
  readonly misses: bigint;
  readonly firing?: Firing;
  readonly rename: Renaming;
}

export interface Return {
  readonly to: Situation;
  /** From the names of the exit to those of the caller, which `rename` takes on to the target's. */
  readonly lift: Renaming;
  readonly rename: Renaming;
}

const isValuation = (atom: StackAtom): atom is ValuationAtom => atom.kind === "valuation";

/** The cases of a condition, if none has more than one valuation or a negated one. */
export function unwindableCases(
  claim: PushdownClaim,
  meter: Meter,
): Clause<StackAtom>[] | undefined {
  if (claim.kind !== "never") return undefined;
  const clauses = clausesOf<StackAtom>(claim.condition, meter);
  return clauses.every(
    ({ positive, negative }) =>
      positive.filter(isValuation).length <= 1 && !negative.some(isValuation),
  )
    ? clauses
    : undefined;
}

function termsIn(atom: StackAtom): readonly (Term | null)[] {
  return atom.kind === "peek"
    ? atom.terms
    : atom.kind === "valuation"
      ? atom.arguments
      : atom.kind === "empty"
        ? []
        : termsOf(atom);
}

/**
 * A register pushdown system as a plain one, step by step. An activation knows only the values
 * that it was entered with. A fresh value differs from all buried ones, so on return there is one
 * way to fit it to the caller's values; a value from outside may be any that the caller had hidden.
 * After Takata, Senda and Seki, Reduction of Register Pushdown Systems with Freshness Property to
 * Pushdown Systems in LTL Model Checking, 2022.
 */
export class Activations {
  readonly values: Values;
  /** Set once a value from outside has been kept. */
  keptLooseValue = false;
  private readonly readers: Map<Valuation, StackReader>;
  private readonly cases: readonly Clause<StackAtom>[];
  private readonly tableau?: {
    circuit: Circuit;
    automaton: Tableau;
    steps: Map<string, TableauStep[]>;
  };
  private readonly frames = new Map<string, Frame>();
  private readonly pushes = new Map<string, string>();
  private readonly summary;
  /** For each value of the given word, the first position that has it. */
  private readonly firstRead = new Map<string, number>();

  constructor(
    readonly claim: PushdownClaim,
    readonly treatment: Treatment,
    private readonly meter: Meter,
  ) {
    const { skeleton, symbols } = claim.automaton;
    const valuations = valuationsOf(claim);
    const terms = conditionsOf(claim).flatMap((condition) =>
      atomsOf<StackAtom>(condition).flatMap(termsIn),
    );
    const word = claim.kind === "reads" ? claim.word : [];
    word.forEach(({ values }, at) =>
      values.forEach((value) => getOrCreate(this.firstRead, formatValue(value), () => at)),
    );
    this.summary = summarize(skeleton);
    this.values = new Values([
      ...[skeleton, ...valuations.map(({ automaton }) => automaton)].flatMap(
        (one) => summarize(one).literals,
      ),
      ...terms.flatMap((term) => (term?.kind === "literal" ? [term.value] : [])),
      ...word.flatMap(({ values }) => values),
    ]);
    this.readers = new Map(
      valuations.map((one) => [one, new StackReader(one, symbols, this.values, meter)]),
    );
    this.cases = treatment.kind === "unwinding" ? unwindableCases(claim, meter)! : [];
    if (claim.kind === "runs") {
      const circuit = new Circuit(negation(claim.formula), false, meter);
      this.tableau = { circuit, automaton: new Tableau(circuit, meter), steps: new Map() };
    }
  }

  /** Whether the claim is about infinite runs, and else about reaching a goal. */
  get seeksCycle(): boolean {
    return this.claim.kind === "runs" || this.claim.kind === "terminating";
  }

  /** Whether no run has been left out so far. */
  get isComplete(): boolean {
    return !(this.usesTables && this.keptLooseValue);
  }

  *starts(): Generator<StackStep> {
    const { skeleton, bottom } = this.claim.automaton;
    const frame = JSON.stringify([
      0,
      null,
      this.usesTables ? [...this.readers.keys()].map(() => null) : [],
    ]);
    const before: Local = {
      configuration: beforeStart(skeleton),
      observer: this.tableau?.automaton.initial ?? 0,
      pending: [],
      seen: [],
      loose: [],
    };
    for (const [index, start] of skeleton.starts.entries()) {
      for (const { firing, isOld } of this.firings(start, index, [[]], before, [])) {
        const configuration = fire(skeleton, before.configuration, start, firing, isOld);
        if (configuration === undefined) continue;
        yield this.arrive(
          "skip",
          frame,
          {
            ...this.noting(before, firing, start, [], 0),
            configuration,
            pending: bottom ? [bottom] : [],
          },
          -1n,
          firing,
        );
      }
    }
  }

  isGoal([frame, text]: Situation): boolean {
    const { claim } = this;
    const local = JSON.parse(text) as Local;
    if (local.pending.length > 0 || this.seeksCycle) return false;
    const unwinding = this.unwinder(local);
    if (unwinding !== undefined)
      return this.frameOf(frame)[1] === null && unwinding.acceptsEmpty(threadOf(local));
    if (claim.kind === "reads" && local.observer !== claim.word.length) return false;
    return this.truthOf(conditionsOf(claim)[0], frame, local) ?? this.treatment.kind === "blind";
  }

  *steps([frame, text]: Situation): Generator<StackStep> {
    const local = JSON.parse(text) as Local;
    if (local.pending.length > 0) return yield this.call(frame, local);
    yield* this.unwindings(frame, local);
    if (this.unwinder(local) !== undefined) return;
    const { claim } = this;
    const { skeleton, actions } = claim.automaton;
    const [ghosts, top] = this.frameOf(frame);
    const { configuration, observer } = local;
    const held = [...this.ghostsOf(ghosts), ...filled(configuration.registers)];
    const observed = this.tableauSteps(frame, local);
    for (const index of observed?.length === 0
      ? []
      : this.summary.outgoing[configuration.location]) {
      const [transition, action] = [skeleton.transitions[index], actions[index]];
      if (action.top !== undefined && action.top.symbol !== top?.[0]) continue;
      const arity = arityOf(skeleton, transition);
      let readable: Iterable<readonly DataValue[]> = tuples(arity, (chosen) =>
        this.values.options([...held, ...chosen]),
      );
      let position = observer;
      if (claim.kind === "reads" && transition.event !== null) {
        const event = claim.word[observer as number];
        if (event?.name !== skeleton.events[transition.event].name || event.values.length !== arity)
          continue;
        [readable, position] = [[event.values], (observer as number) + 1];
      }
      for (const { firing, isOld } of this.firings(transition, index, readable, local, held)) {
        const result = stepWithStack(claim.automaton, { configuration, top }, firing, isOld);
        if (result === undefined) continue;
        const noted = this.noting(local, firing, transition, held, action.top ? top![1].length : 0);
        for (const { to, misses } of observed ?? [
          { to: position, misses: this.seeksCycle ? 0n : -1n },
        ]) {
          const next = {
            ...noted,
            configuration: result.configuration,
            pending: result.pushed,
            observer: to,
          };
          yield this.arrive(action.top?.pops ? "exit" : "skip", frame, next, misses, firing);
        }
      }
    }
  }

  /** Where an exit leads, for a caller whose pending cell it pops. */
  *returns([frame, callerText]: Situation, exitText: string): Generator<Return> {
    const [caller, exit] = [callerText, exitText].map((text) => JSON.parse(text) as Local);
    const ghosts = this.ghostsOf(this.frameOf(frame)[0]);
    const passed = this.passedBy(frame, caller);
    const hidden = this.usesTables ? [] : ghosts.filter((value) => !passed.includes(value));
    const inherited = this.ghostsOf(passed.length);
    const born = this.variablesIn(exit).filter((value) => !inherited.includes(value));
    const identities = (chosen: readonly DataValue[]): DataValue[] => [
      ...this.values.newOptions([...ghosts, ...passed, ...chosen]),
      ...(exit.loose.includes(born[chosen.length])
        ? hidden.filter((value) => !chosen.includes(value))
        : []),
    ];
    for (const chosen of tuples(born.length, identities)) {
      const lift: Renaming = (value) =>
        this.values.isConstant(value)
          ? value
          : (passed[inherited.indexOf(value)] ?? chosen[born.indexOf(value)]);
      const lifted = renameLocal(exit, lift);
      const loose = [...caller.loose, ...lifted.loose.filter((value) => !ghosts.includes(value))];
      yield { ...this.arrive("skip", frame, { ...lifted, loose }, -1n), lift };
    }
  }

  /** What a return needs to know of its caller. */
  returnAddress([frame, text]: Situation): string {
    return JSON.stringify([frame, this.passedBy(frame, JSON.parse(text) as Local)]);
  }

  view([frame, text]: Situation): View {
    return {
      configuration: (JSON.parse(text) as Local).configuration,
      top: this.frameOf(frame)[1],
    };
  }

  private get usesTables(): boolean {
    return this.treatment.kind === "tables" && this.readers.size > 0;
  }

  /** Such values are old without being listed in `seen`. */
  private wasRead(value: DataValue, position: string | number): boolean {
    return (this.firstRead.get(formatValue(value)) ?? Infinity) < (position as number);
  }

  private frameOf(text: string): Frame {
    return getOrCreate(this.frames, text, () => JSON.parse(text) as Frame);
  }

  private ghostsOf(count: number): DataValue[] {
    return range(count).map((index) => this.values.name(index));
  }

  private variablesIn({ configuration, pending }: Local): DataValue[] {
    const held = filled([...pending.flatMap(([, values]) => values), ...configuration.registers]);
    return [...new Set(held.filter((value) => !this.values.isConstant(value)))];
  }

  private passedBy(frame: string, local: Local): DataValue[] {
    const visible = this.variablesIn(local);
    const memory = this.treatment.kind === "tables" && this.usesTables ? this.treatment.memory : 0;
    return [
      ...visible,
      ...this.ghostsOf(this.frameOf(frame)[0])
        .filter((value) => !visible.includes(value))
        .slice(0, memory),
    ];
  }

  private call(frame: string, local: Local): StackStep {
    const [cell, ...pending] = local.pending;
    const passed = this.passedBy(frame, local);
    const enter = this.values.renaming(passed);
    const inner = getOrCreate(this.pushes, JSON.stringify([cell, passed]) + frame, () => {
      const [ghosts, , tables] = this.frameOf(frame);
      const readers = [...this.readers.values()];
      const extended = tables.map((table, at) =>
        readers[at].extend(table, this.ghostsOf(ghosts), cell, passed),
      );
      return JSON.stringify([passed.length, [cell[0], renameAll(cell[1], enter)], extended]);
    });
    return {
      ...this.arrive("call", inner, renameLocal({ ...local, pending, loose: [] }, enter), -1n),
      rename: enter,
    };
  }

  private *firings(
    step: Step,
    index: number,
    readable: Iterable<readonly DataValue[]>,
    { seen, observer }: Local,
    held: readonly DataValue[],
  ): Generator<{ firing: Firing; isOld: (value: DataValue) => boolean }> {
    const isOld = (value: DataValue): boolean =>
      has(this.summary.literals, value) ||
      has(seen, value) ||
      this.wasRead(value, observer) ||
      (!this.values.isConstant(value) && held.includes(value));
    const kinds = step.updates.filter(isGuess).map(({ value }) => value.kind);
    for (const values of readable) {
      const options = (chosen: readonly DataValue[]): DataValue[] =>
        this.values.options([...held, ...values, ...chosen]).filter(
          (value) =>
            kinds[chosen.length] === "any" ||
            !(
              isOld(value) ||
              has(
                chosen.filter((_, at) => kinds[at] === "fresh"),
                value,
              )
            ),
        );
      for (const guesses of tuples(kinds.length, options)) {
        this.meter.tick(2);
        yield { firing: { index, values, guesses }, isOld };
      }
    }
  }

  /** Records the values that a step brings in. `offset` is the number of values of the top cell. */
  private noting(
    local: Local,
    { values, guesses }: Firing,
    step: Step & { readonly freshParameters?: readonly number[] },
    held: readonly DataValue[],
    offset: number,
  ): Local {
    const kinds = step.updates.filter(isGuess).map(({ value }) => value.kind);
    const minted = [
      ...guesses.filter((_, at) => kinds[at] === "fresh"),
      ...(step.freshParameters ?? []).map((at) => values[at - offset]),
    ];
    const met = [...values, ...guesses];
    const constants = met.filter(
      (value) =>
        this.summary.usesHistory &&
        this.values.isConstant(value) &&
        !has(this.summary.literals, value),
    );
    const loose = met.filter(
      (value) => !this.values.isConstant(value) && !held.includes(value) && !minted.includes(value),
    );
    return {
      ...local,
      seen: distinctValues([...local.seen, ...constants], "equality"),
      loose: [...local.loose, ...loose],
    };
  }

  private truthOf(
    condition: StackCondition,
    frame: string,
    { configuration }: Local,
  ): boolean | undefined {
    const [ghosts, top, tables] = this.frameOf(frame);
    const accepts = (valuation: Valuation, values: readonly Held[]): boolean => {
      const [reader, table] = [
        this.readers.get(valuation)!,
        tables[[...this.readers.keys()].indexOf(valuation)],
      ];
      return reader
        .starts(values)
        .some((thread) => reader.accepts(thread, table, this.ghostsOf(ghosts)));
    };
    return meets({ configuration, top }, condition, this.usesTables ? accepts : undefined);
  }

  private tableauSteps(frame: string, local: Local): TableauStep[] | undefined {
    const { claim, tableau } = this;
    if (tableau === undefined || claim.kind !== "runs") return undefined;
    const truths = tableau.circuit.atoms.map((atom) =>
      this.truthOf(claim.conditions[(atom as { name: string }).name], frame, local),
    );
    return getOrCreate(tableau.steps, `${local.observer} ${truths}`, () =>
      tableau.automaton.steps(local.observer as string, truths),
    );
  }

  private unwinder({ observer }: Local): StackReader | undefined {
    return this.cases.length > 0 && observer !== 0
      ? [...this.readers.values()][(observer as number) - 1]
      : undefined;
  }

  private *unwindings(frame: string, local: Local): Generator<StackStep> {
    const view = { configuration: local.configuration, top: this.frameOf(frame)[1] };
    const move = (
      kind: StackStep["kind"],
      [location, variables, registers]: Thread,
      observer: string | number,
    ): StackStep =>
      this.arrive(
        kind,
        frame,
        { ...local, configuration: { location, variables, registers }, observer, seen: [] },
        -1n,
      );
    const reader = this.unwinder(local);
    if (reader !== undefined) {
      for (const thread of view.top ? reader.read(threadOf(local), view.top) : [])
        yield move("exit", thread, local.observer);
      return;
    }
    for (const { positive, negative } of this.cases) {
      const atom = positive.find(isValuation);
      if (
        !atom ||
        positive.some((one) => meets(view, one) === false) ||
        negative.some((one) => meets(view, one))
      )
        continue;
      const starts = this.readers
        .get(atom.valuation)!
        .starts(atom.arguments.map((term) => valueIn(view, term)));
      for (const thread of starts)
        yield move("skip", thread, 1 + [...this.readers.keys()].indexOf(atom.valuation));
    }
  }

  private arrive(
    kind: StackStep["kind"],
    frame: string,
    local: Local,
    misses: bigint,
    firing?: Firing,
  ): StackStep {
    const [ghosts, top] = this.frameOf(frame);
    const rename = this.values.renaming([...this.ghostsOf(ghosts), ...this.variablesIn(local)]);
    const { configuration, observer, pending, seen, loose } = renameLocal(local, rename);
    this.keptLooseValue ||= loose.length > 0;
    const text = JSON.stringify({
      configuration,
      observer,
      pending,
      seen: seen
        .filter((value) => !this.wasRead(value, observer))
        .sort((one, other) => (formatValue(one) < formatValue(other) ? -1 : 1)),
      loose: top === null || this.usesTables ? [] : [...new Set(loose)].sort(),
    });
    this.meter.tick(8 + (text.length >> 2));
    return { kind, to: [frame, text], misses, firing, rename };
  }
}

function threadOf({ configuration: { location, variables, registers } }: Local): Thread {
  return [location, variables, registers, []];
}

function renameLocal(local: Local, rename: Renaming): Local {
  const { location, variables, registers } = local.configuration;
  return {
    ...local,
    configuration: { location, variables, registers: renameAll(registers, rename) },
    pending: local.pending.map(([symbol, values]) => [symbol, renameAll(values, rename)]),
    loose: local.loose.map(rename).filter((value) => value !== undefined),
  };
}
