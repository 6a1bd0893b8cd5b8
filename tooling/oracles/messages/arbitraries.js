import fc from "fast-check";

export const LABELS = ["a", "b"];

const channel = (name, writer, reader) =>
  fc.record({
    name: fc.constant(name),
    kind: fc.constantFrom("queue", "stack", "bag"),
    writer: fc.constant(writer),
    reader: fc.constant(reader),
    lossy: fc.boolean(),
    capacity: fc.integer({ min: 1, max: 2 }),
  });

/** Two processes, with a channel each way. */
export const channels = fc.tuple(channel("c", 0, 1), channel("d", 1, 0));

/** Systems on some channels. Without `loops`, every transition leads to a later location. */
export function systemsOn(structures, { loops = false, size = loops ? 2 : 4 } = {}) {
  const name = fc.constantFrom("m", "m", "m", "n");
  const transition = (process, from) =>
    fc
      .record({
        to: loops ? fc.nat(size - 1) : fc.constant(from + 1),
        event: fc.constantFrom(...LABELS, ...LABELS, undefined),
        use: fc.constantFrom("", "send", "send", "recv", "recv", "recv send"),
        read: name,
        written: name,
      })
      .map(({ to, event, use, read, written }) => ({
        process,
        from,
        to,
        event,
        receives: use.includes("recv") ? [{ channel: 1 - process, name: read }] : [],
        sends: use.includes("send") ? [{ channel: process, name: written, values: [] }] : [],
      }));
  const all = Array.from({ length: size }, (_, at) => at);
  const steps = [0, 1].flatMap((process) =>
    all
      .slice(0, loops ? size : -1)
      .map((from) => fc.array(transition(process, from), { minLength: 1, maxLength: 2 })),
  );
  const some = fc.oneof(fc.constant(all), fc.subarray(all));
  const process = (own) =>
    fc.record({
      name: fc.constant(own),
      locations: fc.constant(all.map(String)),
      initial: fc.constant([0]),
      final: some,
      recurring: fc.option(some, { nil: undefined, freq: 2 }),
    });
  return fc.record({
    processes: fc.tuple(process("p"), process("q")),
    structures: fc.constant(structures),
    variables: fc.constant([]),
    transitions: fc.tuple(...steps).map((lists) => lists.flat()),
  });
}

export const systems = (options) => channels.chain((both) => systemsOn(both, options));

const TRUE = { kind: "and", operands: [] };
const signed = (formula) =>
  fc.tuple(formula, fc.boolean()).map(([operand, is]) => (is ? operand : { kind: "not", operand }));

export function formulas(depth) {
  const add = (operand) =>
    fc.record({
      kind: fc.constant("add"),
      label: fc.constantFrom(...LABELS, undefined),
      matched: fc.constantFrom(undefined, undefined, true, false),
      operand,
    });
  if (depth === 0) return signed(add(fc.constant(TRUE)));
  const part = fc.oneof(formulas(depth - 1), formulas(depth - 1), formulas(0));
  const until = (left) => fc.record({ kind: fc.constant("until"), left, right: part });
  return signed(
    fc.oneof(
      add(part),
      until(fc.constant(TRUE)),
      until(fc.constant(TRUE)),
      until(part),
      fc.record({ kind: fc.constant("and"), operands: fc.tuple(part, part) }),
    ),
  );
}
