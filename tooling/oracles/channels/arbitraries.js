import fc from "fast-check";

const LOCATIONS = ["p", "q", "r", "s"];
const X = { variable: 0 };
const FIELD = { variable: 1 };
const equals = (left, right) => ({ kind: "variables", test: { operator: "==", left, right } });

const location = fc.nat(LOCATIONS.length - 1);
const event = fc.constantFrom(undefined, "e", "f");
const finals = fc.subarray([0, 1, 2, 3], { minLength: 1 });

function actions(channels) {
  const channel = fc.nat(channels - 1);
  const send = fc.oneof(
    fc.record({ channel, name: fc.constant("a"), values: fc.constant([]) }),
    fc.record({ channel, name: fc.constant("m"), values: fc.constantFrom([X], [1]) }),
  );
  const sends = fc.array(send, { minLength: 1, maxLength: 2 });
  const plain = fc.record({ channel, name: fc.constantFrom("a", "m", undefined) });
  const receives = fc.array(plain, { minLength: 1, maxLength: 2 });
  const binding = channel.map((at) => [{ channel: at, name: "m", fields: ["v"] }]);
  const assign = (value) => fc.constant([{ variable: 0, value }]);
  return fc.oneof(
    fc.record({ sends }),
    fc.record({ sends, updates: assign({ operator: "-", left: 1, right: X }) }),
    fc.record({ receives }),
    fc.record({ receives, sends }),
    fc.record({ receives: binding, guard: fc.constant(equals(FIELD, X)) }),
    fc.record({ receives: binding, updates: assign(FIELD) }),
  );
}

/** Each process has a path through its locations, since random edges rarely lead anywhere. */
function transitionsOf(process, action) {
  const edge = (from, to) =>
    fc
      .tuple(fc.record({ from, to, event }), action)
      .map(([ends, rest]) => ({ process, ...ends, ...rest }));
  const path = fc.tuple(...[0, 1, 2].map((at) => edge(fc.constant(at), fc.constant(at + 1))));
  return fc
    .tuple(path, fc.array(edge(location, location), { maxLength: 3 }))
    .map((all) => all.flat());
}

/** @param lossy An arbitrary that says of each channel whether it is lossy. */
export function systems(lossy, { most = 2 } = {}) {
  const count = fc.integer({ min: 1, max: most });
  return fc.tuple(count, count).chain(([processes, channels]) => {
    const each = (length, make) => fc.tuple(...Array.from({ length }, (_, at) => make(at)));
    return fc.record({
      processes: each(processes, (at) =>
        finals.map((final) => ({ name: `t${at}`, locations: LOCATIONS, initial: [0], final })),
      ),
      channels: each(channels, (at) => lossy.map((is) => ({ name: `c${at}`, lossy: is }))),
      variables: fc.constant([{ name: "x", type: "integer", low: 0, high: 1, initial: 0 }]),
      transitions: each(processes, (at) => transitionsOf(at, actions(channels))).map((all) =>
        all.flat(),
      ),
      acceptsLeftovers: fc.boolean(),
    });
  });
}

export const finiteAutomata = fc
  .tuple(
    fc.array(fc.record({ from: location, to: location, event }), { minLength: 6, maxLength: 14 }),
    finals,
  )
  .map(([edges, final]) => ({
    processes: [{ name: "a", locations: LOCATIONS, initial: [0, 1], final }],
    channels: [],
    variables: [],
    transitions: edges.map((edge) => ({ process: 0, ...edge })),
  }));

const conditions = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat(1)).map(([at, x]) => ({
  kind: "and",
  operands: [{ kind: "at", process: 0, location: at }, equals(X, x)],
}));

/** Claims that a witness refutes. */
export function claimsAbout(system) {
  return fc.oneof(
    fc.record({ kind: fc.constant("never"), system, condition: conditions }),
    fc.record({ kind: fc.constant("included"), smaller: system, larger: finiteAutomata }),
    fc.record({ kind: fc.constant("terminating"), system }),
  );
}
