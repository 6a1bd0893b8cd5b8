// Formulas that count by value, each as its text and its meaning by the definition.
// A word is a list of [event, value].
import fc from "fast-check";

const upTo = (count) => [...Array(count).keys()];

/** Wide enough for the words and comparisons that are generated here. */
export const PARAMETERS = upTo(14);

export const COMPARATORS = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

export const comparators = fc.constantFrom(...Object.keys(COMPARATORS));

export const words = (maxLength) =>
  fc.array(fc.tuple(fc.constantFrom("a", "b"), fc.nat(3)), { minLength: 1, maxLength });

export function allWords(longest, values) {
  const found = [[]];
  for (const word of found)
    for (const value of word.length < longest ? upTo(values) : [])
      found.push([...word, ["a", value]], [...word, ["b", value]]);
  return found;
}

export const spell = (word) => word.map(([name, value]) => `${name}(${value})`).join(" ") || "()";

const part = (text, at) => ({ text, at });
const between = (from, to) => upTo(Math.max(0, to - from)).map((step) => from + step);

const UNARY = {
  "!": (f, w, i, p) => !f(w, i, p),
  X: (f, w, i, p) => i + 1 < w.length && f(w, i + 1, p),
  WX: (f, w, i, p) => i + 1 === w.length || f(w, i + 1, p),
  Y: (f, w, i, p) => i > 0 && f(w, i - 1, p),
  F: (f, w, i, p) => between(i, w.length).some((j) => f(w, j, p)),
  G: (f, w, i, p) => between(i, w.length).every((j) => f(w, j, p)),
  O: (f, w, i, p) => upTo(i + 1).some((j) => f(w, j, p)),
  H: (f, w, i, p) => upTo(i + 1).every((j) => f(w, j, p)),
};

const until = (f, g, w, i, p) =>
  between(i, w.length).some((j) => g(w, j, p) && between(i, j).every((k) => f(w, k, p)));

const BINARY = {
  "&": (f, g, ...place) => f(...place) && g(...place),
  "|": (f, g, ...place) => f(...place) || g(...place),
  "<->": (f, g, ...place) => f(...place) === g(...place),
  U: until,
  W: (f, g, ...place) => until(f, g, ...place) || UNARY.G(f, ...place),
  R: (f, g, w, i, p) =>
    between(i, w.length).every((j) => g(w, j, p) || between(i, j).some((k) => f(w, k, p))),
  S: (f, g, w, i, p) =>
    upTo(i + 1).some((j) => g(w, j, p) && between(j + 1, i + 1).every((k) => f(w, k, p))),
};

const SCOPES = { count: () => true, countSame: (x, y) => x === y, countOther: (x, y) => x !== y };

const unary = (name, f) => part(`${name} (${f.text})`, (...place) => UNARY[name](f.at, ...place));
const binary = (name, f, g) =>
  part(`(${f.text}) ${name} (${g.text})`, (...place) => BINARY[name](f.at, g.at, ...place));
const compared = ([left, name, right]) =>
  part(`${left.text} ${name} ${right.text}`, (...place) =>
    COMPARATORS[name](left.at(...place), right.at(...place)),
  );
const oneOf = (table) => fc.constantFrom(...Object.keys(table));

/**
 * @param options.parameter Whether `p` may occur.
 * @param options.nested Whether what is counted may itself count or be temporal.
 * @param options.unary Whether a count is compared only with a constant, which is always decidable.
 */
export function formulas({ parameter = false, unary: isUnary = false, nested = true } = {}) {
  const number = fc.nat(3).map((value) => part(`${value}`, () => value));
  const bound = parameter ? fc.oneof(number, fc.constant(part("p", (w, i, p) => p))) : number;
  const reduced = (terms) =>
    fc
      .tuple(terms, fc.constantFrom(0, 0, 2, 3))
      .map(([term, modulus]) =>
        modulus === 0
          ? term
          : part(`(${term.text}) % ${modulus}`, (...place) => term.at(...place) % modulus),
      );
  const event = fc.constantFrom("a", "b").map((name) => part(name, (w, i) => w[i][0] === name));
  const guard = fc
    .tuple(reduced(fc.constant(part("data", (w, i) => w[i][1]))), comparators, bound)
    .map(compared);
  const counting = (operands) => {
    const count = fc
      .tuple(oneOf(SCOPES), operands)
      .map(([name, f]) =>
        part(
          `${name}(${f.text})`,
          (w, i, p) =>
            w.filter(([, value], j) => SCOPES[name](value, w[i][1]) && f.at(w, j, p)).length,
        ),
      );
    const sum = fc
      .tuple(count, count)
      .map(([x, y]) =>
        part(`${x.text} + 2*${y.text}`, (...place) => x.at(...place) + 2 * y.at(...place)),
      );
    return (
      isUnary
        ? fc.tuple(reduced(count), comparators, number)
        : fc.tuple(reduced(fc.oneof(count, count, sum)), comparators, fc.oneof(bound, count))
    ).map(compared);
  };
  const over = (parts) =>
    fc.oneof(
      parts,
      fc.tuple(oneOf(UNARY), parts).map(([name, f]) => unary(name, f)),
      fc.tuple(oneOf(BINARY), parts, parts).map(([name, f, g]) => binary(name, f, g)),
    );
  const simple = fc.oneof(event, event, fc.constant(part("true", () => true)), guard);
  const flat = counting(simple);
  const atom = fc.oneof(
    event,
    guard,
    flat,
    flat,
    ...(nested ? [counting(fc.oneof(over(simple), flat))] : []),
  );
  return fc
    .tuple(flat, over(over(atom)))
    .map(([rule, rest]) => binary("&", unary("G", rule), rest));
}

/** Binds `p` at the front, or at each position. */
export function binding(binder, isEverywhere, { text, at }) {
  const values = (w, i) => (binder === "freeze" ? [w[i][1]] : PARAMETERS);
  const bound = part(`${binder} p. ${text}`, (w, i) =>
    values(w, i)[binder === "forall" ? "every" : "some"]((p) => at(w, i, p)),
  );
  return isEverywhere ? unary("G", bound) : bound;
}
