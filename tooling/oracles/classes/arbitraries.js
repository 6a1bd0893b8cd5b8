import fc from "fast-check";

export const AB = [
  { name: "a", arity: 1 },
  { name: "b", arity: 1 },
];
export const WITH_TICK = [...AB, { name: "tick", arity: 0 }];

export const TRUE = { kind: "and", operands: [] };
export const and = (...operands) => ({ kind: "and", operands });
export const or = (...operands) => ({ kind: "or", operands });
export const not = (operand) => ({ kind: "not", operand });
export const wordsOf = (automaton) => ({ kind: "automaton", automaton });

/** Uniform choices from a seed. Models that are drawn this way are more often interesting than shrunk ones. */
export const dice = fc.noShrink(fc.integer({ min: 1, max: 2 ** 31 - 2 })).map((seed) => {
  let state = seed;
  const below = (bound) => {
    for (let round = 0; round < 3; round++) state = (state * 48271) % 0x7fffffff;
    return Math.floor((state / 0x7fffffff) * bound);
  };
  const one = (...items) => items[below(items.length)];
  const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
  return { below, one, many, [fc.toStringMethod]: () => `dice ${seed}` };
});

const parameter = (index) => ({ kind: "parameter", index });
const REGISTER = { kind: "register", index: 0 };

function levels({ one, below }) {
  const atom = one(
    { kind: "equal", bound: below(2) },
    { kind: "equal", bound: below(3) },
    { kind: "atMost", bound: below(2) },
    { kind: "residue", factor: 1, offset: below(2), modulus: 2, limit: 1 },
  );
  return one(atom, atom, not(atom));
}

function stepOf(random, features, size, names) {
  const { one, below } = random;
  const has = (feature, odds = 2) => features.includes(feature) && below(odds) === 0;
  const from = below(size);
  const isSilent = from < size - 1 && has("silent", 6);
  const on = isSilent ? null : one(...names.map((name) => ({ name, arity: 1 })), { arity: 1 }, {});
  const picks = Number(has("pick", 3));
  const values = [...(picks ? [parameter(0)] : []), ...(on?.arity ? [parameter(picks)] : [])];
  const shift = (constant) => ({ counter: 0, sum: [[0, 1]], constant });
  const comparing = values.flatMap((left) => [
    ...(has("cell") ? [{ kind: "cell", cell: 0, of: left, levels: levels(random) }] : []),
    ...(has("register")
      ? [one((test) => test, not)({ kind: "equal", left, right: REGISTER })]
      : []),
    ...(has("literal", 4)
      ? [one((test) => test, not)({ kind: "equal", left, right: { kind: "literal", value: 1 } })]
      : []),
  ]);
  const jumps = [-2, -1, 0, 1, 2].filter(() => below(2));
  const stored = has("guess", 4) ? { kind: "any" } : has("register") && one(...values);
  return {
    from,
    to: isSilent ? from + 1 : below(size),
    on,
    picks,
    guard: and(
      ...comparing,
      ...(has("counter", 5) ? [{ kind: "counters", sum: [[0, 1]], bound: 1 + below(2) }] : []),
      ...(has("jump") ? [{ kind: "jump", index: 0, jumps }] : []),
    ),
    updates: stored ? [{ register: 0, value: stored }] : [],
    cellUpdates: values
      .filter(() => has("cell"))
      .map((of) => ({
        cell: 0,
        of,
        ...one({ operator: "+=", amount: 1 }, { operator: ":=", amount: below(3) }),
      })),
    counterUpdates: has("counter") ? [shift(one(1, -1))] : [],
    ...(features.includes("emit") && { emit: one("s", "t") }),
  };
}

/** An automaton with some of: cell, all, register, guess, literal, pick, counter, silent, jump, emit. */
export function automatonOf(random, features, names = ["a", "b"]) {
  const { one, below, many } = random;
  const size = 1 + below(3);
  const ending = one(
    TRUE,
    ...(features.includes("all")
      ? many(2, () =>
          one(
            (test) => test,
            (test) => test,
            not,
          )({
            kind: "all",
            condition: {
              kind: "cell",
              cell: 0,
              levels: or({ kind: "equal", bound: 0 }, levels(random)),
            },
          }),
        )
      : []),
    ...(features.includes("counter") ? [not({ kind: "counters", sum: [[0, 1]], bound: 1 })] : []),
  );
  return {
    locations: many(size, (at) => `q${at}`),
    registers: features.includes("register") ? ["r"] : [],
    variables: [],
    cells: features.includes("cell") ? [{ name: "c" }] : [],
    counters: features.includes("counter") ? [{ name: "n", initial: below(2) }] : [],
    starts: [{ to: 0, guard: TRUE, updates: [] }],
    transitions: many(size + 1 + below(2 * size + 1), () => stepOf(random, features, size, names)),
    accepting: and(
      or(...many(1 + below(2), () => ({ kind: "at", location: below(size) }))),
      ending,
    ),
  };
}

