import {
  type DataValue,
  distinctValues,
  type Domain,
  formatValue,
  unusedValues,
  valuesBetween,
} from "./values.js";
import { type Lasso, lasso, type Word } from "./words.js";

export interface RenamingOptions {
  /** @defaultValue "equality" */
  readonly domain?: Domain;
  /** Values that a renaming must leave alone. @defaultValue none */
  readonly constants?: readonly DataValue[];
}

/**
 * Chooses the plainest values for a row of distinct unknowns (`undefined`) and constants. Under
 * "order" the row is taken to be rising, and the result rises too.
 */
export function fillUnknowns(row: readonly (DataValue | undefined)[], domain: Domain): DataValue[] {
  if (domain === "equality") {
    const unused = unusedValues(row.filter((value) => value !== undefined));
    return row.map((value) => value ?? unused());
  }
  const filled: DataValue[] = [];
  for (let position = 0; position <= row.length; position++) {
    const constant = row[position];
    if (constant === undefined && position < row.length) continue;
    const gap = valuesBetween(filled.at(-1), constant, position - filled.length);
    for (const value of gap) filled.push(value);
    if (constant !== undefined) filled.push(constant);
  }
  return filled;
}

/**
 * The one representative of all words that differ only by a renaming of values, which no automaton
 * or formula over the same domain and constants can tell apart.
 *
 * @example
 * normalizeWord([event("a", "bob"), event("a", "eve"), event("a", "bob")]); // a(1) a(2) a(1)
 */
export function normalizeWord(word: Word, options: RenamingOptions = {}): Word {
  const { domain = "equality", constants = [] } = options;
  const fixed = new Set(constants.map(formatValue));
  const values = distinctValues([...constants, ...word.flatMap((item) => item.values)], domain);
  const row = values.map((value) => (fixed.has(formatValue(value)) ? value : undefined));
  const renamed = fillUnknowns(row, domain);
  const renaming = new Map(values.map((value, index) => [formatValue(value), renamed[index]]));
  return word.map(({ name, values }) => ({
    name,
    values: values.map((value) => renaming.get(formatValue(value))!),
  }));
}

/** As `normalizeWord`, and also independent of where the loop was written to start. */
export function normalizeLasso(word: Lasso, options: RenamingOptions = {}): Lasso {
  const { prefix, loop } = lasso(word.prefix, word.loop);
  const renamed = normalizeWord([...prefix, ...loop], options);
  return { prefix: renamed.slice(0, prefix.length), loop: renamed.slice(prefix.length) };
}
