// Class automata and two-variable logic by their definitions, on words whose values are small numbers.

const holds = (node, atom) => {
  if (node.kind === "not") return !holds(node.operand, atom);
  if (node.kind === "and") return node.operands.every((part) => holds(part, atom));
  return node.kind === "or" ? node.operands.some((part) => holds(part, atom)) : atom(node);
};

const valuesAt = (word, index) =>
  [...new Set(word.flatMap(({ values }) => values[index] ?? []))].sort((a, b) => a - b);

function rank(word, position, index) {
  const value = word[position]?.values[index];
  return value === undefined ? NaN : valuesAt(word, index).indexOf(value);
}

function isLevel(atom, level) {
  if (atom.kind === "residue")
    return (atom.factor * level + atom.offset) % atom.modulus < atom.limit;
  return atom.kind === "equal" ? level === atom.bound : level <= atom.bound;
}

const total = (sum, counters) => sum.reduce((all, [at, factor]) => all + factor * counters[at], 0);

function termValue(term, at, values) {
  if (term.kind === "literal") return term.value;
  return term.kind === "parameter" ? values[term.index] : at.registers[term.index];
}

function passes(condition, at, { values = [], jump, group }) {
  const levelOf = (value, cell) => at.cells[`${value} ${cell}`] ?? 0;
  return holds(condition, (test) => {
    if (test.kind === "at") return test.location === at.location;
    if (test.kind === "counters") return total(test.sum, at.counters) >= test.bound;
    if (test.kind === "jump") return test.jumps.includes(jump(test.index));
    if (test.kind === "count")
      return group.filter(({ name }) => name === test.name).length >= test.bound;
    if (test.kind === "all") {
      const known = Object.keys(at.cells).map((key) => key.split(" ")[0]);
      return [...known, "unseen"].every((value) =>
        holds(test.condition, ({ cell, levels }) =>
          holds(levels, (atom) => isLevel(atom, levelOf(value, cell))),
        ),
      );
    }
    if (test.kind === "cell") {
      const value = termValue(test.of, at, values);
      return (
        value !== null && holds(test.levels, (atom) => isLevel(atom, levelOf(value, test.cell)))
      );
    }
    const [left, right] = [test.left, test.right].map((term) => termValue(term, at, values));
    return left !== null && left === right;
  });
}

/** The configurations after a step. Counters for values are exact up to `limit`, and beyond it keep their parity. */
function successors(at, step, scene, word, limit = Infinity) {
  const used = Object.keys(at.cells).map((key) => Number(key.split(" ")[0]));
  const known = [...word.flatMap(({ values }) => values), ...used, ...at.registers].filter(
    (value) => value !== null,
  );
  const spare = Math.max(9, ...known) + 1;
  const choices = [...new Set([...known, 1, spare])];
  const picks = step.picks
    ? choices.filter((value) => !scene.values?.includes(value)).map((value) => [value])
    : [[]];
  const guesses = step.updates.some(({ value }) => value.kind === "any")
    ? [...choices, spare + 1]
    : [null];
  return picks.flatMap((picked) => {
    const values = [...picked, ...(scene.values ?? [])];
    if (!passes(step.guard, at, { ...scene, values })) return [];
    const [cells, counters] = [{ ...at.cells }, [...at.counters]];
    for (const { cell, of, operator, amount } of step.cellUpdates ?? []) {
      const key = `${termValue(of, at, values)} ${cell}`;
      cells[key] = amount + (operator === "+=" ? (cells[key] ?? 0) : 0);
      while (cells[key] > limit) cells[key] -= 2;
    }
    for (const { counter, sum, constant } of step.counterUpdates ?? [])
      counters[counter] = total(sum, at.counters) + constant;
    if (counters.some((count) => count < 0)) return [];
    return guesses.map((guess) => {
      const registers = [...at.registers];
      for (const { register, value } of step.updates)
        registers[register] = value.kind === "any" ? guess : termValue(value, at, values);
      return { location: step.to, registers, counters, cells };
    });
  });
}

function startsOf(automaton, word) {
  const origin = {
    registers: automaton.registers.map(() => null),
    counters: automaton.counters.map(({ initial }) => initial),
    cells: {},
  };
  return automaton.starts.flatMap((start) => successors(origin, start, {}, word));
}

const fits = ({ on }, { name, values }) =>
  on !== null &&
  typeof on === "object" &&
  (on.name ?? name) === name &&
  (on.arity ?? values.length) === values.length;

const leaving = (automaton, at) => automaton.transitions.filter(({ from }) => from === at.location);

const sceneAt = (word, position) => ({
  values: word[position].values,
  jump: (index) =>
    Math.max(-2, Math.min(2, rank(word, position, index) - rank(word, position - 1, index))) || 0,
});

/** What each accepting run writes. Silent steps must not form a cycle. */
function* outputs(automaton, word) {
  function* from(at, written) {
    const position = written.length;
    if (position === word.length && passes(automaton.accepting, at, {})) yield written;
    for (const step of leaving(automaton, at)) {
      if (step.on === null)
        for (const next of successors(at, step, {}, word)) yield* from(next, written);
      if (position === word.length || !fits(step, word[position])) continue;
      const event = { ...word[position], name: step.emit ?? word[position].name };
      for (const next of successors(at, step, sceneAt(word, position), word))
        yield* from(next, [...written, event]);
    }
  }
  for (const start of startsOf(automaton, word)) yield* from(start, []);
}

