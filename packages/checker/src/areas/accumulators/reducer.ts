import type { Variable } from "@myriad/arithmetic/accumulators/model";
import { InputError, not, Rational, type Span, TRUE } from "@myriad/core";
import type { Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import { COMPARATORS, type Expression, operandsOf, parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { Declarations } from "../common/memory.js";
import { constantTruthOf } from "./automaton.js";
import { numberOf, type State } from "./state.js";
import { COST_OF_A_STEP, type Program, unfold } from "./unfolding.js";
import { type Block, type Handler, parseReducer, type Reducer } from "./reducer-syntax.js";

function partsOf(expression: Expression, scope: Scope): (readonly [Expression, Scope])[] {
  if (expression.kind === "for")
    return unrolled([{ loop: expression.loop, body: [{ item: expression.body }] }], scope);
  return operandsOf(expression).map((part) => [part, scope]);
}

/** The names that are compared, or copied into one that is. */
function comparedIn({ handlers, output }: Reducer, outer: Scope): Set<string> {
  const compared = new Set<string>();
  const copies: [target: string, source: string][] = [];
  const visit = (
    expression: Expression,
    scope: Scope,
    hidden: readonly string[],
    isCompared = false,
  ): void => {
    if (expression.kind === "name" && isCompared && !hidden.includes(scope.spell(expression)))
      compared.add(scope.spell(expression));
    const compares = expression.kind === "binary" && COMPARATORS.includes(expression.operator);
    for (const [part, inner] of partsOf(expression, scope))
      visit(part, inner, hidden, isCompared || compares);
  };
  const walk = (block: Block, around: Scope, hidden: readonly string[]): void =>
    around.unroll(block, (item, scope) => {
      visit("test" in item ? item.test : item.value, scope, hidden);
      if ("test" in item)
        for (const branch of [item.then, item.otherwise]) walk(branch, scope, hidden);
      else if (
        item.operator === ":=" &&
        item.value.kind === "name" &&
        !hidden.includes(scope.spell(item.value))
      )
        copies.push([scope.spell(item.target), scope.spell(item.value)]);
    });
  for (const { parameters = [], body } of handlers)
    walk(
      body,
      outer,
      parameters.map((one) => outer.spell(one)),
    );
  if (output?.test) visit(output.test, outer, []);
  for (const name of compared)
    for (const [target, source] of copies) if (target === name) compared.add(source);
  return compared;
}

/** Follows each way through a block. One that the finite variables rule out is still read for its slips. */
function execute(
  block: Block,
  outer: Scope,
  starts: readonly State[],
  spare: State,
): readonly State[] {
  return unrolled(block, outer).reduce((states, [item, scope]) => {
    scope.expansion.spend(
      COST_OF_A_STEP * states.length,
      "test" in item ? item.test.span : item.target.span,
    );
    if (!("test" in item)) {
      if (states.length === 0) spare.assigning(item, scope);
      return states.flatMap((state) => state.assigning(item, scope));
    }
    if (states.length === 0) spare.condition(item.test, scope);
    const tests = states.map((state) => state.condition(item.test, scope));
    return [
      ...execute(
        item.then,
        scope,
        states.flatMap((state, at) => state.assuming(tests[at])),
        spare,
      ),
      ...execute(
        item.otherwise,
        scope,
        states.flatMap((state, at) => state.assuming(not(tests[at]))),
        spare,
      ),
    ];
  }, starts);
}

function programOf(
  reducer: Reducer,
  name: string,
  span: Span,
  context: Context,
  scope: Scope,
): Program {
  const { lines, output } = reducer;
  const items = lines.flatMap((line) =>
    unrolled(line.items, scope).map(([item, inner]) => ({ line, item, inner })),
  );
  const typed = items.flatMap(({ line, item, inner }) =>
    item.type ? [[{ ...line, items: [{ item }] }, inner] as const] : [],
  );
  const declarations = new Declarations({ name, span, items: typed });
  declarations.declareVariables(constantTruthOf);
  const compared = comparedIn(reducer, scope);
  const variables = items.flatMap(({ item: { subject, type, value }, inner }): Variable[] => {
    if (type) return [];
    const own = declarations.newName(subject, inner);
    return [
      {
        name: own,
        isRegister: compared.has(own),
        start: value ? numberOf(value, inner) : Rational.of(0),
      },
    ];
  });
  const handlers = new Map<number, Handler>();
  for (const handler of reducer.handlers) {
    const { event, parameters } = handler;
    const names = (parameters ?? []).flatMap((one) => (one.word === "_" ? [] : scope.spell(one)));
    if (new Set(names).size < names.length)
      throw new InputError("two values of this event have one name", event.span);
    for (const index of context.findEvents(scope.spell(event), parameters?.length, event.span))
      if (handlers.size === handlers.set(index, handler).size)
        throw new InputError("this event has a handler already", event.span);
  }
  return {
    finite: declarations.variables,
    variables,
    places: [name],
    initial: [name],
    steps: (to, start) =>
      context.events.flatMap((_, event) => {
        const { parameters = [], body = [] } = handlers.get(event) ?? {};
        const bound = parameters.reduce(
          (state, one, place) => state.binding(scope.spell(one), place),
          start,
        );
        return execute(body, scope, [bound], bound).map((state) => ({ event, to, state }));
      }),
    ending: (_, state) => ({
      final: output?.test ? state.condition(output.test, scope) : TRUE,
      output: output?.results.map((one) => state.form(one, scope)),
    }),
  };
}

export function reducerStatement(parser: Parser): Statement {
  const target = parseName(parser);
  const reducer = parseReducer(parser);
  return {
    phase: "definitions",
    run(context, scope) {
      const [name, { span }] = [scope.spell(target), target];
      if (context.props.size > 0)
        throw new InputError("a reducer reads `events`, not `props`", span);
      context.defineModel(
        name,
        unfold(programOf(reducer, name, span, context, scope), name, span, context),
        span,
      );
    },
  };
}
