// Counter systems by brute force, on plain arrays of numbers. It shares no code with the packages.
import fc from "fast-check";

const indices = (length) => Array.from({ length }, (_, index) => index);
const sparse = (counts) => counts.flatMap((count, place) => (count === 0 ? [] : [place, count]));

function weigh(vector, marking) {
  return vector.reduce(
    (sum, entry, at) => (at % 2 ? sum + entry * marking[vector[at - 1]] : sum),
    0,
  );
}

export function holds(condition, marking) {
  if (condition.kind === "atLeast") return weigh(condition.sum, marking) >= condition.bound;
  if (condition.kind === "not") return !holds(condition.operand, marking);
  return condition.operands[condition.kind === "and" ? "every" : "some"]((part) =>
    holds(part, marking),
  );
}

export function fire({ needs, delta, guard, assignments = [] }, marking) {
  const entry = (vector, place) =>
    weigh(
      vector,
      marking.map((_, at) => Number(at === place)),
    );
  if (
    marking.some((count, place) => count < entry(needs, place)) ||
    (guard && !holds(guard, marking))
  )
    return [];
  const next = marking.map((count, place) => count + entry(delta, place));
  for (const { place, sum, constant } of assignments) next[place] = weigh(sum, marking) + constant;
  return next.some((count) => count < 0) ? [] : [next];
}

/**
 * All markings that runs reach without any count above `cap`.
 * `isWhole` says that the cap never mattered, and `steps` lists each marking's successors by rules.
 */
export function explore({ places, rules }, cap = 6) {
  let isWhole = places.every(({ most }) => most !== undefined);
  const starts = places.reduce(
    (all, { least, most = cap }) =>
      all.flatMap((start) => indices(most - least + 1).map((more) => [...start, least + more])),
    [[]],
  );
  const markings = new Map(starts.map((marking) => [`${marking}`, marking]));
  const [steps, faults] = [new Map(), new Map()];
  for (const [key, marking] of markings) {
    const admit = (successors) =>
      successors.flatMap((next) => {
        if (next.some((count) => count > cap)) isWhole = false;
        else markings.set(`${next}`, next);
        return markings.has(`${next}`) ? [`${next}`] : [];
      });
    const change = { lossy: -1, gainy: 1 };
    const slips = places.flatMap(({ fault }, at) =>
      fault && marking[at] + change[fault] >= 0
        ? [marking.with(at, marking[at] + change[fault])]
        : [],
    );
    steps.set(key, admit(rules.flatMap((rule) => fire(rule, marking))));
    faults.set(key, admit(slips));
  }
  return { markings: [...markings.values()], isWhole, steps, faults };
}

/** Whether some cycle of an exploration has a step by a rule. */
export function hasCycle({ steps, faults }) {
  const returns = (from, to) => {
    const seen = new Set([from]);
    for (const key of seen)
      for (const next of [...steps.get(key), ...faults.get(key)]) seen.add(next);
    return seen.has(to);
  };
  return [...steps].some(([key, successors]) => successors.some((next) => returns(next, key)));
}

/** The maximal labels of the full Karp-Miller tree of a plain net. */
export function coverabilitySet({ places, rules }) {
  const below = (a, b) => a.every((count, at) => count <= b[at]);
  const finite = (marking) => marking.map((count) => Math.min(count, 1e6));
  const labels = new Map();
  const visit = (marking, ancestors) => {
    if (labels.has(`${marking}`)) return;
    labels.set(`${marking}`, marking);
    const path = [...ancestors, marking];
    for (const after of rules.flatMap((rule) => fire(rule, finite(marking)))) {
      const next = after.map((count, at) => (marking[at] === Infinity ? Infinity : count));
      visit(
        next.map((count, at) =>
          path.some((old) => below(old, next) && old[at] < count) ? Infinity : count,
        ),
        path,
      );
    }
  };
  visit(
    places.map(({ most = Infinity }) => most),
    [],
  );
  const all = [...labels.values()];
  return all.filter((one) => !all.some((other) => other !== one && below(one, other)));
}

const SIZE = 3;
const counts = (...choices) =>
  fc.array(fc.constantFrom(...choices), { minLength: SIZE, maxLength: SIZE });
