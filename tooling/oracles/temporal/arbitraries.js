import fc from "fast-check";
import { automata, guards } from "../registers/index.js";

const oneOf = (...items) => fc.constantFrom(...items);
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const TRUE = { kind: "and", operands: [] };
const variable = (name) => ({ kind: "variable", name });

/** Trees of operators over the atoms. `atomsOf` is given the variables that are bound. */
export function formulas(depth, atomsOf, binders = [], bound = []) {
  const atoms = oneOf(...atomsOf(bound));
  if (depth === 0) return atoms;
  const part = formulas(depth - 1, atomsOf, binders, bound);
  const name = "xyz"[bound.length];
  const quantified = binders.length > 0 && bound.length < 2;
  return fc.oneof(
    atoms,
    {
      weight: 4,
      arbitrary: record({
        kind: oneOf("not", "not", "X", "WX", "Y", "F", "G", "F", "G", "O", "H"),
        operand: part,
      }),
    },
    {
      weight: 3,
      arbitrary: record({ kind: oneOf("and", "and", "or"), operands: fc.tuple(part, part) }),
    },
    {
      weight: 3,
      arbitrary: record({
        kind: oneOf("U", "W", "R", "S", "Z", "implies", "iff"),
        left: part,
        right: part,
      }),
    },
    ...(quantified
      ? [
          {
            weight: bound.length === 0 ? 10 : 3,
            arbitrary: record({
              kind: oneOf(...binders),
              variable: fc.constant(name),
              operand: formulas(depth - 1, atomsOf, binders, [...bound, name]),
            }),
          },
        ]
      : []),
  );
}

export const plainAtoms = (names) => () =>
  [...names, ...names]
    .map((name) => ({ kind: "event", name }))
    .concat({ kind: "truth", value: true });

/** For the events `a(p)` and `b`, or the propositions `a` and `b`. */
export const dataAtoms = (bound) => [
  ...plainAtoms(["a", "b"])().slice(0, bound.length > 0 ? 2 : 4),
  ...bound.flatMap((name) => [
    { kind: "event", name: "a", arguments: [variable(name)] },
    { kind: "event", name: "a", arguments: [variable(name)] },
    { kind: "compare", comparator: "!=", left: { kind: "data" }, right: variable(name) },
    { kind: "compare", comparator: "==", left: variable(bound[0]), right: variable(name) },
  ]),
];

/** Disjunctive systems of three equations with the register `x`. */
export function disjunctiveSystems() {
  const names = ["U", "V", "W"];
  const atom = oneOf(...dataAtoms(["x"]));
  const test = record({
    kind: fc.constant("test"),
    test: fc.oneof(
      atom,
      record({ kind: oneOf("not"), operand: atom }),
      record({ kind: oneOf("or"), operands: fc.tuple(atom, atom) }),
    ),
  });
  const name = oneOf(...names.map(variable));
  const step = (next) =>
    fc.tuple(test, fc.boolean(), next).map(([guard, stores, operand]) => {
      const onward = { kind: "X", operand };
      return {
        kind: "and",
        operands: [guard, stores ? { kind: "freeze", register: "x", operand: onward } : onward],
      };
    });
  const option = fc.oneof(name, test, { weight: 6, arbitrary: step(name) }, step(step(name)));
  const equation = (name) =>
    record({
      name: fc.constant(name),
      fixpoint: oneOf("mu", "nu"),
      body: record({
        kind: oneOf("or"),
        operands: fc.array(option, { minLength: 1, maxLength: 2 }),
      }),
    });
  return fc.tuple(...names.map(equation));
}

const locationAtoms = oneOf(0, 1, 2).map((location) => ({ kind: "at", location }));

export function ctlFormulas(depth) {
  const atoms = fc.oneof(locationAtoms, guards({ registers: 2, literals: true }));
  if (depth === 0) return atoms;
  const part = ctlFormulas(depth - 1);
  return fc.oneof(
    {
      weight: 4,
      arbitrary: record({ kind: oneOf("not", "EX", "AX", "EF", "AF", "EG", "AG"), operand: part }),
    },
    record({ kind: oneOf("and", "or"), operands: fc.tuple(part, part) }),
    record({ kind: oneOf("EU", "AU"), left: part, right: part }),
  );
}

const SYMBOLS = [
  { name: "A", parameters: ["v"] },
  { name: "B", parameters: ["v"] },
];
const term = (kind, ...indices) => oneOf(...indices).map((index) => ({ kind, index }));

