// Brute force with capped channels, where a loss is a step of its own. It shares no code with the
// packages, and knows only the expressions that arbitraries.js generates.

function value(expression, values) {
  if (typeof expression === "number") return expression;
  if ("variable" in expression) return values[expression.variable];
  const [left, right] = [value(expression.left, values), value(expression.right, values)];
  return expression.operator === "-" ? left - right : Number(left === right);
}

function holds(condition, at, values) {
  if (condition === undefined) return true;
  if (condition.kind === "and") return condition.operands.every((one) => holds(one, at, values));
  if (condition.kind === "at") return at[condition.process] === condition.location;
  return value(condition.test, values) !== 0;
}

function starts({ processes, variables, channels }) {
  const choices = processes.reduce(
    (all, { initial }) => all.flatMap((at) => initial.map((location) => [...at, location])),
    [[]],
  );
  const values = variables.map(({ initial }) => initial);
  return choices.map((at) => ({ at, values, queues: channels.map(() => []), pieces: [] }));
}

function fire(system, state, transition, { buffers, phases }) {
  const { process, from, to, receives = [], sends = [], updates = [], guard } = transition;
  if (state.at[process] !== from) return undefined;
  const queues = state.queues.map((queue) => [...queue]);
  const known = [...state.values];
  for (const { channel, name, fields } of receives) {
    const [head, ...carried] = queues[channel].shift() ?? [];
    if (head === undefined || head !== (name ?? head)) return undefined;
    if (fields !== undefined) known.push(...carried);
  }
  if (!holds(guard, state.at, known)) return undefined;
  const values = [...state.values];
  for (const update of updates) values[update.variable] = value(update.value, known);
  if (system.variables.some(({ low, high }, at) => values[at] < low || values[at] > high))
    return undefined;
  const pieces = [...state.pieces];
  for (const [kind, list] of Object.entries({ receives, sends }))
    if (phases !== undefined && list.length > 0 && pieces.at(-1) !== kind) pieces.push(kind);
  if (pieces.length > phases) return undefined;
  let outcomes = [queues];
  for (const { channel, name, values: carried } of sends) {
    const message = [name, ...carried.map((one) => value(one, known))];
    outcomes = outcomes.flatMap((all) => [
      ...(system.channels[channel].lossy ? [all] : []),
      ...(all[channel].length < buffers ? [all.with(channel, [...all[channel], message])] : []),
    ]);
  }
  return outcomes.map((all) => ({ at: state.at.with(process, to), values, queues: all, pieces }));
}

/** Pairs of an event, if any, and the next state. */
function steps(system, state, bounds) {
  const losses = state.queues.flatMap((queue, channel) =>
    (system.channels[channel].lossy ? queue : []).map((_, lost) => [
      undefined,
      { ...state, queues: state.queues.with(channel, queue.toSpliced(lost, 1)) },
    ]),
  );
  const firings = system.transitions.flatMap((transition) =>
    (fire(system, state, transition, bounds) ?? []).map((next) => [transition.event, next]),
  );
  return [...losses, ...firings];
}

function closure(seeds, next) {
  const found = new Map(seeds.map((seed) => [JSON.stringify(seed), seed]));
  for (const item of found.values())
    for (const other of next(item)) found.set(JSON.stringify(other), other);
  return [...found.keys()].sort().map((key) => found.get(key));
}

const successors = (system, state, bounds) => steps(system, state, bounds).map(([, to]) => to);

export function reachable(system, bounds) {
  return closure(starts(system), (state) => successors(system, state, bounds));
}

function reaches(system, condition, bounds) {
  return reachable(system, bounds).some(({ at, values }) => holds(condition, at, values));
}

/** Losses alone cannot go on for ever, so any cycle is an infinite run. */
function runsForEver(system, bounds) {
  let alive = reachable(system, bounds).map((state) => ({
    key: JSON.stringify(state),
    next: successors(system, state, bounds).map((to) => JSON.stringify(to)),
  }));
  for (let before; before !== alive.length;) {
    before = alive.length;
    const keys = new Set(alive.map(({ key }) => key));
    alive = alive.filter(({ next }) => next.some((key) => keys.has(key)));
  }
  return alive.length > 0;
}

function accepts({ processes, acceptsLeftovers }, { at, queues }) {
  const isDrained = acceptsLeftovers || queues.every((queue) => queue.length === 0);
  return isDrained && processes.every(({ final }, process) => final.includes(at[process]));
}

/** Whether `smaller` has a word that `larger` lacks. */
function exceeds(smaller, larger, bounds) {
  const on = (wanted, state) =>
    steps(larger, state, bounds).flatMap(([event, to]) => (event === wanted ? [to] : []));
  const settle = (states) => closure(states, (state) => on(undefined, state));
  const pairs = closure(
    starts(smaller).map((state) => [state, settle(starts(larger))]),
    ([state, set]) =>
      steps(smaller, state, bounds).map(([event, to]) => [
        to,
        event === undefined ? set : settle(set.flatMap((other) => on(event, other))),
      ]),
  );
  return pairs.some(
    ([state, set]) => accepts(smaller, state) && !set.some((other) => accepts(larger, other)),
  );
}

/** Whether a run within the bounds refutes a claim. `bounds.buffers` must be given. */
export function isRefuted(claim, bounds) {
  if (claim.kind === "never") return reaches(claim.system, claim.condition, bounds);
  if (claim.kind === "terminating") return runsForEver(claim.system, bounds);
  return exceeds(claim.smaller, claim.larger, bounds);
}
