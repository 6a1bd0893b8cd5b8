import fc from "fast-check";

export const LABELS = ["a", "b"];

const structure = (kind, name, writer, reader = writer) => ({ kind, name, writer, reader });
const shape = (count, serial, ...structures) => ({
  processes: ["p", "q"].slice(0, count),
  structures,
  serial,
});

export const ONE_STACK = [
  shape(1, true, structure("stack", "s", 0)),
  shape(2, false, structure("stack", "s", 1)),
  shape(2, true, structure("stack", "s")),
];
export const STACKS = [
  shape(1, true, structure("stack", "s", 0), structure("stack", "t", 0)),
  shape(
    1,
    true,
    structure("stack", "s", 0),
    structure("stack", "t", 0),
    structure("stack", "u", 0),
  ),
  shape(2, true, structure("stack", "s", 0), structure("stack", "t", 1)),
  shape(2, true, structure("stack", "s"), structure("stack", "t", 1)),
  shape(2, false, structure("stack", "s", 0), structure("stack", "t", 0)),
  shape(2, false, structure("stack", "s", 0), structure("stack", "t", 1)),
];
export const BAGS = [
  shape(1, true, structure("bag", "s", 0)),
  shape(2, false, structure("bag", "s", 0, 1), structure("bag", "t", 1, 0)),
  shape(2, true, structure("bag", "s", 0, 1), structure("bag", "t")),
];
export const QUEUES = [
  shape(1, true, structure("queue", "s", 0)),
  shape(2, false, structure("queue", "s", 0, 1)),
  shape(2, false, structure("queue", "s", 0, 1), structure("queue", "t", 1, 0)),
  shape(2, false, structure("queue", "s", 0, 1), structure("stack", "t", 1)),
  shape(2, true, structure("queue", "s"), structure("bag", "t", 1, 0)),
];
export const SHAPES = [...ONE_STACK, ...STACKS, ...BAGS, ...QUEUES];

const label = fc.constantFrom(...LABELS);
const pick = fc.noBias(fc.nat(59));

/** Graphs in which every write is read. Writes come early and reads late, so that edges overlap. */
export function behaviours(on, most) {
  const wish = fc.record({ label, use: pick, process: pick, item: pick });
  const wishes = fc.array(wish, { minLength: 1, maxLength: most, size: "max" });
  return wishes.map((all) => {
    const events = [];
    const held = on.structures.map(() => []);
    all.forEach(({ label, use, process: anyone, item }, at) => {
      const [pending, left] = [held.flat().length, all.length - at];
      const full = held.flatMap((items, index) => (items.length > 0 ? [index] : []));
      const reads = pending === left || (pending > 0 && use % 6 === 0);
      const writes = !reads && pending + 2 <= left && use % 6 !== 1;
      const index = reads ? full[item % full.length] : item % held.length;
      const { kind, writer, reader } = on.structures[index];
      const owner = reads ? reader : writes ? writer : undefined;
      const event = { process: owner ?? anyone % on.processes.length, label };
      if (writes) {
        Object.assign(event, { structure: index, writes });
        held[index].push(at);
      }
      if (reads) {
        const taken = { stack: -1, queue: 0, bag: anyone % held[index].length }[kind];
        const [partner] = held[index].splice(taken, 1);
        Object.assign(event, { structure: index, partner });
        events[partner].partner = at;
      }
      events.push(event);
    });
    return events;
  });
}

const X = { variable: 0 };
const isX = (right) => ({ kind: "variables", test: { operator: "==", left: X, right } });

/** Puts an event into the process's last transition, if it may continue that, or into a new one. */
function addEvent(transitions, event, { message, continues, ignores, isSilent }) {
  const { process, label, structure: channel, writes } = event;
  let last = transitions.at(-1);
  const fits = last?.process === process && channel !== undefined && (writes || !last.sends.length);
  if (!continues || !fits) {
    const from = transitions.filter((one) => one.process === process).length;
    last = { process, from, to: from + 1, receives: [], sends: [] };
    transitions.push(Object.assign(last, { event: isSilent ? undefined : label }));
  }
  if (writes) last.sends.push({ channel, name: message, values: [] });
  else if (channel !== undefined)
    last.receives.push({ channel, name: ignores ? undefined : message });
}

