import { and, FALSE, mapAtoms, type Meter, not, or, TRUE } from "@myriad/core";
import { type Path, type Pdl, type PdlAtom, pdlParts } from "@myriad/logics/pdl";
import type { Action } from "./machine.js";
import type { Architecture } from "./system.js";

/** A move of a walker along one edge of the graph. */
export interface Stride {
  readonly along: Path & { readonly kind: "next" | "edge" };
  readonly forward: boolean;
  readonly from: number;
  readonly to: number;
}

/** A path as a finite automaton that starts in state 0 and accepts in state 1. */
export interface Walk {
  readonly strides: readonly Stride[];
  /** For each state, the states that it leads to without leaving the event. */
  readonly stays: readonly (readonly { readonly to: number; readonly test?: Pdl }[])[];
}

/** @throws RangeError if the path has an intersection outside its tests. */
export function walkOf(whole: Path): Walk {
  const strides: Stride[] = [];
  const stays: { to: number; test?: Pdl }[][] = [[], []];
  const fresh = (): number => stays.push([]) - 1;
  const lay = (path: Path, forward: boolean, from: number, to: number): void => {
    if (path.kind === "next" || path.kind === "edge")
      strides.push({ along: path, forward, from, to });
    else if (path.kind === "test") stays[from].push({ to, test: path.formula });
    else if (path.kind === "converse") lay(path.path, !forward, from, to);
    else if (path.kind === "union") for (const part of path.paths) lay(part, forward, from, to);
    else if (path.kind === "star") {
      const hub = fresh();
      stays[from].push({ to: hub });
      stays[hub].push({ to });
      lay(path.path, forward, hub, hub);
    } else if (path.kind === "sequence") {
      let at = from;
      for (const part of forward ? path.paths : path.paths.toReversed())
        lay(part, forward, at, (at = fresh()));
      stays[at].push({ to });
    } else throw new RangeError("no walker can follow an intersection");
  };
  lay(whole, true, 0, 1);
  return { strides, stays };
}

export function endingIn(path: Path, formula: Pdl): Path {
  return { kind: "sequence", paths: [path, { kind: "test", formula }] };
}

/** The states that a walker can take on without leaving an event. */
export function statesFrom(walk: Walk, first: number, passes: (test: Pdl) => boolean): Set<number> {
  const found = new Set([first]);
  for (const state of found) {
    for (const { to, test } of walk.stays[state]) if (!test || passes(test)) found.add(to);
  }
  return found;
}

/** Whether a stride can use the edge of an event that reads or writes. */
export function usesEdge({ along }: Stride, { structure }: Action, on: Architecture): boolean {
  if (along.kind !== "edge" || structure === undefined) return false;
  return along.structure === undefined || along.structure === on.structures[structure].name;
}

/** Whether an atom speaks of the whole graph, and not of one event. */
export function isGlobal({ kind }: Pdl | Path): boolean {
  return kind === "somewhere" || kind === "count" || kind === "choose";
}

function substitute(formula: Pdl, target: Pdl, value: Pdl): Pdl {
  const inPath = (path: Path): Path => {
    if (path.kind === "test") return { ...path, formula: inFormula(path.formula) };
    if ("paths" in path) return { ...path, paths: path.paths.map(inPath) };
    return "path" in path ? { ...path, path: inPath(path.path) } : path;
  };
  const inFormula = (part: Pdl): Pdl =>
    mapAtoms(part, (atom: PdlAtom): Pdl => {
      if (atom === target) return value;
      if (atom.kind === "loop") return { ...atom, path: inPath(atom.path) };
      if (atom.kind !== "diamond") return atom;
      return { ...atom, path: inPath(atom.path), body: inFormula(atom.body) };
    });
  return inFormula(formula);
}

/** The same sentence with nothing global inside an `E`, by a case for each truth value. */
export function unnested(sentence: Pdl, meter: Meter): Pdl {
  return mapAtoms(sentence, (atom: PdlAtom): Pdl => {
    meter.tick();
    if (atom.kind === "choose") return { ...atom, body: unnested(atom.body, meter) };
    if (atom.kind !== "somewhere") return atom;
    // Parts are listed from the outside in, so this one is inside no other.
    const inner = [...pdlParts(atom.body)].find(isGlobal) as Pdl | undefined;
    if (inner === undefined) return atom;
    const given = (truth: Pdl): Pdl => ({ ...atom, body: substitute(atom.body, inner, truth) });
    return unnested(or([and([inner, given(TRUE)]), and([not(inner), given(FALSE)])]), meter);
  });
}
