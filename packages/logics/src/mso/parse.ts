import type { Source } from "@myriad/core";
import { asSource, unquote } from "../ltl/parse.js";
import { scan } from "../tokens.js";
import { resolvePredicate } from "./constraints.js";
import type { Definition, Formula } from "./formula.js";
import type { Predicate } from "./predicate.js";
import { resolveFormula, type Vocabulary } from "./resolve.js";
import { readSyntax, type Syntax } from "./syntax.js";

const TOKEN =
  /(?<blank>\s+|\/\/.*)|(?<name>[A-Za-z_]\w*)|(?<number>\d+(?:\.\d+)?)|(?<string>"(?:[^"\\\n]|\\.)*")|(?<quoted>`(?:[^`]|``)*`)|(?<symbol><->|->|[=!<>]=|[-+*/%~!&|<>()[\],.])/y;

/** What the names in a text stand for. Any other name with one argument is an event or proposition. */
export interface Library {
  readonly predicates?: Readonly<Record<string, Predicate>>;
  readonly definitions?: readonly Definition[];
}

function vocabularyOf({ predicates = {}, definitions = [] }: Library): Vocabulary<undefined> {
  return {
    constant: () => undefined,
    predicate: (name) => (Object.hasOwn(predicates, name) ? predicates[name] : undefined),
    definition: (name) => definitions.find((definition) => definition.name === name),
    isLabel: () => true,
    names: () => Object.keys(predicates),
    require: () => {},
  };
}

function syntaxOf(text: string | Source): Syntax<undefined> {
  const tokens = scan(asSource(text), TOKEN, unquote);
  const syntax = readSyntax<undefined>(tokens, {
    name(what) {
      if (!/name|quoted/.test(tokens.peek().kind)) tokens.fail(what);
      const word = tokens.next().text;
      return () => word;
    },
  });
  if (tokens.peek().kind !== "end") tokens.fail("the end of the formula");
  return syntax;
}

/** Parses an `mso` formula, whose free variables are the positions `parameters`, and `sets`. @throws InputError */
export function parseMso(
  text: string | Source,
  {
    parameters = [],
    sets,
    ...library
  }: Library & { readonly parameters?: readonly string[]; readonly sets?: readonly string[] } = {},
): Formula {
  return resolveFormula(parameters, syntaxOf(text), undefined, vocabularyOf(library), sets);
}

/** Parses a constraint on values, such as `exists k. d == 2*k`. @throws InputError */
export function parsePredicate(
  parameters: readonly string[],
  text: string | Source,
  library: Library = {},
): Predicate {
  return resolvePredicate(parameters, syntaxOf(text), undefined, vocabularyOf(library));
}
