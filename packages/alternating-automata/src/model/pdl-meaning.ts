import { evaluateCombination, getOrCreate, InputError, type Meter, range } from "@myriad/core";
import type { Word } from "@myriad/data-words";
import { type Path, type Pdl, type PdlAtom, pdlParts } from "@myriad/logics/pdl";
import type { Alphabet } from "@myriad/temporal/model";
import { hasLabel } from "./letters.js";
import { type Held, Scale } from "./scale.js";

export type Comparator = Extract<PdlAtom, { kind: "compare" }>["comparator"];

/** Where a value is missing, only `!=` is true. */
export function compares(left: Held, comparator: Comparator, right: Held): boolean {
  if (left === null || right === null) return comparator === "!=";
  if (comparator === "!=") return left !== right;
  return comparator.includes(left < right ? "<" : left > right ? ">" : "=");
}

export const comparesByOrder = (formula: Pdl): boolean =>
  [...pdlParts(formula)].some((part) => part.kind === "compare" && /[<>]/.test(part.comparator));

const ON_GRAPHS: Partial<Record<string, string>> = {
  edge: "edge",
  at: "at",
  count: "count",
  choose: "exists prop",
};

export const speaksOfWords = (formula: Pdl): boolean =>
  [...pdlParts(formula)].every(({ kind }) => !ON_GRAPHS[kind]);

/** @throws InputError if the formula speaks of more than a word has. */
export function requireWordFormula(formula: Pdl): void {
  for (const { kind } of pdlParts(formula))
    if (ON_GRAPHS[kind])
      throw new InputError(`\`${ON_GRAPHS[kind]}\` speaks of a system's behaviours, not of words`);
}

/** Whether a formula is true at the first position, by the definition. None is on the empty word. */
export function pdlAccepts(formula: Pdl, word: Word, alphabet: Alphabet, meter: Meter): boolean {
  requireWordFormula(formula);
  const values = word.map((event) => event.values[0]);
  const scale = new Scale(
    values.filter((value) => value !== undefined),
    comparesByOrder(formula),
  );
  const data = values.map((value) => (value === undefined ? null : scale.codeOf(value)));
  const positions = range(word.length);
  const truths = new Map<PdlAtom, boolean[]>();

  function image(path: Path, from: readonly number[], step: 1 | -1): readonly number[] {
    meter.tick(1 + (from.length >> 2));
    if (from.length === 0) return from;
    switch (path.kind) {
      case "next":
        return from.map((at) => at + step).filter((at) => at in word);
      case "test":
        return from.filter((at) => holds(path.formula, at));
      case "converse":
        return image(path.path, from, step === 1 ? -1 : 1);
      case "sequence": {
        const parts = step === 1 ? path.paths : path.paths.toReversed();
        return parts.reduce((ends, part) => image(part, ends, step), from);
      }
      case "union":
        return [...new Set(path.paths.flatMap((part) => image(part, from, step)))];
      case "intersection": {
        const common = (at: number): number[] => {
          const [first, ...others] = path.paths.map((part) => new Set(image(part, [at], step)));
          return [...first].filter((end) => others.every((ends) => ends.has(end)));
        };
        return [...new Set(from.flatMap(common))];
      }
      case "star": {
        const found = new Set(from);
        for (let edge = from; edge.length > 0;)
          edge = image(path.path, edge, step).filter((at) => found.size < found.add(at).size);
        return [...found];
      }
      case "edge":
        return [];
    }
  }

  function atomHolds(atom: PdlAtom, at: number): boolean {
    if (atom.kind === "label") return hasLabel(alphabet, word[at], atom.name);
    const known = getOrCreate(truths, atom, () => {
      if (!("body" in atom)) return [];
      const goals = positions.filter((one) => holds(atom.body, one));
      if (atom.kind !== "diamond") return positions.map(() => goals.length > 0);
      const sources = new Set(image(atom.path, goals, -1));
      return positions.map((one) => sources.has(one));
    });
    if (atom.kind === "loop") known[at] ??= image(atom.path, [at], 1).includes(at);
    if (atom.kind === "compare" && known[at] === undefined) {
      const [left, right] = [atom.left, atom.right].map((path) => [
        ...new Set(image(path, [at], 1).map((end) => data[end])),
      ]);
      meter.tick((left.length * right.length) >> 4);
      known[at] = left.some((one) => right.some((other) => compares(one, atom.comparator, other)));
    }
    return known[at];
  }

  function holds(part: Pdl, at: number): boolean {
    return evaluateCombination(part, (atom) => atomHolds(atom, at));
  }

  return word.length > 0 && holds(formula, 0);
}
