import { type Check, Document, type Result, runCheck } from "@myriad/checker";
import { diagnose, type Fault, recogniseFormat } from "@myriad/checker/editing";
import { drawSubjects, modelHtml, resultHtml, subjectsOf } from "@myriad/report";
import type { Project } from "../project.js";
import { monitor } from "./monitor.js";
import { optionsOf } from "./project.js";

const MOST_MODELS = 8;

let latest: [key: string, document: Document] | undefined;

/** The checks of one project run in a row, so remembering the latest is enough. */
function open(project: Project): Document {
  const key = JSON.stringify(project);
  if (latest?.[0] !== key) latest = [key, new Document(project.source, optionsOf(project))];
  return latest[1];
}

const isQtl = ({ source }: Project): boolean => recogniseFormat(source) === "qtl";

/** All that the page does with models. Arguments and values cross between threads. */
export const operations = {
  diagnose: (project: Project): Fault | undefined =>
    diagnose(project.source, { read: optionsOf(project).read }),

  async draw(project: Project): Promise<string[]> {
    if (isQtl(project)) return [];
    const document = open({ ...project, claim: "" });
    const subjects = await drawSubjects(document, document.models.slice(0, MOST_MODELS));
    return Promise.all(subjects.map(modelHtml));
  },

  list: (project: Project): Pick<Check, "name" | "text" | "shows">[] =>
    isQtl(project)
      ? []
      : open(project).checks.map(({ name, text, shows }) => ({ name, text, shows })),

  async run(
    request: { project: Project; index: number; seconds: number; certify: boolean },
    onProgress: (status: string) => void,
  ): Promise<Result> {
    const { project, index, seconds, certify } = request;
    const budget = { seconds, onProgress };
    return (await runCheck(open(project).checks[index], { budget, certify })).result;
  },

  async illustrate(request: {
    project: Project;
    result: Result;
    id: string;
    shows: boolean;
  }): Promise<string> {
    const { project, result, ...options } = request;
    return resultHtml(result, { ...options, subjects: await subjectsOf(result, open(project)) });
  },

  monitor,
};

export type Operations = typeof operations;
