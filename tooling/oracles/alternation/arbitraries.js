import fc from "fast-check";

export const eventType = (name, ...parameters) => ({ name, parameters });
export const MIXED = [eventType("a", "p"), eventType("b")];
export const VALUED = [eventType("a", "p"), eventType("b", "p")];

const TRUE = { kind: "and", operands: [] };
const FALSE = { kind: "or", operands: [] };
const VALUE = { kind: "parameter", index: 0 };
const indices = (length) => Array.from({ length }, (_, at) => at);
const names = (prefix, count) => indices(count).map((at) => `${prefix}${at}`);
const register = (index) => ({ kind: "register", index });
const thread = (location) => ({ kind: "thread", location });
const equal = (left, right) => ({ kind: "equal", left, right });
const not = (operand) => ({ kind: "not", operand });
const guess = (index) => ({ register: index, value: { kind: "any" } });

/** Builds by fair dice. Shrunk or biased automata are nearly all empty, and would test little. */
const diced = (build) =>
  fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 31 - 2 }))).map((seed) => {
    const below = (bound) => (seed = (seed * 48271) % (2 ** 31 - 1)) % bound;
    return build((...items) => items[below(items.length)], below);
  });

function targetOf(pick, atom, joins = ["and", "and", "or"]) {
  const join = (...operands) => ({ kind: pick(...joins), operands });
  return pick(
    atom,
    atom,
    () => join(atom(), atom()),
    () => join(atom(), atom()),
    () => join(atom(), join(atom(), atom())),
    () => pick(TRUE, TRUE, FALSE, atom()),
  )();
}

/** Each feature is off unless it is named. With `safety`, all locations are final. */
export function alternatingAutomata({ events = MIXED, registers = 1, size = 3, ...has } = {}) {
  return diced((pick, below) => {
    const step = (from, event) => {
      const reads = events[event]?.parameters.length > 0;
      const own = () => register(below(registers));
      const other = () => (has.literals && below(3) === 0 ? { kind: "literal", value: 0 } : own());
      const guesses = has.guesses && below(event === null ? 2 : 8) === 0;
      const index = below(registers);
      const left = guesses ? { kind: "next", index } : reads ? VALUE : own();
      const right = other();
      const test = has.order
        ? pick(
            equal(left, right),
            { kind: "less", left, right },
            { kind: "less", left: right, right: left },
          )
        : equal(left, right);
      const assigns = below(registers > 1 ? 3 : 8) === 0;
      const value = pick(other(), ...(reads ? [VALUE, VALUE] : [{ kind: "empty" }]));
      const atom = () => ({ ...thread(below(size)), stores: event !== null && below(2) === 0 });
      return {
        from,
        event,
        guard:
          reads || guesses ? pick(TRUE, test, not(test), not(test)) : pick(TRUE, TRUE, TRUE, test),
        updates: guesses ? [guess(index)] : assigns ? [{ register: index, value }] : [],
        isUniversal: Boolean(guesses) && pick(true, false),
        target: targetOf(pick, atom),
      };
    };
    const transitions = indices(size).flatMap((from) => [
      ...events.flatMap((_, event) => indices(pick(0, 1, 1, 1, 1, 2)).map(() => step(from, event))),
      ...(has.silent && below(2) === 0 ? [step(from, null)] : []),
    ]);
    return {
      events,
      locations: names("q", size),
      registers: names("x", registers),
      initial: thread(0),
      transitions,
      final: indices(size).filter((at) => has.safety || below(at === 0 ? 5 : 2) === 0),
    };
  });
}

/** One register, which has to hold each value that is read. */
export const neighbourAutomata = (events = MIXED) =>
  diced((pick, below) => {
    const target = () => targetOf(pick, () => thread(below(4)));
    const guessing = (from) => ({
      from,
      event: null,
      guard: TRUE,
      updates: [guess(0)],
      isUniversal: below(4) === 0,
      target: target(),
    });
    const transitions = indices(4).flatMap((from) => [
      ...(from === 0 || below(2) === 0 ? [guessing(from)] : []),
      ...events.flatMap(({ parameters }, event) =>
        below(4) === 0
          ? []
          : {
              from,
              event,
              guard: parameters.length > 0 ? equal(VALUE, register(0)) : TRUE,
              updates: [],
              target: target(),
            },
      ),
    ]);
    const final = [1, 2, 3].filter(() => below(2) === 0);
    return {
      events,
      locations: names("q", 4),
      registers: ["x"],
      initial: thread(0),
      transitions,
      final,
    };
  });

/** It starts with `every` on each register, and then only compares values with them. */
export const splitAutomata = ({ events = MIXED, registers = 1, isDeterministic = false } = {}) =>
  diced((pick, below) => {
    const inner = () => thread(registers + below(3));
    const splits = indices(registers).map((from) => ({
      from,
      event: null,
      guard: TRUE,
      updates: [guess(from)],
      isUniversal: true,
      target: thread(from + 1),
    }));
    const steps = indices(3).flatMap((at) =>
      events.flatMap(({ parameters }, event) => {
        const from = registers + at;
        const own = equal(VALUE, register(below(registers)));
        const target = (guard) =>
          guard !== own && below(2) === 0
            ? thread(from)
            : isDeterministic
              ? inner()
              : pick(inner(), inner(), { kind: "or", operands: [inner(), inner()] });
        return (parameters.length > 0 ? [own, not(own)] : [TRUE]).flatMap((guard) =>
          below(8) === 0 ? [] : { from, event, guard, updates: [], target: target(guard) },
        );
      }),
    );
    return {
      events,
      locations: names("q", registers + 3),
      registers: names("x", registers),
      initial: thread(0),
      transitions: [...splits, ...steps],
      final: indices(3).flatMap((at) => (below(4) < (at === 0 ? 3 : 2) ? registers + at : [])),
    };
  });

