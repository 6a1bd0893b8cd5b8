// Tree automata by brute force. A tree is [symbol, ...children].
import fc from "fast-check";
import { tuples } from "./random.js";

export const SYMBOLS = [
  { name: "a", arity: 0 },
  { name: "b", arity: 0 },
  { name: "g", arity: 1 },
  { name: "f", arity: 2 },
  { name: "f", arity: 3 },
];

function automataOver(symbols, states, most) {
  const state = fc.nat(states - 1);
  const rule = (symbol) =>
    fc.record({
      symbol: fc.constant(symbol),
      children: fc.array(state, {
        minLength: symbols[symbol].arity,
        maxLength: symbols[symbol].arity,
      }),
      target: state,
    });
  return fc
    .tuple(
      rule(0),
      fc.array(fc.nat(symbols.length - 1).chain(rule), {
        minLength: 3,
        maxLength: most,
        size: "max",
      }),
      fc.uniqueArray(state, { minLength: 1, maxLength: 2 }),
    )
    .map(([leaf, rules, final]) => ({
      symbols,
      states: Array.from({ length: states }, (_, at) => `s${at}`),
      final,
      rules: [leaf, ...rules],
    }));
}

export const treeAutomata = fc.oneof(
  automataOver(SYMBOLS, 3, 12),
  automataOver([SYMBOLS[1], SYMBOLS[3], SYMBOLS[2], SYMBOLS[0]], 3, 16),
  automataOver([SYMBOLS[0], SYMBOLS[2]], 5, 8),
);

export const sizeOf = ([, ...children]) => children.reduce((sum, child) => sum + sizeOf(child), 1);

function statesAfter({ symbols, rules }, name, below) {
  const fitting = rules.filter(
    ({ symbol, children }) =>
      symbols[symbol].name === name &&
      children.length === below.length &&
      children.every((state, at) => below[at].includes(state)),
  );
  return [...new Set(fitting.map(({ target }) => target))].sort();
}

export function accepts(automaton, tree) {
  const run = ([name, ...children]) => statesAfter(automaton, name, children.map(run));
  return run(tree).some((state) => automaton.final.includes(state));
}

/** A smallest tree for each way in which the automata can behave together. No other tree differs. */
export function representatives(automata) {
  const found = new Map();
  for (let changed = true; changed;) {
    changed = false;
    for (const { name, arity } of SYMBOLS) {
      for (const children of tuples([...found.values()], arity)) {
        const sets = automata.map((automaton, at) =>
          statesAfter(
            automaton,
            name,
            children.map((child) => child.sets[at]),
          ),
        );
        const size = children.reduce((sum, child) => sum + child.size, 1);
        if (found.get(sets.join(";"))?.size <= size) continue;
        found.set(sets.join(";"), {
          sets,
          size,
          tree: [name, ...children.map(({ tree }) => tree)],
        });
        changed = true;
      }
    }
  }
  return [...found.values()].sort((a, b) => a.size - b.size).map(({ tree }) => tree);
}

export function unshare(nodes, root = nodes.length - 1) {
  return [nodes[root].symbol, ...nodes[root].children.map((child) => unshare(nodes, child))];
}
