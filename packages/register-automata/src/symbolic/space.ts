import {
  BudgetExhausted,
  type Clause,
  getOrCreate,
  InputError,
  Interner,
  type Meter,
} from "@myriad/core";
import { type DataValue, distinctValues, type Domain, formatValue } from "@myriad/data-words";
import {
  type EventType,
  isGuess,
  type RegisterAutomaton,
  signatureOf,
  summarize,
} from "../model/automaton.js";
import { Constraints, type Cube, type Universe } from "./constraints.js";
import { type Control, ControlGraph, type Move, type Numbering } from "./controls.js";

/** Asks for a word that, in some clause, all positive automata accept and no negative one does. */
export interface SearchProblem {
  readonly clauses: readonly Clause<RegisterAutomaton>[];
  readonly alphabet: readonly EventType[];
  /** The literals that fresh values avoid, if not simply each automaton's own. */
  readonly reserved?: readonly DataValue[];
}

/**
 * A set of situations after some word. It follows one run of each positive automaton, and all runs
 * of the negative ones, which for a deterministic automaton is at most one.
 */
export interface State {
  readonly clause: number;
  readonly threads: readonly Control[];
  /** Its slots are the live registers of the threads, in order. */
  readonly cube: Cube;
}

/** One case of one step. Values are numbered as in the source's cube, with new ones after them. */
export interface Edge {
  /** For each positive automaton, its move and its guesses, if it moved. */
  readonly moves: readonly (
    { readonly move: Move; readonly guesses: readonly number[] } | undefined
  )[];
  /** The event's number in the alphabet, or SILENT. */
  readonly event: number;
  readonly parameters: readonly number[];
  /** How many values the edge numbers. */
  readonly size: number;
  /** What it adds to the source's cube, as triples: left, relation, right. */
  readonly assumed: readonly number[];
  /** The value of each slot of the target. */
  readonly targetValues: readonly number[];
}

/** A step of a path. A path begins with a start, whose source has no threads. */
export interface Link {
  readonly source: State;
  readonly edge: Edge;
}

/** Histories are bits of a 32-bit integer. */
const MAX_HISTORIES = 31;

/** The domain that some automata need together. Throws if `values` do not fit into it. */
export function commonDomain(
  automata: readonly RegisterAutomaton[],
  values: readonly DataValue[] = [],
): Domain {
  if (automata.every((automaton) => summarize(automaton).domain === "equality")) return "equality";
  const literals = automata.flatMap((automaton) => summarize(automaton).literals);
  const text = [...literals, ...values].find((value) => typeof value === "string");
  if (text === undefined) return "order";
  throw new InputError(`${formatValue(text)} is not a number, but the values here are ordered`);
}

/** What all searches of one problem share. */
export class Space {
  readonly domain: Domain;
  readonly constants: readonly DataValue[];
  readonly universe: Universe;
  readonly clauses: readonly Clause<ControlGraph>[];
  readonly known: Constraints;
  /** For each clause, the state from which its starts are taken. */
  readonly origins: readonly State[];

  constructor(
    readonly problem: SearchProblem,
    readonly meter: Meter,
  ) {
    const automata = [...new Set(problem.clauses.flatMap((c) => [...c.positive, ...c.negative]))];
    this.domain = commonDomain(automata);
    const literals = automata.flatMap((automaton) => summarize(automaton).literals);
    this.constants = distinctValues(literals, this.domain);
    const constants = new Interner(this.constants.map(formatValue));
    const events = new Interner(problem.alphabet.map(signatureOf));
    let controls = 0;
    const numbering: Numbering = {
      constant: (value) => constants.find(formatValue(value))!,
      event: (automaton, index) => events.find(signatureOf(automaton.events[index]))!,
      nextControl: () => controls++,
    };
    const graphs = new Map<RegisterAutomaton, ControlGraph>();
    const graphOf = (automaton: RegisterAutomaton): ControlGraph =>
      getOrCreate(graphs, automaton, () => new ControlGraph(automaton, numbering, meter));
    this.clauses = problem.clauses.map(({ positive, negative }) => ({
      positive: positive.map(graphOf),
      negative: negative.map(graphOf),
    }));
    this.universe = {
      constants: this.constants.length,
      ordered: this.domain === "order",
      tracksHistory: problem.clauses.some((clause) => historyMask(clause.positive) !== 0),
    };
    this.known = new Constraints(this.universe, headroom(problem, automata), meter);
    this.origins = problem.clauses.map(({ positive }, clause) => {
      const seen = this.universe.tracksHistory ? new Int32Array(this.constants.length) : undefined;
      positive.forEach((automaton, thread) => {
        if (seen === undefined || !summarize(automaton).usesHistory) return;
        for (const value of problem.reserved ?? summarize(automaton).literals) {
          seen[numbering.constant(value)] |= 1 << thread;
        }
      });
      const cube = { slots: new Int32Array(0), unknowns: 0, cells: new Uint8Array(0), seen };
      return { clause, threads: [], cube };
    });
  }

  positiveCount({ clause }: Pick<State, "clause">): number {
    return this.clauses[clause].positive.length;
  }

  isGoal(state: State): boolean {
    const positives = this.positiveCount(state);
    return state.threads.every((control, thread) => control.final === thread < positives);
  }
}

/** A bit for each of the automata that depends on its history. */
export function historyMask(positive: readonly RegisterAutomaton[]): number {
  return positive.reduce((mask, automaton, thread) => {
    if (!summarize(automaton).usesHistory) return mask;
    if (thread < MAX_HISTORIES) return mask | (1 << thread);
    throw new BudgetExhausted("memory", `fresh values are tracked for ${MAX_HISTORIES} automata`);
  }, 0);
}

function headroom({ alphabet }: SearchProblem, automata: readonly RegisterAutomaton[]): number {
  const most = (counts: number[]): number => counts.reduce((a, b) => Math.max(a, b), 0);
  const guesses = automata.map(({ starts, transitions }) =>
    most([...starts, ...transitions].map(({ updates }) => updates.filter(isGuess).length)),
  );
  return guesses.reduce((a, b) => a + b, 1 + most(alphabet.map((type) => type.parameters.length)));
}
