/** Whether the relation's input with this index is true at the current position. */
export type Read = (input: number) => boolean;

export type State = number | string;

/**
 * The meaning of an atom, as a deterministic automaton. On a word it starts in `start` and reads from
 * left to right. On a binary tree it reads from the leaves up, and `start` stands for an absent child.
 * An input that stands for a position is true exactly once; on other inputs the verdict is arbitrary.
 */
export interface Relation {
  /** Relations with one name are the same. */
  readonly name: string;
  readonly start: State;
  step(read: Read, left: State, right: State): State;
  accepts(state: State): boolean;
}

const MET = -1;
const BROKEN = -2;

/** A relation whose states count up from 0 until it is `BROKEN`. */
function counting(
  name: string,
  step: (read: Read, left: number, right: number) => number,
  accepts = (state: number): boolean => state === MET,
): Relation {
  return {
    name,
    start: 0,
    step: (read, left, right) =>
      left === BROKEN || right === BROKEN ? BROKEN : step(read, left as number, right as number),
    accepts: (state) => state !== BROKEN && accepts(state as number),
  };
}

/** Input 0 is true at every position. */
export const EVERYWHERE = counting(
  "everywhere",
  (read) => (read(0) ? 0 : BROKEN),
  () => true,
);

/** There is a position. */
export const NON_EMPTY = counting("non-empty", () => MET);

function onWords(name: string, step: (read: Read, state: number) => number): Relation {
  return counting(name, (read, state) => (state === MET ? MET : step(read, state)));
}

/** Relations on words. The first position at which an input is true is the one that it stands for. */
export const WORDS = {
  /** Input 0 is true exactly once. */
  single: counting("single", (read, state) => (!read(0) ? state : state === 0 ? MET : BROKEN)),

  /** Input 1 is true so many steps after position 0. */
  at: (steps: number): Relation =>
    onWords(`at ${steps}`, (read, state) => {
      if (state === 0 && !read(0)) return 0;
      return state < steps ? state + 1 : read(1) ? MET : BROKEN;
    }),

  /** Position 1 is so many steps after position 0. */
  offset: (steps: number): Relation =>
    onWords(`offset ${steps}`, (read, state) => {
      const started = state > 0 || read(0);
      if (started && state === steps) return read(1) ? MET : BROKEN;
      return read(1) ? BROKEN : started ? state + 1 : 0;
    }),

  /** Position 0 is before position 1. */
  less: onWords("less", (read) => (read(1) ? BROKEN : read(0) ? MET : 0)),
};

/**
 * Finds node 1, and follows `climb` from there up to node 0, or with `rooted` up to the root. The
 * states 1, 2, … are on that way, and 0 is everywhere off it.
 */
function climbing(
  name: string,
  rooted: boolean,
  climb: (state: number, direction: string) => number,
  arrived: (state: number) => boolean,
): Relation {
  const step = (read: Read, left: number, right: number): number => {
    const below = left || right;
    if ((left !== 0 && right !== 0) || (below !== 0 && read(1))) return BROKEN;
    const state = below > 0 ? climb(below, left === 0 ? "1" : "0") : below || Number(read(1));
    if (rooted || !read(0)) return state;
    return state > 0 && arrived(state) ? MET : BROKEN;
  };
  return counting(`${name} ${rooted}`, step, rooted ? arrived : undefined);
}

