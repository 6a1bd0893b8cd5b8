import { atomsOf, evaluateCombination, InputError } from "@myriad/core";
import type { Context } from "../../elaboration/context.js";
import type { Question, Task } from "../../problem.js";

/**
 * Membership in a combination that no one area takes, as one question for each of its models.
 * `undefined` for other questions, and for the empty word, which a formula takes out of a whole claim.
 */
export function piecewise(
  question: Question,
  context: Context,
  isNegated: boolean,
): Task | undefined {
  const { kind, subject } = question;
  const models = [...new Set(atomsOf(subject))];
  const isMembership =
    kind === "accepts"
      ? question.word.length > 0
      : kind === "acceptsLasso" || kind === "acceptsTree";
  if (!isMembership || models[0] === subject) return undefined;
  try {
    return {
      problems: models.map((model) => context.pose({ ...question, subject: model })),
      conclude(findings) {
        const isIn = evaluateCombination(
          subject,
          (model) => findings[models.indexOf(model)].verdict === "holds",
        );
        return { verdict: isIn === isNegated ? "fails" : "holds" };
      },
    };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
