import { getOrCreate } from "@myriad/core";
import { type Path, type Pdl, pdlParts } from "@myriad/logics/pdl";

type Arc = { readonly to: number } & (
  { readonly kind: "next" | "prev" | "stay" } | { readonly kind: "test"; readonly formula: Pdl }
);

/** A path as a finite automaton: for each state, the arcs that leave it. */
export type Walk = readonly (readonly Arc[])[];

/** No arc enters the one or leaves the other. */
export const [START, END] = [0, 1];

/** `undefined` if the path has an intersection or an edge outside its tests. */
export function walkOf(whole: Path): Walk | undefined {
  const arcs: Arc[][] = [[], []];
  const state = (): number => arcs.push([]) - 1;
  const add = (path: Path, from: number, to: number, isReversed: boolean): boolean => {
    switch (path.kind) {
      case "next":
        return arcs[from].push({ kind: isReversed ? "prev" : "next", to }) > 0;
      case "test":
        return arcs[from].push({ kind: "test", formula: path.formula, to }) > 0;
      case "converse":
        return add(path.path, from, to, !isReversed);
      case "union":
        return path.paths.every((part) => add(part, from, to, isReversed));
      case "sequence": {
        const parts = isReversed ? path.paths.toReversed() : path.paths;
        if (parts.length === 0) arcs[from].push({ kind: "stay", to });
        const stops = [from, ...parts.slice(1).map(state), to];
        return parts.every((part, at) => add(part, stops[at], stops[at + 1], isReversed));
      }
      case "star": {
        const hub = state();
        arcs[from].push({ kind: "stay", to: hub });
        arcs[hub].push({ kind: "stay", to });
        return add(path.path, hub, hub, isReversed);
      }
      default:
        return false;
    }
  };
  return add(whole, START, END, false) ? arcs : undefined;
}

const entries = { next: new WeakMap<Walk, number[]>(), prev: new WeakMap<Walk, number[]>() };

/** The states that the arcs of one kind lead to. */
export const entriesOf = (walk: Walk, kind: "next" | "prev"): readonly number[] =>
  getOrCreate(entries[kind], walk, () => [
    ...new Set(walk.flat().flatMap((arc) => (arc.kind === kind ? [arc.to] : []))),
  ]);

export const goes = (walk: Walk, kind: "next" | "prev"): boolean =>
  entriesOf(walk, kind).length > 0;

/** Whether a path has both `next` and `prev`, its tests aside. */
export function isTwoWay(whole: Path): boolean {
  const directions = (path: Path, isReversed: boolean): boolean[] => {
    if (path.kind === "next") return [isReversed];
    if ("paths" in path) return path.paths.flatMap((part) => directions(part, isReversed));
    return "path" in path ? directions(path.path, isReversed !== (path.kind === "converse")) : [];
  };
  return new Set(directions(whole, false)).size === 2;
}

/** A path inside some `data(...)` that goes both ways. */
export function twoWayPath(formula: Pdl): Path | undefined {
  return [...pdlParts(formula)]
    .flatMap((part) => (part.kind === "compare" ? [part.left, part.right] : []))
    .find(isTwoWay);
}
