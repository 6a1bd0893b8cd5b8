import { getOrCreate } from "@myriad/core";
import type { Cube } from "./constraints.js";
import type { Outline, OutlineNode } from "./outline.js";
import type { Edge, Link, Space } from "./space.js";
import { StateSet } from "./state-set.js";
import { loadEdge } from "./successors.js";

/**
 * The part of the source from which an edge can lead into `target`. It is one cube, with no case
 * split. Afterwards `space.known.assumed` lists what the step must satisfy to get there.
 */
export function preImage(space: Space, { source, edge }: Link, target: Cube): Cube | undefined {
  loadEdge(space, source, edge);
  const { known } = space;
  if (!known.assumeCube(target, edge.targetValues)) return undefined;
  // Histories only grow forwards, so what a cube says of them is no condition to work back from.
  return { ...known.snapshot(source.cube.slots), seen: undefined };
}

interface Lead {
  readonly node: OutlineNode;
  readonly cube: Cube;
  readonly onward?: { readonly edge: Edge; readonly lead: Lead };
}

export type BackwardResult =
  | { readonly kind: "path"; readonly path: Link[] }
  /** For each node, the parts of it from which a goal can be reached. No start leads into one. */
  | { readonly kind: "closed"; readonly doomed: ReadonlyMap<OutlineNode, readonly Cube[]> };

/** Works back from the goals of a connected outline, pausing after each cube. */
export function* searchBackward(space: Space, outline: Outline): Generator<void, BackwardResult> {
  const doomed = new Map<OutlineNode, StateSet>();
  const queue: Lead[] = outline.nodes
    .filter((node) => space.isGoal(node.state))
    .map((node) => ({ node, cube: node.state.cube }));
  for (const lead of queue) {
    for (const { source, edge } of lead.node.into) {
      const cube = preImage(space, { source: source.state, edge }, lead.cube);
      if (cube === undefined) continue;
      const earlier = { node: source, cube, onward: { edge, lead } };
      if (outline.origins.includes(source)) return { kind: "path", path: pathFrom(earlier) };
      const cubes = getOrCreate(doomed, source, () => new StateSet(space, "in place"));
      if (cubes.add({ ...source.state, cube }) !== undefined) queue.push(earlier);
    }
    yield;
  }
  const cubesOf = ({ states }: StateSet): Cube[] => states.map((state) => state.cube);
  return {
    kind: "closed",
    doomed: new Map([...doomed].map(([node, set]) => [node, cubesOf(set)])),
  };
}

function pathFrom(first: Lead): Link[] {
  const path: Link[] = [];
  for (let lead = first; lead.onward !== undefined; lead = lead.onward.lead) {
    path.push({ source: lead.node.state, edge: lead.onward.edge });
  }
  return path;
}
