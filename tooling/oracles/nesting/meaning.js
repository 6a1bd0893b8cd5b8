// Nested words by their definitions. A word is a list of event names, and a setting has
// `events`, `nestings` and `threads`. Formulas and automata are those of arbitraries.js.

export function wordsUpTo(events, length) {
  const words = [[]];
  for (const word of words)
    if (word.length < length) words.push(...events.map((event) => [...word, event]));
  return words;
}

const indices = (word) => [...word.keys()];
const isCall = (event, nestings) => nestings.some(({ calls }) => calls.includes(event));
const isReturn = (event, nestings) => nestings.some(({ returns }) => returns.includes(event));

/** The first return after a call at which as many have returned as were called. */
function returnOf(word, call, nestings) {
  const nesting = nestings.find(({ calls }) => calls.includes(word[call]));
  let depth = 0;
  for (let at = call; nesting && at < word.length; at++) {
    depth += nesting.calls.includes(word[at]) - nesting.returns.includes(word[at]);
    if (depth === 0) return at;
  }
  return undefined;
}

export function isBalanced(word, nestings) {
  const matched = indices(word).filter((at) => returnOf(word, at, nestings) !== undefined);
  return (
    2 * matched.length ===
    word.filter((one) => isCall(one, nestings) || isReturn(one, nestings)).length
  );
}

export function fitsPhases(word, phases, nestings) {
  if (word.length === 0) return true;
  const isPhase = (part) =>
    nestings.filter(({ returns }) => part.some((one) => returns.includes(one))).length <= 1;
  return (
    phases > 0 &&
    indices(word).some(
      (at) =>
        isPhase(word.slice(0, at + 1)) && fitsPhases(word.slice(at + 1), phases - 1, nestings),
    )
  );
}

function isBefore(word, x, y, threads) {
  const share = (a, b) =>
    threads.some(({ events }) => events.includes(word[a]) && events.includes(word[b]));
  return (
    x < y &&
    (share(x, y) ||
      indices(word).some((z) => x < z && z < y && share(x, z) && isBefore(word, z, y, threads)))
  );
}

/** The path of a kind from one position to another, if there is one. */
function pathOf(word, kind, from, to, nestings) {
  if (from >= to) return from === to ? [to] : undefined;
  if (kind === "call") {
    const caller = indices(word).findLast((at) => at < to && returnOf(word, at, nestings) > to);
    const rest = caller === undefined ? undefined : pathOf(word, kind, from, caller, nestings);
    return rest && [...rest, to];
  }
  const jump = kind && returnOf(word, from, nestings);
  const next = jump <= to ? jump : from + 1;
  if (next !== jump && /up|abstract/.test(kind) && isCall(word[from], nestings)) return undefined;
  if (next !== jump && /down|abstract/.test(kind) && isReturn(word[next], nestings))
    return undefined;
  const rest = pathOf(word, kind, next, to, nestings);
  return rest && [from, ...rest];
}

export function ltlHolds(formula, word, at, setting) {
  const { operator, operands = [], kind, thread, name } = formula;
  const { nestings, threads = [] } = setting;
  const [left, right] = operands.map((one) => (where) => ltlHolds(one, word, where, setting));
  const own = indices(word).filter(
    (one) => !thread || threads.find((t) => t.name === thread).events.includes(word[one]),
  );
  const [local, here] = [own.map((one) => word[one]), own.indexOf(at)];
  const along = (isFuture, way, goal) =>
    here >= 0 &&
    indices(local).some((end) => {
      const path = isFuture
        ? pathOf(local, kind, here, end, nestings)
        : pathOf(local, kind, end, here, nestings);
      return path?.every((step) => (step === end ? goal : way)(own[step]));
    });
  const neighbour = (isFuture) => {
    if (kind)
      return own[
        isFuture
          ? returnOf(local, here, nestings)
          : indices(local).find((one) => returnOf(local, one, nestings) === here)
      ];
    if (!thread) return own[at + (isFuture ? 1 : -1)];
    return isFuture
      ? own.find((one) => isBefore(word, at, one, threads))
      : own.findLast((one) => isBefore(word, one, at, threads));
  };
  const [always, negated] = [() => true, (test) => (where) => !test(where)];
  const meanings = {
    event: () => word[at] === name,
    at: () => here >= 0,
    "!": () => !left(at),
    "&": () => left(at) && right(at),
    "|": () => left(at) || right(at),
    "<->": () => left(at) === right(at),
    X: () => neighbour(true) !== undefined && left(neighbour(true)),
    WX: () => neighbour(true) === undefined || left(neighbour(true)),
    Y: () => neighbour(false) !== undefined && left(neighbour(false)),
    U: () => along(true, left, right),
    S: () => along(false, left, right),
    F: () => along(true, always, left),
    O: () => along(false, always, left),
    G: () => !along(true, always, negated(left)),
    H: () => !along(false, always, negated(left)),
    R: () => !along(true, negated(left), negated(right)),
    modality: () => msoHolds(formula.body, word, { x: at, P: indices(word).filter(left) }, setting),
  };
  return meanings[operator]();
}

