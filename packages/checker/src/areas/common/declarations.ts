import { atomsOf, InputError, Rational, type Span } from "@myriad/core";
import { type DataValue, dataValue } from "@myriad/data-words";
import type { ValueDomain } from "@myriad/tree-automata/model";
import type { Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { EventDeclaration } from "../../problem.js";
import { parseRepeatedList } from "../../syntax/blocks.js";
import { parseName, parseSum } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { isLogName, traceImport } from "./logs.js";
import { refuseMixedAlphabet } from "./propositions.js";

const DOMAINS: Readonly<Record<string, ValueDomain>> = {
  equality: { kind: "equality" },
  order: { kind: "rationals" },
  rationals: { kind: "rationals" },
  integers: { kind: "integers" },
  naturals: { kind: "integers", low: 0 },
};

/** An event may be declared again, as imports do, but only with the same number of values. */
function declareEvents(context: Context, events: readonly EventDeclaration[], span: Span): void {
  for (const { name, parameters } of events) {
    const arities = context.eventsNamed(name).map((at) => context.events[at].parameters.length);
    if (arities.length === 0 || arities.includes(parameters.length)) continue;
    const message = `event \`${name}\` has ${parameters.length} value(s) here, but ${arities[0]} earlier`;
    throw new InputError(message, span);
  }
  for (const event of events) context.addEvent(event);
  refuseMixedAlphabet(context, span);
}

export function eventsStatement(parser: Parser): Statement {
  const items = parseRepeatedList(parser, () => ({
    name: parseName(parser, "an event"),
    parameters: parser.optionalArguments(() => parseName(parser)) ?? [],
  }));
  return {
    phase: "declarations",
    run: (context, outer) =>
      outer.unroll(items, ({ name, parameters }, scope) => {
        const event = {
          name: scope.spell(name),
          parameters: parameters.map((p) => scope.spell(p)),
        };
        declareEvents(context, [event], name.span);
      }),
  };
}

export function dataStatement(parser: Parser): Statement {
  const span = parser.peek();
  const words = Object.keys(DOMAINS);
  const word = words.find((one) => parser.accept(one));
  const isRange = span.kind !== "name" || parser.at("..", 1);
  if (word === undefined && !isRange)
    parser.fail(`${words.join(", ")} or a range such as 0..1`, words);
  const bounds = word ? [] : [parseSum(parser), (parser.expect(".."), parseSum(parser))];
  return {
    phase: "declarations",
    run(context, scope) {
      const [low, high] = bounds.map((bound) => scope.integer(bound));
      if (low > high) throw new InputError("this range has no values", span);
      const data = word ?? `${low}..${high}`;
      if ((context.data ??= data) !== data) {
        throw new InputError(`the data domain is already \`${context.data}\``, span);
      }
      context.values = word ? DOMAINS[word] : { kind: "integers", low, high };
      context.domain = context.values.kind === "rationals" ? "order" : "equality";
    },
  };
}

function override(name: string, text: string, original: DataValue, span: Span): DataValue {
  if (typeof original === "string") return text.replace(/^"(.*)"$/s, "$1");
  const number = Rational.parse(text.trim());
  if (number !== undefined) return dataValue(number);
  throw new InputError(`\`${name}\` is a number, so it cannot be set to \`${text}\``, span);
}

export function constStatement(parser: Parser): Statement {
  const items = parser.list(() => {
    const target = parseName(parser);
    parser.expect("=");
    return { target, expression: parseSum(parser) };
  });
  return {
    phase: "declarations",
    run(context, scope) {
      for (const { target, expression } of items) {
        const name = scope.spell(target);
        const written = scope.constant(expression);
        const given = context.host.overrides.get(name);
        const value = given === undefined ? written : override(name, given, written, target.span);
        context.define(name, { kind: "constant", value }, target.span);
      }
    },
  };
}

export function importStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("from");
  if (parser.peek().kind !== "string") parser.fail("a file name in quotes");
  const path = parser.next();
  if (isLogName(path.text)) return traceImport(parser, target, path);
  return {
    phase: "declarations",
    run(context, scope) {
      const name = scope.spell(target);
      const behaviours = context.host.import(path.text, name, path);
      for (const model of atomsOf(behaviours)) {
        // An automaton's letters are fixed by the propositions of its own file.
        if (model.props !== undefined && !["ltl", "counting", "mso"].includes(model.kind))
          throw new InputError("of a file with `props`, only a formula can be imported", path);
        for (const proposition of model.props ?? []) context.props.add(proposition);
        declareEvents(context, model.events, path);
      }
      context.defineModel(name, behaviours, target.span);
    },
  };
}
