import { type Meter, range } from "@myriad/core";
import type { Formula } from "@myriad/logics";
import type { Counting } from "@myriad/temporal/model";
import type { Unknowns } from "./amounts.js";
import { type Stretch, sweepAlong } from "./sweep.js";
import { isLocal, type Local, Terms } from "./terms.js";

/** A word in stretches that have at least one position. */
export type Course = readonly Omit<Stretch, "truths">[];

function truthsOf(term: Local, { names, truths }: Stretch): Uint8Array {
  const own = new Uint8Array(names.length);
  for (let at = 0; at < own.length; at++) {
    if (term.kind === "name") own[at] = Number(names[at].includes(term.name));
    else if (term.kind === "not") own[at] = 1 - truths[term.operand][at];
    else own[at] = Number(term.operands.every((operand) => truths[operand][at]));
  }
  return own;
}

/** The truths of the root. The time is linear in the written word, however often its parts repeat. */
function label(terms: Terms, course: Course, meter: Meter, unknowns?: Unknowns): Uint8Array[] {
  let stretches: readonly Stretch[] = course.map((part) => ({ ...part, truths: [] }));
  for (const term of terms.list.slice(0, terms.root + 1)) {
    if (!isLocal(term)) stretches = sweepAlong(term, stretches, meter, unknowns);
    else {
      for (const stretch of stretches) {
        meter.tick(1 + (stretch.names.length >> 3));
        stretch.truths.push(truthsOf(term, stretch));
      }
    }
  }
  return stretches.map(({ truths }) => truths[terms.root]);
}

/** Whether the formula holds at the first position. None holds on the empty word. */
export function holdsOn(terms: Terms, course: Course, meter: Meter, unknowns?: Unknowns): boolean {
  return course.length > 0 && label(terms, course, meter, unknowns)[0][0] === 1;
}

const ROLES = ["left", "right", "operand", "among"] as const;

/** Lets the evaluator of formulas with values count, by giving each operand a name. */
export function countingWith(declared: readonly string[], meter: Meter): Counting {
  return (formula, truthsOfPart, { length, loop = length, namesAt }) => {
    const operands = ROLES.flatMap((role) => {
      const part = (formula as Partial<Record<typeof role, Formula>>)[role];
      return part ? [{ role, truths: truthsOfPart(part) }] : [];
    });
    const named = Object.fromEntries(
      operands.map(({ role }) => [role, { kind: "event", name: role }]),
    );
    const names = range(length).map((at) =>
      operands.length === 0
        ? namesAt(at)
        : operands.flatMap(({ role, truths }) => (truths[at] ? role : [])),
    );
    const course = [
      { names: names.slice(0, loop), turns: 1n },
      { names: names.slice(loop), turns: undefined },
    ].filter((part) => part.names.length > 0);
    const terms = new Terms({ ...formula, ...named }, declared, meter);
    return Uint8Array.from(label(terms, course, meter).flatMap((truths) => [...truths]));
  };
}
