import { Meter } from "@myriad/core";
import {
  type ChannelSystem,
  type Claim,
  type Configuration,
  type Evidence,
  type Move,
  Semantics,
  subjectOf,
} from "@myriad/counter-systems/channels/model";
import { formatWord, type Word } from "@myriad/data-words";
import type { Trace } from "../../problem.js";
import { chartOf, formatMessage } from "./chart.js";

const ROWS_AT_EACH_END = 25;

function cellsOf(
  system: ChannelSystem,
  { control, contents }: Configuration,
  before?: Configuration,
): string[] {
  const changes = system.variables.flatMap(({ name, type }, at) => {
    const value = control.variables[at];
    if (value === before?.control.variables[at]) return [];
    return [`${name}=${type === "bool" ? value !== 0 : value}`];
  });
  return [
    ...system.processes.map(({ locations }, at) => locations[control.locations[at]]),
    ...contents.map((word) => word.map(formatMessage).join(" ") || "-"),
    ...(system.variables.length > 0 ? [changes.join(" ")] : []),
  ];
}

function actionOf({ transitions }: ChannelSystem, { step, received, sent }: Move): string {
  const { event } = transitions[step.transition];
  const parts = [
    ...(event === undefined ? [] : [event]),
    ...received.map((message, at) => {
      const skipped = step.skipped?.[at];
      return `${skipped ? `(${skipped} lost) ` : ""}?${formatMessage(message)}`;
    }),
    ...sent.map(
      (message, at) => `!${formatMessage(message)}${step.dropped?.includes(at) ? " (lost)" : ""}`,
    ),
  ];
  return parts.join(" ") || "(silent)";
}

export function tableOf(
  system: ChannelSystem,
  first: Configuration,
  moves: readonly Move[],
): Trace["table"] {
  const names = [...system.processes, ...system.channels].map(({ name }) => name);
  const columns = ["step", "action", ...names, ...(system.variables.length > 0 ? ["changes"] : [])];
  const hidden = Math.max(0, moves.length - 2 * ROWS_AT_EACH_END);
  const rows = [["0", "(start)", ...cellsOf(system, first)]];
  moves.forEach((move, at) => {
    if (at < ROWS_AT_EACH_END || at >= ROWS_AT_EACH_END + hidden) {
      const cells = cellsOf(system, move.to, moves[at - 1]?.to ?? first);
      rows.push([`${at + 1}`, actionOf(system, move), ...cells]);
    } else if (at === ROWS_AT_EACH_END) {
      rows.push(["…", `(${hidden} more)`, ...columns.slice(2).fill("")]);
    }
  });
  return { columns, rows };
}

export function repeatingSteps(loop: number, length: number): string {
  const steps = loop + 1 === length ? `Step ${length}` : `Steps ${loop + 1} to ${length}`;
  return `${steps} can repeat for ever.`;
}

/** Explains a witness. Certificates have nothing to show. */
export function traceOf(
  claim: Claim,
  evidence: Evidence | undefined,
  names: ReadonlyMap<ChannelSystem, string>,
): Trace | undefined {
  if (evidence === undefined || !("run" in evidence)) return undefined;
  const { system } = subjectOf(claim);
  const { first, moves } = new Semantics(system, claim.within ?? {}, new Meter()).replay(
    evidence.run,
  )!;
  const wordOf = (part: readonly Move[]): Word =>
    part.flatMap(({ step }) => {
      const name = system.transitions[step.transition].event;
      return name === undefined ? [] : [{ name, values: [] }];
    });
  const loop = evidence.kind === "lasso" ? evidence.loop : undefined;
  const run = { table: tableOf(system, first, moves), chart: chartOf(system, moves, loop) };
  if (claim.kind === "terminating" || claim.kind === "configurations") {
    return { summary: repeatingSteps(loop!, moves.length), ...run };
  }
  const word = wordOf(moves);
  const accepter = names.has(system) ? `${names.get(system)} accepts` : "Take";
  const hasWord = claim.kind !== "never" || word.length > 0;
  const isOwnRun =
    claim.kind === "never" || system.channels.length > 0 || system.processes.length > 1;
  return {
    summary: claim.kind === "never" ? "This run meets the condition." : `${accepter} this word.`,
    word: hasWord ? formatWord(word) : undefined,
    ...(isOwnRun ? run : {}),
  };
}
