// Random MONA programs whose variables are all confined to a few positions, so that trying every
// value is exact. An expression is its text and its value. A formula's value may be undefined.
import { drawn, subsets } from "./random.js";

const WORDS = {
  header: "",
  places: [0, 1, 2],
  spell: (place) => `${place}`,
  less: (a, b) => a < b,
};

const TREES = {
  header: "ws2s;",
  places: ["", "0", "1"],
  spell: (place) => (place === "" ? "root" : `root.${place}`),
  less: (a, b) => a !== b && b.startsWith(a),
};

const domainOf = ({ places }, order) => [[false, true], places, subsets(places)][order];
const distinct = (items) => [...new Set(items)];
const within = (a, b) => a.every((item) => b.includes(item));

/** Undefined as soon as a part is. */
const apply = (text, parts, combine) => ({
  text: `(${text(...parts.map((part) => part.text))})`,
  value(values) {
    const results = parts.map((part) => part.value(values));
    return results.includes(undefined) ? undefined : combine(...results);
  },
});

const plusModulo = (j, k) => (j + 1 < k ? j + 1 : j === k && k > 1 ? 1 : 0);
const minusModulo = (j, k) => (j > k ? 0 : j > 0 ? j - 1 : Math.max(0, k - 1));

function generator(logic, pick) {
  const one = (items) => items[pick(items.length)];
  const bound = `{${logic.places.map(logic.spell).join(", ")}}`;
  const confine = (name, order) => ["true", `${name} in ${bound}`, `${name} sub ${bound}`][order];
  const moves = () =>
    logic === WORDS
      ? one(
          [1, 2].flatMap((n) => [
            [`+${n}`, (p) => p + n],
            [`-${n}`, (p) => Math.max(0, p - n)],
          ]),
        )
      : one([
          ["^", (p) => p.slice(0, -1)],
          ...["0", "1", "101"].map((path) => [`.${path}`, (p) => p + path]),
        ]);
  const predicates = [];

  function variable(scope, order) {
    const { name, holds } = one(scope.filter((entry) => entry.order === order));
    return {
      text: name,
      value: (values) => (holds?.(values) === false ? undefined : values[name]),
    };
  }

  function position(scope, depth) {
    const choice = pick(depth > 0 ? (logic === WORDS ? 9 : 6) : 4);
    if (choice < 3) return variable(scope, 1);
    const place = one(logic.places);
    if (choice === 3) return { text: logic.spell(place), value: () => place };
    const inner = () => position(scope, depth - 1);
    const [suffix, move] = moves();
    if (choice < 6) {
      // Arithmetic on constants alone is on integers, and does not stop at 0.
      const term = (p) => (logic === WORDS && /^\d+$/.test(p) ? `(min {${p}})` : p);
      return apply((p) => term(p) + suffix, [inner()], move);
    }
    if (choice === 6) {
      const which = one(["min", "max"]);
      return apply(
        (s) => `${which} ${s}`,
        [set(scope, depth - 1)],
        (s) => (s.length ? Math[which](...s) : 0),
      );
    }
    return choice === 7
      ? apply(
          (p, k) => `${p} + 2 % ${k}`,
          [inner(), inner()],
          (j, k) => plusModulo(plusModulo(j, k), k),
        )
      : apply((p, k) => `${p} - 1 % ${k}`, [inner(), inner()], minusModulo);
  }

  function set(scope, depth) {
    const choice = pick(depth > 0 ? (logic === WORDS ? 9 : 8) : 1);
    if (choice < 3) return variable(scope, 2);
    const [suffix, move] = moves();
    if (choice === 3)
      return apply(
        (s) => s + suffix,
        [set(scope, depth - 1)],
        (s) => distinct(s.map(move)),
      );
    const two = (make) => [make(scope, depth - 1), make(scope, depth - 1)];
    if (choice === 4)
      return apply(
        (a, b) => `${a} union ${b}`,
        two(set),
        (a, b) => distinct([...a, ...b]),
      );
    if (choice === 5)
      return apply(
        (a, b) => `${a} inter ${b}`,
        two(set),
        (a, b) => a.filter((p) => b.includes(p)),
      );
    if (choice === 6)
      return apply(
        (a, b) => `${a} \\ ${b}`,
        two(set),
        (a, b) => a.filter((p) => !b.includes(p)),
      );
    if (choice === 7)
      return apply(
        (a, b) => `{${a}, ${b}}`,
        two(position),
        (a, b) => distinct([a, b]),
      );
    return apply(
      (a, b) => `{${a}, ..., ${b}}`,
      two(position),
      (a, b) => Array.from({ length: Math.max(0, b - a + 1) }, (_, at) => a + at),
    );
  }

  function atom(scope) {
    const [p, s] = [position, set].map((make) => () => make(scope, pick(3)));
    const infix = (symbol, parts, combine) =>
      apply((a, b) => `${a} ${symbol} ${b}`, parts, combine);
    return one([
      () => variable(scope, 0),
      () => infix("in", [p(), s()], (a, b) => b.includes(a)),
      () => infix("notin", [p(), s()], (a, b) => !b.includes(a)),
      () => infix("=", [p(), p()], (a, b) => a === b),
      () => infix("<", [p(), p()], logic.less),
      () => infix(">=", [p(), p()], (a, b) => a === b || logic.less(b, a)),
      () => infix("sub", [s(), s()], within),
      () => infix("=", [s(), s()], (a, b) => within(a, b) && within(b, a)),
      () =>
        apply(
          (a) => `empty(${a})`,
          [s()],
          (a) => a.length === 0,
        ),
    ])();
  }

  function quantified(scope, depth) {
    const order = pick(3);
    const name = `v${scope.length}`;
    const plain = { name, order };
    const where = pick(4) === 0 ? atom([...scope, plain]) : undefined;
    const entry = { ...plain, holds: where && ((values) => where.value(values) === true) };
    // Twice as likely to be chosen as the others.
    const body = formula([...scope, entry, entry], depth - 1);
    const isAll = pick(2) === 0;
    const confined =
      order === 0 ? body.text : `${confine(name, order)} ${isAll ? "=>" : "&"} ${body.text}`;
    // A value outside the bound must not make a body defined that is undefined for all inside.
    const isRestricted = where || (order > 0 && /where|related/.test(body.text));
    const restriction = isRestricted
      ? ` where ${confine(name, order)} & ${where?.text ?? "true"}`
      : "";
    return {
      text: `(${isAll ? "all" : "ex"}${order} ${name}${restriction}: ${where && order === 0 ? `(${name} | ~${name}) & ` : ""}${confined})`,
      value(values) {
        const results = domainOf(logic, order)
          .map((value) => ({ ...values, [name]: value }))
          .filter((inner) => entry.holds?.(inner) ?? true)
          .map((inner) => body.value(inner));
        if (results.every((result) => result === undefined)) return undefined;
        return isAll ? !results.includes(false) : results.includes(true);
      },
    };
  }

  function formula(scope, depth) {
    const choice = depth === 0 ? 0 : pick(9);
    if (choice === 0 || (choice === 8 && predicates.length === 0)) return atom(scope);
    const inner = () => formula(scope, depth - 1);
    if (choice === 1)
      return apply(
        (a) => `~${a}`,
        [inner()],
        (a) => !a,
      );
    if (choice === 8) {
      const { name, body } = one(predicates);
      const operands = [inner(), position(scope, 1), set(scope, 1)];
      return apply(
        (...texts) => `${name}(${texts})`,
        operands,
        (b, p, S) => body.value({ b, p, S }),
      );
    }
    if (choice >= 5) return quantified(scope, depth);
    const [symbol, combine] = one([
      ["&", (a, b) => a && b],
      ["|", (a, b) => a || b],
      ["=>", (a, b) => !a || b],
      ["<=>", (a, b) => a === b],
    ]);
    return apply((a, b) => `${a} ${symbol} ${b}`, [inner(), inner()], combine);
  }

  const scopeOf = (...names) => names.map((name, order) => ({ name, order }));
  predicates.push({ name: "related", body: formula(scopeOf("b", "p", "S"), 1) });
  const main = formula(scopeOf("A", "x", "X"), 4);
  const text = `${logic.header} var0 A; var1 x; var2 X;
    pred related(var0 b, var1 p, var2 S) = ${predicates[0].body.text};
    assert ${confine("x", 1)} & ${confine("X", 2)};
    ${main.text};`;
  const assignments = domainOf(logic, 0).flatMap((A) =>
    domainOf(logic, 1).flatMap((x) => domainOf(logic, 2).map((X) => ({ A, x, X }))),
  );
  return { text, assignments, value: main.value };
}

export const wordPrograms = drawn((pick) => generator(WORDS, pick));
export const treePrograms = drawn((pick) => generator(TREES, pick));
