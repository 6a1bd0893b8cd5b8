// Formulas, Büchi automata and equations on words, by brute force. It shares no code with the packages.
import {
  accepts as acceptsFinite,
  allWords,
  literalsIn,
  Machine,
  tuples,
  usesOrder,
} from "../registers/index.js";

const spell = (word) =>
  word.loop
    ? { events: [...word.prefix, ...word.loop], loop: word.prefix.length }
    : { events: word };
const namesOf = ({ name }) => (name.startsWith("{") ? name.slice(1, -1).split(",") : [name]);
const sizeOf = (formula) => JSON.stringify(formula).match(/"[YOHSZ]"/g)?.length ?? 0;

/** The truth of a formula at a position of the word, which is spelled out as far as it is looked at. */
export function satisfies(formula, word, position = 0, bindings = {}) {
  const { events, loop } = spell(word);
  const period = events.length - loop;
  const known = [...events.flatMap(({ values }) => values), ...literalsIn(formula)];
  const ordered = /"[<>]/.test(JSON.stringify(formula));
  const eventAt = (at) => events[at < events.length ? at : loop + ((at - loop) % period)];
  const horizon = (at) =>
    word.loop ? Math.max(at, loop + period * (1 + sizeOf(formula))) + period : events.length - 1;
  const span = (from, to) =>
    Array.from({ length: Math.max(0, to - from + 1) }, (_, at) => from + at);
  function holds(part, at, bound) {
    const { kind, operand, left, right } = part;
    const here = (other, where = at) => holds(other, where, bound);
    const given = (value) => holds(operand, at, { ...bound, [part.variable]: value });
    const read = (term) =>
      term.kind === "data"
        ? eventAt(at).values[0]
        : term.kind === "literal"
          ? term.value
          : bound[term.name];
    const same = (one, other) => one !== undefined && one === other;
    const until = (way, goal) => {
      for (const to of span(at, horizon(at))) if (goal(to) || !way(to)) return goal(to);
      return false;
    };
    const since = (last) =>
      span(0, last).some(
        (from) => here(right, from) && span(from + 1, at).every((on) => here(left, on)),
      );
    const candidates = () =>
      tuples(1, [...known, ...Object.values(bound).filter((v) => v !== undefined)], ordered).flat();
    const hasNext = word.loop !== undefined || at + 1 < events.length;
    return {
      truth: () => part.value,
      event: () =>
        namesOf(eventAt(at)).includes(part.name) &&
        (part.arguments ?? []).every((term, i) =>
          same(eventAt(at).values[i], term.kind === "any" ? eventAt(at).values[i] : read(term)),
        ),
      compare: () =>
        part.comparator === "<"
          ? read(left) < read(right)
          : same(read(left), read(right)) === (part.comparator === "=="),
      not: () => !here(operand),
      and: () => part.operands.every((one) => here(one)),
      or: () => part.operands.some((one) => here(one)),
      implies: () => !here(left) || here(right),
      iff: () => here(left) === here(right),
      forall: () => candidates().every(given),
      exists: () => candidates().some(given),
      freeze: () => given(eventAt(at).values[0]),
      X: () => hasNext && here(operand, at + 1),
      WX: () => !hasNext || here(operand, at + 1),
      Y: () => at > 0 && here(operand, at - 1),
      F: () => span(at, horizon(at)).some((to) => here(operand, to)),
      G: () => span(at, horizon(at)).every((to) => here(operand, to)),
      O: () => span(0, at).some((to) => here(operand, to)),
      H: () => span(0, at).every((to) => here(operand, to)),
      U: () =>
        until(
          (to) => here(left, to),
          (to) => here(right, to),
        ),
      R: () =>
        !until(
          (to) => !here(left, to),
          (to) => !here(right, to),
        ),
      W: () =>
        !until(
          (to) => !here(right, to),
          (to) => !here(left, to) && !here(right, to),
        ),
      S: () => since(at),
      Z: () => since(at - 1),
    }[kind]();
  }
  return events.length > 0 && holds(formula, position, bindings);
}

export function reachable(starts, successors) {
  const found = new Map(starts.map((node) => [JSON.stringify(node), node]));
  for (const node of found.values())
    for (const next of successors(node)) found.set(JSON.stringify(next), next);
  return [...found.values()];
}

