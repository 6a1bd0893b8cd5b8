import type { Explanation, Procedure, Result, Trace } from "@myriad/checker";
import { printable } from "@myriad/core";
import { paint } from "./terminal.js";

const LONGEST_WORD = 2000;
const WIDEST_CELL = 48;

const indent = (lines: readonly string[]): string[] =>
  lines.map((line) => (line === "" ? "" : `  ${line}`));
const clip = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

function renderTable({ columns, rows }: NonNullable<Trace["table"]>): string[] {
  const cells = [columns, ...rows].map((row, at) =>
    row.map((cell) => (at === 0 ? cell : clip(cell, WIDEST_CELL))),
  );
  const widths = columns.map((_, at) => Math.max(...cells.map((row) => row[at].length)));
  const line = (row: readonly string[]): string =>
    row
      .map((cell, at) => cell.padEnd(widths[at]))
      .join("  ")
      .trimEnd();
  return [cells[0], widths.map((width) => "-".repeat(width)), ...cells.slice(1)].map(line);
}

/** What follows a result's first line, without colours. */
export function renderDetails({
  value,
  witness,
  reason,
  verdict,
  trusts,
  certified,
}: Result): string[] {
  const lines: string[] = [];
  if (typeof value === "object") lines.push(...(value.length === 0 ? ["(none)"] : value));
  else if (value !== undefined) lines.push(...`${value}`.trimEnd().split("\n"));
  if (reason !== undefined)
    lines.push(verdict === "unknown" ? reason : `Not certified: ${reason}.`);
  if (certified && trusts) lines.push(`The certificate trusts: ${trusts.join(", ")}.`);
  if (witness !== undefined) lines.push(witness.summary);
  if (witness?.word !== undefined) lines.push(`  ${clip(witness.word, LONGEST_WORD)}`);
  if (witness?.table !== undefined) lines.push("", ...indent(renderTable(witness.table)), "");
  return lines.map(printable);
}

export function renderResult(result: Result, shows: boolean): string {
  const { verdict, name, claim, method, milliseconds, certified } = result;
  const label = shows && verdict === "holds" ? "shows" : verdict;
  const notes = [method, `${milliseconds} ms`, ...(certified ? ["certified"] : [])].join(", ");
  const head = `${paint(label, label.padEnd(7))} ${printable(`${name}: ${claim}`)}  (${notes})`;
  return [head, ...indent(renderDetails(result)), ""].join("\n");
}

export function renderProcedure({
  method,
  needs,
  guarantees,
  evidence,
  source,
}: Procedure): string[] {
  const facts = [`For: ${needs}.`, `Guarantee: ${guarantees}`, `Evidence: ${evidence}`];
  return [method, ...indent(source === undefined ? facts : [...facts, `Source: ${source}.`])];
}

export function renderExplanation({ name, claim, procedures, trusts }: Explanation): string {
  const lines =
    procedures.length === 0 ? ["No procedure is needed."] : procedures.flatMap(renderProcedure);
  if (trusts.length > 0) lines.push(`Its evidence trusts: ${trusts.join(", ")}.`);
  return [printable(`${name}: ${claim}`), ...indent(lines), ""].join("\n");
}
