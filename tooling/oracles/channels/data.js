// One process with the registers x and y and two lossy queues, run on four concrete values.
import fc from "fast-check";

const VALUES = ["root", "u", "v", "w"];
const LOCATIONS = 6;

const [X, Y] = [0, 1].map((index) => ({ kind: "register", index }));
const GOT = { kind: "parameter", index: 0 };
const ROOT = { kind: "literal", value: "root" };
const equal = (left, right) => ({ kind: "equal", left, right });
const differ = (left, right) => ({ kind: "not", operand: equal(left, right) });
const and = (...operands) => ({ kind: "and", operands });
const either = fc.constantFrom(0, 1);

function operations({ compares, draws }) {
  const tests = (...lists) => fc.constantFrom(and(), ...(compares ? lists : []));
  const next = (index) => ({ kind: "next", index });
  const use = fc.record({
    channel: fc.constantFrom(0, 0, 1),
    name: fc.constantFrom("a", "a", "b"),
  });
  const pick = either.chain((register) =>
    fc.record({
      updates: fc.constantFrom(...draws).map((kind) => [{ register, value: { kind } }]),
      test: tests(
        differ(next(register), X),
        and(differ(next(register), X), differ(next(register), Y)),
      ),
    }),
  );
  const copy = fc.record({
    updates: fc.constantFrom(
      [{ register: 0, value: Y }],
      [{ register: 1, value: X }],
      [{ register: 1, value: ROOT }],
      [{ register: 1, value: { kind: "empty" } }],
      [
        { register: 0, value: Y },
        { register: 1, value: X },
      ],
    ),
    test: tests(equal(X, Y), differ(X, Y)),
  });
  const write = fc.record({ use, term: fc.constantFrom(X, X, Y) });
  const send = fc.record({ sends: fc.array(write, { minLength: 1, maxLength: 2 }) });
  const receive = fc.record({
    read: use,
    test: tests(equal(GOT, X), equal(GOT, Y), differ(GOT, X), and(differ(GOT, X), differ(GOT, Y))),
    updates: fc.constantFrom([], [{ register: 1, value: GOT }], [{ register: 0, value: GOT }]),
    sends: fc.constantFrom([], [], [], [{ use: { channel: 1, name: "a" }, term: GOT }]),
  });
  return {
    early: fc.oneof(pick, copy, send, send),
    late: fc.oneof(receive, receive, receive, pick, send),
  };
}

/** A claim whose system first sends, with loops, and then mostly receives. */
export function dataClaims({ compares = true, draws = ["any"] } = {}) {
  const { early, late } = operations({ compares, draws });
  const edge = (operation, from, to) => fc.record({ operation, from, to });
  const chain = [0, 1, 2, 3, 4].map((at) =>
    edge(at < 2 ? early : late, fc.constant(at), fc.constant(at + 1)),
  );
  const loops = fc.array(edge(early, fc.nat(2), fc.nat(2)), { minLength: 2, maxLength: 4 });
  const returns = fc.array(edge(late, fc.integer({ min: 2, max: 5 }), fc.nat(5)), { maxLength: 2 });
  const relation = fc.constantFrom(and(), equal(X, Y), differ(X, Y), equal(X, ROOT));
  const parts = fc.tuple(
    fc.tuple(...chain),
    loops,
    returns,
    fc.integer({ min: 3, max: 5 }),
    relation,
  );
  return parts.map(([first, second, third, location, test]) => {
    const edges = [...first, ...second, ...third];
    const transitions = edges.map(({ from, to, operation: { read, sends = [] } }) => ({
      process: 0,
      from,
      to,
      receives: read ? [read] : [],
      sends: sends.map(({ use }) => ({ ...use, values: [] })),
    }));
    const steps = edges.map(({ operation: { read, sends = [], test = and(), updates = [] } }) => ({
      taken: read ? [1] : [],
      arity: 0,
      test,
      updates,
      given: sends.map(({ term }) => [term]),
    }));
    const locations = Array.from({ length: LOCATIONS }, (_, at) => `${at}`);
    const plain = {
      processes: [{ name: "p", locations, initial: [0], final: [] }],
      channels: ["c", "d"].map((name) => ({ name, lossy: true })),
      variables: [],
      transitions,
    };
    const start = {
      test: and(),
      updates: [0, 1].map((register) => ({ register, value: { kind: "any" } })),
    };
    const system = { plain, registers: ["x", "y"], start, steps };
    return { kind: "never", system, condition: and({ kind: "at", process: 0, location }, test) };
  });
}

function holds(test, valueOf, location) {
  if (test.kind === "and") return test.operands.every((part) => holds(part, valueOf, location));
  if (test.kind === "not") return !holds(test.operand, valueOf, location);
  if (test.kind === "at") return test.location === location;
  return valueOf(test.left) !== null && valueOf(test.left) === valueOf(test.right);
}

function* successors({ plain, steps }, { location, held, queues, phase, seen }, capacity) {
  for (const [index, { from, to, receives, sends }] of plain.transitions.entries()) {
    if (from !== location) continue;
    const { test, updates, given } = steps[index];
    const [read] = receives;
    const [name, got] = read ? (queues[read.channel][0] ?? []) : [];
    if (name !== read?.name) continue;
    const guess = updates.find(
      ({ value }) => value.kind === "any" || value.kind === "fresh",
    )?.value;
    for (const chosen of guess ? VALUES : [null]) {
      if (guess?.kind === "fresh" && seen.includes(chosen)) continue;
      const after = [...held];
      const valueOf = ({ kind, index: at, value }) =>
        ({
          register: held[at],
          next: after[at],
          parameter: got,
          literal: value,
          any: chosen,
          fresh: chosen,
          empty: null,
        })[kind];
      for (const { register, value } of updates) after[register] = valueOf(value);
      if (!holds(test, valueOf)) continue;
      let contents = [read ? queues.with(read.channel, queues[read.channel].slice(1)) : queues];
      sends.forEach(({ channel, name: sent }, at) => {
        const roomy = contents.filter((all) => all[channel].length < capacity);
        contents = [
          ...contents,
          ...roomy.map((all) =>
            all.with(channel, [...all[channel], [sent, valueOf(given[at][0])]]),
          ),
        ];
      });
      const reading = read && phase % 2 === 1 ? phase + 1 : phase;
      const next = sends.length > 0 && reading % 2 === 0 ? reading + 1 : reading;
      const known = seen && VALUES.filter((one) => one === chosen || seen.includes(one));
      for (const all of contents)
        yield { location: to, held: after, queues: all, phase: next, seen: known };
    }
  }
}

/** Whether a run on four values, with short queues, meets the condition within so many phases. */
export function reachesWithData({ system, condition }, phases, capacity) {
  const text = JSON.stringify(system);
  const found = new Map();
  const add = (state) => {
    const key = JSON.stringify({ ...state, phase: phases === Infinity ? 0 : state.phase });
    if (state.phase <= phases && !found.has(key)) found.set(key, state);
  };
  for (const x of VALUES.slice(0, 2)) {
    for (const y of VALUES.slice(0, 3)) {
      const seen = text.includes("fresh")
        ? [x, y, ...(text.includes("root") ? ["root"] : [])]
        : undefined;
      add({ location: 0, held: [x, y], queues: [[], []], phase: 0, seen });
    }
  }
  for (const state of found.values()) {
    if (holds(condition, ({ index, value }) => value ?? state.held[index], state.location))
      return true;
    for (const next of successors(system, state, capacity)) add(next);
    if (found.size > 20_000) return undefined;
  }
  return false;
}