const sometimes = (arbitrary, wanted) =>
  wanted ? fc.option(arbitrary, { nil: undefined, freq: 2 }) : fc.constant(undefined);

const inequalities = (factors) =>
  fc
    .tuple(
      counts(...factors).filter((sum) => sum.some(Boolean)),
      fc.integer({ min: 1, max: 4 }),
    )
    .map(([sum, bound]) => ({ kind: "atLeast", sum: sparse(sum), bound }));
const lower = inequalities([0, 0, 0, 1, 1, 2]);
const upper = lower.map((operand) => ({
  kind: "not",
  operand: { ...operand, bound: Math.ceil(operand.bound / 2) },
}));
const combined = (one, other) =>
  fc
    .tuple(fc.constantFrom("and", "and", "or"), one, other)
    .map(([kind, ...operands]) => ({ kind, operands }));

export function conditions({ tests, mixed }) {
  return fc.oneof(
    lower,
    combined(lower, lower),
    ...(tests ? [combined(lower, upper)] : []),
    ...(mixed ? [inequalities([0, 1, -1])] : []),
  );
}

export function nets({ open, transfers, tests, mixed, faults = [undefined] }) {
  const place = fc
    .tuple(
      fc.nat(2),
      fc.constantFrom(0, 0, 0, ...(open ? [1, undefined] : [])),
      fc.constantFrom(...faults),
    )
    .map(([least, room, fault]) => ({
      least,
      most: room === undefined ? room : least + room,
      fault,
    }));
  const assignment = fc.record({
    place: fc.nat(SIZE - 1),
    sum: counts(0, 0, 1).map(sparse),
    constant: fc.constantFrom(0, 0, 1, -1),
  });
  const guard = tests ? fc.oneof(upper, conditions({ tests, mixed })) : lower;
  const rule = fc
    .tuple(
      counts(0, 0, 1, 1, 2),
      counts(0, 0, 0, 1, 2),
      sometimes(guard, true),
      sometimes(assignment, transfers),
    )
    .map(([needs, gives, guard, assigned]) => ({
      needs: sparse(needs),
      delta: sparse(gives.map((count, at) => (at === assigned?.place ? 0 : count - needs[at]))),
      guard,
      assignments: assigned && [assigned],
    }));
  const named = (prefix) => (items) =>
    items.map((item, at) => ({ name: `${prefix}${at}`, ...item }));
  return fc.record({
    places: fc.array(place, { minLength: SIZE, maxLength: SIZE }).map(named("p")),
    rules: fc.array(rule, { minLength: 1, maxLength: 4 }).map(named("t")),
  });
}

export const FLAVOURS = {
  "plain nets": {},
  "several starts": { open: true },
  transfers: { transfers: true },
  "transfers and several starts": { transfers: true, open: true },
  "lossy counters": { tests: true, transfers: true, faults: ["lossy"] },
  "gainy counters": { tests: true, faults: ["gainy"] },
  "zero tests": { tests: true, mixed: true, open: true },
  everything: {
    open: true,
    transfers: true,
    tests: true,
    mixed: true,
    faults: [undefined, "lossy", "gainy"],
  },
};

export function claims(features) {
  return {
    never: fc.record({
      kind: fc.constant("never"),
      net: nets(features),
      condition: conditions(features),
    }),
    bounded: nets(features).map((net) => ({ kind: "bounded", net })),
    terminating: nets(features).map((net) => ({ kind: "terminating", net })),
  };
}

/** The marking after some steps of a witness, or `undefined`. Repeats are spelled out. */
export function perform(net, marking, steps) {
  for (const { do: body, times = "1" } of steps) {
    for (let round = 0; marking && round < Number(times); round++) {
      const place = body - net.rules.length;
      if (Array.isArray(body)) marking = perform(net, marking, body);
      else if (place < 0) [marking] = fire(net.rules[body], marking);
      else
        marking = marking.with(
          place,
          marking[place] + { lossy: -1, gainy: 1 }[net.places[place].fault],
        );
      if (marking?.some((count) => !(count >= 0))) return undefined;
    }
  }
  return marking;
}
