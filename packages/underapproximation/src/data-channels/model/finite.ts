import { and, choices, type IntegerExpression, Interner, mapAtoms, or, range } from "@myriad/core";
import type { Condition, RunClaim, Transition } from "@myriad/counter-systems/channels/model";
import { comparisonsIn, methodFor, START } from "./system.js";
import { EMPTY, type Outcome, type Value, type Values } from "./values.js";

export interface Reduction {
  readonly claim: RunClaim & { kind: "never" };
  /** For each transition, the one that it comes from, or `START`, and its choices. */
  readonly origins: readonly (readonly [transition: number, choices: readonly Value[]])[];
}

/**
 * A plain claim, with one more variable for the contents of the registers.
 *
 * If the system never compares values, any function on values maps runs to runs. So the claim is the
 * same with one value for each register in the condition. Otherwise the variable has the equalities
 * among the registers and a receive may bring any value, which only adds runs.
 */
export function reductionOf(values: Values): Reduction {
  const { claim, literals, meter } = values;
  const { plain, steps } = claim.system;
  const isExact = methodFor(claim) === "data-independence";
  const asked = comparisonsIn(claim.condition).flatMap(({ left, right }) => [left, right]);
  const pool = range(
    literals.length +
      Math.max(1, new Set(asked.flatMap((term) => ("index" in term ? [term.index] : []))).size),
  );
  const valuations = new Interner<string>();
  const numberOf = (registers: readonly Value[]): number =>
    valuations.intern(JSON.stringify(isExact ? registers : registers.map(values.renamer())));
  const outcomes = (
    transition: number,
    before: readonly Value[],
    received: readonly (readonly Value[])[],
  ): Outcome[] =>
    isExact
      ? [...choices(values.freshness(transition).map(() => pool))].flatMap(
          (chosen) => values.apply(transition, before, received, chosen) ?? [],
        )
      : values.outcomes(transition, before, received, []);
  const variable = plain.variables.length;
  const shifted = (term: IntegerExpression): IntegerExpression => {
    if (typeof term === "number") return term;
    if ("variable" in term) return { variable: term.variable + Number(term.variable >= variable) };
    return { ...term, left: shifted(term.left), right: shifted(term.right) };
  };
  const holding = (right: number): Condition => ({
    kind: "variables",
    test: { operator: "==", left: { variable }, right },
  });
  const named = (name: string, data: readonly Value[]): string =>
    isExact ? `${name} ${data}` : name;
  const arities = new Map<string, number>();
  plain.transitions.forEach(({ sends = [] }, index) =>
    sends.forEach(({ channel, name }, at) =>
      arities.set(`${channel} ${name}`, steps[index].given[at].length),
    ),
  );
  const starts = outcomes(START, values.blank, []);
  const mayBeEmpty =
    starts.some(({ registers }) => registers.includes(EMPTY)) ||
    steps.some(({ updates }) => updates.some(({ value }) => value.kind === "empty"));
  const process = plain.processes.length;
  const transitions = starts.map(({ registers }): Transition => ({
    process,
    from: 0,
    to: 1,
    updates: [{ variable, value: numberOf(registers) }],
  }));
  const origins = starts.map(({ choices: chosen }): Reduction["origins"][number] => [
    START,
    chosen,
  ]);
  const targets: Condition[] = [];
  for (const [number, key] of valuations.keys.entries()) {
    const before = JSON.parse(key) as Value[];
    targets.push(and([holding(number), values.conditionWith(before)]));
    plain.transitions.forEach((transition, index) => {
      const { receives = [], guard = and([]), sends = [], updates = [] } = transition;
      const counts = receives.map(({ channel, name }, at) =>
        isExact && name !== undefined
          ? (arities.get(`${channel} ${name}`) ?? 0)
          : steps[index].taken[at],
      );
      const newer = counts.flatMap((count) => range(count)).map(() => values.draw(before));
      const offered = new Set([
        ...(isExact ? pool : [...range(literals.length), ...before, ...newer]),
        ...(mayBeEmpty ? [EMPTY] : []),
      ]);
      for (const received of choices(
        counts.map((count) => [...choices(range(count).map(() => [...offered]))]),
      )) {
        meter.tick();
        for (const { choices: chosen, registers, given } of outcomes(index, before, received)) {
          meter.tick(8);
          origins.push([index, chosen]);
          transitions.push({
            ...transition,
            receives: receives.map((one, at) => ({
              ...one,
              name: one.name && named(one.name, received[at]),
            })),
            guard: and([
              holding(number),
              mapAtoms(guard, (atom): Condition =>
                atom.kind === "at" ? atom : { ...atom, test: shifted(atom.test) },
              ),
            ]),
            sends: sends.map((one, at) => ({
              ...one,
              name: named(one.name, given[at]),
              values: one.values.map(shifted),
            })),
            updates: [
              ...updates.map((one) => ({ ...one, value: shifted(one.value) })),
              { variable, value: numberOf(registers) },
            ],
          });
        }
      }
    });
  }
  const system = {
    processes: [
      ...plain.processes,
      { name: "start", locations: ["0", "1"], initial: [0], final: [1] },
    ],
    channels: plain.channels,
    variables: [
      ...plain.variables,
      {
        name: "registers",
        type: "integer",
        low: -1,
        high: valuations.keys.length,
        initial: -1,
      } as const,
    ],
    transitions,
  };
  return {
    claim: { kind: "never", system, condition: or(targets), within: claim.within },
    origins,
  };
}
