// Random automata without memory, and their meaning on words by exhaustive search. A transition has a
// guard's `text` over the values v1 and v2, and `allows`, which is the same guard as a function.
import { drawn, tuples, upTo } from "./random.js";

const ON_EVENTS = [
  ["true", () => true],
  ["v1 == 0", (v) => v === 0],
  ["v1 > 0", (v) => v > 0],
  ["v1 % 2 == 0", (v) => v % 2 === 0],
  ["v1 != 2 & v1 < 3", (v) => v !== 2 && v < 3],
];

/** One value for each way in which these guards can come out. */
export const VALUES = [0, 1, 2, 3, 4];

function generator(pick, size, guard) {
  const some = () => upTo(size).filter(() => pick(2) === 0);
  const transitions = upTo(size + 2 + pick(2 * size)).map(() => ({
    from: pick(size),
    to: pick(size),
    ...(pick(12) > 0 && guard()),
  }));
  return {
    locations: upTo(size).map(String),
    initial: [...new Set([0, pick(size)])],
    final: [pick(size), ...(pick(3) ? [] : some())],
    transitions,
    sets: [some(), some()],
  };
}

export const eventAutomata = drawn((pick) => {
  const { sets, ...automaton } = generator(pick, 2 + pick(3), () => {
    const [text, allows] = ON_EVENTS[pick(ON_EVENTS.length)];
    return { text, allows };
  });
  return pick(4) === 0 ? { ...automaton, muller: sets } : automaton;
});

/** Automata on two tapes over the values 0, 1 and 2. `ended` says which tapes a step needs to have ended. */
export const tapeAutomata = drawn((pick) =>
  generator(pick, 2, () => {
    const options = [
      ["v1 < v2", [false, false], ([a, b]) => a < b],
      ["v1 == v2", [false, false], ([a, b]) => a === b],
      ["v1 + v2 == 3", [false, false], ([a, b]) => a + b === 3],
      ["v1 > 0", [false, true], ([a]) => a > 0],
      ["v2 != 1", [true, false], ([, b]) => b !== 1],
    ];
    const [text, ended, holds] = options[pick(options.length)];
    return {
      text,
      ended,
      allows: (values) =>
        values.every((value, at) => (value === undefined) === ended[at]) && holds(values),
    };
  }),
);

function reachable(starts, successors) {
  const found = new Set(starts);
  for (const node of found) for (const next of successors(node)) found.add(next);
  return found;
}

/** Nodes are "location position". `after` gives the next position, if there is one. */
function stepper({ transitions }, letters, after) {
  return (node) => {
    const [location, at] = node.split(" ").map(Number);
    return transitions
      .filter(
        ({ from, allows }) =>
          from === location && (!allows || (at < letters.length && allows(letters[at]))),
      )
      .map(({ to, allows }) => ({
        node: `${to} ${allows ? after(at) : at}`,
        to,
        reads: Boolean(allows),
      }));
  };
}

export function acceptsFinite(automaton, letters) {
  const steps = stepper(automaton, letters, (at) => at + 1);
  const found = reachable(
    automaton.initial.map((location) => `${location} 0`),
    (node) => steps(node).map((step) => step.node),
  );
  return automaton.final.some((location) => found.has(`${location} ${letters.length}`));
}

export function acceptsLasso(automaton, { prefix, loop }) {
  const letters = [...prefix, ...loop];
  const steps = stepper(automaton, letters, (at) =>
    at + 1 < letters.length ? at + 1 : prefix.length,
  );
  const within = (allowed) => (node) =>
    steps(node)
      .filter(({ to }) => allowed.includes(to))
      .map((step) => step.node);
  const all = upTo(automaton.locations.length);
  const conditions =
    automaton.muller?.map((set) => [set, set]) ??
    automaton.final.map((location) => [all, [location]]);
  return [
    ...reachable(
      automaton.initial.map((location) => `${location} 0`),
      within(all),
    ),
  ].some((start) =>
    conditions.some(([allowed, required]) => {
      const onward = (node) => reachable(within(allowed)(node), within(allowed));
      const cycle = [...onward(start)].filter((node) => onward(node).has(start));
      const reads = cycle.some((node) =>
        steps(node).some((step) => step.reads && cycle.includes(step.node)),
      );
      return (
        reads && required.every((location) => cycle.some((node) => node.startsWith(`${location} `)))
      );
    }),
  );
}

export function acceptsTapes(automaton, u, v) {
  return acceptsFinite(
    automaton,
    upTo(Math.max(u.length, v.length)).map((at) => [u[at], v[at]]),
  );
}

export const sequencesUpTo = (length, values) =>
  upTo(length + 1).flatMap((size) => tuples(values, size));

export const lassosOver = (values, longest) =>
  sequencesUpTo(1, values).flatMap((prefix) =>
    sequencesUpTo(longest, values)
      .slice(1)
      .map((loop) => ({ prefix, loop })),
  );