/** Each step on a value is split by one test, so that no two are enabled together. */
export function deterministicOf(random, features) {
  const { below } = random;
  const automaton = automatonOf(random, features);
  const size = automaton.locations.length;
  const transitions = automaton.locations.flatMap((_, from) =>
    ["a", "b"].flatMap((name) => {
      const steps = [0, 1].map(() => {
        for (;;) {
          const step = stepOf(random, features, size, [name]);
          if (step.on.name) return { ...step, from };
        }
      });
      const [first, second] = steps;
      const canSplit = !JSON.stringify(first.guard).includes("counters");
      return canSplit && below(4) ? [first, { ...second, guard: not(first.guard) }] : [first];
    }),
  );
  return { ...automaton, transitions };
}

export function twoWayOf(random) {
  const { one, below } = random;
  const automaton = automatonOf(random, ["cell", "all"]);
  const size = automaton.locations.length;
  const turn = (on, move) => ({
    from: below(size),
    to: below(size),
    on,
    guard: TRUE,
    updates: [],
    move,
  });
  const steps = automaton.transitions.map((step) => ({
    ...step,
    move: one(undefined, undefined, -1, 0),
  }));
  return {
    ...automaton,
    mode: "twoway",
    transitions: [...steps, turn("end", -1), turn("begin", undefined)],
  };
}

export function alternatingOf(random) {
  const automaton = automatonOf(random, ["cell"]);
  const thread = () => ({ kind: "thread", location: random.below(automaton.locations.length) });
  const target = () => random.one(thread(), and(thread(), thread()), or(thread(), thread()), TRUE);
  return {
    ...automaton,
    mode: "alternating",
    transitions: automaton.transitions.map((step) => ({ ...step, target: target() })),
  };
}

export function groupedOf(random, names = ["a", "b"]) {
  const { one, below } = random;
  const automaton = automatonOf(random, []);
  const test = () =>
    one((atom) => atom, not)({ kind: "count", name: one(...names), bound: 1 + below(2) });
  return {
    ...automaton,
    mode: "grouped",
    transitions: automaton.transitions.map((step) => ({
      ...step,
      on: {},
      guard: one(test(), and(test(), test())),
    })),
  };
}

export const perValueOf = (random, names) => ({
  kind: "perValue",
  language: wordsOf(automatonOf(random, [], names)),
});

export const pipeOf = (random, features, language) => ({
  kind: "pipe",
  transducer: automatonOf(random, ["emit", ...features]),
  language,
});

export const dataAutomatonOf = (random) => pipeOf(random, [], perValueOf(random, ["s", "t"]));

function relationOf(atom, left, right) {
  const [name, index] = [atom.replace(/2$/, ""), Number(atom.endsWith("2"))];
  if (name !== "~" && name !== "less") return { kind: "relation", name, left, right, index };
  const [a, b] = ["a", "b"].map((variable) => ({ kind: "variable", name: variable }));
  const body = { kind: "compare", comparator: name === "~" ? "==" : "<", left: a, right: b };
  return {
    kind: "test",
    predicate: { parameters: ["a", "b"], body },
    values: [left, right].map((position) => ({ position, index })),
  };
}

/** A two-variable sentence. Its atoms are among `<`, `next`, `~`, `nextSame`, `less`, `nextValue`, with a 2 for second values. */
export function sentenceOf(random, atoms, { sets = false } = {}) {
  const { one, below, many } = random;
  const signed = (formula) => one(formula, not(formula));
  const some = (variable, body) => ({ kind: "exists", sort: "position", variable, body });
  const relation = (x, y) => relationOf(one(...atoms, ...atoms, "=="), ...one([x, y], [y, x]));
  const join = (left, right) =>
    one(and(left, right), and(left, right), or(left, right), { kind: "iff", left, right });
  const unary = (x, depth) => {
    const plain =
      sets && below(3) === 0
        ? { kind: "member", position: x, set: "X" }
        : { kind: "label", name: one("a", "b"), position: x };
    if (depth === 0 || below(4) === 0) return signed(plain);
    const y = x === "x" ? "y" : "x";
    const link = one(
      relation(x, y),
      join(signed(relation(x, y)), signed(relation(x, y))),
      and(...many(3, () => signed(relation(x, y)))),
    );
    const target = below(4) === 0 ? join(unary(x, 0), unary(y, depth - 1)) : unary(y, depth - 1);
    return signed(some(y, and(link, target)));
  };
  const rule = () => not(some("x", and(unary("x", below(2)), unary("x", 1 + below(2)))));
  const body = and(
    ...many(1 + below(3), rule),
    ...many(below(3), () => some("x", and(unary("x", 1), unary("x", 2)))),
  );
  return {
    kind: "formula",
    formula: sets ? { kind: "exists", sort: "set", variable: "X", body } : body,
  };
}

/** A word with values from 1 to 3. */
export const wordOf = ({ one, below, many }, alphabet, longest) =>
  many(below(longest + 1), () => {
    const { name, arity } = one(...alphabet);
    return { name, values: many(arity, () => 1 + below(3)) };
  });
