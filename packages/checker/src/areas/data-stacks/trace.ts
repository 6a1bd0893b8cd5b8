import { Meter } from "@myriad/core";
import { type DataValue, formatEvent, formatValue, formatWord } from "@myriad/data-words";
import { wordOf } from "@myriad/register-automata/model";
import {
  type Claim,
  type Evidence,
  type Moment,
  replay,
} from "@myriad/underapproximation/data-stacks/model";
import type { Trace } from "../../problem.js";

const ROWS_AT_EACH_END = 25;
const MOST_CELLS_SHOWN = 2;

const SUMMARIES = {
  never: "meets the condition after this run",
  empty: "accepts this word",
  accepts: "accepts the word by this run",
};

/** Explains a witness. Each stack shows its top cells, the top last. Proofs have nothing to show. */
export function traceOf(
  claim: Claim,
  name: string,
  evidence: Evidence | undefined,
): Trace | undefined {
  if (evidence?.kind !== "run") return undefined;
  const { run } = evidence;
  const { skeleton, stacks, symbols } = claim.automaton;
  const moments = replay(claim.automaton, run, new Meter())!;
  const text = (value: DataValue | null): string => (value === null ? "-" : formatValue(value));
  const cellsOf = (pile: Moment["piles"][number], room = MOST_CELLS_SHOWN): string[] => {
    if (pile === undefined || room === 0) return pile ? ["…"] : [];
    const [symbol, values] = pile.cell;
    const own =
      symbols[symbol].name + (values.length > 0 ? `(${values.map(text).join(", ")})` : "");
    return [...cellsOf(pile.below, room - 1), own];
  };
  const rowAt = (at: number): string[] => {
    const { location, registers, variables, piles } = moments[at];
    const [event] = wordOf(skeleton, { ...run, steps: run.steps.slice(Math.max(0, at - 1), at) });
    return [
      `${at}`,
      at === 0 ? "(start)" : event ? formatEvent(event) : "(silent)",
      skeleton.locations[location],
      ...registers.map(text),
      ...variables.map(
        (value, index) => `${skeleton.variables[index].type === "bool" ? value !== 0 : value}`,
      ),
      ...piles.map((pile) => cellsOf(pile).join(" ") || "-"),
    ];
  };
  const memory = [...skeleton.variables, ...stacks].map((one) => one.name);
  const columns = ["step", "event", name, ...skeleton.registers, ...memory];
  const hidden = moments.length - 1 - 2 * ROWS_AT_EACH_END;
  const rows = moments.flatMap((_, at) => {
    if (hidden <= 1 || at <= ROWS_AT_EACH_END || at > ROWS_AT_EACH_END + hidden) return [rowAt(at)];
    return at === ROWS_AT_EACH_END + 1
      ? [["…", `(${hidden} more)`, ...columns.slice(2).fill("")]]
      : [];
  });
  return {
    summary: `${name} ${SUMMARIES[claim.kind]}.`,
    word: formatWord(wordOf(skeleton, run)),
    table: { columns, rows },
  };
}
