import { type Source, unknownName } from "@myriad/core";
import { asSource, unquote } from "../ltl/parse.js";
import { scan } from "../tokens.js";
import type { Pdl } from "./formula.js";
import { readPdl } from "./grammar.js";

const TOKEN =
  /(?<blank>\s+|\/\/.*)|(?<name>[A-Za-z_]\w*)|(?<number>\d+)|(?<quoted>`(?:[^`]|``)*`)|(?<symbol><->|->|[=!<>]=|[+*~!&|<>()[\]{},.])/y;

/** Parses a `pdl` formula, in which every name is a label. @throws InputError */
export function parsePdl(text: string | Source): Pdl {
  const tokens = scan(asSource(text), TOKEN, unquote);
  const word = (kinds: RegExp, what: string): string =>
    kinds.test(tokens.peek().kind) ? tokens.next().text : tokens.fail(what);
  const template = readPdl<undefined>(tokens, {
    name(what) {
      const name = word(/name|quoted/, what);
      return () => name;
    },
    constant() {
      const value = Number(word(/number/, "a number"));
      return () => value;
    },
  });
  if (tokens.peek().kind !== "end") tokens.fail("the end of the formula");
  return template(undefined, {
    formula: (name) => ({ kind: "label", name }),
    path(name, span) {
      throw unknownName("path", name, ["self", "next", "prev"], span);
    },
  });
}
