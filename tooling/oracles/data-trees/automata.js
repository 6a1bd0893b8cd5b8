import fc from "fast-check";

const location = fc.nat(2);
const event = fc.constantFrom("a", "b", "c", "_");

// An alternating automaton is a list of { from, event, guard, target }. Without an event the step is
// silent. A target is a list of alternatives, each a list of { step, stores, to }.

export function alternatingAutomata({ isForward = true } = {}) {
  const steps = [
    "<down>",
    "[down]",
    "<right>",
    "[right]",
    ...(isForward ? [] : ["<up>", "[left]"]),
  ];
  const to = fc.oneof({ weight: 4, arbitrary: location }, { weight: 1, arbitrary: fc.boolean() });
  const target = (thread) =>
    fc.array(fc.array(thread, { maxLength: 3 }), { minLength: 1, maxLength: 2 });
  const reading = fc.record({
    from: location,
    event,
    guard: fc.constantFrom("", "", "d == r", "d != r"),
    target: target(fc.record({ step: fc.constantFrom(...steps), stores: fc.boolean(), to })),
  });
  const silent = fc.record({ from: location, target: target(fc.record({ to: location })) });
  return fc.record({
    final: fc.subarray([0, 1, 2]),
    transitions: fc.array(
      fc.oneof({ weight: 6, arbitrary: reading }, { weight: 1, arbitrary: silent }),
      {
        minLength: 3,
        maxLength: 7,
      },
    ),
  });
}

const isGuarded = ({ event, guard }) => !!guard && event !== "c";
const placeText = (to) => (typeof to === "number" ? `q${to}` : `${to}`);

export function alternatingText(name, { final, transitions }) {
  const threadText = ({ step = "", stores, to }) =>
    `${step} ${stores && typeof to === "number" ? `store(q${to})` : placeText(to)}`;
  const lines = transitions.map((one) => {
    const target = one.target.map((all) => all.map(threadText).join(" & ") || "true").join(" | ");
    const clauses = isGuarded(one)
      ? `on ${one.event}(d) if ${one.guard}`
      : one.event && `on ${one.event}`;
    return `q${one.from} -> ${target} ${clauses ?? ""}`;
  });
  const head = ["registers r", "initial q0", `final ${final.map(placeText).join(", ")}`];
  return `alternating automaton ${name} { ${[...head, "unused -> <down> unused on a", ...lines].join("; ")} }`;
}

/** The Büchi condition as nested fixed points. A round of the outer one passes a final location and a step. */
export function alternatingAccepts({ final, transitions }, tree) {
  const values = [...new Set([undefined, ...tree.map(({ value }) => value)])];
  const states = tree.flatMap((_, node) =>
    [0, 1, 2].flatMap((at) =>
      values.flatMap((held) => [false, true].map((saw) => [node, at, held, saw])),
    ),
  );
  const succeeds = ([node, at, held, saw], outer, inner) => {
    const { label, value } = tree[node];
    const wasFinal = saw || final.includes(at);
    const goesOn = ({ step, stores, to }) => {
      if (step === undefined) return inner.has(`${[node, to, held, wasFinal]}`);
      const next = tree[node][step.slice(1, -1)];
      if (next === undefined || typeof to === "boolean")
        return next === undefined ? step[0] === "[" : to;
      return (wasFinal ? outer : inner).has(`${[next, to, stores ? value : held, false]}`);
    };
    return transitions.some(
      (one) =>
        one.from === at &&
        [undefined, "_", label].includes(one.event) &&
        (!isGuarded(one) ||
          (value !== undefined && (value === held) === (one.guard === "d == r"))) &&
        one.target.some((all) => all.every(goesOn)),
    );
  };
  for (let outer = new Set(states.map(String)); ;) {
    const inner = new Set();
    for (let before = -1; before < inner.size;) {
      before = inner.size;
      for (const state of states.toReversed())
        if (succeeds(state, outer, inner)) inner.add(`${state}`);
    }
    if (inner.size === outer.size) return inner.has(`${[0, 0, undefined, false]}`);
    outer = inner;
  }
}

/** What each action and guard does to the counters n and m, with no gain. */
const ACTIONS = {
  "": (n, m) => [[n, m]],
  "do n += 1": (n, m) => [[n + 1, m]],
  "do m += 2": (n, m) => [[n, m + 2]],
  "do n -= 1": (n, m) => (n > 0 ? [[n - 1, m]] : []),
  "do m -= 1, n += 1": (n, m) => (m > 0 ? [[n + 1, m - 1]] : []),
  "do n := n + m, m := 1": (n, m) => [[n + m, 1]],
  "do move n to {n, m}": (n, m) =>
    Array.from({ length: n + 1 }, (_, moved) => [n - moved, m + moved]),
  "do move m to {n}": (n, m) => [[n + m, 0]],
};
const GUARDS = {
  "": () => true,
  "if n == 0": (n) => n === 0,
  "if m == 0": (_, m) => m === 0,
  "if n + m <= 1": (n, m) => n + m <= 1,
  "if n >= 2": (n) => n >= 2,
};

/** Silent steps lead to higher locations, so they have no cycle. */
export const gainyAutomata = fc.array(
  fc.record({
    from: location,
    event,
    guard: fc.constantFrom(...Object.keys(GUARDS)),
    action: fc.constantFrom(...Object.keys(ACTIONS)),
    silently: fc.nat(8),
    sides: fc.tuple(
      ...["down", "right"].map((side) =>
        fc.option(
          fc.tuple(
            fc.constantFrom(`<${side}>`, `<${side}>`, `[${side}]`),
            fc.oneof(location, location, fc.boolean()),
          ),
          { freq: 3 },
        ),
      ),
    ),
  }),
  { minLength: 3, maxLength: 7 },
);

const isSilent = ({ from, silently }) => from < silently && silently <= 2;

export function gainyText(name, transitions) {
  const lines = transitions.map((one) => {
    const sides = one.sides.filter(Boolean).map(([step, to]) => `${step} ${placeText(to)}`);
    const target = isSilent(one)
      ? `q${one.silently}`
      : `${sides.join(" & ") || "true"} on ${one.event}`;
    return `q${one.from} -> ${target} ${one.guard} ${one.action}`;
  });
  const head = ["gainy counters n = 1, m", "initial q0", "unused -> <down> unused on a"];
  return `automaton ${name} { ${[...head, ...lines].join("; ")} }`;
}

/** Before each step, either counter may gain up to two. No step needs more. */
export function gainyAccepts(transitions, tree) {
  const known = new Map();
  const gains = [0, 1, 2].flatMap((one) => [0, 1].map((other) => [one, other]));
  const attempt = (node, at, n, m) =>
    transitions.some((one) => {
      if (one.from !== at || !(isSilent(one) || ["_", tree[node].label].includes(one.event)))
        return false;
      const goesOn = (counts) => {
        if (isSilent(one)) return succeeds(node, one.silently, ...counts);
        return one.sides.filter(Boolean).every(([step, to]) => {
          const next = tree[node][step.slice(1, -1)];
          if (next === undefined) return step[0] === "[";
          return typeof to === "boolean" ? to : succeeds(next, to, ...counts);
        });
      };
      return gains.some(
        ([more, other]) =>
          GUARDS[one.guard](n + more, m + other) &&
          ACTIONS[one.action](n + more, m + other).some(goesOn),
      );
    });
  const succeeds = (...state) => {
    if (!known.has(`${state}`)) known.set(`${state}`, attempt(...state));
    return known.get(`${state}`);
  };
  return succeeds(0, 0, 1, 0);
}