export function msoHolds(formula, word, values, setting) {
  const { operator, operands = [], name, variables = [] } = formula;
  const [x, y] = variables.map((one) => values[one]);
  const inner = (at, more) => msoHolds(operands[at], word, { ...values, ...more }, setting);
  const sets = () =>
    indices(word).reduce((all, at) => all.flatMap((set) => [set, [...set, at]]), [[]]);
  const meanings = {
    event: () => word[x] === name,
    in: () => y.includes(x),
    "==": () => x === y,
    "<": () => x < y,
    next: () => x + 1 === y,
    edge: () =>
      returnOf(
        word,
        x,
        setting.nestings.filter((one) => name === "_" || one.name === name),
      ) === y,
    before: () => isBefore(word, x, y, setting.threads),
    "!": () => !inner(0),
    "&": () => inner(0) && inner(1),
    "|": () => inner(0) || inner(1),
    "<->": () => inner(0) === inner(1),
    exists: () => indices(word).some((at) => inner(0, { [name]: at })),
    forall: () => indices(word).every((at) => inner(0, { [name]: at })),
    "exists set": () => sets().some((set) => inner(0, { [name]: set })),
  };
  return meanings[operator]();
}

/** The configurations after a word, each a location and a list for each stack. */
function configurationsAfter({ stacks, transitions }, word, nestings) {
  const closed = (list) => {
    const found = new Map(list.map((one) => [JSON.stringify(one), one]));
    for (const [location, held] of found.values())
      for (const { from, to, event } of transitions)
        if (from === location && !event) found.set(JSON.stringify([to, held]), [to, held]);
    return [...found.values()];
  };
  const after = ([location, held], event) =>
    transitions.flatMap(({ from, to, event: own, symbol }) => {
      if (from !== location || own !== event) return [];
      const stack = stacks.find((name) =>
        nestings.some((one) => one.name === name && [...one.calls, ...one.returns].includes(event)),
      );
      if (stack === undefined) return [[to, held]];
      if (isCall(event, nestings)) return [[to, { ...held, [stack]: [...held[stack], symbol] }]];
      return held[stack].at(-1) === symbol
        ? [[to, { ...held, [stack]: held[stack].slice(0, -1) }]]
        : [];
    });
  const start = closed([[0, Object.fromEntries(stacks.map((name) => [name, []]))]]);
  return word.reduce((list, event) => closed(list.flatMap((one) => after(one, event))), start);
}

export function automatonAccepts(automaton, word, { nestings }) {
  const { final, drains, stacks } = automaton;
  return configurationsAfter(automaton, word, nestings).some(
    ([location, held]) => final.includes(location) && !(drains && held[stacks[0]].length > 0),
  );
}

/** The reorderings of a word that keep its causal order and its matching. */
export function schedulesOf(word, { nestings, threads }) {
  const orders = (rest) =>
    rest.length === 0
      ? [[]]
      : rest
          .filter((at) => !rest.some((other) => isBefore(word, other, at, threads)))
          .flatMap((at) =>
            orders(rest.filter((other) => other !== at)).map((order) => [at, ...order]),
          );
  const keepsMatching = (order) => {
    const other = order.map((at) => word[at]);
    return order.every(
      (at, place) => order[returnOf(other, place, nestings)] === returnOf(word, at, nestings),
    );
  };
  return new Set(
    orders(indices(word))
      .filter(keepsMatching)
      .map((order) => order.map((at) => word[at]).join(" ")),
  );
}
