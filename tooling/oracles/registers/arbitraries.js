import fc from "fast-check";

export const EVENTS = [
  { name: "a", parameters: ["p"] },
  { name: "b", parameters: [] },
  { name: "c", parameters: ["p", "q"] },
];

const TRUE = { kind: "and", operands: [] };
const below = (bound) => fc.nat(bound - 1);
const indices = (length) => Array.from({ length }, (_, index) => index);
const sometimes = (arbitrary, otherwise, odds = 2) =>
  fc.oneof({ arbitrary: fc.constant(otherwise), weight: odds }, { arbitrary, weight: 1 });
const literals = fc.constantFrom(0, 1).map((value) => ({ kind: "literal", value }));

function terms(features, arity, withNext) {
  const of = (kind, count) => indices(count).map((index) => fc.constant({ kind, index }));
  return fc.oneof(
    ...of("register", features.registers),
    ...of("parameter", arity),
    ...of("parameter", arity),
    ...(withNext ? of("next", features.registers) : []),
    ...(features.literals ? [literals] : []),
  );
}

export function guards(features, arity = 0, withNext = false) {
  const term = terms(features, arity, withNext);
  const kind = fc.constantFrom("equal", features.order ? "less" : "equal");
  const comparison = fc.record({ kind, left: term, right: term }, { noNullPrototype: true });
  const test = fc.constantFrom("==", "<").map((operator) => ({
    kind: "variables",
    test: { operator, left: { variable: 0 }, right: 1 },
  }));
  const atom = features.variables ? fc.oneof(comparison, comparison, test) : comparison;
  const negate = (operand) => ({ kind: "not", operand });
  const combine = (part) =>
    fc
      .tuple(fc.constantFrom("and", "or"), part, part)
      .map(([kind, ...operands]) => ({ kind, operands }));
  const literal = fc.oneof(atom, atom.map(negate));
  return fc.oneof(
    fc.constant(TRUE),
    literal,
    literal,
    combine(literal),
    combine(combine(literal)).map(negate),
  );
}

function updates(features, values) {
  const guesses = [
    ...(features.guesses ? ["any"] : []),
    ...(features.guesses && features.fresh ? ["fresh"] : []),
  ];
  const value = fc.oneof(
    { arbitrary: values, weight: 8 },
    ...[...guesses, ...guesses, "empty"].map((kind) => fc.constant({ kind })),
  );
  return fc
    .tuple(...indices(features.registers).map(() => sometimes(value, undefined, 1)))
    .map((list) => list.flatMap((value, register) => (value ? [{ register, value }] : [])));
}

function transitions(features, locations, events) {
  const choices = [...indices(events.length), 0, ...(features.silent ? [null] : [])];
  return fc.constantFrom(...choices).chain((event) => {
    const arity = events[event]?.parameters.length ?? 0;
    const change = fc
      .constantFrom("+", "-")
      .map((operator) => [{ variable: 0, value: { operator, left: { variable: 0 }, right: 1 } }]);
    return fc.record(
      {
        from: below(locations),
        to: below(locations),
        event: fc.constant(event),
        guard: guards(features, arity, features.guesses),
        updates: updates(features, terms(features, arity, false)),
        variableUpdates: features.variables ? sometimes(change, []) : fc.constant([]),
        freshParameters: features.fresh
          ? sometimes(fc.subarray(indices(arity)), [])
          : fc.constant([]),
      },
      { noNullPrototype: true },
    );
  });
}

/** Small random automata. Each feature is off unless it is named. */
export function automata({ events = EVENTS.slice(0, 2), locations = 3, ...wanted } = {}) {
  const features = { registers: 2, ...wanted };
  const firstValue = features.literals ? literals : fc.constant({ kind: "empty" });
  return fc
    .tuple(
      fc.array(transitions(features, locations, events), {
        minLength: 2,
        maxLength: 2 * locations + 1,
      }),
      fc.subarray(indices(locations), { minLength: 1 }),
      updates(features, firstValue),
      features.guesses ? sometimes(guards(features, 0, true), TRUE, 4) : fc.constant(TRUE),
    )
    .map(([transitions, final, updates, guard]) => ({
      events,
      locations: indices(locations).map((at) => `q${at}`),
      registers: indices(features.registers).map((at) => `x${at}`),
      variables: features.variables
        ? [{ name: "k", type: "integer", low: 0, high: 2, initial: 0 }]
        : [],
      starts: [{ to: 0, guard, updates }],
      transitions,
      final,
      constants: [],
    }));
}

