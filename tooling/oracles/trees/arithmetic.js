// Random constraints on the variables x and y, as text and as a function.
import { drawn, upTo } from "./random.js";

const COMPARISONS = [
  ["==", (a, b) => a === b],
  ["!=", (a, b) => a !== b],
  ["<", (a, b) => a < b],
  [">=", (a, b) => a >= b],
  ["<=", (a, b) => a <= b],
];

/**
 * `outer` are the values tried for y. `inner` is wide and fine enough to hold a witness for x whenever
 * there is one.
 */
export const DOMAINS = {
  integers: {
    outer: [-3, -1, 0, 1, 2, 5],
    inner: upTo(401).map((at) => at - 200),
    factors: [-3, -2, -1, 1, 2, 3],
  },
  naturals: { outer: [0, 1, 2, 3, 6], inner: upTo(200), factors: [-3, -2, -1, 1, 2, 3] },
  rationals: {
    outer: [-1.5, 0, 0.5, 1, 2],
    inner: upTo(641).map((at) => (at - 320) / 16),
    factors: [-2, -1, 1, 2],
  },
  equality: { outer: [1, 2, "a", "b"], inner: [1, 2, 3, "a", "b", "c"] },
};

function generator(name, pick) {
  const one = (items) => items[pick(items.length)];
  const { factors } = DOMAINS[name];
  const isWhole = name === "integers" || name === "naturals";
  function atom(variables) {
    if (name === "equality") {
      const [symbol, compare] = one(COMPARISONS.slice(0, 2));
      const [left, right] = [one(variables), one([...variables, 1, '"a"'])];
      return {
        text: `${left} ${symbol} ${right}`,
        value: (v) => compare(v[left], v[right] ?? JSON.parse(right)),
      };
    }
    const [symbol, exactly] = one(COMPARISONS);
    const compare = (a, b) => exactly(Math.round((a - b) * 1e9), 0);
    const [[a, p], [b, q]] = [0, 1].map(() => [one(factors), one(variables)]);
    const [c, m] = [pick(7) - 2, isWhole && pick(3) === 0 ? one([2, 3, 4]) : 0];
    const form = m === 0 ? pick(2) : 2 + pick(2);
    const rest = (n) => ((n % m) + m) % m;
    if (form === 0) return { text: `${a}*${p} ${symbol} ${c}`, value: (v) => compare(a * v[p], c) };
    if (form === 1) {
      const other = variables.find((variable) => variable !== p);
      return {
        text: `${a}*${p} ${symbol} ${other}*${b} + ${c}`,
        value: (v) => compare(a * v[p], b * v[other] + c),
      };
    }
    return form === 2
      ? {
          text: `(${a}*${p} + ${b}*${q}) % ${m} ${symbol} ${c}`,
          value: (v) => compare(rest(a * v[p] + b * v[q]), c),
        }
      : {
          text: `(${p} - ${c}) % ${m} ${symbol} ${q}`,
          value: (v) => compare(rest(v[p] - c), v[q]),
        };
  }
  function formula(variables, depth) {
    const choice = depth === 0 ? 0 : pick(isWhole && variables.length === 2 ? 8 : 7);
    if (choice === 0) return atom(variables);
    if (choice === 7) {
      const body = formula([...variables, "k"], depth - 1);
      return {
        text: `(forall k. 0 <= k & k < 3 -> ${body.text})`,
        value: (v) => [0, 1, 2].every((k) => body.value({ ...v, k })),
      };
    }
    const [left, right] = [formula(variables, depth - 1), formula(variables, depth - 1)];
    const [symbol, combine] =
      choice < 5
        ? ["&", (a, b) => a && b]
        : choice === 5
          ? ["->", (a, b) => !a || b]
          : ["<->", (a, b) => a === b];
    return {
      text: `(${left.text} ${symbol} ${right.text})`,
      value: (v) => combine(left.value(v), right.value(v)),
    };
  }
  return formula(["x", "y"], 2);
}

export const constraints = (domain) => drawn((pick) => generator(domain, pick));
