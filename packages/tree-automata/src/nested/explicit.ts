import { and, type Combination, InputError, Interner, not, or } from "@myriad/core";
import { type DataEvent, hasLabel, propositionsOf } from "@myriad/data-words";
import type { EventAtom } from "@myriad/logics";
import { all } from "./acceptors/combinations.js";
import { trueRoles } from "./acceptors/shapes.js";
import { subsets } from "./acceptors/subsets.js";
import type { Workspace } from "./acceptors/workspace.js";
import type { Acceptor, Position } from "./model/acceptor.js";
import type { NestedAutomaton, StackUse, Transition } from "./model/automaton.js";
import { Summaries } from "./summaries.js";

/** Pushes on every call, and guesses whether it will return. */
function guessingRoles(source: Acceptor, work: Workspace): Acceptor {
  const { reads } = source;
  const inner = all([trueRoles(reads, work), source], work);
  return work.acceptor<number, number>({
    stacks: reads,
    initial: inner.initial,
    step(state, position, popped) {
      if (position.role === "return" && popped === null) return [];
      const steps = inner.step(state, position, popped ?? 0);
      if (position.role !== "call") return steps;
      const pending = inner.step(state, work.position(position.letter, "pendingCall"), 0);
      return [...steps, ...pending.map(({ to }) => ({ to }))];
    },
    accepts: (state) => inner.accepts(state),
  });
}

function labelOf(event: DataEvent, { letters, alphabet }: Workspace): Combination<EventAtom> {
  if ("events" in alphabet) return { kind: "event", name: event.name };
  const seen = new Set(letters.flatMap(({ name }) => propositionsOf(name)!));
  const names = alphabet.props.filter((name) => seen.has(name));
  return and(
    names.map((name) =>
      hasLabel(event, name) ? { kind: "event", name } : not<EventAtom>({ kind: "event", name }),
    ),
  );
}

/**
 * Writes out the deterministic form of an acceptor with at most one stack, as far as words reach it.
 *
 * @param ignoresRoles Whether it treats a pending call as one that is still open.
 */
export function explicitAutomaton(
  source: Acceptor,
  ignoresRoles: boolean,
  work: Workspace,
): NestedAutomaton {
  if (new Set(work.letters.map(({ name }) => name)).size < work.letters.length)
    throw new InputError("a set that looks at values is not written as an automaton");
  const acceptor = subsets(ignoresRoles ? source : guessingRoles(source, work), true, work);
  const stacks = source.reads.map((at) => work.alphabet.nestings[at].name);
  const isOwn = ({ nesting }: Position): boolean => source.reads.includes(nesting);
  const positions = work
    .positionsFor(source.reads)
    .filter((one) => one.role !== "pendingCall" || !isOwn(one));
  const [states, symbols] = [new Interner(acceptor.initial), new Interner<number>()];
  const transitions = new Map<string, Transition>();
  const labels = work.letters.map((event) => labelOf(event, work));
  const useOf = (position: Position, symbol: number): StackUse | undefined => {
    if (!isOwn(position)) return undefined;
    const [stack] = stacks;
    if (position.role === "pendingReturn") return { kind: "empty", stack };
    return {
      kind: position.role === "call" ? "push" : "pop",
      stack,
      name: `s${symbols.intern(symbol)}`,
    };
  };
  // The second part of a state says whether the stack is empty, which a pending return needs.
  const recording = work.acceptor<readonly [number, boolean], readonly [number, boolean]>({
    stacks: source.reads,
    initial: acceptor.initial.map((state) => [state, true]),
    step([state, isEmpty], position, popped) {
      if (position.role === "pendingReturn" && isOwn(position) && !isEmpty) return [];
      return acceptor.step(state, position, popped?.[0] ?? 0).map(({ to, pushed }) => {
        const use = useOf(position, popped?.[0] ?? pushed);
        const transition = {
          from: states.intern(state),
          to: states.intern(to),
          on: labels[position.letter],
          use,
        };
        transitions.set(`${state} ${position.id} ${popped?.[0]}`, transition);
        return {
          to: [to, popped?.[1] ?? (isEmpty && position.role !== "call")],
          pushed: [pushed, isEmpty],
        };
      });
    },
    accepts: () => false,
  });
  new Summaries(recording, positions, work.meter).findWord();
  return {
    locations: states.keys.map((_, at) => `q${at}`),
    initial: [0],
    final: or(
      states.keys.flatMap((state, location) =>
        acceptor.accepts(state) ? [{ kind: "at", location } as const] : [],
      ),
    ),
    stacks,
    transitions: [...transitions.values()].sort((one, other) => one.from - other.from),
  };
}
