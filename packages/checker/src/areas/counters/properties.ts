import { type Source } from "@myriad/core";
import { rootElementName } from "@myriad/core/xml";
import {
  describeCondition,
  describeSum,
  type Property,
  readContestProperties,
  readLolaFormulas,
} from "@myriad/counter-systems/formats";
import type { Condition } from "@myriad/counter-systems/model";
import { formatName } from "@myriad/data-words";
import type { NamedTask } from "../../elaboration/context.js";
import type { Behaviours, PosedProblem } from "../../problem.js";
import { taskOf } from "../common/claims.js";
import { firstWord, LOLA_COMMENT } from "./formats.js";
import { type CounterModel, isCounterModel } from "./model.js";
import { posed } from "./problems.js";

/** A longer claim is cut off where it is shown. */
const LONGEST_TEXT = 160;

function unsupported(operator: string): PosedProblem {
  const reason = `of temporal formulas only EF and AG of a condition on markings are checked, and this has ${operator}`;
  return () => ({
    input: undefined,
    routes: [
      {
        method: "none",
        needs: "a formula of a property file that is neither EF nor AG of a condition",
        guarantees: "The answer is `unknown`.",
        evidence: "None.",
        applies: () => true,
        solve: () => ({ verdict: "unknown", method: "none", reason }),
      },
    ],
    trusts: [],
    certify: async () => ({ accepted: false, reason }),
    trace: () => undefined,
    value: () => undefined,
  });
}

function tasksOf(model: CounterModel, properties: readonly Property[]): NamedTask[] {
  const { net } = model;
  const names = net.places.map(({ name }) => formatName(name));
  const alongside = properties.flatMap((property): Condition[] =>
    "condition" in property ? [property.condition] : [],
  );
  const clip = (text: string): string =>
    text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
  return properties.map((property): NamedTask => {
    const name = property.id;
    if (property.kind === "unsupported")
      return {
        name,
        text: property.operator,
        shows: false,
        task: taskOf(unsupported(property.operator)),
      };
    if (property.kind === "maximum") {
      const problems = [posed(model, { kind: "maximum", net, sum: property.sum })];
      const text = clip(`maximum(M, ${describeSum(names, property.sum)})`);
      return { name, text, shows: true, task: { problems, conclude: ([finding]) => finding } };
    }
    const { kind, condition } = property;
    const problem = posed(model, {
      kind: "never",
      net,
      condition,
      alongside: alongside.length > 1 ? alongside : undefined,
    });
    return {
      name,
      text: clip(`M ${kind} ${describeCondition(names, condition)}`),
      shows: false,
      task: taskOf(problem, kind === "reaches"),
    };
  });
}

/** The checks of a contest's property file or of LoLA's formulas. No `.myr` statement begins as these do. */
export function readProperties(source: Source, model: Behaviours): NamedTask[] | undefined {
  if (!isCounterModel(model)) return undefined;
  if (rootElementName(source.text) !== undefined)
    return tasksOf(model, readContestProperties(source, model.net));
  const isLola = /^[A-Z]/.test(
    firstWord(source.text, new RegExp(`\\(|${LOLA_COMMENT.source}`)) ?? "",
  );
  return isLola ? tasksOf(model, readLolaFormulas(source, model.net)) : undefined;
}
