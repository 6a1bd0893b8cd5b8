// Register automata by brute force. It shares no code with the packages, and uses plain numbers.

export function toNumber(value) {
  if (typeof value !== "object") return value;
  const [numerator, denominator = 1] = value.exact.split("/").map(Number);
  return numerator / denominator;
}

export const plainWord = (word) => word.map((e) => ({ ...e, values: e.values.map(toNumber) }));

const sorted = (values) => [...new Set(values)].sort((a, b) => a - b);

function memoized(compute) {
  const results = new WeakMap();
  return (data) => (results.has(data) ? results : results.set(data, compute(data))).get(data);
}

function cached(results, key, compute) {
  if (!results.has(key)) results.set(key, compute());
  return results.get(key);
}

const keyOf = ({ location, variables, registers, history }) =>
  `${location} ${variables} ${registers} ${history}`;

const partsOf = memoized((data) => {
  const parts = new Set([data]);
  for (const part of parts)
    for (const inner of Object.values(part))
      if (inner && typeof inner === "object") parts.add(inner);
  return [...parts];
});

export const literalsIn = memoized((data) =>
  sorted(
    partsOf(data)
      .flatMap((part) => (part.kind === "literal" ? [part.value] : (part.constants ?? [])))
      .map(toNumber),
  ),
);

export const usesOrder = memoized((data) => partsOf(data).some((part) => part.kind === "less"));

const usesHistory = memoized((data) =>
  partsOf(data).some((part) => part.kind === "fresh" || part.freshParameters?.length > 0),
);

const automataIn = memoized((data) => partsOf(data).filter((part) => part.transitions));

const knownTuples = new Map();

/** All tuples of known and new values, up to renaming. */
export function tuples(length, known, ordered) {
  if (length === 0) return [[]];
  const old = sorted(known);
  return cached(knownTuples, `${length} ${ordered} ${old}`, () => {
    const between = old.map((value, at) => (at === 0 ? value - 1 : (old[at - 1] + value) / 2));
    return [...old, ...(ordered ? between : []), (old.at(-1) ?? 0) + 1].flatMap((value) =>
      tuples(length - 1, [...old, value], ordered).map((rest) => [value, ...rest]),
    );
  });
}

function integer(expression, variables) {
  if (typeof expression === "number") return expression;
  if ("variable" in expression) return variables[expression.variable];
  const [a, b] = [integer(expression.left, variables), integer(expression.right, variables)];
  return Number(
    { "+": a + b, "-": a - b, "==": a === b, "<": a < b, "<=": a <= b }[expression.operator],
  );
}

export function holds(guard, configuration, values = [], after = []) {
  const inner = (part) => holds(part, configuration, values, after);
  if (guard.kind === "and") return guard.operands.every(inner);
  if (guard.kind === "or") return guard.operands.some(inner);
  if (guard.kind === "not") return !inner(guard.operand);
  if (guard.kind === "at") return configuration.location === guard.location;
  if (guard.kind === "variables") return integer(guard.test, configuration.variables) !== 0;
  const [a, b] = [guard.left, guard.right].map((term) => read(term, configuration, values, after));
  return a !== null && b !== null && (guard.kind === "equal" ? a === b : a < b);
}

function read(term, { registers }, values, after) {
  if (term.kind === "literal") return toNumber(term.value);
  return { register: registers, parameter: values, next: after }[term.kind][term.index];
}

/** One automaton, on words over the `known` values. */
export class Machine {
  #afterPrefix = new Map();
  #afterStep = new Map();
  #entries = new Map();

  constructor(automaton, known = [], ordered = usesOrder(automaton)) {
    this.automaton = automaton;
    this.literals = literalsIn(automaton);
    this.known = sorted([...known, ...this.literals]);
    this.ordered = ordered;
    this.tracksHistory = usesHistory(automaton);
  }

  held = (configuration) => configuration.registers.filter((value) => value !== null);

