import { getOrCreate, Meter } from "@myriad/core";
import type { Configuration as PlainConfiguration } from "@myriad/counter-systems/channels/model";
import { type DataValue, formatValue, unusedValues } from "@myriad/data-words";
import {
  type Claim,
  type Configuration,
  type Evidence,
  type Item,
  Runs,
  type Value,
  Values,
} from "@myriad/underapproximation/data-channels/model";
import type { Trace } from "../../problem.js";
import { chartOf } from "../channels/chart.js";
import type { DataModel } from "../channels/model.js";
import { tableOf } from "../channels/trace.js";

/** Explains a witness, with its values numbered as they first occur. Proofs have nothing to show. */
export function traceOf(
  claim: Claim,
  evidence: Evidence | undefined,
  arrange: DataModel["arrange"],
): Trace | undefined {
  if (evidence?.kind !== "run") return undefined;
  const values = new Values(claim, new Meter());
  const { first, moves } = new Runs(values).replay(evidence.run)!;
  const [names, unused] = [
    new Map<Value, DataValue>(values.literals.entries()),
    unusedValues(values.literals),
  ];
  const text = (value: Value): string =>
    value < 0 ? "-" : formatValue(getOrCreate(names, value, unused));
  for (const { choices } of [evidence.run, ...evidence.run.steps]) choices.forEach(text);
  const message = ([plain, ...data]: Item, channel: number): string => {
    const open = plain.lastIndexOf("(");
    const [name, numbers] = [
      plain.slice(0, open),
      plain
        .slice(open + 1, -1)
        .split(",")
        .filter(Boolean),
    ];
    return `${name}(${arrange(channel, name, numbers, data.map(text))})`;
  };
  const spelled = ({ control, contents }: Configuration): PlainConfiguration => ({
    control,
    contents: contents.map((word, channel) => word.map((item) => message(item, channel))),
  });
  const { plain, registers, steps } = claim.system;
  // Each step has a transition of its own, whose event shows the values of that step.
  const transitions = moves.map(({ step: { transition, choices } }) => {
    const own = plain.transitions[transition];
    const shown = choices.slice(0, steps[transition].arity).map(text);
    return shown.length === 0 ? own : { ...own, event: `${own.event}(${shown.join(", ")})` };
  });
  const shown = moves.map(({ step, received, sent, to }, transition) => ({
    step: { ...step, transition },
    received: received.map((item, at) =>
      message(item, transitions[transition].receives![at].channel),
    ),
    sent: sent.map((item, at) => message(item, transitions[transition].sends![at].channel)),
    to: spelled(to),
  }));
  const { columns, rows } = tableOf({ ...plain, transitions }, spelled(first), shown)!;
  const held = ([number]: readonly string[]): string[] =>
    (number === "0" ? first : moves[Number(number) - 1]?.to)?.registers.map(text) ??
    registers.map(() => "");
  return {
    summary: "This run meets the condition.",
    table: { columns: [...columns, ...registers], rows: rows.map((row) => [...row, ...held(row)]) },
    chart: chartOf({ ...plain, transitions }, shown),
  };
}
