import type { Certification } from "@myriad/certify";
import { type Budget, InputError, Meter, parseJson, type Source } from "@myriad/core";
import type { Check } from "./document.js";
import type { Settings } from "./loader.js";
import type { Answer, Conclusion, Problem } from "./problem.js";

const FORMAT = "myriad-evidence";
const VERSION = 1;

/** A verdict with its evidence. It holds no model: `certifyEvidence` checks it against the user's. */
export interface EvidenceFile extends Conclusion {
  readonly format: typeof FORMAT;
  readonly version: typeof VERSION;
  readonly name: string;
  readonly claim: string;
  readonly origin: Check["origin"];
  readonly settings: Settings;
  /** One for each question that the claim asks. A `reaches` that holds has a `never` that fails. */
  readonly answers: readonly Answer[];
}

export function evidenceFile(
  check: Check,
  conclusion: Conclusion,
  answers: readonly Answer[],
): EvidenceFile {
  const { name, text: claim, origin, settings } = check;
  return {
    format: FORMAT,
    version: VERSION,
    name,
    claim,
    origin,
    settings,
    ...conclusion,
    answers,
  };
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;
const isText = (value: unknown): boolean => typeof value === "string";

function hasSettings({ settings }: Record<string, unknown>): boolean {
  if (!isRecord(settings)) return false;
  const { format = "", firstMatch = false, constants = {} } = settings;
  return (
    isText(format) &&
    typeof firstMatch === "boolean" &&
    isRecord(constants) &&
    Object.values(constants).every(isText)
  );
}

/** Reads the envelope of an evidence file. What it holds is left to `certifyEvidence`. */
export function parseEvidence(source: Source): EvidenceFile {
  let data: unknown;
  try {
    data = parseJson(source.text);
  } catch (error) {
    const start = Number(
      /position (\d+)/.exec(`${error}`)?.[1] ??
        (/end of JSON/.test(`${error}`) ? source.text.length : 0),
    );
    throw new InputError(
      "an evidence file must be JSON, and this is not",
      { source, start, end: start + 1 },
      (error as Error).message,
    );
  }
  if (!isRecord(data) || data.format !== FORMAT) {
    throw new InputError(
      "this is no evidence file",
      source.name,
      "`myriad check --evidence DIR` writes them",
    );
  }
  if (data.version !== VERSION) {
    const message = `the evidence has version ${JSON.stringify(data.version)}, and this Myriad reads version ${VERSION}`;
    throw new InputError(message, source.name);
  }
  const complete =
    [data.name, data.claim, data.origin, data.verdict].every(isText) &&
    hasSettings(data) &&
    Array.isArray(data.answers) &&
    data.answers.every(isRecord);
  if (!complete)
    throw new InputError(
      "the evidence file lacks a field, or has one of the wrong type",
      source.name,
    );
  return data as unknown as EvidenceFile;
}

export function trustsOf(problems: readonly Problem[], answers: readonly Answer[]): string[] {
  const all = problems.flatMap((problem, at) => [
    ...problem.trusts,
    ...(problem.trustsIn?.(answers[at]) ?? []),
  ]);
  return [...new Set(all)];
}

export async function certifyAll(
  problems: readonly Problem[],
  answers: readonly Answer[],
  meter: Meter,
): Promise<Certification> {
  if (answers.length !== problems.length)
    return { accepted: false, reason: "the evidence is for another claim" };
  meter.status = () => "checking part of the evidence";
  for (const [index, problem] of problems.entries()) {
    const certification = await problem.certify(answers[index], meter);
    if (!certification.accepted) return certification;
  }
  return { accepted: true };
}

/** Whether stored evidence proves its verdict and value on a check as it stands now. */
export async function certifyEvidence(
  check: Check,
  file: EvidenceFile,
  budget?: Budget,
): Promise<Certification & { readonly trusts?: readonly string[] }> {
  const meter = new Meter(budget);
  const problems = check.task.problems.map((pose) => pose(meter));
  const certification = await certifyAll(problems, file.answers, meter);
  if (!certification.accepted) return certification;
  const findings = file.answers.map((answer, at) => ({
    verdict: answer.verdict,
    value: problems[at].value(answer),
  }));
  const { verdict, value } = await check.task.conclude(findings, meter);
  if (verdict !== file.verdict) {
    return { accepted: false, reason: `the evidence shows "${verdict}", not "${file.verdict}"` };
  }
  if (JSON.stringify(value) !== JSON.stringify(file.value)) {
    return { accepted: false, reason: "the evidence shows another value than the file states" };
  }
  return { accepted: true, trusts: trustsOf(problems, file.answers) };
}