  /** The configurations after one step on the given values. */
  take(before, step, values) {
    return [...this.outcomes(before, step, values)];
  }

  canTake(before, step, values) {
    return !this.outcomes(before, step, values).next().done;
  }

  *outcomes(before, step, values) {
    const old = [...this.literals, ...before.history, ...this.held(before)];
    if (step.freshParameters?.some((at) => old.includes(values[at]))) return;
    const variables = [...before.variables];
    for (const { variable, value } of step.variableUpdates ?? []) {
      variables[variable] = integer(value, before.variables);
    }
    if (this.automaton.variables.some((v, at) => variables[at] < v.low || variables[at] > v.high))
      return;
    const guessing = step.updates.filter(({ value }) => /any|fresh/.test(value.kind));
    for (const guesses of tuples(
      guessing.length,
      [...this.known, ...old, ...values],
      this.ordered,
    )) {
      const minted = guesses.filter((_, at) => guessing[at].value.kind === "fresh");
      if (minted.some((v, at) => old.includes(v) || minted.indexOf(v) < at)) continue;
      const registers = [...before.registers];
      for (const update of step.updates) {
        const { register, value } = update;
        if (guessing.includes(update)) registers[register] = guesses[guessing.indexOf(update)];
        else registers[register] = value.kind === "empty" ? null : read(value, before, values);
      }
      if (!holds(step.guard, before, values, registers)) continue;
      const history = this.tracksHistory ? sorted([...before.history, ...values, ...guesses]) : [];
      yield { location: step.to, variables, registers, history };
    }
  }

  leaving(configuration, name, arity) {
    return this.automaton.transitions.filter(({ from, event }) => {
      const type = this.automaton.events[event];
      return (
        from === configuration.location && type?.name === name && type?.parameters.length === arity
      );
    });
  }

  /** Moves the values outside `known` to fixed spots, so that silent loops end. */
  normalize(configuration) {
    const outside = sorted(this.held(configuration).filter((value) => !this.known.includes(value)));
    const spot = (value) => {
      if (!outside.includes(value)) return value;
      const low = this.known.findLast((other) => other < value) ?? (this.known[0] ?? 0) - 1;
      const high = this.known.find((other) => other > value) ?? low + 1;
      return low + ((high - low) * (outside.indexOf(value) + 1)) / 16;
    };
    const history = configuration.history.filter((value) => this.known.includes(value));
    return { ...configuration, registers: configuration.registers.map(spot), history };
  }