function twoWayAccepts(automaton, word) {
  const found = new Map(startsOf(automaton, word).map((at) => [JSON.stringify([0, at]), [0, at]]));
  for (const [position, at] of found.values()) {
    if (position === word.length && passes(automaton.accepting, at, {})) return true;
    for (const step of leaving(automaton, at)) {
      const marker = position < 0 ? "begin" : position === word.length ? "end" : undefined;
      const to = position + (step.move ?? 1);
      if (
        (marker ? step.on !== marker : !fits(step, word[position])) ||
        to < -1 ||
        to > word.length
      )
        continue;
      for (const next of successors(at, step, marker ? {} : sceneAt(word, position), word, 6))
        found.set(JSON.stringify([to, next]), [to, next]);
    }
  }
  return false;
}

function alternatingAccepts(automaton, word) {
  const succeeds = (at, position) =>
    position === word.length
      ? passes(automaton.accepting, at, {})
      : leaving(automaton, at).some(
          (step) =>
            fits(step, word[position]) &&
            successors(at, step, sceneAt(word, position), word).some((next) =>
              holds(step.target, ({ location }) => succeeds({ ...next, location }, position + 1)),
            ),
        );
  return startsOf(automaton, word).some((at) => succeeds(at, 0));
}

const classesOf = (word) =>
  valuesAt(word, 0).map((value) => word.filter(({ values }) => values[0] === value));

function groupedAccepts(automaton, word) {
  const ends = classesOf(word).reduce(
    (all, group) =>
      all.flatMap((at) =>
        leaving(automaton, at).flatMap((step) => successors(at, step, { group }, word)),
      ),
    startsOf(automaton, word),
  );
  return ends.some((at) => passes(automaton.accepting, at, {}));
}

function satisfies(word, formula, names = {}) {
  return holds(formula, (atom) => {
    const [x, y] = [names[atom.left ?? atom.position], names[atom.right]];
    if (atom.kind === "label") return word[x].name === atom.name;
    if (atom.kind === "member") return Boolean((names[atom.set] >> x) & 1);
    if (atom.kind === "iff")
      return satisfies(word, atom.left, names) === satisfies(word, atom.right, names);
    if (atom.kind === "exists") {
      const length = atom.sort === "set" ? 2 ** word.length : word.length;
      return Array.from({ length }).some((_, value) =>
        satisfies(word, atom.body, { ...names, [atom.variable]: value }),
      );
    }
    if (atom.kind === "test") {
      const [left, right] = atom.values.map(
        ({ position, index }) => word[names[position]].values[index] ?? NaN,
      );
      return atom.predicate.body.comparator === "<" ? left < right : left === right;
    }
    const [low, high] = [x, y].map((position) => rank(word, position, atom.index ?? 0));
    const isAlone = () =>
      word.every((_, z) => z <= x || z >= y || rank(word, z, atom.index ?? 0) !== low);
    if (atom.name === "nextSame") return x < y && low === high && isAlone();
    return { "==": x === y, "<": x < y, next: x + 1 === y, nextValue: low + 1 === high }[atom.name];
  });
}

export function accepts(language, word) {
  return holds(language, (atom) => {
    if (atom.kind === "formula") return word.length > 0 && satisfies(word, atom.formula);
    if (atom.kind === "perValue")
      return classesOf(word).every((own) => accepts(atom.language, own));
    if (atom.kind === "sorted") {
      const sorted = word.toSorted((a, b) => a.values[atom.index] - b.values[atom.index]);
      return valuesAt(word, atom.index).length === word.length && accepts(atom.language, sorted);
    }
    const { automaton = atom.transducer } = atom;
    const special = {
      twoway: twoWayAccepts,
      alternating: alternatingAccepts,
      grouped: groupedAccepts,
    }[automaton.mode];
    if (special) return special(automaton, word);
    for (const written of outputs(automaton, word))
      if (atom.kind !== "pipe" || accepts(atom.language, written)) return true;
    return false;
  });
}

/** Whether the one run on a word comes to a point with two different successors. */
export function branches(automaton, word) {
  const canonical = ({ cells, ...rest }) =>
    JSON.stringify([
      rest,
      Object.entries(cells)
        .filter(([, level]) => level > 0)
        .sort(),
    ]);
  let current = startsOf(automaton, word);
  for (let position = 0; position < word.length && current.length === 1; position++) {
    const [at] = current;
    const steps = leaving(automaton, at).filter((step) => fits(step, word[position]));
    const next = steps.flatMap((step) => successors(at, step, sceneAt(word, position), word));
    current = [...new Map(next.map((one) => [canonical(one), one])).values()];
  }
  return current.length > 1;
}

/** All words up to a length, once for each pattern of equality or, if `isOrdered`, of order at each index. */
export function allWords(alphabet, length, isOrdered = false) {
  let layer = [[]];
  const words = [[]];
  const valuesFor = (word, index) => {
    const old = valuesAt(word, index);
    const gaps = isOrdered ? old.map((value, at) => (value + (old[at - 1] ?? value - 2)) / 2) : [];
    return [...old, ...gaps, (old.at(-1) ?? 0) + 1];
  };
  while (layer[0].length < length) {
    layer = layer.flatMap((word) =>
      alphabet.flatMap(({ name, arity }) =>
        Array.from({ length: arity })
          .reduce(
            (tuples, _, index) =>
              tuples.flatMap((tuple) => valuesFor(word, index).map((value) => [...tuple, value])),
            [[]],
          )
          .map((values) => [...word, { name, values }]),
      ),
    );
    words.push(...layer);
  }
  return words.map((word) =>
    word.map(({ name, values }, position) => ({
      name,
      values: values.map((_, index) => rank(word, position, index) + 1),
    })),
  );
}

export const repeatsOf = (word) =>
  Math.max(
    0,
    ...word.flatMap(({ values }) =>
      values.map((value, index) => word.filter((other) => other.values[index] === value).length),
    ),
  );
