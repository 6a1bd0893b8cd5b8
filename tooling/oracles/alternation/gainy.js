// Gainy counter automata by brute force, with each gain as a step. It shares no code with the packages.
import { reachable, recurs } from "../temporal/index.js";
import { positions } from "./automata.js";

const MOST = 4;
const total = (sum, counts) => sum.reduce((all, [at, factor]) => all + factor * counts[at], 0);

const passes = ({ needs = [], limits = [] }, counts) =>
  needs.every(([at, least]) => counts[at] >= least) &&
  limits.every(({ sum, most }) => total(sum, counts) <= most);

function results({ changes = [], assignments = [], moves = [] }, counts) {
  const next = [...counts];
  for (const [at, change] of changes) next[at] += change;
  for (const { counter, sum, constant } of assignments)
    next[counter] = total(sum, counts) + constant;
  for (const { counter } of moves) next[counter] = 0;
  let all = [next];
  for (const { counter, targets } of moves)
    for (let unit = 0; unit < counts[counter]; unit++)
      all = all.flatMap((some) => targets.map((at) => some.with(at, some[at] + 1)));
  return all;
}

/**
 * Membership with counters up to a bound. A run that goes beyond it is dropped, which loses words, or
 * `isGenerous`ly cut down to it, which adds some.
 */
export function gainyAccepts(automaton, word, isGenerous) {
  const { events, after } = positions(word);
  const isFinal = ({ location, counts }) =>
    automaton.final.some((test) => test.location === location && passes(test, counts));
  const successors = (node) => {
    const { location, counts, at } = node;
    const passed = word.loop !== undefined && (node.passed || isFinal(node));
    const gains = counts.flatMap((count, index) =>
      count < MOST ? [{ location, counts: counts.with(index, count + 1), at, passed }] : [],
    );
    const steps = automaton.transitions.flatMap((step) => {
      const type = automaton.events[step.event];
      if (step.from !== location || (type && type.name !== events[at]?.name)) return [];
      return (passes(step, counts) ? results(step, counts) : [])
        .filter((next) => isGenerous || next.every((count) => count <= MOST))
        .map((next) => ({
          location: step.to,
          counts: next.map((count) => Math.min(count, MOST)),
          ...(type ? { at: after(at), passed: false, marked: passed } : { at, passed }),
        }));
    });
    return [...gains, ...steps];
  };
  const counts = automaton.counters.map(({ initial }) => initial);
  const starts = automaton.initial.map((location) => ({ location, counts, at: 0, passed: false }));
  return word.loop
    ? recurs(starts, successors, ({ marked }) => marked)
    : reachable(starts, successors).some((node) => node.at === events.length && isFinal(node));
}
