import fc from "fast-check";

// Formulas are made as text. Small denominators make ties common.
const ratios = fc.constantFrom("1/2", "1/3", "2/3", "3/4", "2/5", "0", "1");
const comparators = fc.constantFrom(">=", ">", "<=", "<", "==", "!=");

const joined = (parts, spell) => fc.tuple(...parts).map((all) => `(${spell(...all)})`);
const maybe = (part, spell) =>
  fc.option(part, { freq: 2 }).map((one) => (one === null ? "" : spell(one)));

export function quotas(among, modes = ["", "", ", first", ", noDebt"]) {
  const bias = maybe(fc.constantFrom("-2", "-1/2", "1/3", "1", "2"), (one) => `, bias ${one}`);
  return fc
    .tuple(
      ratios,
      fc.constantFrom(...modes),
      bias,
      maybe(among, (one) => `, among ${one}`),
    )
    .map((parts) => `[ratio ${parts.join("")}]`);
}

export function pastCounts(names, operands) {
  return fc.oneof(
    { weight: 1, arbitrary: fc.constantFrom(...names).map((name) => `mostFrequent(${name})`) },
    {
      weight: 3,
      arbitrary: joined(
        [operands, maybe(operands, (one) => ` among ${one}`), comparators, ratios],
        (operand, among, comparator, ratio) =>
          `ratioBefore(${operand}${among}) ${comparator} ${ratio}`,
      ),
    },
  );
}

const PREFIXES = ["!", "!", "X", "WX", "F", "G", "Y", "O", "H"];
const INFIXES = ["&", "&", "|", "->", "<->", "U", "W", "R", "S", "Z"];

/** @param options Which operators there are besides the plain ones, and which plain ones. */
export function formulas(atoms, depth, options = {}) {
  const { untils, past, prefixes = PREFIXES, infixes = INFIXES } = options;
  if (depth === 0) return fc.constantFrom(...atoms);
  const part = formulas(atoms, depth - 1, options);
  const counted = joined(
    [part, fc.constantFrom("U", "U", "R"), quotas(part), part],
    (left, kind, quota, right) => `${left} ${kind}${quota} ${right}`,
  );
  return fc.oneof(
    part,
    joined([fc.constantFrom(...prefixes), part], (kind, operand) => `${kind} ${operand}`),
    joined([part, fc.constantFrom(...infixes), part], (...all) => all.join(" ")),
    ...(untils ? [counted, counted] : []),
    ...(past ? [pastCounts(past, part)] : []),
  );
}

/** Formulas in which each operator that counts is started once. */
export function onceFormulas(names, depth, hasPast) {
  const plain = formulas(names, 1);
  const last = fc.oneof(
    joined([plain, quotas(plain), plain], (left, quota, right) => `${left} U${quota} ${right}`),
    joined(
      [plain, quotas(plain, [", first", ", noDebt"]), plain],
      (left, quota, right) => `!(${left} U${quota} ${right})`,
    ),
    ...(hasPast
      ? [joined([plain, pastCounts(names, plain)], (now, count) => `F(${now} & ${count})`)]
      : []),
  );
  if (depth === 0) return last;
  const part = onceFormulas(names, depth - 1, hasPast);
  return fc.oneof(
    last,
    joined([part, fc.constantFrom("&", "&", "&", "|"), fc.oneof(part, plain)], (...all) =>
      all.join(" "),
    ),
    joined([fc.constantFrom("X", "F"), part], (...all) => all.join(" ")),
    joined(
      [plain, quotas(plain, [""]), part],
      (left, quota, right) => `${left} U${quota} ${right}`,
    ),
  );
}

export function automata(names) {
  const location = fc.nat(2);
  const name = fc.constantFrom(...names, ...names, null);
  return fc.record({
    edges: fc.array(fc.tuple(location, name, location), { minLength: 3, maxLength: 8 }),
    final: fc.uniqueArray(location, { minLength: 1 }),
  });
}

/** A row of cycles, each entered from the one before it. `parts` are its longest path's words. */
export function flatAutomata(names) {
  const name = fc.constantFrom(...names);
  const cycles = fc.array(fc.tuple(fc.array(name, { minLength: 1, maxLength: 2 }), name), {
    minLength: 2,
    maxLength: 3,
  });
  return cycles.map((parts) => {
    const edges = parts.flatMap(([cycle, exit], at) => [
      ...cycle.map((one, step) => [2 * at + step, one, 2 * at + ((step + 1) % cycle.length)]),
      ...(at + 1 < parts.length ? [[2 * at, exit, 2 * at + 2]] : []),
    ]);
    return { edges, final: [2 * parts.length - 2], parts };
  });
}

/** The words of such an automaton with up to so many turns of each cycle. */
export function flatWords({ parts }, turns, isInfinite) {
  const upTo = (word) =>
    Array.from({ length: turns + 1 }, (_, count) => Array(count).fill(word).flat());
  const pieces = parts.slice(0, -1).flatMap(([cycle, exit]) => [upTo(cycle), [[exit]]]);
  const last = parts.at(-1)[0];
  const positions = (word) => word.map((name) => [name]);
  return [...pieces, ...(isInfinite ? [] : [upTo(last)])]
    .reduce(
      (words, choices) => words.flatMap((word) => choices.map((one) => [...word, ...one])),
      [[]],
    )
    .map((word) => ({ prefix: positions(word), loop: isInfinite ? positions(last) : [] }));
}
