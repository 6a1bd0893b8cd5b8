import {
  type AccumulatorAutomaton,
  type Condition,
  formatAffine,
} from "@myriad/arithmetic/accumulators/model";
import { constantTruth, dotGraph, dotLabel } from "@myriad/core";
import { describeLocation } from "./trace.js";

function formatCondition(
  condition: Condition,
  nameOf: (variable: number) => string,
  isInner = false,
): string {
  if (condition.kind === "filled")
    return `${nameOf(condition.variable)} == ${nameOf(condition.variable)}`;
  if (condition.kind === "not") return `!(${formatCondition(condition.operand, nameOf)})`;
  if ("form" in condition) return `${formatAffine(condition.form, nameOf)} ${condition.kind} 0`;
  const text = condition.operands
    .map((one) => formatCondition(one, nameOf, true))
    .join(condition.kind === "and" ? " & " : " | ");
  return isInner ? `(${text})` : text;
}

export function drawAccumulators({
  events,
  variables,
  locations,
  initial,
  transitions,
}: AccumulatorAutomaton): string {
  const namer =
    (parameters: readonly string[]) =>
    (at: number): string =>
      at < 0 ? parameters[-1 - at] : variables[at].name;
  const proviso = (condition: Condition, parameters: readonly string[]): string[] =>
    constantTruth(condition) === undefined
      ? [`if ${formatCondition(condition, namer(parameters))}`]
      : [];
  const nodes = locations.map((location, at) => {
    const { final, output } = location;
    const isFinal = constantTruth(final) !== false;
    const result =
      isFinal && output
        ? [`output ${output.map((form) => formatAffine(form, namer([]))).join(", ")}`]
        : [];
    return `n${at} [${dotLabel([describeLocation(location), ...result, ...proviso(final, [])])}${isFinal ? ", peripheries=2" : ""}]`;
  });
  const edges = transitions.map(({ from, to, event, guard, updates }) => {
    const { name, parameters = [] } = events[event ?? -1] ?? {};
    const heading =
      name === undefined
        ? []
        : [parameters.length > 0 ? `${name}(${parameters.join(", ")})` : name];
    const actions = [...updates].map(
      ([at, form]) => `${variables[at].name} := ${formatAffine(form, namer(parameters))}`,
    );
    return `n${from} -> n${to} [${dotLabel([...heading, ...proviso(guard, parameters), ...actions])}]`;
  });
  const starts = initial.flatMap((at) => [`s${at} [shape=point]`, `s${at} -> n${at}`]);
  return dotGraph([...nodes, ...starts, ...edges]);
}
