import { range } from "@myriad/core";
import { type Constraints, DIFFERENT, EMPTY } from "./constraints.js";
import { type Control, type ControlGraph, type Move, SILENT, sourceOf } from "./controls.js";
import { type Edge, historyMask, type Space, type State } from "./space.js";
import { type Environment, inEachCase, negate, NO, resolve, truth, YES } from "./tests.js";

interface Thread {
  readonly control: Control;
  /** The values of the control's live registers. */
  readonly values: readonly number[];
}

/** Moves of a negative automaton that are yet to be tried, as a list that cases can share. */
interface Agenda {
  readonly moves: readonly Move[];
  readonly environment: Environment;
  readonly rest?: Agenda;
}

/** `edge` describes the step, and may be called only before the visitor returns. */
export type Visitor = (target: State, edge: () => Edge) => void;

const NO_MOVES: readonly Move[] = [];

/** Enumerates the successors of one state, splitting cases only where a guard asks. */
class Expansion {
  private readonly known: Constraints;
  private readonly threads: Thread[];
  private readonly positives: number;
  private readonly histories: number;
  private event = SILENT;
  private parameters: number[] = [];
  private moves: Edge["moves"][number][] = [];
  private arrivals: Thread[] = [];

  constructor(
    private readonly space: Space,
    private readonly state: State,
    private readonly visit: Visitor,
  ) {
    this.known = space.known;
    this.known.load(state.cube);
    this.positives = space.positiveCount(state);
    this.histories = historyMask(space.problem.clauses[state.clause].positive);
    let slot = 0;
    this.threads = state.threads.map((control) => ({
      control,
      values: Array.from(state.cube.slots.subarray(slot, (slot += control.live.length))),
    }));
  }

  start(): void {
    const { positive, negative } = this.space.clauses[this.state.clause];
    const offer = (graph: ControlGraph): Agenda => ({
      moves: graph.starts,
      environment: graph.automaton.registers.map(() => EMPTY),
    });
    this.moveTogether(positive.map(offer), 0, chain(negative.map(offer)));
  }

  step(): void {
    const { known, threads, positives } = this;
    for (let thread = 0; thread < positives; thread++) {
      this.arrivals = threads.slice(0, positives);
      this.moves = this.arrivals.map(() => undefined);
      this.choose(thread, this.offer(threads[thread], SILENT), () =>
        this.emit(threads.slice(positives)),
      );
    }
    const { alphabet } = this.space.problem;
    const leader = positives > 0 ? threads[0].control : undefined;
    for (const event of leader?.graph.movesOf(leader).keys() ?? range(alphabet.length)) {
      if (event === SILENT) continue;
      const mark = known.mark();
      this.event = event;
      this.parameters = alphabet[event].parameters.map(() => known.addUnknown());
      const offers = threads.map((thread) => this.offer(thread, event));
      this.moveTogether(offers, 0, chain(offers.slice(positives)));
      known.undo(mark);
    }
  }

  private offer({ control, values }: Thread, event: number): Agenda {
    const moves = control.graph.movesOf(control).get(event);
    if (moves === undefined) return { moves: NO_MOVES, environment: [] };
    const environment = new Array<number>(control.graph.automaton.registers.length).fill(EMPTY);
    control.live.forEach((register, slot) => (environment[register] = values[slot]));
    if (event !== SILENT) environment.push(...this.parameters);
    return { moves, environment };
  }

  private moveTogether(offers: readonly Agenda[], thread: number, negative?: Agenda): void {
    if (thread === this.positives) return this.followAll(negative, 0, []);
    this.choose(thread, offers[thread], () => this.moveTogether(offers, thread + 1, negative));
  }

  /** Tries each move of a positive automaton in turn. */
  private choose(thread: number, offer: Agenda, proceed: () => void): void {
    const { known } = this;
    for (const move of offer.moves) {
      known.meter.tick();
      const mark = known.mark();
      const guesses = move.guesses === 0 ? [] : range(move.guesses).map(() => known.addUnknown());
      const environment =
        move.guesses === 0 ? offer.environment : [...offer.environment, ...guesses];
      if (this.assumeFreshness(move, environment, 1 << thread)) {
        inEachCase(known, move.guard, environment, () => {
          this.moves[thread] = { move, guesses };
          this.arrivals[thread] = arrive(move, environment);
          proceed();
        });
      }
      known.undo(mark);
    }
  }

