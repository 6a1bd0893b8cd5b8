import { atomsOf } from "@myriad/core";
import type { Acceptor } from "../model/acceptor.js";
import { type Cell, type Control, type NestedAutomaton, Semantics } from "../model/automaton.js";
import type { Draft, Workspace } from "./workspace.js";

/** A control state, and as much of each stack's top as the final condition looks at. */
type State = readonly [control: Control, tops: readonly (Cell | null)[]];
type Frame = readonly [pushed: Cell, covered: Cell | null];

const SOMETHING: Cell = [""];

function nestingsOf({ stacks }: NestedAutomaton, work: Workspace): number[] {
  return stacks.map((stack) => work.alphabet.nestings.findIndex(({ name }) => name === stack));
}

/** It does the same on a call that will return and on one that will not. */
export function ofAutomaton(automaton: NestedAutomaton, work: Workspace): Acceptor {
  const semantics = new Semantics(automaton, work.alphabet, work.meter);
  const stacks = nestingsOf(automaton, work);
  const tests = atomsOf(automaton.final).filter((atom) => atom.kind === "top");
  const visible = (own: number, cell: Cell): Cell | null => {
    const relevant = tests.filter(({ stack }) => stack === automaton.stacks[own]);
    if (relevant.length === 0) return null;
    return relevant.some(({ name }) => name === cell[0]) ? cell : SOMETHING;
  };
  const isFinal = (control: Control, tops: State[1]): boolean =>
    semantics.isFinal(control, (stack) => tops[automaton.stacks.indexOf(stack)] ?? undefined);
  const idle = work.newMarks()();
  return work.acceptor<State, Frame>({
    stacks,
    initial: semantics.initial.map((control) => [control, stacks.map(() => null)]),
    step([control, tops], { event, nesting }, popped) {
      const own = stacks.indexOf(nesting);
      const sources = semantics.closure(control);
      const finals = work.isInfinite ? sources.filter((one) => isFinal(one, tops)) : [];
      const afterFinal = new Set(finals.flatMap((one) => semantics.closure(one)).map(String));
      return sources.flatMap((source) =>
        semantics.moves(source, event, popped?.[0]).map(({ to, pushed }): Draft<State, Frame> => {
          const top = pushed ? visible(own, pushed) : popped ? popped[1] : tops[own];
          return {
            to: [to, own < 0 ? tops : tops.with(own, top)],
            pushed: pushed && [pushed, tops[own]],
            misses: afterFinal.has(String(source)) ? 0n : idle,
          };
        }),
      );
    },
    accepts: ([control, tops]) => semantics.closure(control).some((one) => isFinal(one, tops)),
  });
}

/** The words by whose end an automaton has had a choice. `null` is the state for that. */
export function ofChoices(automaton: NestedAutomaton, work: Workspace): Acceptor {
  const semantics = new Semantics(automaton, work.alphabet, work.meter);
  const entering = (control: Control): Control | null =>
    semantics.moves(control).length > 0 ? null : control;
  return work.acceptor<Control | null, Cell>({
    stacks: nestingsOf(automaton, work),
    initial: semantics.initial.length > 1 ? [null] : semantics.initial.map(entering),
    step(control, { event }, popped) {
      if (control === null) return [{ to: null }];
      const moves = semantics.moves(control, event, popped ?? undefined);
      if (new Set(moves.map((move) => JSON.stringify(move))).size > 1) return [{ to: null }];
      return moves.map(({ to, pushed }) => ({ to: entering(to), pushed }));
    },
    accepts: (control) => control === null,
  });
}
