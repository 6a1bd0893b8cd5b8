import {
  asExhaustion,
  type Budget,
  type Exhaustion,
  Meter,
  type Outcome,
  type Verdict,
} from "@myriad/core";
import type { Check } from "./document.js";
import { certifyAll, type EvidenceFile, evidenceFile, trustsOf } from "./evidence.js";
import type { Answer, Problem, Trace, Value } from "./problem.js";

export interface RunOptions {
  /** Deciding and certifying each get this budget. @defaultValue no limit */
  readonly budget?: Budget;
  /** Whether the independent checker confirms the evidence. @defaultValue false */
  readonly certify?: boolean;
}

export interface Result {
  readonly file: string;
  readonly name: string;
  readonly claim: string;
  readonly verdict: Verdict;
  readonly method: string;
  /** True only if certification was asked for, and the independent checker accepted the evidence. */
  readonly certified: boolean;
  readonly milliseconds: number;
  /** What a `show` computed, or the measure that a claim compared. */
  readonly value?: Value;
  readonly witness?: Trace;
  /** Why the verdict is `unknown`, or why a certification that was asked for is missing. */
  readonly reason?: string;
  readonly exhausted?: Exhaustion;
  /** The constructions whose results the evidence takes as given. */
  readonly trusts?: readonly string[];
}

export interface Report {
  readonly result: Result;
  /** Present if the verdict has evidence. `JSON.stringify` makes it an evidence file. */
  readonly evidence?: EvidenceFile;
}

/** The method of a result that needs no procedure. */
const EVALUATION = "evaluation";

async function solve(problem: Problem, meter: Meter): Promise<Outcome<unknown>> {
  let outcome: Outcome<unknown> = {
    verdict: "unknown",
    method: "none",
    reason: "no procedure applies",
  };
  const reasons: string[] = [];
  for (const route of problem.routes.filter((row) => row.applies(problem.input))) {
    outcome = await route.solve(problem.input, meter);
    if (outcome.verdict !== "unknown") return outcome;
    reasons.push(outcome.reason);
    outcome = { ...outcome, reason: reasons.filter(Boolean).join("; ") };
    if (outcome.exhausted !== undefined) break;
  }
  return outcome;
}

type Findings = Omit<Result, "file" | "name" | "claim" | "milliseconds">;

async function investigate(check: Check, options: RunOptions): Promise<[Findings, EvidenceFile?]> {
  const meter = new Meter(options.budget);
  const problems = check.task.problems.map((pose) => pose(meter));
  const answers: (Answer & { method: string })[] = [];
  for (const problem of problems) {
    const outcome = await solve(problem, meter);
    if (outcome.verdict === "unknown") return [{ ...outcome, certified: false }];
    answers.push(outcome);
  }
  const method = answers[0]?.method ?? EVALUATION;
  const values = answers.map((answer, at) => ({
    verdict: answer.verdict,
    value: problems[at].value(answer),
  }));
  const conclusion = await check.task.conclude(values, meter);
  const trusts = trustsOf(problems, answers);
  const findings = {
    ...conclusion,
    method,
    certified: false,
    witness: problems[0]?.trace(answers[0]),
    trusts: trusts.length > 0 ? trusts : undefined,
  };
  if (answers.length === 0 || answers.some(({ evidence }) => evidence === undefined)) {
    return [
      { ...findings, reason: options.certify ? "this result has no certificate" : undefined },
    ];
  }
  const evidence = evidenceFile(check, conclusion, answers);
  if (!options.certify) return [findings, evidence];
  const certification = await certifyAll(problems, answers, new Meter(options.budget));
  if (certification.accepted) return [{ ...findings, certified: true }, evidence];
  const { reason, exhausted } = certification;
  if (exhausted !== undefined) return [{ ...findings, reason, exhausted }, evidence];
  const alarm = `the independent checker rejected the evidence (${reason}); please report this`;
  return [{ verdict: "unknown", method, certified: false, reason: alarm }];
}

/**
 * Routes a check to its procedures. A budget that runs out gives `unknown`.
 *
 * @throws InputError for a fault that only a construction reveals, such as a complement of a
 * nondeterministic automaton.
 */
export async function runCheck(check: Check, options: RunOptions = {}): Promise<Report> {
  const started = performance.now();
  const [findings, evidence] = await investigate(check, options).catch((error): [Findings] => {
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    const { message: reason, exhausted } = exhaustion;
    return [{ verdict: "unknown", method: "construction", certified: false, reason, exhausted }];
  });
  const { file, name, text: claim } = check;
  const milliseconds = Math.round(performance.now() - started);
  return { result: { file, name, claim, ...findings, milliseconds }, evidence };
}
