import fc from "fast-check";

// A tree is a list of nodes { label, value, down, right, up, left }, whose links are indices.

export const EVENTS = "events a(d), b(d), c";

function linked(parents, labels, values) {
  const nodes = parents.map((up, at) => ({
    label: labels[at],
    value: labels[at] === "c" ? undefined : values[at],
    up: up < 0 ? undefined : up,
  }));
  parents.forEach((parent, at) => {
    const left = parents.slice(0, at).lastIndexOf(parent);
    if (left >= 0) [nodes[at].left, nodes[left].right] = [left, at];
    else if (parent >= 0) nodes[parent].down = at;
  });
  return nodes;
}

/** Where the next node can go: under the last one, under an ancestor of it, or among the roots. */
function places(parents) {
  const all = [-1];
  for (let at = parents.length - 1; at >= 0; at = parents[at]) all.push(at);
  return all;
}

function sequences(length, choices) {
  if (length === 0) return [[]];
  return sequences(length - 1, choices).flatMap((so) => choices(so).map((one) => [...so, one]));
}

const shapes = (size) => sequences(size, places);

/** All ways to give values to so many nodes, up to renaming. Only 1 is ever named by a formula. */
export const valuations = (size) =>
  sequences(size, (so) => Array.from({ length: Math.max(1, ...so) + 1 }, (_, at) => at + 1));

export function allTrees(most) {
  const trees = new Map();
  for (let size = 1; size <= most; size++)
    for (const parents of shapes(size))
      for (const labels of sequences(size, () => ["a", "b", "c"]))
        for (const values of valuations(size)) {
          const tree = linked(parents, labels, values);
          trees.set(treeText(tree), tree);
        }
  return [...trees.values()];
}

const cell = fc.tuple(
  fc.nat(9),
  fc.constantFrom("a", "b", "a", "b", "c"),
  fc.integer({ min: 1, max: 3 }),
);

export function parentsOf(picks) {
  const parents = [];
  for (const pick of picks) parents.push(places(parents)[pick % places(parents).length]);
  return parents;
}

export const trees = (most) =>
  fc.array(cell, { minLength: 1, maxLength: most, size: "max" }).map((cells) =>
    linked(
      parentsOf(cells.map(([pick]) => pick)),
      cells.map(([, label]) => label),
      cells.map(([, , value]) => value),
    ),
  );

/** Graphs with only `down` and `right`. Each stands for the tree that it unfolds to. */
export const regularTrees = fc
  .array(fc.tuple(cell, fc.nat(4), fc.nat(6)), { minLength: 1, maxLength: 3 })
  .map((cells) =>
    cells.map(([[, label, value], down, right]) => ({
      label,
      value: label === "c" ? undefined : value,
      down: down < cells.length ? down : undefined,
      right: right < cells.length ? right : undefined,
    })),
  );

export function treeText(tree, at = 0) {
  const { label, value, down, right } = tree[at];
  const own = label + (value === undefined ? "" : `(${value})`);
  const children = down === undefined ? "" : `[${treeText(tree, down)}]`;
  return own + children + (right === undefined ? "" : ` ${treeText(tree, right)}`);
}

export function readTree(text) {
  const [parents, labels, values, open] = [[], [], [], [-1]];
  for (const [token, label, value] of text.matchAll(/[[\]]|(\w+)(?:\((-?\d+)\))?/g)) {
    if (token === "[") open.push(parents.length - 1);
    else if (token === "]") open.pop();
    else {
      parents.push(open.at(-1));
      labels.push(label);
      values.push(Number(value));
    }
  }
  return linked(parents, labels, values);
}
