import { and, InputError, Meter, not, or, range } from "@myriad/core";
import {
  type Acceptor,
  type CellTest,
  type ClassAutomaton,
  type Configuration,
  type Letter,
  reads,
  Runs,
  type Transition,
} from "@myriad/data-automata/model";
import { compareNumerals, detach, textOf } from "@myriad/data-words/logs";
import { parameter } from "@myriad/register-automata/model";
import { type Fault, type Follower, NO_FAULTS } from "./follower.js";
import { tabulate } from "./values.js";

const MOST_RUNS = 100_000;

/** The keys of the values of a log. Those that `Runs` makes up start otherwise. */
const keyOf = (text: string): string => `=${text}`;

/** A data automaton as one automaton, whose memory is the state of each class. */
export function withMemory(
  { transducer }: Acceptor & { kind: "pipe" },
  classes: Acceptor & { kind: "perValue" },
  letters: readonly Letter[],
): ClassAutomaton {
  const steps = transducer.transitions.flatMap((step) =>
    letters.filter((on) => reads(step, on)).map((on) => ({ ...step, on })),
  );
  const { next, allows, isLive } = tabulate(
    classes.language,
    steps.map(({ on, emit = on.name }) => ({ ...on, name: emit })),
  );
  const isAt = (bound: number): CellTest => ({
    kind: "cell",
    cell: 0,
    levels: { kind: "equal", bound },
  });
  const of = parameter(0);
  const transitions = steps.flatMap((step, at): Transition[] =>
    step.on.arity === 0
      ? [step]
      : range(next.length)
          .filter((state) => isLive[next[state][at]])
          .map((state) => ({
            ...step,
            guard: and([step.guard, { ...isAt(state), of }]),
            cellUpdates: [{ cell: 0, of, operator: ":=", amount: next[state][at] }],
          })),
  );
  const condition = not(
    or(
      range(next.length)
        .filter((state) => !allows[state])
        .map(isAt),
    ),
  );
  return {
    ...transducer,
    cells: [{ name: "class" }],
    transitions,
    accepting: and([transducer.accepting, { kind: "all", condition }]),
  };
}

interface State {
  readonly frontier: readonly (Omit<Configuration, "memory"> & {
    readonly memory: readonly [string, number[]][];
  })[];
  readonly named: readonly string[];
}

/** Follows all runs of a one-way automaton. With only one run, an event takes a few lookups. */
export class RunFollower implements Follower {
  private readonly runs: Runs;
  private frontier: readonly Configuration[];
  /** The values so far, if a step can draw them. */
  private named: Set<string>;

  constructor(
    automaton: ClassAutomaton,
    private readonly name: string,
  ) {
    this.runs = new Runs(automaton, new Meter(), {
      keyOf: (literal) => keyOf(textOf(literal)),
      isLess: (left, right) => compareNumerals(left.slice(1), right.slice(1)) < 0,
    });
    this.named = new Set(this.runs.literals);
    this.frontier = this.closure(this.runs.starts([...this.named]));
  }

  step(letter: Letter, texts: readonly string[]): readonly Fault[] {
    const { runs, named } = this;
    if (this.frontier.length === 0) return NO_FAULTS;
    const values = texts.map((text) => detach(keyOf(text)));
    for (const value of runs.draws ? values : []) {
      if (named.size < named.add(value).size)
        this.frontier = this.frontier.flatMap((one) => runs.meeting(one, value));
    }
    const known = [...named];
    this.frontier = this.closure(
      this.frontier.flatMap((from) => {
        const moves = runs.moves(from, letter, { values }, known);
        return moves.map((move) => runs.after(from, move, move === moves.at(-1)));
      }),
    );
    return this.frontier.length > 0 ? NO_FAULTS : [{ value: texts[0] }];
  }

  finish(): readonly Fault[] {
    const { runs, frontier } = this;
    if (frontier.length === 0 || frontier.some((one) => runs.accepts(one))) return NO_FAULTS;
    const [last] = frontier;
    // If the only run would accept without any value, those are to blame that break it on their own.
    const alone = (...memory: [string, readonly number[]][]): boolean =>
      runs.accepts({ ...last, memory: new Map(memory) });
    const culprits =
      frontier.length === 1 && alone()
        ? [...last.memory].filter((entry) => entry[0][0] === "=" && !alone(entry))
        : [];
    return culprits.length > 0 ? culprits.map(([key]) => ({ value: key.slice(1) })) : [{}];
  }

  save(): unknown {
    return {
      frontier: this.frontier.map((one) => ({ ...one, memory: [...one.memory] })),
      named: [...this.named],
    };
  }

  restore(state: unknown): void {
    const { frontier, named } = state as State;
    this.frontier = frontier.map((one) => ({ ...one, memory: new Map(one.memory) }));
    this.named = new Set(named);
  }

  private closure(given: readonly Configuration[]): readonly Configuration[] {
    const { runs } = this;
    const silent = (from: Configuration): ReturnType<Runs["moves"]> =>
      runs.moves(from, null, {}, [...this.named]);
    if (given.length === 1 && (!runs.summary.hasSilentSteps || silent(given[0]).length === 0))
      return given;
    const found = new Map(given.map((one) => [runs.key(one), one]));
    for (const from of found.values()) {
      for (const next of silent(from).map((move) => runs.after(from, move))) {
        const key = runs.key(next);
        if (!found.has(key)) found.set(key, next);
      }
      if (found.size > MOST_RUNS)
        throw new InputError(
          `\`${this.name}\` has more than ${MOST_RUNS} runs at once, too many to watch`,
        );
    }
    return [...found.values()];
  }
}
