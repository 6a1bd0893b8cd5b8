// PDL by Boolean matrices, and MSO by trying every assignment. Sets of vertices are bits.
import { edgePairs, linePairs } from "./bounds.js";
import { truthOf } from "./runs.js";

const indices = (length) => Array.from({ length }, (_, at) => at);
const matrix = (count, cell) => indices(count).map((x) => indices(count).map((y) => cell(x, y)));
const ofPairs = (count, pairs) =>
  matrix(count, (x, y) => pairs.some(([a, b]) => a === x && b === y));
const product = (a, b) => matrix(a.length, (x, y) => a[x].some((cell, via) => cell && b[via][y]));

function closure(step) {
  let reach = matrix(step.length, (x, y) => x === y || step[x][y]);
  for (let length = 1; length < step.length; length *= 2) reach = product(reach, reach);
  return reach;
}

function edgesOn(events, { structures }, name) {
  const pairs = edgePairs(events).filter(
    ([write]) => name === undefined || structures[events[write].structure].name === name,
  );
  return ofPairs(events.length, pairs);
}

export function pdlHolds(sentence, events, shape) {
  const count = events.length;
  const relation = (path, chosen) => {
    const inner = path.path && relation(path.path, chosen);
    const parts = path.paths?.map((part) => relation(part, chosen));
    const tested = path.formula && truths(path.formula, chosen);
    return {
      next: () => ofPairs(count, linePairs(events, shape)),
      edge: () => edgesOn(events, shape, path.structure),
      test: () => matrix(count, (x, y) => x === y && tested[x]),
      converse: () => matrix(count, (x, y) => inner[y][x]),
      star: () => closure(inner),
      sequence: () =>
        parts.reduce(
          product,
          matrix(count, (x, y) => x === y),
        ),
      union: () => matrix(count, (x, y) => parts.some((part) => part[x][y])),
      intersection: () => matrix(count, (x, y) => parts.every((part) => part[x][y])),
    }[path.kind]();
  };
  const ofAtom = (atom, chosen) => {
    const labelled = events.map(({ label }, at) =>
      atom.name in chosen ? ((chosen[atom.name] >> at) & 1) === 1 : label === atom.name,
    );
    const everywhere = (truth) => events.map(() => truth);
    if (atom.kind === "choose") {
      const [name, ...names] = atom.names;
      const rest = names.length > 0 ? { ...atom, names } : atom.body;
      return everywhere(
        indices(2 ** count).some((set) => truths(rest, { ...chosen, [name]: set })[0]),
      );
    }
    const body = atom.body && truths(atom.body, chosen);
    const steps = atom.path && relation(atom.path, chosen);
    return {
      label: () => labelled,
      at: () => events.map(({ process }) => shape.processes[process] === atom.process),
      diamond: () => steps.map((row) => row.some((cell, to) => cell && body[to])),
      loop: () => steps.map((row, at) => row[at]),
      somewhere: () => everywhere(body.includes(true)),
      count: () => everywhere(labelled.filter(Boolean).length <= atom.most),
    }[atom.kind]();
  };
  const truths = (formula, chosen) => {
    const known = new Map();
    const lookUp = (atom) => known.get(atom) ?? known.set(atom, ofAtom(atom, chosen)).get(atom);
    return events.map((_, at) => truthOf(formula, (atom) => lookUp(atom)[at]));
  };
  return truths(sentence, {})[0];
}

function msoTruth(sentence, labels, relates) {
  const holds = (formula, values) =>
    truthOf(formula, (atom) => {
      if (atom.kind === "label") return labels[values[atom.position]] === atom.name;
      if (atom.kind === "member") return ((values[atom.set] >> values[atom.position]) & 1) === 1;
      if (atom.kind === "iff") return holds(atom.left, values) === holds(atom.right, values);
      if (atom.kind === "relation") {
        const [x, y] = [values[atom.left], values[atom.right]];
        return atom.name === "==" ? x === y : relates(atom, x, y);
      }
      return indices(atom.sort === "set" ? 2 ** labels.length : labels.length).some((value) =>
        holds(atom.body, { ...values, [atom.variable]: value }),
      );
    });
  return holds(sentence, {});
}

export function msoHolds(sentence, events, shape) {
  const pairs = linePairs(events, shape);
  const next = ofPairs(events.length, pairs);
  const reach = closure(ofPairs(events.length, [...pairs, ...edgePairs(events)]));
  const labels = events.map(({ label }) => label);
  return msoTruth(sentence, labels, ({ name, of }, x, y) => {
    if (name === "at") return shape.processes[events[x].process] === of;
    if (name === "edge") return edgesOn(events, shape, of)[x][y];
    return name === "next" ? next[x][y] : x !== y && reach[x][y];
  });
}

const isAdjacent = ({ edges }, x, y) =>
  x !== y && edges.some((e) => e.includes(x) && e.includes(y));

export const graphHolds = (sentence, graph) =>
  msoTruth(sentence, graph.labels, (_, x, y) => isAdjacent(graph, x, y));

/** Cographs are the graphs without an induced path on four vertices. */
export function isCograph(graph) {
  const all = indices(graph.labels.length);
  const near = (x, y) => isAdjacent(graph, x, y);
  return !all.some((a) =>
    all.some((b) =>
      all.some((c) =>
        all.some(
          (d) =>
            near(a, b) && near(b, c) && near(c, d) && !near(a, c) && !near(b, d) && !near(a, d),
        ),
      ),
    ),
  );
}

/** Up to isomorphism, every graph with the labels a and b and at most so many vertices. */
export function graphsUpTo(most) {
  return indices(most).flatMap((last) => {
    const pairs = indices(last + 1).flatMap((y) => indices(y).map((x) => [x, y]));
    return indices(2 ** pairs.length).flatMap((set) =>
      indices(last + 2).map((firstB) => ({
        labels: indices(last + 1).map((at) => (at < firstB ? "a" : "b")),
        edges: pairs.filter((_, at) => (set >> at) & 1),
      })),
    );
  });
}
