// Register pushdown systems with a real stack, up to a height.
import { holds, literalsIn, Machine, tuples } from "../registers/index.js";
import { reachable, recurs } from "./words.js";

const read = (term, before, values, after) =>
  term.value ??
  { register: before.registers, parameter: values, next: after }[term.kind][term.index];

export class StackMachine {
  /** Whether some step was left out for the height of its stack. */
  isCut = false;

  constructor(claim, height) {
    const { skeleton } = claim.automaton;
    this.claim = claim;
    this.height = height;
    this.known = [...literalsIn(claim), ...(claim.word ?? []).flatMap(({ values }) => values)];
    this.machine = new Machine(skeleton, this.known);
  }

  meets(condition, state) {
    const inner = (part) => this.meets(part, state);
    const valueOf = (term) => read(term, state);
    const top = state.stack.at(-1);
    if (condition.operands)
      return condition.operands[condition.kind === "and" ? "every" : "some"](inner);
    if (condition.kind === "not") return !inner(condition.operand);
    if (condition.kind === "empty") return top === undefined;
    if (condition.kind === "peek")
      return (
        top?.[0] === condition.symbol &&
        condition.terms.every(
          (term, at) => term === null || (valueOf(term) !== null && valueOf(term) === top[1][at]),
        )
      );
    if (condition.kind !== "valuation") return holds(condition, state);
    const { automaton } = condition.valuation;
    const reader = new Machine(automaton);
    const registers = automaton.registers.map((_, at) =>
      at < condition.arguments.length ? valueOf(condition.arguments[at]) : null,
    );
    const after = (c, name, values) =>
      reader.leaving(c, name, values?.length).flatMap((step) => reader.take(c, step, values ?? []));
    const close = (configurations) => reachable(configurations, after);
    const ends = state.stack.reduceRight(
      (configurations, [symbol, values]) =>
        close(
          configurations.flatMap((c) =>
            after(c, this.claim.automaton.symbols[symbol].name, values),
          ),
        ),
      close([{ location: 0, variables: [], registers, history: [] }]),
    );
    return ends.some(({ location }) => automaton.final.includes(location));
  }

  /** Renames by first occurrence. A value that is gone from registers and stack is as good as new. */
  normalize({ location, variables, registers, history, stack, at }) {
    const names = [];
    const rename = (value) => {
      if (value === null || this.known.includes(value)) return value;
      if (!names.includes(value)) names.push(value);
      return 100 + names.indexOf(value);
    };
    const renamed = {
      registers: registers.map(rename),
      stack: stack.map(([symbol, values]) => [symbol, values.map(rename)]),
    };
    return {
      location,
      variables,
      ...renamed,
      history: [...history.filter((value) => this.known.includes(value)), ...names.map(rename)],
      at,
    };
  }

  starts() {
    const { bottom } = this.claim.automaton;
    return this.machine
      .starts()
      .map((start) => this.normalize({ ...start, stack: bottom ? [bottom] : [], at: 0 }));
  }

  successors = (state) => {
    const { skeleton, actions } = this.claim.automaton;
    const top = state.stack.at(-1);
    return skeleton.transitions.flatMap((step, index) => {
      const action = actions[index];
      if (step.from !== state.location || (action.top && action.top.symbol !== top?.[0])) return [];
      if (action.test && !this.meets(action.test, state)) return [];
      const [type, { word }] = [skeleton.events[step.event], this.claim];
      let readable = tuples(type?.parameters.length ?? 0, [...this.known, ...state.history]);
      if (word && type)
        readable = word[state.at]?.name === type.name ? [word[state.at].values] : [];
      return readable.flatMap((given) => {
        const values = [...(action.top ? top[1] : []), ...given];
        return this.machine.take(state, step, values).flatMap((next) => {
          // An empty cell is no value that a guess could take.
          if (
            step.updates.some(
              ({ register, value }) =>
                /any|fresh/.test(value.kind) && next.registers[register] === null,
            )
          )
            return [];
          const pushed = action.pushes.map(({ symbol, terms }) => [
            symbol,
            terms.map((term) => read(term, state, values, next.registers)),
          ]);
          const stack = [...state.stack.slice(0, action.top?.pops ? -1 : undefined), ...pushed];
          this.isCut ||= stack.length > this.height;
          return stack.length > this.height
            ? []
            : [this.normalize({ ...next, stack, at: state.at + Number(Boolean(word && type)) })];
        });
      });
    });
  };

  reaches(condition) {
    return reachable(this.starts(), this.successors).some(
      (state) => state.at === (this.claim.word?.length ?? 0) && this.meets(condition, state),
    );
  }

  /** Whether an infinite run meets the condition again and again. */
  recurs(condition) {
    return recurs(this.starts(), this.successors, (state) => this.meets(condition, state));
  }
}
