import { statSync } from "node:fs";
import { Script } from "node:vm";
import { type Check, Document, type Settings } from "@myriad/checker";
import { importPath } from "@myriad/checker/node";
import { type Budget, BudgetExhausted, InputError, type Source, unknownName } from "@myriad/core";
import { readSource } from "@myriad/core/node";
import type { Limits } from "./limits.js";

/** A file to check, or two to compare, as plain data that can be sent to a worker. */
export interface Target extends Settings {
  readonly file: string;
  /** If set, it stands for the file, which is then only a name. */
  readonly text?: string;
  readonly claims?: readonly string[];
  readonly properties?: string;
  readonly against?: { readonly file: string; readonly relation: "equivalence" | "inclusion" };
}

export type Allowance = Budget & Pick<Limits, "characters">;

const READING_MILLISECONDS = 2000;

interface Opened {
  readonly documents: readonly Document[];
  readonly checks: readonly Check[];
}

function isPipe(file: string): boolean {
  try {
    return statSync(file).isFIFO();
  } catch {
    return false;
  }
}

/** The files that the command line names for a target. */
export const namedFiles = ({ file, text, against, properties }: Target): string[] =>
  [text === undefined ? file : undefined, against?.file, properties].filter(
    (name) => name !== undefined,
  );

export const readsPipe = (target: Target): boolean => namedFiles(target).some(isPipe);

export function read(file: string, { characters }: Allowance, tolerant = false): Source {
  if (characters === undefined) return readSource(file, { tolerant });
  // A pipe can be read only once, and a worker may need it.
  const source = isPipe(file) ? undefined : readSource(file, { tolerant });
  if (source !== undefined && source.text.length <= characters) return source;
  throw new BudgetExhausted("memory", `${file} is left to a worker`);
}

function load(target: Target, fetch: (file: string, tolerant: boolean) => Source): Opened {
  const { file, text, against, properties, ...options } = target;
  const documentOf = (name: string): Document =>
    new Document(text === undefined ? fetch(name, true) : { name, text }, {
      ...options,
      properties: properties === undefined ? undefined : fetch(properties, false),
      read: (path, from) => fetch(importPath(path, from), true),
    });
  const documents = (against === undefined ? [file] : [file, against.file]).map(documentOf);
  const [first, second] = documents;
  const checks = against === undefined ? first.checks : [first.compare(second, against.relation)];
  return { documents, checks };
}

/** Reading has no meter, so on the main thread, where Ctrl-C waits for it, V8 is told to cut it off. */
function guarded<Value>({ characters }: Allowance, action: () => Value): Value {
  if (characters === undefined) return action();
  Object.assign(globalThis, { myriadAction: action });
  try {
    return new Script("myriadAction()").runInThisContext({ timeout: READING_MILLISECONDS });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new BudgetExhausted("time", "the reading is left to a worker");
  }
}

let latest: [key: string, opened: Opened] | undefined;

/** The checks of one file run in a row, so remembering the latest file is enough. */
export function open(target: Target, allowance: Allowance): Opened {
  const key = JSON.stringify(target);
  if (latest?.[0] === key) return latest[1];
  latest = undefined;
  const fetch = (file: string, tolerant: boolean): Source => read(file, allowance, tolerant);
  latest = [key, guarded(allowance, () => load(target, fetch))];
  return latest[1];
}

/** The files that opening a target reads or tries to, up to its first fault. */
export function filesOf(target: Target, allowance: Allowance): string[] {
  const files = new Set<string>();
  try {
    guarded(allowance, () =>
      load(target, (file, tolerant) => (files.add(file), read(file, allowance, tolerant))),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return [...files];
}

/** Opens one file, and refuses a --set that it has no constant for. */
export function openStrictly(target: Target, allowance: Allowance): Document {
  const [document] = open(target, allowance).documents;
  const stray = Object.keys(target.constants ?? {}).find(
    (name) => !document.constants.includes(name),
  );
  if (stray !== undefined) throw unknownName("constant", stray, document.constants, target.file);
  return document;
}