/** Whether a path passes marked nodes for ever. Those that lead to no marked node are struck off. */
export function recurs(starts, successors, isMarked) {
  const nodes = reachable(starts, successors);
  const numbers = new Map(nodes.map((node, at) => [JSON.stringify(node), at]));
  const sources = nodes.map(() => []);
  nodes.forEach((node, at) =>
    successors(node).forEach((next) => sources[numbers.get(JSON.stringify(next))].push(at)),
  );
  for (let marked = [...nodes.keys()].filter((at) => isMarked(nodes[at])); ;) {
    const before = new Set(marked.flatMap((at) => sources[at]));
    for (const at of before) sources[at].forEach((source) => before.add(source));
    if (marked.every((at) => before.has(at))) return marked.length > 0;
    marked = marked.filter((at) => before.has(at));
  }
}

/** A node is marked if it has just read an event, with a final location since the event before. */
function acceptsLasso(automaton, word) {
  const { events, loop } = spell(word);
  const machine = new Machine(
    automaton,
    events.flatMap(({ values }) => values),
  );
  const successors = ({ configuration, at, passed }) => {
    const seen = passed || automaton.final.includes(configuration.location);
    const after = (name, values) =>
      machine
        .leaving(configuration, name, values?.length)
        .flatMap((step) =>
          machine.take(configuration, step, values ?? []).map((next) => machine.normalize(next)),
        );
    return [
      ...after().map((next) => ({ configuration: next, at, passed: seen })),
      ...after(events[at].name, events[at].values).map((next) => ({
        configuration: next,
        at: at + 1 < events.length ? at + 1 : loop,
        marked: seen,
      })),
    ];
  };
  return recurs(
    machine.starts().map((configuration) => ({ configuration, at: 0 })),
    successors,
    ({ marked }) => marked,
  );
}

/** Unfolds a disjunctive system. */
function unfolds(equations, word) {
  const { events, loop } = spell(word);
  const options = (part, node, registers = node.registers) => {
    if (part.kind === "test")
      return satisfies(part.test, word, node.at, node.registers)
        ? [{ done: true, marked: true }]
        : [];
    if (part.kind === "or") return part.operands.flatMap((one) => options(one, node));
    if (part.kind === "freeze")
      return options(part.operand, node, {
        ...registers,
        [part.register]: events[node.at].values[0],
      });
    if (part.kind === "and")
      return options(part.operands[0], node).length > 0 ? options(part.operands[1], node) : [];
    const next = node.at + 1 < events.length ? node.at + 1 : loop;
    if (part.kind === "X")
      return next === undefined
        ? []
        : [{ part: part.operand, at: next, registers, marked: node.passed }];
    const { fixpoint, body } = equations.find(({ name }) => name === part.name);
    return [{ part: body, at: node.at, registers, passed: node.passed || fixpoint === "nu" }];
  };
  const start = { part: { kind: "variable", name: equations.at(-1).name }, at: 0, registers: {} };
  return (
    events.length > 0 &&
    recurs(
      [start],
      (node) => (node.done ? [node] : options(node.part, node)),
      ({ marked }) => marked,
    )
  );
}

export function contains(language, word) {
  const inner = (part) => contains(part, word);
  if (language.kind === "and") return language.operands.every(inner);
  if (language.kind === "or") return language.operands.some(inner);
  if (language.kind === "not") return !inner(language.operand);
  if (language.kind === "formula") return satisfies(language.formula, word);
  if (language.kind === "equations") return unfolds(language.equations, word);
  return (word.loop ? acceptsLasso : acceptsFinite)(language.automaton, word);
}

/** The non-empty words or lassos up to a length, up to renaming. */
export function shortWords({ language, alphabet, words }, length) {
  const sets = (alphabet.props ?? []).reduce(
    (all, name) => [...all, ...all.map((set) => [...set, name])],
    [[]],
  );
  const arities = /"(data|variable|any)"/.test(JSON.stringify(language)) ? [[], ["v"]] : [[]];
  const events =
    alphabet.events ??
    sets.flatMap((set) => arities.map((parameters) => ({ name: `{${set}}`, parameters })));
  const ordered = usesOrder(language) || JSON.stringify(language).includes('"<"');
  const finite = allWords(events, length, literalsIn(language), ordered).slice(1);
  return words === "finite"
    ? finite
    : finite.flatMap((word) =>
        word.map((_, at) => ({ prefix: word.slice(0, at), loop: word.slice(at) })),
      );
}
