// CTL by naive fixpoints, on a finite domain that is large enough to be bisimilar to the infinite one.
import { holds } from "../registers/index.js";
import { reachable } from "./words.js";

const product = (length, domain) =>
  length === 0
    ? [[]]
    : product(length - 1, domain).flatMap((rest) => domain.map((value) => [value, ...rest]));

/** The initial configurations, each with the formula's truth. The automaton has no `fresh` and no variables. */
export function initialTruths(automaton, formula, domain) {
  const take = (before, { to, guard, updates, event }) =>
    product(automaton.events[event]?.parameters.length ?? 0, domain).flatMap((values) =>
      product(updates.filter(({ value }) => value.kind === "any").length, domain).flatMap(
        (guesses) => {
          const [registers, rest] = [[...before.registers], [...guesses]];
          for (const { register, value } of updates) {
            const sources = { register: before.registers, parameter: values };
            registers[register] =
              value.kind === "any"
                ? rest.pop()
                : (value.value ?? sources[value.kind]?.[value.index] ?? null);
          }
          return holds(guard, before, values, registers) ? [{ location: to, registers }] : [];
        },
      ),
    );
  const successorsOf = (state) =>
    automaton.transitions
      .filter(({ from }) => from === state.location)
      .flatMap((step) => take(state, step));
  const starts = automaton.starts.flatMap((start) =>
    take({ registers: automaton.registers.map(() => null) }, start),
  );
  const states = reachable(starts, successorsOf);
  const numbers = new Map(states.map((state, at) => [JSON.stringify(state), at]));
  const successors = states.map((state) =>
    successorsOf(state).map((next) => numbers.get(JSON.stringify(next))),
  );
  const each = (truthAt) => states.map((_, at) => truthAt(at));
  function label(part) {
    const { kind } = part;
    if (kind === "not") return label(part.operand).map((truth) => !truth);
    if (part.operands) {
      const parts = part.operands.map(label);
      return each((at) => parts[kind === "and" ? "every" : "some"]((truths) => truths[at]));
    }
    if (!/^[AE]/.test(kind)) return states.map((state) => holds(part, state));
    const [way, goal] = [part.left && label(part.left), label(part.right ?? part.operand)];
    const next = (truths, at) =>
      successors[at][kind[0] === "A" ? "every" : "some"]((to) => truths[to]);
    if (kind[1] === "X") return each((at) => next(goal, at));
    for (let truths = each(() => kind[1] === "G"); ;) {
      const better = each((at) =>
        kind[1] === "G"
          ? goal[at] && next(truths, at)
          : goal[at] || ((way?.[at] ?? true) && next(truths, at)),
      );
      if (`${better}` === `${truths}`) return truths;
      truths = better;
    }
  }
  const truths = label(formula);
  return starts.map((state) => ({ ...state, truth: truths[numbers.get(JSON.stringify(state))] }));
}
