import type { Settings } from "@myriad/checker";
import { type Command, InvalidArgumentError } from "commander";
import type { Limits } from "./limits.js";

export interface LimitOptions {
  readonly timeout: number;
  readonly memory: number;
}

export interface ReadingOptions {
  readonly format?: string;
  readonly set?: Record<string, string>;
  readonly firstMatch?: boolean;
}

export interface ClaimOptions {
  readonly claim?: string[];
  readonly properties?: string;
  readonly only?: string[];
}

export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface ReportOptions {
  readonly certify?: boolean;
  readonly evidence?: string;
  readonly json?: boolean;
  readonly junit?: string;
  readonly report?: string;
  readonly watch?: boolean;
  readonly jobs: number;
  readonly shard?: Shard;
}

function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a positive whole number.");
}

function shard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("It must be I/N, with I from 1 to N.");
}

function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("It must be NAME=VALUE.");
  return { ...earlier, [name.trim()]: value };
}

const repeatable = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export const withLimits = (command: Command): Command =>
  command
    .option("--timeout <seconds>", "time limit for each check", positive, 60)
    .option("--memory <megabytes>", "memory limit for each check", wholeNumber, 4096);

export const withReading = (command: Command): Command =>
  withLimits(command)
    .option(
      "--format <name>",
      "myr, ralib, deq, spec, lola, kmc, cuba, timbuk, mona, dtd or xml (default: recognised by content)",
    )
    .option("--set <name=value>", "override a constant (repeatable)", assignment)
    .option("--first-match", "where guards of a RALib file overlap, the first transition wins");

export const withClaims = (command: Command): Command =>
  command
    .option(
      "--claim <text>",
      "a claim about the file's model M, instead of its checks (repeatable)",
      repeatable,
    )
    .option("--properties <file>", "a file of .myr statements about M, instead of its checks")
    .option("--only <name>", "take only the check with this name (repeatable)", repeatable);

export function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("It must be a number from 0 to 65535.");
}

export const withOutputs = (command: Command): Command =>
  command
    .option("--json", "print one JSON object")
    .option("--junit <file>", "also write a JUnit report")
    .option("--report <file>", "also write an HTML page with verdicts, drawings and witnesses");

export const withReport = (command: Command): Command =>
  withOutputs(command)
    .option("--watch", "check again whenever a file is saved, until interrupted")
    .option("--certify", "have the independent checker confirm each verdict")
    .option("--evidence <folder>", "write an evidence file for each verdict")
    .option("--jobs <count>", "checks to run at once", wholeNumber, 1)
    .option("--shard <i/n>", "run only the i-th of n shares of the checks", shard);

export const limitsOf = ({ timeout, memory }: LimitOptions): Limits => ({
  seconds: timeout,
  megabytes: memory,
});

export const settingsOf = ({ format, set, firstMatch }: ReadingOptions): Settings => ({
  format,
  constants: set,
  firstMatch,
});
