// Automata with two registers and two stacks that generate their data, run with a counter for fresh values.
import fc from "fast-check";

const register = (index) => ({ kind: "register", index });
const parameter = (index) => ({ kind: "parameter", index });
const ROOT = { kind: "literal", value: "root" };
const equal = (left, right) => ({ kind: "equal", left, right });
const not = (operand) => ({ kind: "not", operand });
const and = (...operands) => ({ kind: "and", operands });
const either = fc.constantFrom(0, 1);
const signed = (atom) => fc.tuple(atom, fc.boolean()).map(([one, is]) => (is ? one : not(one)));

/** The event `a` has one value and `b` two. The one stack symbol has one. */
function steps(top) {
  const held = [register(0), register(1), register(0), register(1), ROOT];
  const term = fc.constantFrom(...held, ...(top ? [0, 0, 0, 0].map(parameter) : []));
  const update = (at) =>
    fc
      .oneof(
        term,
        fc.constant({ kind: "fresh" }),
        fc.constantFrom(undefined, undefined, undefined, { kind: "empty" }),
      )
      .map((value) => (value ? [{ register: at, value }] : []));
  const look = fc.oneof(
    fc.record({ kind: fc.constant("empty"), stack: either }),
    fc.record({
      kind: fc.constant("peek"),
      stack: either,
      symbol: fc.constant(0),
      terms: fc.tuple(term),
    }),
  );
  const rarely = (arbitrary, weight) =>
    fc.oneof({ weight, arbitrary: fc.constant(and()) }, signed(arbitrary));
  const push = fc.record({ stack: either, symbol: fc.constant(0), terms: fc.tuple(term) });
  return fc.record({
    top: fc.constant(top),
    shown: fc.array(term, { maxLength: 2 }),
    guard: rarely(
      fc.tuple(term, term).map((sides) => equal(...sides)),
      2,
    ),
    test: rarely(look, 12),
    updates: fc.tuple(update(0), update(1)).map((lists) => lists.flat()),
    pushes: fc.array(push, { minLength: top ? 0 : 1, maxLength: top ? 1 : 2 }),
  });
}

/** It mostly pushes first and pops later. Without `loops`, each step leads to the next location. */
export function stackAutomata({ loops = false, size = 6 } = {}) {
  const reading = [0, 1].map((stack) => steps({ stack, symbol: 0, pops: true }));
  const any = fc.oneof(
    ...reading,
    ...reading,
    steps(undefined),
    steps({ stack: 0, symbol: 0, pops: false }),
  );
  const edge = (from, to) =>
    fc.record({ from: fc.constant(from), to, step: from < 2 ? steps(undefined) : any });
  const chain = Array.from({ length: size - 1 }, (_, from) => edge(from, fc.constant(from + 1)));
  const extra = fc.nat(size - 2).chain((from) => edge(from, fc.constant(loops ? from : from + 1)));
  return fc
    .tuple(fc.tuple(...chain), fc.array(extra, { minLength: 2, maxLength: loops ? 2 : 5 }))
    .map((lists) => {
      const edges = lists.flat();
      const transitions = edges.map(({ from, to, step: { top, shown, guard, updates } }) => ({
        from,
        to,
        event: shown.length === 0 ? null : shown.length - 1,
        guard: and(...shown.map((term, at) => equal(parameter(at + (top ? 1 : 0)), term)), guard),
        updates,
      }));
      const skeleton = {
        events: [
          { name: "a", parameters: ["u"] },
          { name: "b", parameters: ["u", "v"] },
        ],
        locations: Array.from({ length: size }, (_, at) => `${at}`),
        registers: ["x", "y"],
        variables: [],
        starts: [
          {
            to: 0,
            guard: and(),
            updates: [0, 1].map((at) => ({ register: at, value: { kind: "fresh" } })),
          },
        ],
        transitions,
        final: [],
        constants: ["root"],
      };
      return {
        skeleton,
        stacks: [{ name: "s" }, { name: "t", bottom: [0, ["root"]] }],
        symbols: [{ name: "cell", parameters: ["v"] }],
        actions: edges.map(({ step: { top, test, pushes, shown } }) => ({
          top,
          test,
          pushes,
          shown,
        })),
        accepting: { kind: "at", location: size - 1 },
      };
    });
}

