// A word is `{ prefix, loop }`, where `loop` may be empty, and each position is a list of names.

const fraction = (value) =>
  typeof value === "number" ? [value, 1] : value.exact.split("/").map(Number);

/** The sign of `bias + hits - ratio * total`. */
function margin({ ratio, bias = 0 }, hits, total) {
  const [[a, b], [c, d]] = [fraction(ratio), fraction(bias)];
  return Math.sign(c * b + hits * b * d - a * d * total);
}

function pastDepth(formula) {
  const parts = [
    formula.operand,
    formula.left,
    formula.right,
    formula.among,
    ...(formula.operands ?? []),
  ];
  const depths = parts.filter(Boolean).map(pastDepth);
  return Math.max(0, ...depths) + (/^[YOHSZ]$/.test(formula.kind) ? 2 : 0);
}

/** The definitions as nested loops. It returns the truth at any position. */
export function meaningOf(whole, { prefix, loop = [] }, declared) {
  const settled = prefix.length + loop.length * (1 + pastDepth(whole));
  const namesAt = (at) => prefix[at] ?? loop[(at - prefix.length) % loop.length];
  const known = new Map();
  const holds = (formula, position) => {
    let at = position;
    while (loop.length > 0 && at >= settled) at -= loop.length;
    if (!known.has(formula)) known.set(formula, []);
    return (known.get(formula)[at] ??= compute(formula, at));
  };
  /** A loop that gains at all gains 1/b in each turn, and no debt exceeds the written word. */
  const end = ({ ratio = 1, bias = 0 }) => {
    const debt = settled + loop.length + Math.abs(fraction(bias)[0]) + 1;
    return loop.length === 0
      ? prefix.length
      : settled + loop.length * (fraction(ratio)[1] * debt + 1);
  };
  const reaches = (at, step, way, goal) => {
    for (let to = at; to >= 0 && to < end({}); to += step) {
      if (goal(to)) return true;
      if (!way(to)) return false;
    }
    return false;
  };
  const counted = (formula, at, isHit, isGoal, isEnough) => {
    for (let [to, hits, total] = [at, 0, 0]; to < end(formula); to++) {
      if (formula.noDebt && !isEnough(hits, total)) return false;
      if (isGoal(to) && isEnough(hits, total)) return true;
      if (isGoal(to) && formula.first) return false;
      if (formula.among && !holds(formula.among, to)) continue;
      total++;
      if (isHit(to)) hits++;
    }
    return false;
  };

  function compute(formula, at) {
    const [operand, left, right] = ["operand", "left", "right"].map(
      (role) => (to) => holds(formula[role], to),
    );
    const no = (test) => (to) => !test(to);
    const always = () => true;
    const before = Array.from({ length: at }, (_, to) => to);
    const count = (name) => before.filter((to) => namesAt(to).includes(name)).length;
    const hasNext = loop.length > 0 || at + 1 < prefix.length;
    return {
      truth: () => formula.value,
      event: () => namesAt(at).includes(formula.name),
      not: () => !operand(at),
      and: () => formula.operands.every((one) => holds(one, at)),
      or: () => formula.operands.some((one) => holds(one, at)),
      implies: () => !left(at) || right(at),
      iff: () => left(at) === right(at),
      X: () => hasNext && operand(at + 1),
      WX: () => !hasNext || operand(at + 1),
      Y: () => at > 0 && operand(at - 1),
      F: () => reaches(at, 1, always, operand),
      G: () => !reaches(at, 1, always, no(operand)),
      O: () => reaches(at, -1, always, operand),
      H: () => !reaches(at, -1, always, no(operand)),
      U: () => reaches(at, 1, left, right),
      R: () => !reaches(at, 1, no(left), no(right)),
      W: () => reaches(at, 1, left, right) || !reaches(at, 1, always, no(left)),
      S: () => reaches(at, -1, left, right),
      Z: () => left(at) && reaches(at - 1, -1, left, right),
      ratioU: () =>
        counted(formula, at, left, right, (hits, total) => margin(formula, hits, total) >= 0),
      // bias + misses >= (1 - c) * total says that -bias + hits <= c * total.
      ratioR() {
        const [numerator, denominator] = fraction(formula.bias ?? 0);
        const mirrored = { ratio: formula.ratio, bias: { exact: `${-numerator}/${denominator}` } };
        return !counted(
          formula,
          at,
          left,
          no(right),
          (hits, total) => margin(mirrored, hits, total) <= 0,
        );
      },
      ratioBefore() {
        const among = before.filter((to) => !formula.among || holds(formula.among, to));
        const sign = margin(formula, among.filter(operand).length, among.length);
        const signs = {
          "<": [-1],
          "<=": [-1, 0],
          "==": [0],
          "!=": [-1, 1],
          ">=": [0, 1],
          ">": [1],
        };
        return signs[formula.comparator].some((one) => one === sign);
      },
      mostFrequent: () => declared.every((name) => count(name) <= count(formula.name)),
    }[formula.kind]();
  }
  return (at = 0) => namesAt(at) !== undefined && holds(whole, at);
}

/** @param automaton Its `edges` are `[from, name, to]`, with `null` for a silent step. It starts in 0. */
export function automatonAccepts({ edges, final }, { prefix, loop = [] }) {
  const word = [...prefix, ...loop];
  const nextOf = (at) => (at + 1 === word.length && loop.length > 0 ? prefix.length : at + 1);
  /** The triples of a location, a position and whether a position was read. */
  const reachable = (start, position) => {
    const found = new Set([`${start} ${position} 0`]);
    for (const [location, at, hasRead] of mapped(found)) {
      for (const [from, name, to] of edges) {
        if (from === location && name === null) found.add(`${to} ${at} ${hasRead}`);
        if (from === location && word[at]?.includes(name)) found.add(`${to} ${nextOf(at)} 1`);
      }
    }
    return found;
  };
  return [...mapped(reachable(0, 0))].some(
    ([location, at]) =>
      final.includes(location) &&
      (loop.length === 0 ? at === word.length : reachable(location, at).has(`${location} ${at} 1`)),
  );
}

function* mapped(texts) {
  for (const text of texts) yield text.split(" ").map(Number);
}

/** All words over some letters up to a length, or all lassos. */
export function shortWords(letters, length, isInfinite) {
  const words = [[]];
  for (const word of words)
    if (word.length < length) words.push(...letters.map((one) => [...word, one]));
  return words
    .slice(1)
    .flatMap((word) =>
      isInfinite
        ? word.map((_, at) => ({ prefix: word.slice(0, at), loop: word.slice(at) }))
        : { prefix: word },
    );
}