/**
 * Random transitions rarely make an accepted run, so a system is built around one behaviour. Further
 * transitions copy its actions to other places, and lead only forward unless `hasLoops`.
 */
export function systemsAround(on, events, { hasLoops = false, isPlain = false } = {}) {
  const rarely = pick.map((value) => !isPlain && value % 5 === 0);
  const wish = fc.record({
    message: fc.constantFrom("m", "n"),
    continues: rarely,
    ignores: rarely,
    isSilent: rarely,
  });
  const copy = fc.record({ source: pick, from: pick, to: pick, label, use: pick });
  return fc
    .record({
      wishes: fc.array(wish, { minLength: events.length, maxLength: events.length }),
      copies: fc.array(copy, { minLength: hasLoops ? 2 : 0, maxLength: 4 }),
      turns: rarely.map((rare) => !rare),
      startsTwice: rarely,
    })
    .map(({ wishes, copies, turns, startsTwice }) => {
      const path = [];
      events.forEach((event, at) => {
        const { message } = wishes[Math.min(at, event.partner ?? at)];
        addEvent(path, event, { ...wishes[at], message });
      });
      const lengths = on.processes.map((_, at) => path.filter((one) => one.process === at).length);
      const others = copies.map(({ source, label, use, ...ends }) => {
        const original = path[source % path.length];
        const length = lengths[original.process];
        const from = ends.from % (length + Number(hasLoops));
        const to = hasLoops ? ends.to % (from + 1) : from + 1 + (ends.to % (length - from));
        const flip = [{ variable: 0, value: { operator: "-", left: 1, right: X } }];
        const extra = on.serial ? [{ updates: flip }, { guard: isX(1) }][use % 4] : {};
        return { ...original, from, to, event: label, ...extra };
      });
      // Each process waits for its turn, which keeps the behaviour's many contexts.
      if (on.serial && turns) {
        path.forEach((one, at) => {
          const value = (path[at + 1] ?? one).process;
          if (at > 0) one.guard = isX(one.process);
          one.updates = [{ variable: 0, value }];
        });
      }
      return {
        processes: on.processes.map((name, at) => ({
          name,
          locations: Array.from({ length: lengths[at] + 1 }, (_, location) => `${location}`),
          initial: startsTwice && lengths[at] > 0 ? [0, 1] : [0],
          final: [lengths[at]],
        })),
        structures: on.structures,
        variables: on.serial ? [{ name: "x", type: "integer", low: 0, high: 1, initial: 0 }] : [],
        transitions: [...path, ...others],
      };
    });
}

export const systemsOn = (on, most, options) =>
  behaviours(on, most).chain((events) => systemsAround(on, events, options));

export const systems = (shapes, most, options) =>
  fc.constantFrom(...shapes).chain((on) => systemsOn(on, most, options));

/** Mostly late locations, which take a long run. */
export function targetsIn({ processes, variables }) {
  const places = processes.map(({ locations: { length } }, process) =>
    fc
      .nat(Math.min(2, length - 1))
      .map((back) => ({ kind: "at", process, location: length - 1 - back })),
  );
  const tests = fc.subarray(variables.length > 0 ? [isX(0), isX(1)] : [], {
    maxLength: variables.length,
  });
  return fc
    .tuple(fc.tuple(...places), tests)
    .map((parts) => ({ kind: "and", operands: parts.flat() }));
}

const not = (operand) => ({ kind: "not", operand });
const junction = (part) =>
  fc.record({ kind: fc.constantFrom("and", "or"), operands: fc.tuple(part, part) });
const perhapsNot = (part) => fc.oneof(part, part.map(not));
const tagged = (kind, fields) =>
  fc.record({ kind: fc.constant(kind), ...fields }, { noNullPrototype: true });
const structureName = (on) => fc.constantFrom(undefined, ...on.structures.map(({ name }) => name));

