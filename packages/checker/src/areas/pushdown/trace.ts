import { Meter } from "@myriad/core";
import { formatEvent, formatValue, formatWord } from "@myriad/data-words";
import {
  Activations,
  type Evidence,
  eventsOf,
  type PushdownClaim,
  unfoldDerivation,
} from "@myriad/temporal/model";
import type { Trace } from "../../problem.js";
import { describeRounds, formatRounds } from "../temporal/trace.js";

const ROWS_AT_EACH_END = 25;

export function traceOf(
  claim: PushdownClaim,
  name: string,
  evidence: Evidence | undefined,
): Trace | undefined {
  if (evidence?.kind !== "derivation") return undefined;
  const meter = new Meter();
  const { rows, stem, loop } = unfoldDerivation(
    new Activations(claim, evidence.treatment, meter),
    evidence,
    meter,
  );
  const { skeleton, symbols } = claim.automaton;
  const shown = rows.slice(0, Number(stem + loop) + 1);
  const isWhole = BigInt(shown.length) > stem + loop;
  const text = (value: Parameters<typeof formatValue>[0] | null): string =>
    value === null ? "-" : formatValue(value);
  const cellsAt = (at: number): string[] => {
    const { configuration, top, height } = shown[at];
    const [event] = at === 0 ? [] : eventsOf(claim, [shown[at]]);
    return [
      `${at}`,
      at === 0 ? "(start)" : event ? formatEvent(event) : "(silent)",
      skeleton.locations[configuration.location],
      ...configuration.registers.map(text),
      ...configuration.variables.map(
        (value, index) => `${skeleton.variables[index].type === "bool" ? value !== 0 : value}`,
      ),
      top === null
        ? ""
        : symbols[top[0]].name + (top[1].length > 0 ? `(${top[1].map(text).join(", ")})` : ""),
      `${height}`,
    ];
  };
  const columns = [
    "step",
    "event",
    name,
    ...skeleton.registers,
    ...skeleton.variables.map((variable) => variable.name),
    "top",
    "height",
  ];
  const skipped = Math.max(0, shown.length - 2 * ROWS_AT_EACH_END);
  const kept = [...shown.keys()].filter(
    (at) => skipped === 0 || at <= ROWS_AT_EACH_END || at >= ROWS_AT_EACH_END + skipped,
  );
  const table = {
    columns,
    rows: kept.map((at) =>
      skipped > 0 && at === ROWS_AT_EACH_END
        ? columns.map((_, index) => ["…", `(${skipped} more)`][index] ?? "")
        : cellsAt(at),
    ),
  };
  const cut = isWhole
    ? ""
    : ` It is kept as ${evidence.bodies.length} nested parts, and only its first ${shown.length - 1} steps are shown.`;
  const word = formatWord(eventsOf(claim, shown.slice(1)));
  if (loop === 0n)
    return {
      summary: `${name} ${claim.kind === "reads" ? "accepts the word by" : "meets the condition after"} this run of ${stem} step(s).${cut}`,
      word: isWhole ? word : undefined,
      table,
    };
  const [start, length] = [Number(stem) + 1, Number(loop)];
  const rounds = [0, 1, 2].map((round) =>
    eventsOf(claim, rows.slice(start + round * length, start + (round + 1) * length)),
  );
  const reads = rows.length >= start + 3 * length && rounds[0].length > 0;
  const opening =
    reads && length <= ROWS_AT_EACH_END && start <= ROWS_AT_EACH_END
      ? ` It reads ${formatRounds(eventsOf(claim, rows.slice(1, start)), rounds)}`
      : "";
  return {
    summary: `${name} has this infinite run: after ${stem} step(s), a round of ${loop} repeats, with new values for those it draws.${opening}${reads ? describeRounds(rounds) : ""}${cut}`,
    table,
  };
}