/** Makes an automaton without guesses or silent steps deterministic: the first transition wins. */
export function firstMatch(automaton) {
  const transitions = automaton.transitions.map((step, at) => {
    const rivals = automaton.transitions
      .slice(0, at)
      .filter((t) => t.from === step.from && t.event === step.event);
    const operands = [step.guard, ...rivals.map(({ guard }) => ({ kind: "not", operand: guard }))];
    return { ...step, guard: { kind: "and", operands } };
  });
  return { ...automaton, transitions };
}

/** An automaton, and one that differs in at most one transition, so that verdicts are close calls. */
export function similarPairs(features) {
  return fc.tuple(automata(features), automata(features), fc.nat(6)).map(([one, donor, at]) => [
    one,
    {
      ...one,
      transitions: one.transitions.map((step, index) =>
        index === at ? donor.transitions[0] : step,
      ),
    },
  ]);
}

/** The feature sets that every procedure is tried on, with the longest word worth enumerating. */
export const FLAVOURS = {
  equality: { length: 4, features: { literals: true } },
  "several values": { length: 2, features: { events: EVENTS, registers: 3 } },
  order: { length: 3, features: { order: true, literals: true } },
  "variables and silent steps": { length: 4, features: { variables: true, silent: true } },
  guesses: { length: 3, features: { guesses: true, silent: true, literals: true } },
  "fresh inputs": { length: 4, features: { fresh: true, literals: true } },
  "several fresh inputs": { length: 2, features: { fresh: true, events: EVENTS, registers: 1 } },
  "fresh guesses": { length: 3, features: { guesses: true, fresh: true, silent: true } },
  everything: {
    length: 2,
    features: {
      guesses: true,
      fresh: true,
      silent: true,
      order: true,
      literals: true,
      variables: true,
    },
  },
};

const TAGS = [EVENTS[0], { name: "d", parameters: ["p"] }];

function freshRegisterAutomaton(registers, states, pick) {
  const value = { kind: "parameter", index: 0 };
  const holds = (index) => ({ kind: "equal", left: value, right: { kind: "register", index } });
  const available = indices(states).map((at) =>
    indices(registers).filter(() => at > 0 && pick(4) > 0),
  );
  available[1] = [pick(registers)];
  const transitions = indices(states).flatMap((from) =>
    indices(TAGS.length).flatMap((event) =>
      [...available[from], undefined].flatMap((read) => {
        const store = read ?? pick(registers);
        const targets = indices(states).filter((to) =>
          available[to].every(
            (register) => register === store || available[from].includes(register),
          ),
        );
        if (pick(5) === 0) return [];
        const to = targets[Math.max(pick(targets.length), pick(targets.length))];
        const global = read === undefined && pick(4) === 0;
        const isNew = available[from].map((register) => ({
          kind: "not",
          operand: holds(register),
        }));
        const updates = indices(registers).flatMap((register) => {
          if (!available[to].includes(register)) return [{ register, value: { kind: "empty" } }];
          return register === store ? [{ register, value }] : [];
        });
        const guard = read === undefined ? { kind: "and", operands: isNew } : holds(read);
        return [{ from, to, event, guard, updates, freshParameters: global ? [0] : [] }];
      }),
    ),
  );
  return {
    events: TAGS,
    locations: indices(states).map((at) => `q${at}`),
    registers: indices(registers).map((at) => `r${at}`),
    variables: [],
    starts: [{ to: 0, guard: TRUE, updates: [] }],
    transitions,
    final: indices(states).filter(() => pick(8) > 0),
    constants: [],
  };
}

/** Deterministic fresh-register automata that are equivalent up to renaming, or nearly so. */
export const freshRegisterPairs = fc
  .tuple(
    fc.integer({ min: 1, max: 3 }),
    fc.integer({ min: 2, max: 4 }),
    fc.noShrink(fc.noBias(fc.infiniteStream(fc.nat(839)))),
  )
  .map(([registers, states, dice]) => {
    const pick = (bound) => dice.next().value % bound;
    const left = freshRegisterAutomaton(registers, states, pick);
    const rename = (key, value) =>
      value?.kind === "register"
        ? { ...value, index: (value.index + 1) % registers }
        : key === "register"
          ? (value + 1) % registers
          : value;
    const right = JSON.parse(JSON.stringify(left), rename);
    const at = pick(right.transitions.length + 1);
    const step = right.transitions[at];
    if (step?.guard.kind === "and")
      step.freshParameters = step.freshParameters.length > 0 ? [] : [0];
    else if (pick(2) === 0) right.transitions.splice(at, 1);
    return [left, right];
  });