  /** The normal forms of some configurations, by their keys. */
  distinct(configurations) {
    const found = new Map();
    for (const configuration of configurations) {
      const normal = this.normalize(configuration);
      const key = keyOf(normal);
      found.set(...cached(this.#entries, key, () => [key, normal]));
    }
    return found;
  }

  /** After one step on an event, or without an event one silent step. */
  successors([key, configuration], { name, values } = {}) {
    return cached(this.#afterStep, `${key} ${name}(${values})`, () =>
      this.distinct(
        this.leaving(configuration, name, values?.length).flatMap((step) =>
          this.take(configuration, step, values ?? []),
        ),
      ),
    );
  }

  close(found) {
    for (const entry of found) this.successors(entry).forEach((next, key) => found.set(key, next));
    return found;
  }

  starts() {
    const { registers, variables, starts } = this.automaton;
    const origin = {
      registers: registers.map(() => null),
      variables: variables.map((variable) => variable.initial),
      history: [],
    };
    return starts.flatMap((start) => this.take(origin, start, []));
  }

  after(word) {
    return [...this.reached(word).values()];
  }

  reached(word) {
    return cached(this.#afterPrefix, word.map((e) => `${e.name}(${e.values})`).join(), () => {
      if (word.length === 0) return this.close(this.distinct(this.starts()));
      const before = this.reached(word.slice(0, -1));
      const found = new Map();
      for (const entry of before)
        this.successors(entry, word.at(-1)).forEach((next, key) => found.set(key, next));
      return this.close(found);
    });
  }
}

const machinesOf = memoized(() => new Map());

/** Words over the same values share a machine, and so the work on their prefixes. */
function machineFor(automaton, known, ordered = usesOrder(automaton)) {
  const key = `${ordered} ${sorted([...known, ...literalsIn(automaton)])}`;
  return cached(machinesOf(automaton), key, () => new Machine(automaton, known, ordered));
}

const valuesOf = (word) => word.flatMap((event) => event.values);

export function accepts(language, word) {
  const inner = (part) => accepts(part, word);
  if (language.kind === "and") return language.operands.every(inner);
  if (language.kind === "or") return language.operands.some(inner);
  if (language.kind === "not") return !inner(language.operand);
  const automaton = language.automaton ?? language;
  const ends = machineFor(automaton, valuesOf(word)).after(word);
  return ends.some(({ location }) => automaton.final.includes(location));
}

/** All words up to a length, up to renaming of the values outside `constants`. */
export function allWords(events, maxLength, constants, ordered, isWorthExtending = () => true) {
  const words = [[]];
  for (const word of words) {
    if (word.length === maxLength) break;
    if (!isWorthExtending(word)) continue;
    for (const { name, parameters } of events) {
      for (const values of tuples(parameters.length, [...constants, ...valuesOf(word)], ordered)) {
        words.push([...word, { name, values }]);
      }
    }
  }
  return words;
}

function violatedAt(claim, machine, configuration) {
  const { automaton, kind } = claim;
  if (kind === "never") return holds(claim.condition, configuration);
  const around = [...machine.known, ...machine.held(configuration)];
  const letters = (event) =>
    tuples(automaton.events[event]?.parameters.length ?? 0, around, machine.ordered);
  const steps = automaton.transitions.filter(({ from }) => from === configuration.location);
  const fires = (step) => letters(step.event).some((v) => machine.canTake(configuration, step, v));
  if (kind === "historyIndependent") return !steps.every(fires);
  if (kind === "fires") return steps.includes(claim.transition) && fires(claim.transition);
  const successors = (event, values) =>
    steps
      .filter((step) => step.event === event)
      .flatMap((step) => machine.take(configuration, step, values));
  const anyInput = (test) => automaton.events.some((_, e) => letters(e).some((v) => test(e, v)));
  if (kind === "deterministic")
    return anyInput((e, v) => new Set(successors(e, v).map((c) => JSON.stringify(c))).size > 1);
  const isStuck = (event, values) =>
    !steps.some((step) => step.event === event && machine.canTake(configuration, step, values));
  return isStuck(null, []) && anyInput(isStuck);
}

const judgementsOf = memoized(() => new Map());

/** Whether a word shows that the claim fails. */
export function refutes(claim, word) {
  if (claim.kind === "empty") return accepts(claim.language, word);
  if (claim.kind === "included")
    return accepts(claim.smaller, word) && !accepts(claim.larger, word);
  if (claim.kind === "equivalent") return accepts(claim.left, word) !== accepts(claim.right, word);
  const machine = machineFor(
    claim.automaton,
    [...valuesOf(word), ...literalsIn(claim)],
    usesOrder(claim),
  );
  const judgements = cached(judgementsOf(claim), machine, () => new Map());
  return [...machine.reached(word)].some(([key, configuration]) =>
    cached(judgements, key, () => violatedAt(claim, machine, configuration)),
  );
}

/** A shortest refuting word of at most `maxLength` events, if there is one. */
export function findCounterexample(claim, events, maxLength) {
  const someoneReads = (word) =>
    automataIn(claim).some(
      (automaton) => machineFor(automaton, valuesOf(word)).after(word).length > 0,
    );
  const words = allWords(events, maxLength, literalsIn(claim), usesOrder(claim), someoneReads);
  return words.find((word) => refutes(claim, word));
}
