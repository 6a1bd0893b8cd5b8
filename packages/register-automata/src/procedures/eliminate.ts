import { and, constantTruth, FALSE, mapAtoms, type Meter, or, TRUE } from "@myriad/core";
import { comparisonsOf, type Guard, type Term, termsOf } from "../model/automaton.js";
import { compare, isFilled, less, sameTerm, substitute } from "../model/guards.js";

/** The guard with `bound` just above `floor`, or below everything. There it equals nothing else. */
function justAbove(guard: Guard, bound: Term, floor?: Term): Guard {
  return mapAtoms(guard, (atom) => {
    if (atom.kind === "variables") return atom;
    const [onLeft, onRight] = [sameTerm(atom.left, bound), sameTerm(atom.right, bound)];
    if (!onLeft && !onRight) return atom;
    if (atom.kind === "equal") return onLeft && onRight ? TRUE : FALSE;
    if (onRight) return onLeft || floor === undefined ? FALSE : compare(atom.left, "<=", floor);
    return floor === undefined ? isFilled(atom.right) : less(floor, atom.right);
  });
}

/** "For some value of `bound`": only how it compares with the terms beside it can matter. */
function eliminate(guard: Guard, bound: Term, meter: Meter): Guard {
  const lowest = justAbove(guard, bound);
  if (constantTruth(lowest) === true) return lowest;
  const uses = comparisonsOf(guard).filter(
    (c) => sameTerm(c.left, bound) !== sameTerm(c.right, bound),
  );
  const ordered = uses.some(({ kind }) => kind === "less");
  const neighbours = uses
    .map(({ left, right }) => (sameTerm(left, bound) ? right : left))
    .filter((term, at, all) => all.findIndex((other) => sameTerm(term, other)) === at);
  const cases = neighbours.map((neighbour) => {
    const at = substitute(guard, (term) => (sameTerm(term, bound) ? neighbour : term));
    meter.tick(uses.length);
    return and([
      isFilled(neighbour),
      or([at, ordered ? justAbove(guard, bound, neighbour) : FALSE]),
    ]);
  });
  return or([lowest, ...cases]);
}

/** The condition under which some values of all terms of the given kinds satisfy the guard. */
export function forSome(guard: Guard, kinds: readonly Term["kind"][], meter: Meter): Guard {
  const bound = termsOf(guard).find((term) => kinds.includes(term.kind));
  return bound === undefined ? guard : forSome(eliminate(guard, bound, meter), kinds, meter);
}
