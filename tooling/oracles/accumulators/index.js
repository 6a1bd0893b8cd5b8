import fc from "fast-check";

// A number is `[numerator, denominator]` in bigints, and a sum is a list of `[factor, name or constant]`.

export function fraction(value) {
  const [top, bottom = "1"] = `${value.exact ?? value}`.split("/");
  return [BigInt(top), BigInt(bottom)];
}

function spell([top, bottom]) {
  let [a, b] = [top < 0n ? -top : top, bottom];
  while (b > 0n) [a, b] = [b, a % b];
  return bottom === a ? `${top / a}` : `${top / a}/${bottom / a}`;
}

function total(sum, memory) {
  const cancels = (name) =>
    sum.reduce((all, [factor, other]) => all + (other === name ? factor : 0), 0) === 0;
  const parts = sum
    .filter(([, name]) => !cancels(name))
    .map(([factor, name]) => [
      BigInt(factor),
      typeof name === "number" ? fraction(name) : memory[name],
    ]);
  if (parts.some(([, value]) => value === null)) return null;
  return fraction(
    spell(parts.reduce(([a, b], [factor, [c, d]]) => [a * d + factor * c * b, b * d], [0n, 1n])),
  );
}

export function compares([left, comparator, right], memory) {
  const [one, other] = [left, right].map((side) => total(side, memory));
  if (one === null || other === null) return comparator === "!=";
  const gap = one[0] * other[1] - other[0] * one[1];
  return {
    "<": gap < 0n,
    "<=": gap <= 0n,
    "==": gap === 0n,
    "!=": gap !== 0n,
    ">=": gap >= 0n,
    ">": gap > 0n,
  }[comparator];
}

/** The configurations after a list of numbers. */
export function endsOf({ start, steps }, word) {
  const first = {
    place: "p",
    r: start === null ? null : fraction(start),
    s: fraction(1),
    x: fraction(0),
    y: fraction(1),
  };
  const after = (memory, d) =>
    steps
      .filter(
        ({ from, guard }) =>
          from === memory.place && guard.every((test) => compares(test, { ...memory, d })),
      )
      .map(({ to, updates }) => ({
        ...memory,
        ...Object.fromEntries(
          Object.entries(updates).map(([name, sum]) => [name, total(sum, { ...memory, d })]),
        ),
        place: to,
      }))
      .filter(({ x, y }) => x !== null && y !== null);
  const distinct = (all) => [...new Map(all.map((memory) => [keyOf(memory), memory])).values()];
  return word.reduce(
    (all, value) => distinct(all.flatMap((memory) => after(memory, value))),
    [first],
  );
}

const outputAt = ({ output, final }, memory) =>
  final.includes(memory.place) ? total(output, memory) : null;

export function outputsOf(automaton, word) {
  const outputs = endsOf(automaton, word).map((memory) => outputAt(automaton, memory));
  return [...new Set(outputs.filter((one) => one !== null).map(spell))].sort();
}

export const keyOf = ({ place, r, s, x, y }) =>
  [place, ...[r, s, x, y].map((one) => one && spell(one))].join();

export function gridWords(length) {
  const words = [[]];
  const grid = ["-2", "0", "1/3", "1/2", "1", "3"].map(fraction);
  for (const word of words)
    if (word.length < length) words.push(...grid.map((value) => [...word, value]));
  return words;
}

const sumText = (sum) =>
  sum.map(([factor, name]) => (factor === 1 ? `${name}` : `${factor}*${name}`)).join(" + ");
export const testText = ([left, comparator, right]) =>
  `${sumText(left)} ${comparator} ${sumText(right)}`;

export function textOf(name, { start, steps, output, final }) {
  const lines = steps.map(({ from, to, guard, updates }) => {
    const actions = Object.entries(updates).map(([target, sum]) => `${target} := ${sumText(sum)}`);
    return `${from} -> ${to} on v(d) if ${[...guard.map(testText), "true"].join(" & ")}${actions.length > 0 ? ` do ${actions}` : ""}`;
  });
  return `automaton ${name} {
    registers r${start === null ? "" : ` = ${start}`}, s = 1; accumulators x, y = 1; initial p
    final ${final}; output ${final}: ${sumText(output)}
    ${lines.join("\n")}
  }\n`;
}

const one = (...names) => fc.constantFrom(...names).map((name) => [[1, name]]);
const sums = (names, maxLength = 2) =>
  fc.array(fc.tuple(fc.constantFrom(1, 1, -1, 2), fc.constantFrom(...names)), {
    minLength: 1,
    maxLength,
  });
const places = fc.constantFrom("p", "q");

/** @param options Whether accumulators are never copied, and whether guards are never strict. */
export function automata({ isCopyless, isClosed, isDeterministic } = {}) {
  const comparators = fc.constantFrom("<=", ">=", "==", ...(isClosed ? [] : ["<", ">", "!="]));
  const test = fc.tuple(one("d"), comparators, one("r", "s", 0, 1));
  const gain = (name) =>
    fc
      .tuple(fc.boolean(), sums(["d", "r", 1]))
      .map(([keeps, sum]) => (keeps ? [[1, name], ...sum] : sum));
  const [x, y] = ["x", "y"].map((name) =>
    isCopyless ? gain(name) : fc.oneof(gain(name), sums(["x", "y", "d", "s", 1], 3)),
  );
  const updates = fc.record(
    { r: one("d", "d", "s", 0), s: one("d", "r"), x, y },
    { requiredKeys: [] },
  );
  const step = fc.record({
    from: places,
    to: places,
    guard: fc.array(test, { maxLength: 2 }),
    updates,
  });
  const forks = (from) =>
    fc
      .tuple(one("r", 0), fc.tuple(step, step, step), fc.subarray([0, 1, 2], { minLength: 2 }))
      .map(([mark, three, kept]) =>
        kept.map((at) => ({
          ...three[at],
          from,
          guard: [[[[1, "d"]], ["<", "==", ">"][at], mark]],
        })),
      );
  return fc.record({
    start: fc.constantFrom(0, 0, 2, null),
    steps: isDeterministic
      ? fc.tuple(forks("p"), forks("q")).map((both) => both.flat())
      : fc.array(step, { minLength: 1, maxLength: 4 }),
    output: sums(["x", "y", "r"]),
    final: fc.constantFrom(["p"], ["q"], ["p", "q"]),
  });
}

export const demands = (comparators) =>
  fc.tuple(
    sums(["x", "y", "r"]),
    fc.constantFrom(...comparators),
    fc.integer({ min: -7, max: 7 }).map((bound) => [[1, bound]]),
  );
