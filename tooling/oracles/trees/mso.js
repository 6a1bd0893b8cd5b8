// Random `mso` formulas, as text and as a function that tries every position and every set.
import { drawn, subsets, tuples, upTo } from "./random.js";

/** One letter for each way in which the tests below can come out. */
export const LETTERS = [
  { name: "a", values: [] },
  ...[0, 1, 2, 3].map((value) => ({ name: "b", values: [value] })),
];

const TESTS = [
  [(x) => `a(${x})`, ({ name }) => name === "a"],
  [(x) => `data(${x}) % 2 == 0`, ({ values: [value] }) => value % 2 === 0],
  [(x) => `data(${x}) >= 2`, ({ values: [value] }) => value >= 2],
];

const isAbove = ({ parents }, x, y) =>
  parents[y] >= 0 && (parents[y] === x || isAbove({ parents }, x, parents[y]));
const isLater = ({ parents }, x, y) => parents[x] === parents[y] && x < y;
const named = (name) => (x, y) => `${name}(${x}, ${y})`;
const SAME = [(x, y) => `${x} == ${y}`, (_, x, y) => x === y];

const ON_WORDS = [
  SAME,
  [(x, y) => `${x} < ${y}`, (_, x, y) => x < y],
  [named("next"), (_, x, y) => x + 1 === y],
];

const ON_TREES = [
  SAME,
  [named("child"), ({ parents }, x, y) => parents[y] === x],
  [named("descendant"), isAbove],
  [named("sibling"), ({ parents }, x, y) => parents[x] === parents[y] && parents[x] >= 0],
];

const ON_FORESTS = [
  ...ON_TREES,
  [named("laterSibling"), isLater],
  [
    named("nextSibling"),
    (tree, x, y) =>
      isLater(tree, x, y) && !tree.nodes.some((_, z) => isLater(tree, x, z) && isLater(tree, z, y)),
  ],
];

/** The full tree down to depth 2 and up to value 1. */
const PATHS = [[], ...tuples([0, 1], 1), ...tuples([0, 1], 2)];
export const TOP_OF_TREE = {
  nodes: PATHS.map((path) => ({ values: path.slice(-1) })),
  parents: PATHS.map((path) =>
    path.length === 0 ? -1 : PATHS.findIndex((other) => `${other}` === `${path.slice(0, -1)}`),
  ),
};

/** Confines a node of the full tree to its top. */
export const IS_IN_TOP =
  "!(data(x) > 1) & forall p. child(p, x) -> !(data(p) > 1) & forall q. child(q, p) -> !(exists r. child(r, q))";

const onLevel = (x, y) => PATHS[x].length === PATHS[y].length;

const LOGICS = {
  words: { tests: TESTS, relations: ON_WORDS, sets: "set" },
  firstOrder: { tests: TESTS, relations: ON_WORDS },
  forests: { tests: TESTS, relations: ON_FORESTS, sets: "set" },
  chains: {
    tests: [[(x) => `data(${x}) != 1`, ({ values: [value] }) => value === 0]],
    relations: [
      ...ON_TREES,
      [named("sameLevel"), (_, x, y) => onLevel(x, y)],
      [
        (x, y) => `(sameLevel(${x}, ${y}) & data(${x}) + 1 == data(${y}))`,
        ({ nodes }, x, y) => onLevel(x, y) && nodes[x].values[0] + 1 === nodes[y].values[0],
      ],
    ],
    sets: "chain",
    confine: (x) => `top(${x})`,
  },
};

function generator({ tests, relations, sets, confine = () => "true" }, pick) {
  const one = (items) => items[pick(items.length)];
  const setsOf = (structure) =>
    subsets(upTo(structure.nodes.length)).filter(
      (set) =>
        sets === "set" || set.every((x, at) => at === 0 || isAbove(structure, set[at - 1], x)),
    );
  function atom(positions, bound) {
    const [x, y] = [one(positions), positions.at(-1)];
    const choice = pick(bound.length > 0 ? 5 : 3);
    if (choice === 0) {
      const [text, holds] = one(tests);
      return { text: text(x), value: ({ nodes }, v) => holds(nodes[v[x]]) };
    }
    if (choice < 3) {
      const [[text, holds], [p, q]] = [one(relations), pick(2) ? [x, y] : [y, x]];
      return { text: text(p, q), value: (structure, v) => holds(structure, v[p], v[q]) };
    }
    const set = one(bound);
    return { text: `${x} in ${set}`, value: (_, v) => v[set].includes(v[x]) };
  }
  function formula(positions, bound, depth) {
    const choice = positions.length === 0 ? 5 + pick(3) : depth <= 0 ? 0 : 1 + pick(6);
    if (choice === 0) return atom(positions, bound);
    if (choice < 5) {
      const [left, right] = [
        formula(positions, bound, depth - 1),
        formula(positions, bound, depth - 2),
      ];
      const [symbol, combine] = [
        ["&", (a, b) => a && b],
        ["& !", (a, b) => a && !b],
        ["->", (a, b) => !a || b],
        ["<->", (a, b) => a === b],
      ][choice - 1];
      return {
        text: `(${left.text} ${symbol} ${right.text})`,
        value: (s, v) => combine(left.value(s, v), right.value(s, v)),
      };
    }
    const [quantifier, method, link] = one([
      ["exists", "some", "&"],
      ["forall", "every", "->"],
    ]);
    if (choice === 7 && sets && bound.length === 0) {
      const body = formula(positions, ["S"], depth);
      return {
        text: `(${quantifier} ${sets} S. ${body.text})`,
        value: (s, v) => setsOf(s)[method]((S) => body.value(s, { ...v, S })),
      };
    }
    const name = `x${positions.length}`;
    const body = formula([...positions, name], bound, depth - 1);
    return {
      text: `(${quantifier} ${name}. ${confine(name)} ${link} ${body.text})`,
      value: (s, v) => s.nodes[method]((_, at) => body.value(s, { ...v, [name]: at })),
    };
  }
  const { text, value } = formula([], [], 4);
  return {
    text,
    value: (structure) => value(Array.isArray(structure) ? { nodes: structure } : structure, {}),
  };
}

export const sentences = (logic) => drawn((pick) => generator(LOGICS[logic], pick));

export const wordsUpTo = (length, letters = LETTERS) =>
  upTo(length + 1).flatMap((size) => tuples(letters, size));

const SHAPES = [
  [-1],
  [-1, -1],
  [-1, 0],
  [-1, -1, -1],
  [-1, -1, 1],
  [-1, 0, -1],
  [-1, 0, 0],
  [-1, 0, 1],
];

/** All forests with at most three nodes, smallest first. */
export const FORESTS = SHAPES.flatMap((parents) =>
  tuples(LETTERS, parents.length).map((nodes) => ({ nodes, parents })),
);
