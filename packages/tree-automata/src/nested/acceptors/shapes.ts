import type { Acceptor } from "../model/acceptor.js";
import type { Workspace } from "./workspace.js";

/** What a stack holds: nothing, only pending calls, or a call that will return. */
const [EMPTY, PENDING, OPEN] = [0, 1, 2];

/** The words whose positions have their true roles in some nestings. */
export function trueRoles(nestings: readonly number[], work: Workspace): Acceptor {
  return work.acceptor<number[], number>({
    stacks: nestings,
    initial: [nestings.map(() => EMPTY)],
    step(state, { role, nesting }, popped) {
      const at = nestings.indexOf(nesting);
      if (at < 0) return [{ to: state }];
      const held = state[at];
      if (role === "call") return [{ to: state.with(at, OPEN), pushed: held }];
      if (role === "return") return held === OPEN ? [{ to: state.with(at, popped!) }] : [];
      if (role === "pendingCall") return held === OPEN ? [] : [{ to: state.with(at, PENDING) }];
      return held === EMPTY ? [{ to: state }] : [];
    },
    accepts: (state) => !state.includes(OPEN),
  });
}

export function wellNested(work: Workspace): Acceptor {
  return work.acceptor({
    reads: work.alphabet.nestings.map((_, at) => at),
    initial: [0],
    step: (to, { role }) => (role.startsWith("pending") ? [] : [{ to }]),
    accepts: () => true,
  });
}

export function nonEmpty(work: Workspace): Acceptor {
  return work.acceptor({ initial: [false], step: () => [{ to: true }], accepts: (state) => state });
}

/** The words that can be cut into so many stretches, each with returns of at most one nesting. */
export function withinPhases(most: number, work: Workspace): Acceptor {
  return work.acceptor<readonly [changes: number, popping: number]>({
    initial: [[0, -1]],
    step([changes, popping], { role, nesting }) {
      const own = role === "return" || role === "pendingReturn" ? nesting : popping;
      const count = changes + Number(popping >= 0 && own !== popping);
      return count < most ? [{ to: [count, own] }] : [];
    },
    accepts: () => true,
  });
}
