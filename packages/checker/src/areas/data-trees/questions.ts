import { InputError } from "@myriad/core";
import { isSelection, parseXPath } from "@myriad/logics/xml";

/** What `myriad xpath` asks. */
export interface XPathQuestion {
  /** One is checked for a match. Of two, the first is checked to be contained in the second. */
  readonly queries: readonly string[];
  /** Paths, as `import` takes them. */
  readonly dtd?: string;
  /** With this, the question is whether the one query matches this document. */
  readonly document?: string;
  /** Whether two queries have to be contained in each other. @defaultValue false */
  readonly equivalent?: boolean;
}

/**
 * The `.myr` text of a question about queries.
 *
 * @throws InputError, located in the query.
 */
export function xpathChecks({ queries, dtd, document, equivalent }: XPathQuestion): string {
  if (queries.length < 1 || queries.length > 2)
    throw new InputError("give one query, or two to compare");
  if (equivalent && queries.length === 1) throw new InputError("equivalence needs two queries");
  if (document !== undefined && queries.length === 2)
    throw new InputError("a document takes one query");
  const names = queries.length === 1 ? ["query"] : ["first", "second"];
  const selects = queries.map((text, at) => isSelection(parseXPath({ name: names[at], text })));
  const valid = dtd === undefined ? "" : "dtd & ";
  const containment = (name: string, [inner, outer]: readonly string[]): string =>
    selects.every(Boolean)
      ? `check ${name}: unsatisfiable ${valid}except(${inner}, ${outer})`
      : `check ${name}: ${valid}${inner} implies ${outer}`;
  const checks =
    document !== undefined
      ? [`check matches: ${valid}query accepts document`]
      : queries.length === 1
        ? [`check matches: satisfiable ${valid}query`]
        : [
            containment("contained", names),
            ...(equivalent ? [containment("contains", names.toReversed())] : []),
          ];
  const imports = Object.entries({ dtd, document }).filter(([, file]) => file !== undefined);
  return [
    ...imports.map(([name, file]) => `import ${name} from ${JSON.stringify(file)}`),
    ...queries.map((text, at) => `xpath ${names[at]} = ${JSON.stringify(text)}`),
    ...checks,
    "",
  ].join("\n");
}
