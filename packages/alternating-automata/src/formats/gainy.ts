import type { Amounts, GainyAutomaton, GainyTest } from "../model/gainy.js";
import type { GainyTreeAutomaton, GainyTreeStep } from "../trees/model/gainy.js";
import { block, quote, stepText } from "./text.js";

/** A `.myr` file that declares the automaton under `name`, with the same words or trees. */
export function writeGainy(automaton: GainyAutomaton | GainyTreeAutomaton, name = "M"): string {
  const [locations, counters] = [
    automaton.locations,
    automaton.counters.map((one) => one.name),
  ].map((names) => names.map(quote));
  const sumOf = (sum: Amounts): string[] =>
    sum.map(([at, factor]) => (factor === 1 ? counters[at] : `${factor} * ${counters[at]}`));
  const clause = (word: string, parts: readonly string[], separator: string): string =>
    parts.length === 0 ? "" : ` ${word} ${parts.join(separator)}`;
  const guardOf = ({ needs = [], limits = [] }: GainyTest): string =>
    clause(
      "if",
      [
        ...needs.map(([at, least]) => `${counters[at]} >= ${least}`),
        ...limits.map(
          ({ sum, most }) => `${sumOf(sum).join(" + ")} ${most === 0 ? "==" : "<="} ${most}`,
        ),
      ],
      " & ",
    );
  const actionsOf = ({ changes = [], assignments = [], moves = [] }: GainyTreeStep): string[] => [
    ...changes.map(
      ([at, change]) => `${counters[at]} ${change < 0 ? "-=" : "+="} ${Math.abs(change)}`,
    ),
    ...assignments.map(
      ({ counter, sum, constant }) =>
        `${counters[counter]} := ${[...sumOf(sum), constant].join(" + ")}`,
    ),
    ...moves.map(
      ({ counter, targets }) =>
        `move ${counters[counter]} to {${targets.map((at) => counters[at]).join(", ")}}`,
    ),
  ];
  const targetOf = (step: GainyTreeStep): string => {
    if (step.to !== undefined) return locations[step.to];
    const sides = (["down", "right"] as const).flatMap((direction) => {
      const { isBox, to } = step[direction] ?? {};
      const place = typeof to === "number" ? locations[to] : to;
      return isBox === undefined ? [] : `${stepText({ direction, isBox })} ${place}`;
    });
    return sides.join(" & ") || "[down] true";
  };
  const events = automaton.events.map(
    (type) =>
      quote(type.name) +
      (type.parameters.length > 0
        ? `(${type.parameters.map((one) => quote(one || "v")).join(", ")})`
        : ""),
  );
  const initial = automaton.initial.map((at) => locations[at]);
  return block(`events ${events.join(", ")}\n\nautomaton ${quote(name)}`, [
    `gainy counters ${automaton.counters.map(({ initial: first }, at) => counters[at] + (first > 0 ? ` = ${first}` : "")).join(", ")}`,
    `initial ${initial.join(", ") || "nowhere"}`,
    ...(automaton.final.length === 0 ? ["final"] : []),
    ...automaton.final
      .map((one) => (typeof one === "number" ? { location: one } : one))
      .map((one) => `final ${locations[one.location]}${guardOf(one)}`),
    ...automaton.transitions.map((step) => {
      const event = step.event === null ? "" : ` on ${quote(automaton.events[step.event].name)}`;
      return `${locations[step.from]} -> ${targetOf(step)}${event}${guardOf(step)}${clause("do", actionsOf(step), ", ")}`;
    }),
  ]);
}