/** Two registers and a stack. Values come from the `sources`: "fresh", "any" or "event". */
export function pushdownAutomata(sources) {
  const guesses = sources.filter((kind) => kind !== "event").map((kind) => fc.constant({ kind }));
  const rule = fc
    .tuple(
      oneOf(
        undefined,
        undefined,
        { symbol: 0, pops: true },
        { symbol: 0, pops: true },
        { symbol: 0, pops: false },
        { symbol: 1, pops: true },
      ),
      oneOf(null, 0, 1),
    )
    .chain(([top, event]) => {
      const arity = Number(top !== undefined) + Number(event === 0);
      const usable = Number(top !== undefined) + Number(event === 0 && sources.includes("event"));
      const value = fc.oneof(
        term("register", 0, 1),
        ...(usable > 0 ? [term("parameter", 0, usable - 1)] : []),
      );
      const push = record({
        symbol: oneOf(0, 0, 0, 1),
        terms: fc.tuple(fc.oneof(value, term("next", 0, 1))),
      });
      const update = fc.oneof(fc.constant(undefined), value, ...guesses);
      return fc.tuple(
        record({
          from: fc.nat(2),
          to: fc.nat(2),
          event: fc.constant(event),
          guard: fc.oneof(fc.constant(TRUE), guards({ registers: 2 }, arity)),
          updates: fc
            .tuple(update, update)
            .map((list) => list.flatMap((value, register) => (value ? [{ register, value }] : []))),
        }),
        record({
          top: fc.constant(top),
          test: oneOf(undefined, undefined, undefined, undefined, { kind: "empty" }),
          pushes: fc.oneof(
            { weight: 4, arbitrary: fc.constant([]) },
            { weight: 3, arbitrary: fc.tuple(push) },
            fc.tuple(push, push),
          ),
        }),
      );
    });
  return fc
    .tuple(
      fc.array(rule, { minLength: 3, maxLength: 6 }),
      oneOf(undefined, [0, [0]]),
      fc.oneof(...guesses, fc.constant({ kind: "empty" })),
    )
    .map(([rules, bottom, first]) => ({
      skeleton: {
        events: [
          { name: "a", parameters: ["p"] },
          { name: "b", parameters: [] },
        ],
        locations: ["q0", "q1", "q2"],
        registers: ["x", "y"],
        variables: [],
        starts: [
          {
            to: 0,
            guard: TRUE,
            updates: [
              { register: 0, value: first },
              { register: 1, value: { kind: "literal", value: 0 } },
            ],
          },
        ],
        transitions: rules.map(([transition]) => transition),
        final: [],
        constants: [0],
      },
      symbols: SYMBOLS,
      bottom,
      actions: rules.map(([, action]) => action),
      accepting: { kind: "not", operand: { kind: "at", location: 1 } },
    }));
}

export function stackConditions({ valuations }) {
  const valuation = automata({ events: SYMBOLS, locations: 2, silent: true }).map((automaton) => {
    const keepsParameter = (step) => ({
      ...step,
      updates: step.updates.filter(({ register }) => register > 0),
    });
    return {
      automaton: {
        ...automaton,
        starts: [{ to: 0, guard: TRUE, updates: [] }],
        transitions: automaton.transitions.map(keepsParameter),
      },
    };
  });
  const simple = fc.oneof(
    locationAtoms,
    guards({ registers: 2, literals: true }),
    oneOf({ kind: "empty" }),
    record({ kind: oneOf("peek"), symbol: oneOf(0), terms: fc.tuple(term("register", 0, 1)) }),
  );
  const atom = valuations
    ? record({ kind: oneOf("valuation"), valuation, arguments: fc.tuple(term("register", 0, 1)) })
    : simple;
  const signed = (part) => fc.oneof(part, record({ kind: oneOf("not"), operand: part }));
  return record({ kind: oneOf("and"), operands: fc.tuple(signed(simple), signed(atom)) });
}

/** One line of steps that first push and then pop, so that its runs bury values and meet them again. */
export function pushdownLines() {
  const tops = (index) => ({ kind: "peek", symbol: 0, terms: [{ kind: "register", index }] });
  return fc
    .tuple(pushdownAutomata(["fresh", "any", "event"]), oneOf(0, 1))
    .map(([automaton, register]) => {
      const { skeleton } = automaton;
      const { length } = skeleton.transitions;
      const actions = automaton.actions.map(({ top, pushes }, at) => {
        const pops = at >= length / 2;
        const terms = pushes[0]?.terms ?? [{ kind: "register", index: at % 2 }];
        return { top: top && { symbol: 0, pops }, pushes: pops ? [] : [{ symbol: 0, terms }] };
      });
      const transitions = skeleton.transitions.map((step, at) => ({
        ...step,
        from: at,
        to: at + 1,
      }));
      const locations = Array.from({ length: length + 1 }, (_, at) => `q${at}`);
      const accepting = {
        kind: "and",
        operands: [{ kind: "at", location: length }, tops(register)],
      };
      return {
        ...automaton,
        skeleton: { ...skeleton, locations, transitions },
        bottom: [0, [0]],
        actions,
        accepting,
      };
    });
}
