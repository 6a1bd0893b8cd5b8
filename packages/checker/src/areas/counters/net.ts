import { InputError, TRUE, unknownName } from "@myriad/core";
import type { Net, Place } from "@myriad/counter-systems/model";
import type { Statement } from "../../area.js";
import type { Scope } from "../../elaboration/scope.js";
import { type Action, type Declared, parseAction, parseDeclared } from "../../syntax/automata.js";
import { parseRepeatedList, parseStatements, type Repeated } from "../../syntax/blocks.js";
import {
  atName,
  type Expression,
  type Name,
  parseExpression,
  parseName,
  parseOperand,
} from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { LinearTerms } from "./linear.js";
import { counterModel } from "./model.js";
import { declarePlace, naturalOf, RuleBuilder, type Tokens } from "./rules.js";

const KEYWORDS = ["places", "lossy places", "gainy places"];

/** Each term is some factors and then a place. */
type Side = readonly (readonly Expression[])[];

interface PlacesLine {
  readonly keyword: string;
  readonly items: Repeated<Declared>;
}

interface TransitionLine {
  readonly name: Name;
  readonly left: Side;
  readonly right: Side;
  readonly guard?: Expression;
  readonly actions: Repeated<Action>;
}

function parseSide(parser: Parser): Side {
  const goesOn = (): boolean =>
    parser.accept("*") ||
    (atName(parser) && !parser.atStatementEnd && !parser.at("if") && !parser.at("do"));
  const terms: Expression[][] = [];
  do {
    const factors = [parseOperand(parser)];
    while (goesOn()) factors.push(parseOperand(parser));
    terms.push(factors);
  } while (parser.accept("+"));
  return terms;
}

function parseLine(parser: Parser): PlacesLine | TransitionLine {
  const keyword = parser.at(":", 1)
    ? undefined
    : KEYWORDS.find((words) => parser.acceptWords(words));
  if (keyword !== undefined)
    return { keyword, items: parseRepeatedList(parser, () => parseDeclared(parser)) };
  if (!parser.at(":", 1) && !parser.at("{", 1))
    parser.fail("`places` or a transition `NAME: LEFT -> RIGHT`", KEYWORDS);
  const name = parseName(parser);
  parser.expect(":");
  const left = parseSide(parser);
  parser.expect("->");
  const clause = (word: string): boolean => !parser.at(":", 1) && parser.accept(word);
  return {
    name,
    left,
    right: parseSide(parser),
    guard: clause("if") ? parseExpression(parser) : undefined,
    actions: clause("do") ? parseRepeatedList(parser, () => parseAction(parser)) : [],
  };
}

function tokensOf(side: Side, places: ReadonlyMap<string, number>, scope: Scope): Tokens {
  return side.flatMap((factors) => {
    const last = factors[factors.length - 1];
    if (factors.length === 1 && last.kind === "literal" && last.value === 0) return [];
    if (last.kind !== "name")
      throw new InputError(
        "expected a place",
        last.span,
        "write `2 p` for two tokens, and `0` for none",
      );
    const name = scope.spell(last);
    if (!places.has(name)) throw unknownName("place", name, places.keys(), last.span);
    return [
      [
        places.get(name)!,
        factors.slice(0, -1).reduce((all, factor) => all * naturalOf(factor, scope), 1n),
      ] as const,
    ];
  });
}

function buildNet(body: Repeated<PlacesLine | TransitionLine>, outer: Scope): Net {
  const places: Place[] = [];
  const indices = new Map<string, number>();
  const transitions: [TransitionLine, Scope][] = [];
  outer.unroll(body, (line, inner) => {
    if (!("keyword" in line)) return void transitions.push([line, inner]);
    inner.unroll(line.items, (item, scope) => {
      if (item.subject.kind !== "name") throw new InputError("expected a name", item.subject.span);
      const name = scope.spell(item.subject);
      if (indices.has(name))
        throw new InputError(`\`${name}\` is declared twice`, item.subject.span);
      indices.set(name, places.push(declarePlace(name, item, scope, line.keyword)) - 1);
    });
  });
  const terms = new LinearTerms({ places: indices });
  const rules = transitions.map(([{ name, left, right, guard, actions }, scope]) => {
    const builder = new RuleBuilder(indices, terms);
    const [taken, given] = [tokensOf(left, indices, scope), tokensOf(right, indices, scope)];
    const condition = guard ? terms.condition(guard, scope) : TRUE;
    scope.unroll(actions, (action, inner) => builder.act(action, inner));
    return builder.build(scope.spell(name), taken, given, condition);
  });
  return { places, rules };
}

export function netStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("{");
  const body = parseStatements(parser, () => parseLine(parser));
  parser.expect("}");
  return {
    phase: "definitions",
    run(context, scope) {
      const name = scope.spell(target);
      context.defineModel(name, counterModel(name, { net: buildNet(body, scope) }), target.span);
    },
  };
}
