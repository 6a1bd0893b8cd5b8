import type { TreeLanguage } from "@myriad/alternating-automata/trees";
import { atomsOf, InputError, mapAtoms, type Meter } from "@myriad/core";
import { unsafeVariable } from "@myriad/logics/trees";
import { backwardPart, type Comparison, type Selection, unsafePart } from "@myriad/logics/xml";
import type { Behaviours, Model, PosedProblem, Problem, Question } from "../../problem.js";
import { inspection } from "../temporal/routes.js";
import { builderOf, sortOf } from "./behaviours.js";
import { formulaOf } from "./formulas.js";
import { isFormula, isOnDocuments, isOwn, loadEngine, type XPathModel } from "./models.js";

const OBJECTION = "Some thread fails if it goes on for ever.";

async function isSafety(subject: Behaviours, { span }: Question, meter: Meter): Promise<boolean> {
  const engine = await loadEngine();
  const language = mapAtoms(
    subject,
    (model) => builderOf(model, span)(engine, meter, "finite").behaviour,
  );
  return engine.isSafetyOnTrees(language as TreeLanguage, meter);
}

/** `is safety` and `is forward`. */
export function poseProperty(question: Question, name: string): PosedProblem | undefined {
  const { subject, span } = question;
  const models = atomsOf(subject);
  if (!models.some((model) => isOwn(model) || isFormula(model))) return undefined;
  if (models.every(isOnDocuments) && (name === "safety" || name === "forward")) {
    const query = mapAtoms<Model, Selection | Comparison>(subject, (model) => {
      if (model.kind === "xpath") return (model as XPathModel).query;
      throw new InputError(
        `\`is ${name}\` speaks of queries, and \`${model.name}\` is a DTD`,
        span,
      );
    });
    const part = (name === "safety" ? unsafePart : backwardPart)(query);
    return () => inspection(part && `It has ${part}.`);
  }
  if (name !== "safety") return undefined;
  const isAlone = subject === models[0];
  const stray = models.find(
    (model) => !["formula", "alternating", isAlone && "gainy"].includes(sortOf(model)!),
  );
  if (stray) throw new InputError(`\`is safety\` cannot be asked of \`${stray.name}\` here`, span);
  const formula = isAlone && isFormula(models[0]) ? formulaOf(models[0], span) : undefined;
  if (formula?.kind === "system") {
    const variable = unsafeVariable(formula.equations);
    if (variable) return () => inspection(`\`mu ${variable}\` depends on itself.`);
  }
  return (): Problem<boolean> => {
    const problem = inspection(undefined);
    const [route] = problem.routes;
    return {
      ...problem,
      routes: [
        {
          ...route,
          solve: async (_, meter) => route.solve(await isSafety(subject, question, meter), meter),
        },
      ],
      trace: ({ verdict }) => (verdict === "fails" ? { summary: OBJECTION } : undefined),
    };
  };
}
