import type { Result } from "@myriad/checker";
import { type Diagnostic, formatDiagnostic } from "@myriad/core";
import { element, writeXml, type XmlNode } from "@myriad/core/xml";
import { renderDetails } from "./render.js";

function testCase(result: Result): XmlNode {
  const { file, name, claim, verdict, reason, milliseconds } = result;
  const outcomes = {
    holds: [],
    fails: [element("failure", { message: `${claim} fails` }, renderDetails(result).join("\n"))],
    unknown: [element("skipped", { message: `unknown: ${reason}` })],
  };
  return element(
    "testcase",
    { classname: file, name, time: milliseconds / 1000 },
    outcomes[verdict],
  );
}

/** An `unknown` is a skipped test, and input that was refused is an error. */
export function junitReport(results: readonly Result[], errors: readonly Diagnostic[]): string {
  const counts = {
    tests: results.length + errors.length,
    failures: results.filter(({ verdict }) => verdict === "fails").length,
    skipped: results.filter(({ verdict }) => verdict === "unknown").length,
    errors: errors.length,
  };
  const refusals = errors.map((error) =>
    element("testcase", { classname: error.file ?? "myriad", name: "input" }, [
      element("error", { message: error.message }, formatDiagnostic(error)),
    ]),
  );
  const suite = element("testsuite", { name: "myriad", ...counts }, [
    ...results.map(testCase),
    ...refusals,
  ]);
  return writeXml(element("testsuites", counts, [suite]));
}
