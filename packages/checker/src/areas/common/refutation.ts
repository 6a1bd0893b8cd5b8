import { and, not, or } from "@myriad/core";
import type { Behaviours, Question } from "../../problem.js";

/** The behaviours that would refute a claim about languages. */
export function refuting(question: Question): Behaviours | undefined {
  const { subject } = question;
  if (question.kind === "empty") return subject;
  if (!("other" in question)) return undefined;
  const lacking = and([subject, not(question.other)]);
  return question.kind === "included"
    ? lacking
    : or([lacking, and([question.other, not(subject)])]);
}
