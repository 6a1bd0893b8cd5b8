import type { Source } from "@myriad/core";
import type { Signature } from "@myriad/data-words";
import type { Formula, Modality } from "../ltl/formula.js";
import { asSource, parseWith, unquote } from "../ltl/parse.js";
import { scan } from "../tokens.js";
import { readExpression } from "./expression-syntax.js";
import type { Expression } from "./expressions.js";

const TOKEN =
  /(?<blank>\s+|\/\/.*)|(?<name>[A-Za-z_]\w*)|(?<quoted>`(?:[^`]|``)*`)|(?<symbol>[*!@.&|(),])/y;

/** Parses an `ltl` formula with paths, threads and modalities. @throws InputError */
export function parseNestedFormula(
  text: string | Source,
  signature: Signature,
  modalities: readonly Modality[] = [],
): Formula {
  const modality = (name: string): Modality | undefined =>
    modalities.find((one) => one.name === name);
  return parseWith(text, { signature, modality });
}

/** Parses an expression, in which every name is an event. @throws InputError */
export function parseExpression(text: string | Source): Expression {
  const tokens = scan(asSource(text), TOKEN, unquote);
  const template = readExpression<undefined>(tokens, {
    name(what) {
      if (!/name|quoted/.test(tokens.peek().kind)) tokens.fail(what);
      const word = tokens.next().text;
      return () => word;
    },
  });
  if (tokens.peek().kind !== "end") tokens.fail("the end of the expression");
  return template<never>(undefined, {
    named: (name) => ({ kind: "event", name }),
    checkBracket: () => {},
  });
}
