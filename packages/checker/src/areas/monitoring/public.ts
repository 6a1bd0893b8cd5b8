import { InputError, type Source, unknownName } from "@myriad/core";
import { parseQtl } from "@myriad/logics";
import type { Specification } from "@myriad/monitor";
import type { Area, Statement } from "../../area.js";
import { Loader, type OpenOptions } from "../../loader.js";
import type { Parser } from "../../syntax/parser.js";
import { AREAS } from "../index.js";
import { watchedIn } from "./statements.js";

/** What a file asks a monitor to do. */
export interface Watches extends Specification {
  /** The renamings of its `log` statement. */
  readonly fields: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

const HAS_QTL_PROPERTY = /^[ \t]*prop\s+\w+\s*:/m;

/** Reads up to the next statement, so that a claim which cannot be checked does not matter. */
function passOver(parser: Parser, areas: readonly Area[]): Statement {
  const keywords = ["for", ...areas.flatMap((area) => Object.keys(area.statements ?? {}))];
  for (let depth = 0; parser.peek().kind !== "end"; parser.next()) {
    const startsStatement = parser.peek().startsLine && keywords.some((word) => parser.at(word));
    // An unclosed bracket must not swallow the properties after it.
    const startsWatch = parser.at("watch") && parser.at(":", 2);
    if (startsWatch || (depth === 0 && (startsStatement || parser.at(";") || parser.at("}"))))
      break;
    if (["(", "[", "{"].some((symbol) => parser.at(symbol))) depth++;
    if ([")", "]", "}"].some((symbol) => parser.at(symbol))) depth--;
  }
  return { phase: "checks", run() {} };
}

function readMyr(source: Source, options: OpenOptions): [Watches, string[]] {
  const areas = [...AREAS, { statements: { check: passOver, show: passOver } }];
  const context = new Loader(options, areas).load(source, undefined);
  const { properties, fields } = watchedIn(context);
  const watches = {
    events: context.events,
    properties: [...properties.values()].map((build) => build()),
    fields: Object.fromEntries(fields),
    warnings: [],
  };
  return [watches, [...context.constants.keys()]];
}

/**
 * The `watch` statements of a `.myr` file, or the properties of a QTL file.
 *
 * @throws InputError
 */
export function readWatches(
  source: Source,
  options: Pick<OpenOptions, "constants" | "read" | "firstMatch"> = {},
): Watches {
  const extension = /\.(myr|qtl)(\.gz)?$/i.exec(source.name)?.[1].toLowerCase();
  const isQtl = extension ? extension === "qtl" : HAS_QTL_PROPERTY.test(source.text);
  const [watches, constants]: [Watches, string[]] = isQtl
    ? [{ ...parseQtl(source), dialect: "qtl", fields: {} }, []]
    : readMyr(source, options);
  const stray = Object.keys(options.constants ?? {}).find((name) => !constants.includes(name));
  if (stray !== undefined) throw unknownName("constant", stray, constants, source.name);
  if (watches.properties.length > 0) return watches;
  const hint = `add a line such as \`${isQtl ? "prop NAME :" : "watch NAME:"} FORMULA\``;
  throw new InputError("the file has nothing to watch", source.name, hint);
}
