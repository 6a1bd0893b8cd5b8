import {
  certifyEvidence,
  type Check,
  explainCheck,
  type Document,
  type Explanation,
  parseEvidence,
  type Procedure,
  type Result,
  routingTable,
  runCheck,
  type Settings,
} from "@myriad/checker";
import { BudgetExhausted, InputError, unknownName } from "@myriad/core";
import { diagnoseDraft } from "./lsp/drafts.js";
import {
  type Allowance,
  filesOf,
  open,
  openStrictly,
  read,
  readsPipe,
  type Target,
} from "./targets.js";

export interface Listing {
  readonly checks: readonly Pick<Check, "name" | "text" | "shows">[];
  readonly constants: readonly string[];
}

export interface CertifyReport {
  readonly name: string;
  readonly claim: string;
  readonly verdict: string;
  readonly settings: Settings;
  readonly certified: boolean;
  readonly reason?: string;
  readonly trusts?: readonly string[];
}

/** The check that `draw` was given the name of. A model with that name goes first. */
async function checkToDraw(
  document: Document,
  name: string | undefined,
  budget: Allowance,
): Promise<Check | undefined> {
  const check = document.checks.find((one) => one.name === name);
  if (check === undefined) return undefined;
  try {
    await document.render("dot", { model: name, budget });
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return check;
    throw error;
  }
}

async function drawWitness(check: Check, budget: Allowance): Promise<string> {
  const { verdict, witness, exhausted, reason } = (await runCheck(check, { budget })).result;
  if (exhausted !== undefined) throw new BudgetExhausted(exhausted, reason!);
  const { drawChart, drawChartWithTerm, drawDot, treeDot } = await import("@myriad/report");
  const title = `${check.name}: ${check.text}`;
  if (witness?.chart && witness.tree) return drawChartWithTerm(witness.chart, witness.tree, title);
  if (witness?.chart !== undefined) return drawChart(witness.chart, title);
  if (witness?.tree !== undefined) return drawDot(treeDot(witness.tree));
  const outcome = verdict === "unknown" ? "is unknown" : verdict;
  throw new InputError(
    `\`${check.name}\` ${outcome}, and has no run of a system to draw, and no small tree`,
    check.file,
  );
}

/** All that the command line does with models. Arguments and values can cross to a worker. */
export const operations = {
  list(target: Target, budget: Allowance): Listing {
    const { checks, documents } = open(target, budget);
    return {
      checks: checks.map(({ name, text, shows }) => ({ name, text, shows })),
      constants: documents.flatMap((document) => document.constants),
    };
  },

  async run(
    request: { target: Target; index: number; certify: boolean; keepEvidence: boolean },
    budget: Allowance,
  ): Promise<{ result: Result; evidence?: string }> {
    const check = open(request.target, budget).checks[request.index];
    const { result, evidence } = await runCheck(check, { budget, certify: request.certify });
    return {
      result,
      evidence: request.keepEvidence && evidence ? `${JSON.stringify(evidence)}\n` : undefined,
    };
  },

  explain(
    { target, only }: { target: Target; only: readonly string[] },
    budget: Allowance,
  ): Explanation[] {
    const { checks } = openStrictly(target, budget);
    const names = checks.map((check) => check.name);
    const stray = only.find((name) => !names.includes(name));
    if (stray !== undefined) throw unknownName("check", stray, names, target.file);
    return checks
      .filter(({ name }) => only.length === 0 || only.includes(name))
      .map((c) => explainCheck(c, budget));
  },

  procedures: (): Procedure[] => routingTable(),

  async write(
    request: { target: Target; model?: string; format: string },
    budget: Allowance,
  ): Promise<string> {
    const { target, model, format } = request;
    const document = openStrictly(target, budget);
    const check = format === "svg" ? await checkToDraw(document, model, budget) : undefined;
    if (check !== undefined) return drawWitness(check, budget);
    const text = await document.render(format === "svg" ? "dot" : format, {
      model,
      budget,
    });
    if (format !== "svg") return text;
    if (budget.characters !== undefined)
      throw new BudgetExhausted("time", "a layout cannot be stopped");
    return (await import("@myriad/report")).drawDot(text);
  },

  /** A result as HTML, with drawings of its models. */
  async illustrate(
    request: { target: Target; result: Result; shows: boolean; id: string },
    budget: Allowance,
  ): Promise<string> {
    const { target, result, ...options } = request;
    const { resultHtml, subjectsOf } = await import("@myriad/report");
    if (readsPipe(target)) return resultHtml(result, options);
    const [document, compared] = open(target, budget).documents;
    return resultHtml(result, {
      ...options,
      subjects: await subjectsOf(result, document, compared),
    });
  },

  files: filesOf,

  diagnose: diagnoseDraft,

  async certify(
    request: { files: readonly string[]; evidence: string; properties?: string },
    budget: Allowance,
  ): Promise<CertifyReport> {
    const evidence = parseEvidence(read(request.evidence, budget));
    const { origin, name, verdict } = evidence;
    const { format, constants, firstMatch } = evidence.settings;
    const settings = { format, constants, firstMatch };
    const [file, other] = request.files;
    const compares = origin === "equivalence" || origin === "inclusion";
    if (request.files.length !== (compares ? 2 : 1)) {
      const needed = compares ? "both compared files" : "one model file";
      throw new InputError(`this evidence needs ${needed} before it`, request.evidence);
    }
    if (origin === "properties" && request.properties === undefined) {
      throw new InputError(
        "this evidence is about a property file, so --properties must name it",
        request.evidence,
      );
    }
    const target: Target = {
      ...settings,
      file,
      claims: origin === "claim" ? [evidence.claim] : [],
      properties: request.properties,
      against: compares ? { file: other, relation: origin } : undefined,
    };
    const { checks } = open(target, budget);
    const check = origin === "claim" ? checks.at(-1) : checks.find((one) => one.name === name);
    if (check === undefined)
      throw unknownName(
        "check",
        name,
        checks.map((one) => one.name),
        file,
      );
    const { accepted: certified, ...details } = await certifyEvidence(check, evidence, budget);
    if ("exhausted" in details) throw new BudgetExhausted(details.exhausted!, details.reason);
    return { name, claim: check.text, verdict, settings, certified, ...details };
  },
};

export type Operations = typeof operations;
