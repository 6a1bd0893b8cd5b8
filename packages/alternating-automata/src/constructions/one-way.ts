import { type Budget, getOrCreate, InputError, mapAtoms, Meter, or, range } from "@myriad/core";
import { formatPath, type Path, type Pdl, type PdlAtom } from "@myriad/logics/pdl";
import { END, entriesOf, isTwoWay, START, type Walk, walkOf } from "../model/walks.js";
import { NEXT, PREV, SELF, sequence, test } from "./paths.js";

/** `table[from][to]`, where `undefined` is the path that leads nowhere. */
type Table = (Path | undefined)[][];

const either = (one: Path | undefined, other: Path): Path =>
  one === undefined || one === other ? other : { kind: "union", paths: [one, other] };

/** All ways of at least one step between any two states, by Kleene's algorithm. */
function closure(steps: Table, meter: Meter): Table {
  return range(steps.length).reduce((table, via) => {
    const loop = table[via][via];
    const stay: Path = loop === undefined ? SELF : { kind: "star", path: loop };
    return table.map((row) =>
      range(table.length).map((to) => {
        meter.tick();
        const [first, last] = [row[via], table[via][to]];
        return first && last ? either(row[to], sequence(first, stay, last)) : row[to];
      }),
    );
  }, steps);
}

/** A walk is a march in one direction, with a round trip at each position. */
function marches(walk: Walk, meter: Meter): Path[] {
  const steps = walk.map((arcs) => {
    const row: Table[number] = [];
    for (const arc of arcs) {
      const path =
        arc.kind === "test" ? test(arc.formula) : { next: NEXT, prev: PREV, stay: SELF }[arc.kind];
      row[arc.to] = either(row[arc.to], path);
    }
    return row;
  });
  const ways = closure(steps, meter);
  const trip = (from: number, to: number): Path | undefined =>
    from === to ? SELF : ways[from][to] && test({ kind: "loop", path: ways[from][to] });
  return (["next", "prev"] as const).flatMap((kind) => {
    const march = walk.map((): Table[number] => []);
    for (const from of [START, ...entriesOf(walk, kind)]) {
      march[from][END] = trip(from, END);
      walk.forEach((arcs, state) => {
        const there = trip(from, state);
        for (const { to } of there ? arcs.filter((arc) => arc.kind === kind) : [])
          march[from][to] = either(
            march[from][to],
            sequence(there!, kind === "next" ? NEXT : PREV),
          );
      });
    }
    return closure(march, meter)[START][END] ?? [];
  });
}

/**
 * A formula with the same words, in which no path of a comparison goes both ways. The turns move into
 * tests with `loop`, so the result is no easier to decide.
 *
 * @throws InputError if such a path has an intersection.
 */
export function toOneWay(formula: Pdl, budget?: Budget | Meter): Pdl {
  const meter = Meter.of(budget);
  const known = new Map<PdlAtom, Pdl>();
  const inPath = (path: Path): Path => {
    if (path.kind === "test") return test(inFormula(path.formula));
    if ("paths" in path) return { ...path, paths: path.paths.map(inPath) };
    return "path" in path ? { ...path, path: inPath(path.path) } : path;
  };
  const straightened = (path: Path): Path[] => {
    if (!isTwoWay(path)) return [inPath(path)];
    const walk = walkOf(inPath(path));
    if (walk !== undefined) return marches(walk, meter);
    throw new InputError(`\`${formatPath(path)}\` goes both ways and has an intersection`);
  };
  const inAtom = (atom: PdlAtom): Pdl => {
    meter.tick();
    if (atom.kind === "compare") {
      const rights = straightened(atom.right);
      return or(
        straightened(atom.left).flatMap((left) =>
          rights.map((right) => ({ ...atom, left, right })),
        ),
      );
    }
    return {
      ...atom,
      ...("path" in atom && { path: inPath(atom.path) }),
      ...("body" in atom && { body: inFormula(atom.body) }),
    };
  };
  const inFormula = (part: Pdl): Pdl =>
    mapAtoms<PdlAtom, PdlAtom>(part, (atom) => getOrCreate(known, atom, () => inAtom(atom)));
  return inFormula(formula);
}