/** Two counters. Unless it is `safety`, it has silent steps and a condition on its end. */
export const gainyAutomata = ({ events = MIXED, safety = false } = {}) =>
  diced((pick, below) => {
    const zero = (at) => ({ limits: [{ sum: [[at, 1]], most: 0 }] });
    const effect = (at) =>
      pick(
        { changes: [[at, 1]] },
        {
          changes: [
            [0, 1],
            [1, 1],
          ],
        },
        { needs: [[at, 1]], changes: [[at, -1]] },
        { needs: [[at, 2]] },
        { assignments: [{ counter: at, sum: pick([], [[1 - at, 1]]), constant: below(2) }] },
        { moves: [{ counter: at, targets: pick([1 - at], [0, 1]) }] },
      );
    const step = (from) => ({
      from,
      to: below(3),
      event: pick(0, 1, 0, 1, ...(safety ? [] : [null])),
      ...pick({}, zero(0), zero(1), {
        limits: [
          {
            sum: [
              [0, 1],
              [1, 1],
            ],
            most: 2,
          },
        ],
      }),
      ...effect(below(2)),
    });
    return {
      events,
      locations: names("q", 3),
      counters: names("n", 2).map((name) => ({ name, initial: pick(0, 0, 1) })),
      initial: [0],
      transitions: [0, 0, 1, 1, 2, 2].map(step),
      final: safety
        ? indices(3).map((location) => ({ location }))
        : [{ location: 1 + below(2), ...pick({}, zero(0), zero(1)) }],
    };
  });

/** The text of a future `ltl` formula with one register. With `safety` it has no `U` or `F`. */
export const freezeFormulas = ({ safety = false, order = false } = {}) =>
  diced((pick) => {
    const tests = [
      "data == x",
      "data != x",
      "a(x)",
      "!a(x)",
      ...(order ? ["data < x", "!(x < data)"] : []),
    ];
    const formula = (depth, isBound) => {
      if (depth === 0) return pick("a", "b", ...(isBound ? tests : []));
      const part = (binds = isBound) => `(${formula(depth - 1, binds)})`;
      const later = () => `${pick("X", "WX", "X G")} ${part(true)}`;
      return pick(
        () => `${pick("X", "WX", "G", ...(safety ? [] : ["F", "!"]))} ${part()}`,
        () => `${part()} ${pick("&", "|", "W", "R", ...(safety ? [] : ["U"]))} ${part()}`,
        () =>
          `${pick("freeze x.", "G freeze x.", "G forall x. a(x) ->", "exists x. a(x) &")} ${later()}`,
      )();
    };
    return formula(pick(2, 3), false);
  });

/** The text of a `pdl` formula, which is in the decidable fragment unless it is `wild`. */
export const pdlFormulas = ({ order = false, wild = false } = {}) =>
  diced((pick) => {
    const test = (depth) => `{${formula(depth)}}`;
    const path = (depth, steps, size = 2) => {
      if (size === 0) return pick(...steps, ...steps, "self", test(depth));
      const part = () => path(depth, steps, pick(0, size - 1));
      return pick(
        part,
        () => `(${part()})${pick("*", "+")}`,
        () => `(${part()} ${pick(".", ".", "|", ...(wild ? ["&"] : []))} ${part()})`,
      )();
    };
    const back = (depth) => {
      const goal = formula(depth);
      return pick(
        "prev",
        "prev . prev",
        `prev . {${goal}}`,
        `prev . ({!(${goal})} . prev)* . {${goal}}`,
      );
    };
    const side = (depth) =>
      pick(
        () => "self",
        () => path(depth, ["next"]),
        () => (wild ? path(depth, pick(["prev"], ["prev", "next"])) : back(depth)),
      )();
    const comparator = () => pick("==", "!=", ...(order ? ["<", "<=", ">", ">="] : ["=="]));
    function formula(depth) {
      if (depth === 0) return pick("a", "b", "a", "b", "true");
      const inner = () => pick(0, depth - 1);
      const comparison = () =>
        `${pick("", "!")}(data(${side(inner())}) ${comparator()} data(${side(inner())}))`;
      return pick(
        comparison,
        comparison,
        () => `(${formula(depth - 1)} ${pick("&", "|")} ${formula(depth - 1)})`,
        () => `${pick("", "!")}<${path(inner(), ["next", "prev"])}> ${formula(depth - 1)}`,
        () => `[next*] ${formula(depth - 1)}`,
      )();
    }
    return `${pick("[next*]", "<next+>", "[next* . {a}]", "E")} ${formula(pick(1, 2))}`;
  });

/** The text of a first-order sentence with two variables. */
export const twoVariableSentences = diced((pick) => {
  const formula = (depth, bound) => {
    const [x, y] = [pick(...bound), pick(...bound)];
    const part = () => formula(depth - 1, bound);
    if (depth === 0)
      return pick(
        `a(${x})`,
        "x < y",
        "y < x",
        "next(x, y)",
        "x == y",
        "x ~ y",
        `data(${x}) < data(${y})`,
        "data(x) <= data(y)",
      );
    return pick(
      () => `!(${part()})`,
      () => `(${part()} ${pick("&", "|", "->")} ${part()})`,
      () => `(${part()} ${pick("&", "<->")} ${part()})`,
      () => `(${pick("forall", "exists")} ${x}. ${part()})`,
    )();
  };
  return `${pick("forall", "exists")} x. ${pick("forall", "exists")} y. ${formula(2, ["x", "y"])}`;
});