/** The words of the accepted runs of at most so many steps, each with the phases of its run. */
export function generatedWords({ skeleton, actions, accepting }, most = Infinity) {
  const runs = [
    { at: 0, held: [1, 2], stacks: [[], ["root"]], drawn: 2, word: [], pops: [], length: 0 },
  ];
  for (const { at, held, stacks, drawn, word, pops, length } of runs) {
    skeleton.transitions.forEach(({ from, to, event, guard, updates }, index) => {
      const { top, test, pushes, shown } = actions[index];
      if (from !== at || length === most || stacks[top?.stack]?.length === 0) return;
      const got = top ? [stacks[top.stack].at(-1)] : [];
      let count = drawn;
      const valueOf = (term) => {
        if (term.kind === "fresh") return ++count;
        return (
          { register: held[term.index], parameter: got[term.index], literal: term.value }[
            term.kind
          ] ?? null
        );
      };
      const values = shown.map(valueOf);
      got.push(...values);
      const holds = (part) => {
        if (part.kind === "and") return part.operands.every(holds);
        if (part.kind === "not") return !holds(part.operand);
        if (part.kind === "empty") return stacks[part.stack].length === 0;
        const [one, other] = part.terms
          ? [valueOf(part.terms[0]), stacks[part.stack].at(-1)]
          : [part.left, part.right].map(valueOf);
        return one !== null && one === other;
      };
      if (!holds(guard) || !holds(test)) return;
      const [after, piles] = [[...held], stacks.map((cells) => [...cells])];
      if (top?.pops) piles[top.stack].pop();
      for (const { stack, terms } of pushes) piles[stack].push(valueOf(terms[0]));
      for (const { register: own, value } of updates) after[own] = valueOf(value);
      runs.push({
        at: to,
        held: after,
        stacks: piles,
        drawn: count,
        word: event === null ? word : [...word, { name: "ab"[event], values }],
        pops: top?.pops && top.stack !== pops.at(-1) ? [...pops, top.stack] : pops,
        length: length + 1,
      });
    });
  }
  const accepted = runs.filter(({ at }) => at === accepting.location);
  return accepted.map(({ word, pops }) => ({ word, phases: Math.max(1, pops.length) }));
}

const [FIRST, SECOND] = ["v", "w"].map((name) => ({ kind: "variable", name }));
const comparing = (right, values) => ({
  kind: "test",
  predicate: {
    parameters: ["v", "w"].slice(0, values.length),
    body: { kind: "compare", comparator: "==", left: FIRST, right },
  },
  values,
});

/** Sentences with so many nested quantifiers. */
export function dataSentences(depth, bound = []) {
  const variable = `x${bound.length}`;
  const position = fc.constantFrom(...bound, variable, variable);
  const reference = fc.record({ position, index: fc.constantFrom(0, 0, 1) });
  const same = fc.tuple(reference, reference).map((values) => comparing(SECOND, values));
  const atom = fc.oneof(
    same,
    same,
    same,
    reference.map((one) => comparing({ kind: "value", value: "root" }, [one])),
    fc.record({ kind: fc.constant("label"), name: fc.constantFrom("a", "b"), position }),
    fc.record({
      kind: fc.constant("relation"),
      name: fc.constantFrom("<", "<", "next", "=="),
      left: position,
      right: position,
    }),
  );
  const rest = depth > 1 ? dataSentences(depth - 1, [...bound, variable]) : signed(atom);
  return signed(
    fc
      .tuple(signed(atom), rest)
      .map((parts) => ({ kind: "exists", sort: "position", variable, body: and(...parts) })),
  );
}

export function holdsOfWord(formula, word, at = {}) {
  if (formula.kind === "not") return !holdsOfWord(formula.operand, word, at);
  if (formula.kind === "and") return formula.operands.every((part) => holdsOfWord(part, word, at));
  if (formula.kind === "exists")
    return word.some((_, one) =>
      holdsOfWord(formula.body, word, { ...at, [formula.variable]: one }),
    );
  if (formula.kind === "label") return word[at[formula.position]].name === formula.name;
  if (formula.kind === "relation") {
    const gap = at[formula.right] - at[formula.left];
    return { "<": gap > 0, next: gap === 1, "==": gap === 0 }[formula.name];
  }
  const values = formula.values.map(({ position, index }) => word[at[position]].values[index]);
  return values[0] !== undefined && values[0] === (values.length > 1 ? values[1] : "root");
}
