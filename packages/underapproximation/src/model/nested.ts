import { getOrCreate } from "@myriad/core";
import type { Acceptor, Alphabet, Position } from "@myriad/tree-automata/nested/model";
import { DRAINED, type Line, type Machine, type Move } from "./machine.js";

/** A position, with the tracks that a step sets there. */
export type Label = readonly [position: Position, tracks: bigint];

export interface NestedMachine extends Machine {
  /** What the labels of its moves so far stand for. */
  readonly labels: ReadonlyMap<string, Label>;
}

/**
 * An acceptor of nested words as a machine with a stack for each matched call and return.
 *
 * @param options `labels` are to be used instead of the acceptor's own, and `stacks` likewise.
 */
export function nestedMachine(
  acceptor: Acceptor,
  positions: readonly Position[],
  { nestings }: Alphabet,
  options: {
    readonly labels?: ReadonlyMap<string, Label>;
    readonly stacks?: readonly number[];
    isGoal?(state: number): boolean;
  } = {},
): NestedMachine {
  const { stacks = acceptor.stacks, isGoal = (state) => acceptor.accepts(state) } = options;
  const labels = new Map<string, Label>();
  const given = new Map<number, string[]>();
  for (const [label, [{ id }]] of options.labels ?? [])
    getOrCreate(given, id, () => []).push(label);
  const movesOn = (state: number, position: Position, symbol?: string): Move<number>[] => {
    const writes = position.role === "call";
    const structure = writes || symbol !== undefined ? stacks.indexOf(position.nesting) : undefined;
    return acceptor
      .step(state, position, Number(symbol ?? 0))
      .flatMap(({ to, pushed, tracks }, at) => {
        const own = `${position.letter} ${position.role} ${tracks}`;
        if (!labels.has(own)) labels.set(own, [position, tracks]);
        return (options.labels ? (given.get(position.id) ?? []) : [own]).map((label) => ({
          name: `${label} ${at}`,
          process: 0,
          label,
          to,
          structure,
          writes,
          symbol: writes ? `${pushed}` : symbol,
        }));
      });
  };
  const forward = positions.filter(({ role }) => role !== "return");
  const returns = stacks.map((own) =>
    positions.filter(({ role, nesting }) => role === "return" && nesting === own),
  );
  const line: Line<number> = {
    initial: acceptor.initial,
    moves: (state) => forward.flatMap((position) => movesOn(state, position)),
    readable: () => stacks.map((_, at) => at),
    reads: (state, structure, symbol) =>
      returns[structure].flatMap((position) => movesOn(state, position, symbol)),
    isBusy: () => false,
  };
  const structures = stacks.map(
    (at) => ({ name: nestings[at].name, kind: "stack", writer: 0, reader: 0 }) as const,
  );
  return {
    architecture: { processes: ["word"], structures, serial: true },
    lines: [line],
    leftovers: false,
    endings: ([state]) => (isGoal(state as number) ? [DRAINED] : []),
    labels,
  };
}
