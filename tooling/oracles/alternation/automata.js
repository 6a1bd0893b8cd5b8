// Alternating automata by brute force. It shares no code with the packages.
import { holds, literalsIn, toNumber } from "../registers/index.js";

export function positions(word) {
  if (!word.loop) return { events: word, after: (at) => at + 1 };
  const events = [...word.prefix, ...word.loop];
  return { events, after: (at) => (at + 1 < events.length ? at + 1 : word.prefix.length) };
}

const isTrue = (part, atom) =>
  part.operands
    ? part.operands[part.kind === "and" ? "every" : "some"]((one) => isTrue(one, atom))
    : atom(part);

/** Guesses range over one fixed list of values, so they must not be compared by order. */
export function alternatingAccepts(automaton, word) {
  const { events, after } = positions(word);
  const spare = automaton.registers.flatMap((_, at) => [1000 + 2 * at, 1001 + 2 * at]);
  const domain = [
    ...new Set([...events.flatMap(({ values }) => values), ...literalsIn(automaton), ...spare]),
  ];
  const nodes = new Map();
  const spawn = (target, at, registers, datum, passed, isMarked) => {
    if (target.operands) {
      const operands = target.operands.map((one) =>
        spawn(one, at, registers, datum, passed, isMarked),
      );
      return { kind: target.kind, operands };
    }
    const own = registers.map((value, index) => (target.stores && index === 0 ? datum : value));
    const key = JSON.stringify([target.location, at, own, passed]);
    if (!nodes.has(key)) nodes.set(key, { location: target.location, at, registers: own, passed });
    return { node: nodes.get(key), isMarked };
  };
  const root = spawn(
    automaton.initial,
    0,
    automaton.registers.map(() => null),
    null,
    false,
  );
  for (const node of nodes.values()) {
    const { location, at, registers } = node;
    const isFinal = automaton.final.includes(location);
    const passed = word.loop !== undefined && (node.passed || isFinal);
    node.ways = at === events.length && isFinal ? [{ kind: "and", operands: [] }] : [];
    for (const step of automaton.transitions) {
      const type = automaton.events[step.event];
      const fits = !type || (type.name === events[at]?.name && sameArity(type, events[at]));
      if (step.from !== location || !fits) continue;
      const values = type ? events[at].values : [];
      const optionsOf = (term) =>
        ({
          any: domain,
          empty: [null],
          literal: [toNumber(term.value)],
          register: [registers[term.index]],
          parameter: [values[term.index]],
        })[term.kind];
      const operands = step.updates
        .reduce(
          (all, { register, value }) =>
            all.flatMap((some) => optionsOf(value).map((one) => some.with(register, one))),
          [registers],
        )
        .filter((next) => holds(step.guard, { registers }, values, next))
        .map((next) =>
          type
            ? spawn(step.target, after(at), next, values[0] ?? null, false, passed)
            : spawn(step.target, at, next, null, passed, false),
        );
      node.ways.push({ kind: step.isUniversal ? "and" : "or", operands });
    }
  }
  const backwards = [...nodes.values()].reverse();
  for (let hoped = new Set(backwards); ;) {
    const won = new Set();
    const wins = (part) => isTrue(part, ({ node, isMarked }) => (isMarked ? hoped : won).has(node));
    for (let size = -1; size < won.size;) {
      size = won.size;
      for (const node of backwards) if (!won.has(node) && node.ways.some(wins)) won.add(node);
    }
    if (!word.loop || won.size === hoped.size) return wins(root);
    hoped = won;
  }
}

const sameArity = ({ parameters }, { values }) => parameters.length === values.length;
