import { InputError, type Span } from "@myriad/core";
import { type Forest, formatValue, type XmlTree } from "@myriad/data-words";
import {
  isSelection,
  looksLikeDtd,
  parseXPath,
  pathsOf,
  type Query,
  readDocument,
  readDtd,
  type Selection,
} from "@myriad/logics/xml";
import { rootElementName } from "@myriad/core/xml";
import type { Builtin, Format, Statement } from "../../area.js";
import type { Behaviours, EventDeclaration } from "../../problem.js";
import { parseName, textOf } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import type { Token } from "../../syntax/tokens.js";
import type { DtdModel, XmlModel, XPathModel } from "./models.js";

/** Reads the query in a string, and reports a fault at its place in the file. */
function queryIn(token: Token): Query {
  try {
    return parseXPath(token.text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { column = 1, excerpt, hint } = error.diagnostic;
    const hasEscapes = token.end - token.start !== token.text.length + 2;
    const start = token.start + 1 + [...token.text].slice(0, column - 1).join("").length;
    const span = { ...token, start, end: start + (excerpt?.[1].trim().length ?? 1) };
    throw new InputError(error.message, hasEscapes ? token : span, hint);
  }
}

export function xpathStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("=");
  if (parser.peek().kind !== "string") parser.fail("a query in double quotes");
  const token = parser.next();
  return {
    phase: "definitions",
    run(context, scope) {
      const name = scope.spell(target);
      const query = queryIn(token);
      const behaviours: XPathModel = { kind: "xpath", name, events: [], query, text: token.text };
      context.define(name, { kind: "behaviours", behaviours }, target.span);
    },
  };
}

function selectionOf(part: Behaviours, span: Span): Selection {
  if ("operands" in part && part.kind === "or" && part.operands.length > 0)
    return { kind: "union", parts: part.operands.map((one) => selectionOf(one, span)) };
  const { query } = part as XPathModel;
  if (part.kind === "xpath" && isSelection(query)) return query;
  throw new InputError(
    `this needs a query that selects nodes, and \`${textOf(span)}\` is none`,
    span,
  );
}

/** How many items of a file's limit a path counts as. Each `let` can double their number. */
const COST_OF_A_PATH = 100;

export function setOperation(kind: "except" | "intersect"): Builtin {
  return ({ name, operands, span }, context, scope) => {
    if (operands.length !== 2) throw new InputError("this takes two queries", span);
    const parts = operands.map((one) => selectionOf(context.behaviours(one, scope), one.span));
    const query: Selection = { kind, parts };
    scope.expansion.spend(COST_OF_A_PATH * pathsOf(query).length, span);
    const behaviours: XPathModel = { kind: "xpath", name, events: [], query };
    return { kind: "behaviours", behaviours };
  };
}

export const DTD_FORMAT: Format = {
  name: "dtd",
  recognises: looksLikeDtd,
  read: (source, name): DtdModel => ({ kind: "dtd", name, events: [], dtd: readDtd(source) }),
  defaultChecks: "check satisfiable: satisfiable M on finite trees",
};

export const XML_FORMAT: Format = {
  name: "xml",
  isFallback: true,
  recognises: (text) => rootElementName(text) !== undefined,
  read: (source, name): XmlModel => ({
    kind: "xml",
    name,
    events: [],
    isSpecimen: true,
    document: readDocument(source),
  }),
  defaultChecks: "",
};

/** An element's value is that of the attribute that its event names, or else of its only attribute. */
export function treeOf(
  { names, attributes, parents }: XmlTree,
  events: readonly EventDeclaration[],
): Forest {
  const declared = new Map(events.map(({ name, parameters }) => [name, parameters]));
  const nodes = names.map((name, at) => {
    const own = new Map(Object.entries(attributes[at]));
    const parameters = declared.get(name);
    const only = own.size === 1 && parameters?.length !== 0 ? [...own.values()][0] : undefined;
    const value = own.get(parameters?.[0] ?? "") ?? only;
    return { name, values: value === undefined ? [] : [value] };
  });
  return { nodes, parents };
}

/** The values of a node become the attributes that its event names. */
export function documentOf(
  { nodes, parents }: Forest,
  events: readonly EventDeclaration[],
  span?: Span,
): XmlTree {
  if (parents.lastIndexOf(-1) > 0)
    throw new InputError("a document has one root, and this has several", span);
  const declared = new Map(events.map(({ name, parameters }) => [name, parameters]));
  const attributes = nodes.map(({ name, values }) =>
    Object.fromEntries(
      values.map((value, at) => [
        declared.get(name)?.[at] ?? "value",
        typeof value === "string" ? value : formatValue(value),
      ]),
    ),
  );
  return { names: nodes.map(({ name }) => name), attributes, parents };
}
