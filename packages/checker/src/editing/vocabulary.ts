import { claimWords } from "../areas/common/claims.js";
import { AREAS } from "../areas/index.js";
import { STRUCTURES } from "../problem.js";

const words = (text: string): Set<string> => new Set(text.split(" "));

/** The words that start a part of a transition or claim. */
export const CLAUSES = words("on if do within pick recv pop peek");

/** The words after which a name is bound. */
export const BINDERS = words("for forall exists freeze most");

const OTHER_KEYWORDS = words(
  "in any every store move emit back stay jump fresh true false bool loop send push capacity matched unmatched from data set all X WX F G U W R Y O H S A E AX EX AF EF AG EG",
);

/** The declarations of blocks that are not automata. */
const OTHER_DECLARATIONS = words("places process bag serial recurring");

export interface Vocabulary {
  readonly statements: ReadonlySet<string>;
  readonly declarations: ReadonlySet<string>;
  readonly functions: ReadonlySet<string>;
  readonly properties: ReadonlySet<string>;
  /** The words of claims. */
  readonly claims: ReadonlySet<string>;
  /** The words of transitions and formulas. */
  readonly keywords: ReadonlySet<string>;
}

let gathered: Vocabulary | undefined;

/** The language's words, as the areas register them. */
export function vocabulary(): Vocabulary {
  return (gathered ??= {
    statements: new Set(AREAS.flatMap((area) => Object.keys(area.statements ?? {}))),
    declarations: new Set([
      ...AREAS.flatMap((area) => area.automata ?? []).flatMap((kind) => kind.declarations),
      ...OTHER_DECLARATIONS,
    ]),
    functions: new Set(AREAS.flatMap((area) => Object.keys(area.functions ?? {}))),
    properties: new Set(AREAS.flatMap((area) => area.properties ?? [])),
    claims: new Set([...claimWords(), ...STRUCTURES.flatMap((one) => one.split(" "))]),
    keywords: new Set([...CLAUSES, ...BINDERS, ...OTHER_KEYWORDS]),
  });
}
