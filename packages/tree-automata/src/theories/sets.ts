import { and, getOrCreate, type Meter, or, range, TRUE, FALSE } from "@myriad/core";
import type { Constraint, Term } from "@myriad/logics/mso";
import { YES } from "@myriad/solvers/diagrams";
import { type Formula, Formulas, ORIGIN } from "../compiler/formulas.js";
import { planOf } from "../compiler/planner.js";
import { type Place, placeAt, Terms } from "../compiler/terms.js";
import type { Graph } from "../graphs/graph.js";
import { compileInfinite } from "../graphs/logic.js";
import { findLasso } from "../graphs/search.js";
import {
  combined,
  comparison,
  constantSum,
  type Linear,
  residue,
  shifted,
  type Sum,
  variableSum,
} from "./linear.js";

const MAX_OFFSET = 10_000;

/** A variable or `ORIGIN`, plus a constant. */
type Offset = readonly [variable: number, constant: number];

class Unsupported extends Error {}

/** A constraint as a formula about an infinite word, in which each number is a position. */
function formulaOf(
  f: Formulas,
  constraint: Constraint,
  known: ReadonlyMap<string, Offset>,
  free: number,
): Formula {
  const terms = new Terms(f);
  const inner = (part: Constraint): Formula => formulaOf(f, part, known, free);
  const offsetOf = (term: Term): Offset => {
    if (term.kind === "variable") return known.get(term.name)!;
    if (term.kind === "value" && typeof term.value === "number") return [ORIGIN, term.value];
    if (term.kind === "arithmetic") {
      const [[x, a], [y, b]] = [offsetOf(term.left), offsetOf(term.right)];
      if (term.operator === "-" && y === ORIGIN) return [x, a - b];
      if (term.operator === "+" && (x === ORIGIN || y === ORIGIN)) return [Math.max(x, y), a + b];
    }
    throw new Unsupported();
  };
  const place = (variable: number, steps: number): Place => {
    if (steps > MAX_OFFSET) throw new Unsupported();
    return { variable, path: "0".repeat(steps) };
  };
  switch (constraint.kind) {
    case "not":
      return f.not(inner(constraint.operand));
    case "and":
    case "or":
      return f[constraint.kind](constraint.operands.map(inner));
    case "iff":
      return f.iff(inner(constraint.left), inner(constraint.right));
    case "exists": {
      const body = formulaOf(
        f,
        constraint.body,
        new Map(known).set(constraint.variable, [free, 0]),
        free + 1,
      );
      return f.exists(free, constraint.sort === "set" ? "set" : "position", body);
    }
    case "call": {
      const { parameters, body } = constraint.predicate;
      return formulaOf(
        f,
        body,
        new Map(parameters.map((name, at) => [name, offsetOf(constraint.operands[at])])),
        free,
      );
    }
    case "member": {
      const [[x, a], set] = [offsetOf(constraint.element), f.bit(known.get(constraint.set)![0])];
      if (a >= 0) return terms.member(place(x, a), set, free);
      const isBack = terms.equal(place(free, -a), placeAt(x), free + 1);
      return f.exists(free, "position", f.and([isBack, f.at(free, set)]));
    }
    case "compare": {
      const { comparator } = constraint;
      const [[x, a], [y, b]] = [offsetOf(constraint.left), offsetOf(constraint.right)];
      const [left, right] = [place(x, Math.max(0, a - b)), place(y, Math.max(0, b - a))];
      if (comparator === "==" || comparator === "!=") {
        const same = terms.equal(left, right, free);
        return comparator === "==" ? same : f.not(same);
      }
      const [low, high] = comparator[0] === "<" ? [left, right] : [right, left];
      return comparator.length === 1 ? terms.less(low, high, free) : terms.atMost(low, high, free);
    }
  }
}

/** When an automaton accepts the word that marks each number. Its gaps are ultimately periodic. */
function describe(
  f: Formulas,
  graph: Graph,
  names: readonly string[],
  tracks: readonly number[],
): Linear {
  const { guards, meter } = f;
  const holds = (guard: number, marked: readonly number[]): boolean =>
    guard < 0
      ? guard === YES
      : holds(marked.includes(guards.top(guard)) ? guards.high(guard) : guards.low(guard), marked);
  const step = (states: readonly number[], marked: readonly number[]): number[] => {
    const edges = states.flatMap((state) => graph.edges[state]);
    meter.tick(1 + edges.length);
    return [...new Set(edges.filter(({ guard }) => holds(guard, marked)).map(({ to }) => to))].sort(
      (a, b) => a - b,
    );
  };
  const from = (states: readonly number[], start: Sum, open: readonly number[]): Linear => {
    if (states.length === 0) return FALSE;
    if (open.length === 0) {
      return findLasso({ ...graph, initial: states }, (guard) => holds(guard, []), meter)
        ? TRUE
        : FALSE;
    }
    const gaps = new Map<string, readonly number[]>();
    for (; !gaps.has(`${states}`); states = step(states, [])) gaps.set(`${states}`, states);
    const repeated = [...gaps.keys()].indexOf(`${states}`);
    const groups = open.reduce(
      (sets: number[][], track) => [...sets, ...sets.map((set) => [...set, track])],
      [[]],
    );
    return or(
      groups.slice(1).flatMap((marked) => {
        const [first, ...others] = marked.map((track) => variableSum(names[track]));
        const together = others.map((other) =>
          comparison("zero", combined(1n, first, -1n, other), true),
        );
        const later = new Map<string, Linear>();
        return [...gaps.values()].map((before, gap) => {
          const excess = shifted(combined(1n, first, -1n, start), -BigInt(gap));
          const isGap =
            gap < repeated
              ? [comparison("zero", excess, true)]
              : [
                  comparison("atMost", combined(-1n, excess), true),
                  residue(excess, BigInt(gaps.size - repeated)),
                ];
          const after = step(before, marked);
          const rest = getOrCreate(later, `${after}`, () =>
            from(
              after,
              shifted(first, 1n),
              open.filter((track) => !marked.includes(track)),
            ),
          );
          return and([...together, ...isGap, rest]);
        });
      }),
    );
  };
  return from(graph.initial, constantSum(0n), tracks);
}

const results = new WeakMap<Constraint, Linear>();

/**
 * A constraint with quantifiers over sets of naturals as a linear formula, by Büchi's automata.
 * `undefined` if some term is more than a variable plus a constant.
 */
export function eliminateSets(
  constraint: Constraint,
  names: readonly string[],
  meter: Meter,
): Linear | undefined {
  try {
    return getOrCreate(results, constraint, () => {
      const f = new Formulas({ arity: 1, padded: false }, meter);
      const known = new Map(
        range(names.length).map((track): [string, Offset] => [names[track], [track, 0]]),
      );
      const formula = formulaOf(f, constraint, known, names.length);
      return describe(f, compileInfinite(planOf(f, [formula]), f.guards), names, formula.variables);
    });
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}