/** Sentences. If `isOneWay`, each path walks only forward or only backward, and has no intersection. */
export function pdlSentences(on, { isOneWay = false, depth = 2 } = {}) {
  const stride = fc.oneof(tagged("next", {}), tagged("edge", { structure: structureName(on) }));
  const back = (path) => tagged("converse", { path });
  const path = (level, names) => {
    const step = isOneWay ? stride : fc.oneof(stride, back(stride));
    if (level === 0) return step;
    const part = path(level - 1, names);
    const kinds = ["sequence", "union", ...(isOneWay ? [] : ["intersection"])];
    return fc.oneof(
      step,
      tagged("star", { path: part }),
      tagged("test", { formula: formula(level - 1, names) }),
      ...kinds.map((kind) => tagged(kind, { paths: fc.tuple(part, part) })),
    );
  };
  const formula = (level, names) => {
    const atom = fc.oneof(
      tagged("label", { name: fc.constantFrom(...LABELS, ...names) }),
      tagged("at", { process: fc.constantFrom(...on.processes) }),
    );
    if (level === 0) return perhapsNot(atom);
    const [part, walk] = [formula(level - 1, names), path(level, names)];
    const diamond = tagged("diamond", { path: fc.oneof(walk, back(walk)), body: part });
    const rarer = [junction(part), tagged("somewhere", { body: part })];
    if (!isOneWay) rarer.push(tagged("loop", { path: walk }));
    return perhapsNot(fc.oneof({ arbitrary: diamond, weight: 3 }, ...rarer));
  };
  const quantified = (level, names) =>
    perhapsNot(tagged("somewhere", { body: formula(level, names) }));
  const few = perhapsNot(tagged("count", { name: fc.constant("c"), most: fc.nat(2) }));
  const chosen = tagged("choose", {
    names: fc.constant(["c"]),
    body: tagged("and", { operands: fc.tuple(few, quantified(1, ["c", "c"])) }),
  });
  return fc.oneof(
    { arbitrary: quantified(depth, []), weight: 4 },
    junction(quantified(1, [])),
    isOneWay ? chosen : perhapsNot(chosen),
  );
}

/** Sentences about the behaviours on a shape or, without one, about undirected graphs. */
export function msoSentences(on) {
  const atoms = (names, sets) => {
    const name = fc.constantFrom(...names);
    const pair = { left: name, right: fc.constant(names.at(-1)) };
    const relation = (fields) =>
      tagged("relation", { ...pair, ...fields }).chain((one) =>
        fc.constantFrom(one, { ...one, left: one.right, right: one.left }),
      );
    const own = on
      ? [
          relation({ name: fc.constantFrom("<", "next", "==") }),
          relation({ name: fc.constant("edge"), of: structureName(on) }),
          fc
            .tuple(name, fc.constantFrom(...on.processes))
            .map(([left, of]) => ({ kind: "relation", name: "at", of, left, right: left })),
        ]
      : [
          {
            arbitrary: relation({ name: fc.constantFrom("adjacent", "adjacent", "==") }),
            weight: 3,
          },
        ];
    const members = sets.map((set) => tagged("member", { position: name, set: fc.constant(set) }));
    return perhapsNot(
      fc.oneof(tagged("label", { name: label, position: name }), ...own, ...members),
    );
  };
  const quantified = ([variable, ...rest], names, sets) => {
    const isSet = variable === "X";
    const [inner, innerSets] = isSet ? [names, [variable]] : [[...names, variable], sets];
    const part = rest.length > 0 ? quantified(rest, inner, innerSets) : atoms(inner, innerSets);
    const kinds = fc.constantFrom("and", "or", "iff");
    const body = isSet
      ? junction(part)
      : fc
          .tuple(kinds, atoms(inner, innerSets), part)
          .map(([kind, left, right]) =>
            kind === "iff" ? { kind, left, right } : { kind, operands: [left, right] },
          );
    const sort = fc.constant(isSet ? "set" : "position");
    return perhapsNot(tagged("exists", { sort, variable: fc.constant(variable), body }));
  };
  return fc.oneof(...["xy", "xyz", "Xxy"].map((prefix) => quantified([...prefix], [], [])));
}
