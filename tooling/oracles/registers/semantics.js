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

const partsOf = (data) =>
  data === null || typeof data !== "object" ? [] : [data, ...Object.values(data).flatMap(partsOf)];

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

/** All tuples of known and new values, up to renaming. */
export function tuples(length, known, ordered) {
  if (length === 0) return [[]];
  const old = sorted(known);
  const between = old.map((value, at) => (at === 0 ? value - 1 : (old[at - 1] + value) / 2));
  return [...old, ...(ordered ? between : []), (old.at(-1) ?? 0) + 1].flatMap((value) =>
    tuples(length - 1, [...old, value], ordered).map((rest) => [value, ...rest]),
  );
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
    const old = [...this.literals, ...before.history, ...this.held(before)];
    if (step.freshParameters?.some((at) => old.includes(values[at]))) return [];
    const variables = [...before.variables];
    for (const { variable, value } of step.variableUpdates ?? []) {
      variables[variable] = integer(value, before.variables);
    }
    if (this.automaton.variables.some((v, at) => variables[at] < v.low || variables[at] > v.high))
      return [];
    const guessing = step.updates.filter(({ value }) => /any|fresh/.test(value.kind));
    return tuples(guessing.length, [...this.known, ...old, ...values], this.ordered).flatMap(
      (guesses) => {
        const minted = guesses.filter((_, at) => guessing[at].value.kind === "fresh");
        if (minted.some((v, at) => old.includes(v) || minted.indexOf(v) < at)) return [];
        const registers = [...before.registers];
        for (const update of step.updates) {
          const { register, value } = update;
          if (guessing.includes(update)) registers[register] = guesses[guessing.indexOf(update)];
          else registers[register] = value.kind === "empty" ? null : read(value, before, values);
        }
        if (!holds(step.guard, before, values, registers)) return [];
        const history = this.tracksHistory
          ? sorted([...before.history, ...values, ...guesses])
          : [];
        return [{ location: step.to, variables, registers, history }];
      },
    );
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

  close(configurations) {
    const found = new Map();
    const add = (next) => {
      const normal = this.normalize(next);
      found.set(
        `${normal.location} ${normal.variables} ${normal.registers} ${normal.history}`,
        normal,
      );
    };
    configurations.forEach(add);
    for (const configuration of found.values()) {
      for (const step of this.leaving(configuration))
        this.take(configuration, step, []).forEach(add);
    }
    return [...found.values()];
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
    return word.reduce(
      (configurations, { name, values }) =>
        this.close(
          configurations.flatMap((c) =>
            this.leaving(c, name, values.length).flatMap((step) => this.take(c, step, values)),
          ),
        ),
      this.close(this.starts()),
    );
  }
}

const valuesOf = (word) => word.flatMap((event) => event.values);

export function accepts(language, word) {
  const inner = (part) => accepts(part, word);
  if (language.kind === "and") return language.operands.every(inner);
  if (language.kind === "or") return language.operands.some(inner);
  if (language.kind === "not") return !inner(language.operand);
  const automaton = language.automaton ?? language;
  const ends = new Machine(automaton, valuesOf(word)).after(word);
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
  const fires = (step) =>
    letters(step.event).some((v) => machine.take(configuration, step, v).length > 0);
  if (kind === "historyIndependent") return !steps.every(fires);
  if (kind === "fires") return steps.includes(claim.transition) && fires(claim.transition);
  const successors = (event, values) =>
    steps
      .filter((step) => step.event === event)
      .flatMap((step) => machine.take(configuration, step, values));
  const anyInput = (test) =>
    automaton.events.some((_, e) => letters(e).some((v) => test(successors(e, v))));
  if (kind === "deterministic")
    return anyInput((next) => new Set(next.map((c) => JSON.stringify(c))).size > 1);
  return successors(null, []).length === 0 && anyInput((next) => next.length === 0);
}

/** Whether a word shows that the claim fails. */
export function refutes(claim, word) {
  if (claim.kind === "empty") return accepts(claim.language, word);
  if (claim.kind === "included")
    return accepts(claim.smaller, word) && !accepts(claim.larger, word);
  if (claim.kind === "equivalent") return accepts(claim.left, word) !== accepts(claim.right, word);
  const machine = new Machine(
    claim.automaton,
    [...valuesOf(word), ...literalsIn(claim)],
    usesOrder(claim),
  );
  return machine.after(word).some((configuration) => violatedAt(claim, machine, configuration));
}

/** A shortest refuting word of at most `maxLength` events, if there is one. */
export function findCounterexample(claim, events, maxLength) {
  const someoneReads = (word) =>
    automataIn(claim).some(
      (automaton) => new Machine(automaton, valuesOf(word)).after(word).length > 0,
    );
  const words = allWords(events, maxLength, literalsIn(claim), usesOrder(claim), someoneReads);
  return words.find((word) => refutes(claim, word));
}