  private assumeFreshness(
    { unseen, minted }: Move,
    environment: Environment,
    bit: number,
  ): boolean {
    const { known } = this;
    return (
      unseen.every((operand) => known.assumeUnseen(environment[operand], bit)) &&
      minted.every((a) =>
        minted.every((b) => a <= b || known.assume(environment[a], DIFFERENT, environment[b])),
      )
    );
  }

  /**
   * Takes every enabled move of the negative automata, and then their silent moves. Moves that guess
   * or need a fresh value are left out. That can only add goals, which the replay then weeds out.
   */
  private followAll(first: Agenda | undefined, from: number, before: readonly Thread[]): void {
    const { known } = this;
    const reached = [...before];
    let agenda = first;
    let index = from;
    while (agenda !== undefined) {
      if (index === agenda.moves.length) {
        agenda = agenda.rest;
        index = 0;
        continue;
      }
      const move = agenda.moves[index++];
      if (move.guesses > 0 || move.unseen.length > 0) continue;
      const { environment } = agenda;
      const enabled = truth(known, move.guard, environment);
      if (enabled === NO) continue;
      if (enabled !== YES) {
        const [here, at] = [agenda, index];
        inEachCase(known, move.guard, environment, () => this.followAll(here, at - 1, reached));
        move.negation ??= negate(move.guard);
        inEachCase(known, move.negation, environment, () => this.followAll(here, at, reached));
        return;
      }
      known.meter.tick(1 + (reached.length >> 4));
      const thread = arrive(move, environment);
      if (reached.some((other) => this.coincide(thread, other))) continue;
      reached.push(thread);
      const silent = this.offer(thread, SILENT);
      if (silent.moves.length > 0) agenda = { ...agenda, rest: { ...silent, rest: agenda.rest } };
    }
    this.emit(reached);
  }

  private coincide(one: Thread, other: Thread): boolean {
    const { known } = this;
    return (
      one.control === other.control &&
      one.values.every((value, slot) => known.find(value) === known.find(other.values[slot]))
    );
  }

  private emit(negative: readonly Thread[]): void {
    const { known, histories, event, parameters } = this;
    const mark = known.mark();
    if (histories !== 0) {
      for (const value of parameters) known.markSeen(value, histories);
      this.moves.forEach((taken, thread) => {
        const bit = thread < 31 ? histories & (1 << thread) : 0;
        for (const value of taken?.guesses ?? []) known.markSeen(value, bit);
      });
    }
    const distinct = negative
      .filter((thread, at) => negative.findIndex((other) => this.coincide(thread, other)) === at)
      .sort((one, other) => one.control.id - other.control.id);
    const threads = [...this.arrivals, ...distinct];
    const targetValues = ([] as number[]).concat(...threads.map((thread) => thread.values));
    const target = {
      clause: this.state.clause,
      threads: threads.map((thread) => thread.control),
      cube: known.snapshot(targetValues),
    };
    this.visit(target, () => ({
      moves: [...this.moves],
      event,
      parameters,
      size: known.size,
      assumed: [...known.assumed],
      targetValues,
    }));
    known.undo(mark);
  }
}

function chain(offers: readonly Agenda[]): Agenda | undefined {
  return offers.reduceRight<Agenda | undefined>((rest, offer) => ({ ...offer, rest }), undefined);
}

function arrive(move: Move, environment: Environment): Thread {
  const values = move.target.live.map((register) => {
    const source = sourceOf(move, register);
    return source === null ? EMPTY : resolve(source, environment);
  });
  return { control: move.target, values };
}

/** Visits the successors of a state. Those of an origin are the initial states. */
export function expand(space: Space, state: State, visit: Visitor): void {
  const expansion = new Expansion(space, state, visit);
  if (state === space.origins[state.clause]) expansion.start();
  else expansion.step();
}

/** Loads an edge's facts into `space.known`, on top of those of its source. */
export function loadEdge({ known }: Space, source: State, { size, assumed }: Edge): void {
  known.load(source.cube);
  while (known.size < size) known.addUnknown();
  for (let at = 0; at < assumed.length; at += 3) {
    known.assume(assumed[at], assumed[at + 1], assumed[at + 2]);
  }
}
