import type { Cube as CubeData, Invariant, InvariantState } from "../model/evidence.js";
import type { Cube } from "./constraints.js";
import type { Space, State } from "./space.js";

/** Indexed by relation. */
const SYMBOLS = new TextEncoder().encode(".!<>");

function describeCube(space: Space, { slots, unknowns, cells }: Cube): CubeData {
  const size = space.constants.length + unknowns;
  const text = new TextDecoder().decode(cells.map((relation) => SYMBOLS[relation]));
  const relations = Array.from({ length: unknowns }, (_, row) => text.substr(row * size, size));
  return { values: [...slots], relations };
}

/** Writes closed states down as a certificate. */
export function describeInvariant(
  space: Space,
  parts: readonly { readonly state: State; readonly excluded?: readonly Cube[] }[],
): Invariant {
  const states = parts.map(({ state, excluded }): InvariantState => {
    space.meter.tick();
    const { positive, negative } = space.clauses[state.clause];
    const graphs = [...positive, ...negative];
    return {
      clause: state.clause,
      threads: state.threads.map(({ graph, location, variables, live }) => ({
        automaton: graphs.indexOf(graph),
        location,
        variables,
        registers: live,
      })),
      cube: describeCube(space, state.cube),
      ...(state.cube.seen && { seen: [...state.cube.seen] }),
      ...(excluded && { excluded: excluded.map((cube) => describeCube(space, cube)) }),
    };
  });
  return { kind: "invariant", constants: space.constants, states };
}
