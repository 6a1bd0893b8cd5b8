import { and, getOrCreate, range } from "@myriad/core";
import {
  type Guard,
  isTerm,
  type Term,
  termsOf,
  type Transition,
  type Update,
} from "../../model/automaton.js";
import {
  differ,
  equal,
  next,
  parameter,
  register,
  sameTerm,
  substitute,
} from "../../model/guards.js";

export const FRESH = "__fresh__";

/** A transition as RALib has it. The update "any" stands for `__fresh__`. */
export interface RalibStep extends Transition {
  /** For an output, the registers and constants that it shows, as they are after the updates. */
  readonly sources?: readonly Term[];
}

/**
 * For each location that the steps connect to `initial`, whether an output leaves it.
 *
 * @param clash Called with the index of a step that breaks the alternation.
 */
export function alternation(
  initial: number,
  steps: readonly Pick<Transition, "from" | "to">[],
  clash: (index: number) => never,
): Map<number, boolean> {
  const leaving = new Map<number, number[]>();
  steps.forEach(({ from }, index) => getOrCreate(leaving, from, () => []).push(index));
  const answers = new Map([[initial, false]]);
  for (const [location, answering] of answers) {
    for (const index of leaving.get(location) ?? []) {
      if (getOrCreate(answers, steps[index].to, () => !answering) === answering) clash(index);
    }
  }
  return answers;
}

/**
 * Makes an output's sources and the freshness of its values part of the guard.
 *
 * @param old All registers and constants, which a fresh value avoids.
 */
export function fromRalibStep(
  { sources = [], ...step }: RalibStep,
  old: readonly Term[],
): Transition {
  const fresh: Term[] = [];
  const assigned = new Map<number, Term>();
  const updates = step.updates.map((update): Update => {
    const { register: index, value } = update;
    const shownAt = sources.findIndex((source) => sameTerm(source, register(index)));
    const term = isTerm(value) ? value : shownAt < 0 ? next(index) : parameter(shownAt);
    if (!isTerm(value)) fresh.push(term);
    assigned.set(index, term);
    return term.kind === "next" ? update : { register: index, value: term };
  });
  const shows = sources.map((source, at) =>
    equal(parameter(at), (source.kind === "register" && assigned.get(source.index)) || source),
  );
  const avoids = fresh.flatMap((term, at) =>
    [...old, ...fresh.slice(0, at)].map((other) => differ(term, other)),
  );
  return { ...step, guard: and([step.guard, ...shows, ...avoids]), updates };
}

/** The term that a guard equates with `own`, if that is all it does. */
function partnerIn(guard: Guard, own: Term): Term | undefined {
  if (guard.kind !== "equal") return undefined;
  if (sameTerm(guard.left, own)) return guard.right;
  return sameTerm(guard.right, own) ? guard.left : undefined;
}

/** Where each value of an output comes from, and what else its guard asks. A fresh one is its own origin. */
function originsOf(guard: Guard, arity: number, old: readonly Term[]): [Term[], Guard] | undefined {
  const conjuncts = new Set(guard.kind === "and" ? guard.operands : [guard]);
  const origins: Term[] = [];
  for (const own of range(arity).map(parameter)) {
    const partner = [...conjuncts]
      .map((part) => partnerIn(part, own))
      .find(
        (term) => term !== undefined && (term.kind !== "parameter" || term.index < origins.length),
      );
    const takeDifference = (other: Term): boolean => {
      const found = [...conjuncts].find(
        (part) => part.kind === "not" && sameTerm(partnerIn(part.operand, own) ?? own, other),
      );
      return found !== undefined && conjuncts.delete(found);
    };
    const earlierFresh = new Set(origins.filter(({ kind }) => kind === "parameter"));
    if (partner === undefined && ![...old, ...earlierFresh].every(takeDifference)) return undefined;
    origins.push(partner?.kind === "parameter" ? origins[partner.index] : (partner ?? own));
  }
  const rest = substitute(and([...conjuncts]), (term) =>
    term.kind === "parameter" ? origins[term.index] : term,
  );
  return termsOf(rest).some(({ kind }) => kind === "parameter") ? undefined : [origins, rest];
}

/**
 * The inverse of `fromRalibStep` for an output, if each of its values is a register, a literal, or
 * locally fresh and stored once.
 *
 * @param spare A further register, to show at a position what the step itself overwrites.
 */
export function toRalibOutput(
  step: Transition,
  arity: number,
  old: readonly Term[],
  spare: (position: number) => number,
): RalibStep | undefined {
  const [origins, guard] = originsOf(step.guard, arity, old) ?? [];
  if (origins === undefined || guard === undefined) return undefined;
  const updates = step.updates.map((update) =>
    update.value.kind === "parameter" ? { ...update, value: origins[update.value.index] } : update,
  );
  const carriersOf = (term: Term): Update[] =>
    updates.filter(({ value }) => isTerm(value) && sameTerm(value, term));
  if (origins.some((origin) => origin.kind === "parameter" && carriersOf(origin).length !== 1))
    return undefined;
  const sources = origins.map((origin, at) => {
    const overwritten = updates.some((update) => sameTerm(register(update.register), origin));
    if (origin.kind !== "parameter" && !overwritten) return origin;
    if (carriersOf(origin).length === 0) updates.push({ register: spare(at), value: origin });
    return register(carriersOf(origin)[0].register);
  });
  const minting = (update: Update): Update =>
    update.value.kind === "parameter" ? { ...update, value: { kind: "any" } } : update;
  return { ...step, guard, sources, updates: updates.map(minting) };
}
