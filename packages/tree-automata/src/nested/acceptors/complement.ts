import { advance, type Tree } from "../../graphs/safra.js";
import type { Acceptor, Position } from "../model/acceptor.js";
import { byOrigin, canonical } from "./subsets.js";
import type { Draft, Workspace } from "./workspace.js";

/** The priority of a step in which nothing happens to a Safra tree. It is odd, and above all others. */
const QUIET = 2 ** 30 + 1;

/** The same infinite words with one condition, which is met whenever all have been since the last time. */
function withOneMark(inner: Acceptor, work: Workspace): Acceptor {
  return work.acceptor<readonly [state: number, awaited: string], number>({
    reads: inner.reads,
    stacks: inner.stacks,
    tracks: -1n,
    initial: inner.initial.map((state) => [state, "-1"]),
    step: ([state, awaited], position, popped) =>
      inner.step(state, position, popped ?? 0).map(({ to, pushed, misses }) => {
        const left = BigInt(awaited) & misses;
        return { to: [to, `${left || -1}`], pushed, misses: left && 1n };
      }),
    accepts: () => true,
  });
}

/** From where to where, 1 if no accepting step lies between, and what the last step pushed. */
type Path = readonly [origin: number, state: number, misses: number, pushed: number];

interface Outer {
  readonly parents: Tree["parents"];
  readonly homes: readonly (readonly [state: number, node: number])[];
  /** The odd priority that is guessed to be the least from now on, or 0 before the guess. */
  readonly least: number;
}

type State = Outer | readonly Path[];

/**
 * The infinite words that an acceptor with at most one stack lacks. Within a matched call it gathers
 * summaries. At the top level each of these is one step of Safra's construction.
 */
export function complementOnInfinite(source: Acceptor, work: Workspace): Acceptor {
  const inner = withOneMark(source, work);
  const waiting = work.newMarks()();
  const extended = ([origin, state, missed]: Path, position: Position, popped = 0): Path[] => {
    work.meter.tick();
    return inner
      .step(state, position, popped)
      .map(({ to, misses, pushed }) => [origin, to, missed & Number(misses), pushed]);
  };
  const atTop = (
    { parents, homes, least }: Outer,
    paths: readonly Path[],
  ): Draft<State, never>[] => {
    if (paths.length === 0) return [{ to: { parents: [], homes: [], least: QUIET } }];
    work.meter.tick(paths.length * parents.length);
    const moves = paths.map(([node, to, priority]) => ({ node, to, priority }));
    const [tree, priority] = advance({ parents, homes: new Map(homes) }, moves, QUIET);
    const guesses =
      least > 0 ? (priority < least ? [] : [least]) : priority % 2 ? [0, priority] : [0];
    return guesses.map((guess) => ({
      to: { parents: tree.parents, homes: [...tree.homes], least: guess },
      misses: guess === priority ? 0n : waiting,
    }));
  };
  return work.acceptor<State, readonly [links: readonly Path[], outer: Outer | null]>({
    reads: inner.reads,
    stacks: inner.stacks,
    tracks: -1n,
    initial: [
      {
        parents: [-1],
        homes: inner.initial.toSorted((a, b) => a - b).map((state) => [state, 0]),
        least: 0,
      },
    ],
    step(state, position, popped) {
      const outer = "homes" in state ? state : null;
      const own =
        "homes" in state ? state.homes.map(([one, node]): Path => [node, one, 1, 0]) : state;
      const bodies = popped && byOrigin(own);
      const paths = canonical(
        popped
          ? popped[0].flatMap(([origin, entry, missed, pushed]) =>
              (bodies!.get(entry) ?? []).flatMap(([, last, misses]) =>
                extended([origin, last, missed & misses, 0], position, pushed),
              ),
            )
          : own.flatMap((path) => extended(path, position)),
      );
      if (position.role === "call" && inner.stacks.includes(position.nesting)) {
        const to = canonical(paths.map(([, entry]): Path => [entry, entry, 1, 0]));
        return [{ to, pushed: [paths, outer], misses: waiting }];
      }
      const top = popped ? popped[1] : outer;
      return top ? atTop(top, paths) : [{ to: paths, misses: waiting }];
    },
    accepts: () => true,
  });
}
