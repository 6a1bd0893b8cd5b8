// Runs of systems with stacks, queues and bags, listed one by one. Messages carry no values here.

const OPERATORS = { "==": (a, b) => Number(a === b), "-": (a, b) => a - b };

function valueOf(expression, variables) {
  if (typeof expression === "number") return expression;
  if ("variable" in expression) return variables[expression.variable];
  const { operator, left, right } = expression;
  return OPERATORS[operator](valueOf(left, variables), valueOf(right, variables));
}

export function truthOf(combination, ofAtom) {
  const inner = (part) => truthOf(part, ofAtom);
  if (combination.kind === "not") return !inner(combination.operand);
  if (combination.kind === "and") return combination.operands.every(inner);
  return combination.kind === "or" ? combination.operands.some(inner) : ofAtom(combination);
}

export function meets(condition, { locations, variables, held }) {
  return truthOf(condition, (atom) => {
    if (atom.kind === "at") return locations[atom.process] === atom.location;
    if (atom.kind === "top") return held[atom.structure].at(-1)?.message === atom.message;
    return valueOf(atom.test, variables) !== 0;
  });
}

export function shapeOf({ processes, structures, variables }) {
  const serial =
    processes.length === 1 ||
    variables.some((variable) => variable.owner === undefined) ||
    structures.some((structure) => structure.writer === undefined);
  return { processes: processes.map(({ name }) => name), structures, serial };
}

function afterRead(system, run, process, { channel, name }) {
  const items = run.held[channel];
  const { kind } = system.structures[channel];
  return items.flatMap(({ message, event }, at) => {
    if (kind === "stack" ? at !== items.length - 1 : kind === "queue" && at !== 0) return [];
    if (name !== undefined && message !== `${name}()`) return [];
    const events = [...run.events, { process, structure: channel, partner: event }];
    if (event !== undefined) events[event] = { ...events[event], partner: run.events.length };
    return [{ ...run, events, held: run.held.with(channel, items.toSpliced(at, 1)) }];
  });
}

function afterWrite(run, process, { channel, name }) {
  const item = { message: `${name}()`, event: run.events.length };
  return {
    ...run,
    events: [...run.events, { process, structure: channel, writes: true }],
    held: run.held.with(channel, [...run.held[channel], item]),
  };
}

function afterTransition(system, before, transition) {
  const { process, from, to, event, receives = [], guard, sends = [], updates = [] } = transition;
  if (before.locations[process] !== from || (guard && !meets(guard, before))) return [];
  const variables = [...before.variables];
  for (const { variable, value } of updates) variables[variable] = valueOf(value, before.variables);
  let runs = [{ ...before, variables, locations: before.locations.with(process, to) }];
  for (const one of receives) runs = runs.flatMap((run) => afterRead(system, run, process, one));
  for (const one of sends) runs = runs.map((run) => afterWrite(run, process, one));
  const first = before.events.length;
  return runs.map((run) => ({
    ...run,
    events: run.events.toSpliced(first, 1, { process, ...run.events[first], label: event }),
  }));
}

/** All runs of at most so many events, each with its last configuration. */
export function runsOf(system, mostEvents = Infinity) {
  let starts = [[]];
  for (const { initial } of system.processes)
    starts = starts.flatMap((start) => initial.map((location) => [...start, location]));
  const runs = starts.map((locations) => ({
    locations,
    variables: system.variables.map(({ initial }) => initial),
    held: system.structures.map((_, at) =>
      system.bottoms ? [{ message: system.bottoms[at] }] : [],
    ),
    events: [],
  }));
  const seen = new Set();
  for (const run of runs) {
    for (const next of system.transitions.flatMap((one) => afterTransition(system, run, one)))
      if (next.events.length <= mostEvents && seen.size < seen.add(JSON.stringify(next)).size)
        runs.push(next);
  }
  return runs;
}

export function acceptedRuns(system, mostEvents) {
  return runsOf(system, mostEvents).filter(
    (run) =>
      run.held.every((items) => items.length === 0) &&
      system.processes.every(({ final }, at) => final.includes(run.locations[at])) &&
      (system.finalIf === undefined || meets(system.finalIf, run)),
  );
}

export const lineIn = ({ serial }, { process }) => (serial ? 0 : process);

/** The same text for all orders of the events of one graph. */
export function graphKey(events, shape) {
  const lengths = [];
  const names = events.map((event) => {
    const line = lineIn(shape, event);
    return `${line}.${(lengths[line] = (lengths[line] ?? 0) + 1)}`;
  });
  const describe = ({ process, label, structure, partner }, at) =>
    `${names[at]} ${process} ${label} ${partner === undefined ? "" : `${structure} ${names[partner]}`}`;
  return events.map(describe).sort().join();
}