/** Relations on binary trees. A path is a string of 0 for left and 1 for right. */
export const TREES = {
  single: counting("tree single", (read, left, right) => {
    const count = Number(left === MET) + Number(right === MET) + Number(read(0));
    return count === 0 ? 0 : count === 1 ? MET : BROKEN;
  }),

  /** Input 1 is true at the end of a short path from node 0, or with `rooted` from the root. */
  at(path: string, rooted: boolean): Relation {
    // Bit k tells whether input 1 is true at the end of the path's last k steps from here.
    const whole = 1 << path.length;
    const step = (read: Read, left: number, right: number): number => {
      if (left === MET || right === MET) return left === right || read(0) ? BROKEN : MET;
      let bits = Number(read(1));
      for (let k = 1; k <= path.length; k++) {
        bits |= ((path.at(-k) === "0" ? left : right) << 1) & (1 << k);
      }
      if (rooted) return bits;
      return !read(0) ? bits & ~whole : bits & whole ? MET : BROKEN;
    };
    return counting(`at ${path} ${rooted}`, step, rooted ? (bits) => bits >= whole : undefined);
  },

  /** Node 1 is at the end of a path from node 0, or with `rooted` from the root. */
  offset: (path: string, rooted: boolean): Relation =>
    climbing(
      `offset ${path}`,
      rooted,
      (state, direction) => (path.at(-state) === direction ? state + 1 : BROKEN),
      (state) => state === path.length + 1,
    ),

  /** From node 0, one step in a direction of `first` and any number in `rest` lead to node 1. */
  below: (first: string, rest: string): Relation =>
    // Bit 0: all steps so far are in `rest`. Bit 1: they would be a whole way.
    climbing(
      `below ${first} ${rest}`,
      false,
      (state, direction) =>
        (state & 1) * (Number(rest.includes(direction)) + 2 * Number(first.includes(direction))) ||
        BROKEN,
      (state) => state >= 2,
    ),

  /** Input 0 is true only in the subtrees at some paths, none of which begins another. */
  within(paths: readonly string[]): Relation {
    const above = [
      ...new Set(paths.flatMap((path) => [...path].map((_, length) => path.slice(0, length)))),
    ];
    // A state tells whether the subtree is blank, and then whether it may stand at each of `above`.
    const fits = (state: State, path: string): boolean =>
      paths.includes(path) || `${state}`[above.indexOf(path) + 1] === "1";
    return {
      name: `within ${paths}`,
      start: "1".repeat(above.length + 1),
      step(read, left, right) {
        const blank = `${left}`[0] === "1" && `${right}`[0] === "1";
        const fitting = above.map((path) => fits(left, `${path}0`) && fits(right, `${path}1`));
        return [blank, ...fitting].map((fit) => Number(fit && !read(0))).join("");
      },
      accepts: (state) => fits(state, ""),
    };
  },
};

/**
 * The relation on a word or tree that goes on for ever with all variables false. `blank` gives its
 * inputs there. Each relation above comes to rest on a constant input.
 */
export function padded(relation: Relation, arity: number, blank: readonly boolean[]): Relation {
  const rest = (state: State): State => {
    for (;;) {
      const next = relation.step((input) => blank[input], state, arity === 2 ? state : 0);
      if (next === state) return state;
      state = next;
    }
  };
  return arity === 2
    ? { ...relation, start: rest(relation.start) }
    : { ...relation, accepts: (state) => relation.accepts(rest(state)) };
}

/**
 * A relation between branches of the full tree. Position i of an infinite word stands for level i:
 * inputs 0 and 1 say that the two nodes or chains have a member there, and input 2 that their
 * branches take the same direction into it.
 *
 * @param arrive The verdict on the level of node 0, or `undefined` if node 1 must be on the next.
 */
function onBranches(
  name: string,
  arrive: (read: Read, agree: boolean, isRoot: boolean) => boolean | undefined,
  needsAgreement = true,
): Relation {
  return onWords(`branches ${name}`, (read, state) => {
    if (state === 2) return read(1) ? MET : BROKEN;
    const agree = state === 0 || !needsAgreement || read(2);
    if (!read(0)) return agree ? 1 : BROKEN;
    const verdict = arrive(read, agree, state === 0);
    return verdict === undefined ? 2 : verdict ? MET : BROKEN;
  });
}

export const BRANCHES = {
  "==": onBranches("==", (read, agree) => agree && read(1)),
  member: onBranches("member", (read, agree) => agree && read(1)),
  child: onBranches("child", (_, agree) => (agree ? undefined : false)),
  sibling: onBranches("sibling", (read, _, isRoot) => !isRoot && read(1)),
  sameLevel: onBranches("sameLevel", (read) => read(1), false),
  /** Input 1 is true on the level of node 0, which is not the root. */
  test: onBranches("test", (read, _, isRoot) => !isRoot && read(1), false),
  descendant: onWords("branches descendant", (read, state) =>
    read(1) || (state > 0 && !read(2)) ? BROKEN : read(0) ? MET : 1,
  ),
};
