import type { Result } from "@myriad/checker";
import { type Diagnostic, formatDiagnostic } from "@myriad/core";
import { element, writeXml, type XmlNode } from "@myriad/core/xml";
import { renderDetails } from "./render.js";

export interface TestCase {
  readonly classname: string;
  readonly name: string;
  readonly time?: number;
  /** Absent if it passed. */
  readonly outcome?: {
    readonly kind: "failure" | "skipped" | "error";
    readonly message: string;
    readonly details?: string;
  };
}

/** Input that was refused is an error. */
export function refusalCase(classname: string, refusal: Diagnostic): TestCase {
  const details = formatDiagnostic(refusal);
  return {
    classname,
    name: "input",
    outcome: { kind: "error", message: refusal.message, details },
  };
}

export function junitSuite(name: string, cases: readonly TestCase[]): string {
  const count = (kind: string): number =>
    cases.filter(({ outcome }) => outcome?.kind === kind).length;
  const counts = {
    tests: cases.length,
    failures: count("failure"),
    skipped: count("skipped"),
    errors: count("error"),
  };
  const nodeOf = ({ outcome, ...attributes }: TestCase): XmlNode =>
    element(
      "testcase",
      attributes,
      outcome && [element(outcome.kind, { message: outcome.message }, outcome.details)],
    );
  return writeXml(
    element("testsuites", counts, [element("testsuite", { name, ...counts }, cases.map(nodeOf))]),
  );
}

function caseOf(result: Result): TestCase {
  const { file, name, claim, verdict, reason, milliseconds } = result;
  const passed = { classname: file, name, time: milliseconds / 1000 };
  if (verdict === "holds") return passed;
  const outcome: TestCase["outcome"] =
    verdict === "fails"
      ? { kind: "failure", message: `${claim} fails`, details: renderDetails(result).join("\n") }
      : { kind: "skipped", message: `unknown: ${reason}` };
  return { ...passed, outcome };
}

export function junitReport(results: readonly Result[], errors: readonly Diagnostic[]): string {
  const refusals = errors.map((error) => refusalCase(error.file ?? "myriad", error));
  return junitSuite("myriad", [...results.map(caseOf), ...refusals]);
}
