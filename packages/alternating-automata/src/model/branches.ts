import { constantTruth, not, or, range, TRUE } from "@myriad/core";
import {
  type AlternatingAutomaton,
  dual,
  guardBefore,
  guesses,
  outlineOf,
  type Target,
  thread,
  type Transition,
} from "./automaton.js";
import { onSilentCycles } from "./cycles.js";

const hasConjunction = (target: Target): boolean =>
  "operands" in target &&
  ((target.kind === "and" && target.operands.length > 1) || target.operands.some(hasConjunction));

export const isNondeterministic = ({ initial, transitions }: AlternatingAutomaton): boolean =>
  !hasConjunction(initial) &&
  transitions.every(({ target, isUniversal }) => !isUniversal && !hasConjunction(target));

/**
 * A nondeterministic automaton that follows one branch of each run, of the automaton or of its dual,
 * and so has at least the words of that. For the dual it has no more if the automaton is
 * deterministic apart from steps with `every`. Its targets are disjunctions of threads.
 */
export function oneBranch(
  automaton: AlternatingAutomaton,
  isPositive: boolean,
): AlternatingAutomaton {
  const { events, locations } = automaton;
  const { outgoing, isFinal } = outlineOf(automaton);
  const done = locations.length;
  const narrow = (target: Target): Target => {
    if (!("operands" in target)) return target;
    if (target.kind === "or") return or(target.operands.map(narrow));
    return target.operands.length === 0 ? thread(done) : narrow(target.operands[0]);
  };
  const finishing = (
    from: number,
    event: number | null,
    guard: Transition["guard"],
  ): Transition => ({
    from,
    event,
    guard,
    updates: [],
    target: thread(done),
  });
  const transitions = range(events.length).map((event) => finishing(done, event, TRUE));
  const final = [done];
  const follow = (step: Transition): void => {
    const target = narrow(isPositive ? step.target : dual(step.target));
    transitions.push({ ...step, isUniversal: false, target });
  };
  const isCircling = onSilentCycles(automaton);
  outgoing.forEach((steps, from) => {
    if (isPositive) {
      if (isFinal[from]) final.push(from);
      for (const step of steps) {
        if (!step.isUniversal || constantTruth(step.guard)) follow(step);
        else transitions.push(finishing(from, step.event, TRUE));
      }
      return;
    }
    // The dual has to beat every step, so it is enough to look at some.
    const beatable = steps.filter((step) => step.isUniversal || !guesses(step));
    const silent = isCircling[from] ? [] : beatable.filter(({ event }) => event === null);
    const chosen =
      silent.find(({ isUniversal }) => isUniversal) ??
      (steps.every(({ event }) => event === null) ? silent[0] : undefined);
    if (chosen !== undefined) {
      follow(chosen);
      if (!chosen.isUniversal) transitions.push(finishing(from, null, not(guardBefore(chosen))));
      return;
    }
    if (!isFinal[from]) final.push(from);
    for (const event of range(events.length)) {
      const reading = beatable.filter((step) => step.event === event && !step.isUniversal);
      reading.forEach(follow);
      transitions.push(finishing(from, event, not(or(reading.map(guardBefore)))));
    }
  });
  return {
    ...automaton,
    locations: [...locations, "done"],
    initial: narrow(isPositive ? automaton.initial : dual(automaton.initial)),
    transitions: transitions.filter(({ guard }) => constantTruth(guard) !== false),
    final,
  };
}
