import { InputError, type Span } from "@myriad/core";
import { compareValues, type DataValue } from "@myriad/data-words";
import type { Tokens } from "../tokens.js";
import type { CountedUntil, Formula } from "./formula.js";

const OPTIONS = ["among", "bias", "first", "noDebt"] as const;

/** @throws InputError */
export function requireRatio(value: DataValue | undefined, span: Span): DataValue {
  const isNumber = value !== undefined && typeof value !== "string";
  if (isNumber && compareValues(value, 0) >= 0 && compareValues(value, 1) <= 0) return value;
  throw new InputError("a ratio must be a number from 0 to 1", span, "99% is written 0.99");
}

/** The parts of the grammar that the options of a counted operator are made of. */
export interface OptionGrammar<Place> {
  formula(): (place: Place) => Formula;
  constant(): (place: Place) => DataValue;
}

export function readRatio<Place>(
  tokens: Tokens,
  grammar: OptionGrammar<Place>,
): (place: Place) => DataValue {
  const first = tokens.peek();
  const value = grammar.constant();
  const span = tokens.since(first);
  return (place) => requireRatio(value(place), span);
}

/** `[ratio c, OPTIONS]`, if it comes next. */
export function readQuota<Place>(
  tokens: Tokens,
  grammar: OptionGrammar<Place>,
): ((place: Place) => Omit<CountedUntil, "kind" | "left" | "right">) | undefined {
  if (!tokens.at("[") || !tokens.at("ratio", 1)) return undefined;
  tokens.next();
  tokens.next();
  const ratio = readRatio(tokens, grammar);
  const options = new Map<string, (place: Place) => unknown>();
  while (tokens.accept(",")) {
    const first = tokens.peek();
    const name =
      OPTIONS.find((word) => tokens.accept(word)) ??
      tokens.fail("`among`, `bias`, `first` or `noDebt`");
    if (options.has(name)) throw new InputError(`\`${name}\` is given twice`, first);
    if (name === "among") options.set(name, tokens.nested(grammar.formula));
    else if (name !== "bias") options.set(name, () => true);
    else {
      const bias = grammar.constant();
      const span = tokens.since(first);
      options.set(name, (place) => {
        const value = bias(place);
        if (typeof value === "string") throw new InputError("a bias must be a number", span);
        return value;
      });
    }
  }
  if (!tokens.accept("]")) tokens.fail("`,` or `]`");
  return (place) => ({
    ratio: ratio(place),
    ...Object.fromEntries([...options].map(([name, value]) => [name, value(place)])),
  });
}
