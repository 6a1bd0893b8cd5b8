import { Meter } from "@myriad/core";
import { formatWord } from "@myriad/data-words";
import {
  casesOf,
  chartOf,
  type Claim,
  type Evidence,
  type MessageSystem,
  type Move,
  Runs,
} from "@myriad/underapproximation/messages/model";
import type { Chart, Trace } from "../../problem.js";
import { formatMessage, MAX_ROWS } from "../channels/chart.js";
import { repeatingSteps, tableOf } from "../channels/trace.js";

function pictureOf(
  { processes, structures }: MessageSystem,
  moves: readonly Move[],
  loop?: number,
): Chart {
  const shown = moves.slice(0, MAX_ROWS);
  const uses = shown.flatMap(({ letters, messages }, row) =>
    letters.map((letter, at) => ({ letter, row, message: messages[at] })),
  );
  const events = chartOf(uses.map(({ letter }) => letter));
  const rows = shown.map(({ letters: [{ process, label }], to }) => ({
    lifeline: process,
    event: label,
    location: processes[process].locations[to.control.locations[process]],
  }));
  const messages = uses.flatMap(({ letter, row, message }, at): Chart["messages"] => {
    if (!letter.writes) return [];
    const read = uses[events[at].partner!];
    const { name, reader = (read ?? uses[at]).letter.process } = structures[letter.structure!];
    const to = read?.row ?? (letter.place === undefined ? "lost" : "pending");
    return [{ label: `${name}: ${formatMessage(message)}`, from: row, towards: reader, to }];
  });
  const lifelines = processes.map(({ name }) => name);
  return { lifelines, rows, messages, loop, omitted: moves.length - shown.length };
}

/** Explains a run. Proofs and given charts have nothing to show. */
export function traceOf(claim: Claim, evidence: Evidence | undefined): Trace | undefined {
  if (evidence?.kind !== "run") return undefined;
  const meter = new Meter();
  const { system } = casesOf(claim, meter)[evidence.case];
  const runs = new Runs(system, () => claim.buffers, meter);
  const { first, moves } = runs.replay(evidence)!;
  const plain = moves.map(({ step, letters, messages, to }) => {
    const reads = letters.filter(
      ({ structure, writes }) => structure !== undefined && !writes,
    ).length;
    return { step, received: messages.slice(0, reads), sent: messages.slice(reads), to };
  });
  const { loop } = evidence;
  const pictures = {
    table: tableOf(runs.control.system, first, plain),
    chart: pictureOf(system, moves, loop),
  };
  if (loop !== undefined) return { summary: repeatingSteps(loop, moves.length), ...pictures };
  if (claim.kind === "never") return { summary: "This run meets the condition.", ...pictures };
  const word = moves.flatMap(({ letters: [{ label }] }) =>
    label === undefined ? [] : [{ name: label, values: [] }],
  );
  return { summary: "Take the chart of this run.", word: formatWord(word), ...pictures };
}
