import {
  certifyEvidence,
  type Check,
  type Document,
  explainCheck,
  type Explanation,
  parseEvidence,
  type Procedure,
  type Result,
  routingTable,
  runCheck,
  type Settings,
} from "@myriad/checker";
import { openFile } from "@myriad/checker/node";
import { type Budget, InputError, unknownName } from "@myriad/core";
import { readSource } from "@myriad/core/node";

/** A file to check, or two to compare, as plain data that can be sent to a worker. */
export interface Target extends Settings {
  readonly file: string;
  readonly claims?: readonly string[];
  readonly properties?: string;
  readonly against?: { readonly file: string; readonly relation: "equivalence" | "inclusion" };
}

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
  readonly undecided?: boolean;
  readonly trusts?: readonly string[];
}

let latest: { key: string; documents: Document[]; checks: readonly Check[] } | undefined;

/** A worker gets the checks of one file in a row, so remembering the latest file is enough. */
function open(target: Target): NonNullable<typeof latest> {
  const key = JSON.stringify(target);
  if (latest?.key === key) return latest;
  latest = undefined;
  const { file, against, properties, ...options } = target;
  const document = openFile(file, {
    ...options,
    properties: properties ? readSource(properties) : undefined,
  });
  const other = against && openFile(against.file, options);
  const checks = other ? [document.compare(other, against.relation)] : document.checks;
  return (latest = { key, documents: other ? [document, other] : [document], checks });
}

function requireConstants(target: Target): Document {
  const [document] = open(target).documents;
  const stray = Object.keys(target.constants ?? {}).find(
    (name) => !document.constants.includes(name),
  );
  if (stray !== undefined) throw unknownName("constant", stray, document.constants, target.file);
  return document;
}

/** All that the command line does with models. It runs in a worker, so that it can be stopped. */
export const operations = {
  list(target: Target): Listing {
    const { checks, documents } = open(target);
    return {
      checks: checks.map(({ name, text, shows }) => ({ name, text, shows })),
      constants: documents.flatMap((document) => document.constants),
    };
  },

  async run(
    request: { target: Target; index: number; certify: boolean; keepEvidence: boolean },
    budget: Budget,
  ): Promise<{ result: Result; evidence?: string }> {
    const check = open(request.target).checks[request.index];
    const { result, evidence } = await runCheck(check, { budget, certify: request.certify });
    return {
      result,
      evidence: request.keepEvidence && evidence ? `${JSON.stringify(evidence)}\n` : undefined,
    };
  },

  explain(
    { target, only }: { target: Target; only: readonly string[] },
    budget: Budget,
  ): Explanation[] {
    const { checks } = requireConstants(target);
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
    budget: Budget,
  ): Promise<string> {
    const { target, model, format } = request;
    const text = requireConstants(target).write(format === "svg" ? "dot" : format, {
      model,
      budget,
    });
    if (format !== "svg") return text;
    const { instance } = await import("@viz-js/viz");
    return (await instance()).renderString(text, { format: "svg" });
  },

  async certify(
    request: { files: readonly string[]; evidence: string; properties?: string },
    budget: Budget,
  ): Promise<CertifyReport> {
    const evidence = parseEvidence(readSource(request.evidence));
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
    const { checks } = open({
      ...settings,
      file,
      claims: origin === "claim" ? [evidence.claim] : [],
      properties: request.properties,
      against: compares ? { file: other, relation: origin } : undefined,
    });
    const check = origin === "claim" ? checks.at(-1) : checks.find((one) => one.name === name);
    if (check === undefined)
      throw unknownName(
        "check",
        name,
        checks.map((one) => one.name),
        file,
      );
    const { accepted: certified, ...details } = await certifyEvidence(check, evidence, budget);
    return { name, claim: check.text, verdict, settings, certified, ...details };
  },
};

export type Operations = typeof operations;
