import { getOrCreate, InputError, unknownName } from "@myriad/core";
import { summarize } from "@myriad/register-automata/model";
import type { Valuation } from "@myriad/temporal/model";
import type { AutomatonText, Statement } from "../../area.js";
import { Context } from "../../elaboration/context.js";
import type { Expansion, Scope } from "../../elaboration/scope.js";
import { parseAutomatonBody } from "../../syntax/automata.js";
import { type Name, parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { AutomatonBuilder } from "../registers/automaton.js";
import type { PushdownModel } from "./automaton.js";

export interface DeclaredValuation {
  readonly stack: string;
  readonly parameters: number;
  /** Its events are the symbols of all stacks of that name, so it is built after all automata. */
  valuation(): Valuation;
}

const declared = new WeakMap<Expansion, Map<string, DeclaredValuation>>();

/** All scopes of a file share one `Expansion`, which therefore stands for the file. */
export const valuationsIn = ({ expansion }: Scope): Map<string, DeclaredValuation> =>
  getOrCreate(declared, expansion, () => new Map());

class ValuationBuilder extends AutomatonBuilder {
  constructor(text: AutomatonText, context: Context, parameters: readonly Name[], scope: Scope) {
    super(text, context);
    for (const parameter of parameters)
      this.registers.set(this.declarations.newName(parameter, scope), this.registers.size);
  }
}

function build(
  text: AutomatonText,
  stack: Name,
  parameters: readonly Name[],
  context: Context,
  scope: Scope,
): Valuation {
  const stacks = [...context.entities.values()].flatMap((entity) =>
    entity.kind === "behaviours" && entity.behaviours.kind === "pushdown"
      ? [(entity.behaviours as PushdownModel).written]
      : [],
  );
  const namesakes = stacks.filter((one) => one.stack === scope.spell(stack));
  if (namesakes.length === 0)
    throw unknownName(
      "stack",
      scope.spell(stack),
      new Set(stacks.map((one) => one.stack)),
      stack.span,
    );
  const symbols = new Context(context.host);
  for (const { automaton } of namesakes)
    automaton.symbols.forEach((symbol) => symbols.addEvent(symbol));
  const automaton = new ValuationBuilder(text, symbols, parameters, scope).build();
  const { guesses, usesHistory } = summarize(automaton);
  if (guesses || usesHistory)
    throw new InputError("a valuation cannot use `any` or `fresh`", text.span);
  const assigned = automaton.transitions
    .flatMap(({ updates }) => updates)
    .find(({ register }) => register < parameters.length);
  if (assigned)
    throw new InputError(
      "a valuation cannot assign this parameter",
      parameters[assigned.register].span,
    );
  return { automaton };
}

export function valuationStatement(parser: Parser): Statement {
  const target = parseName(parser);
  const parameters = parser.optionalArguments(() => parseName(parser)) ?? [];
  parser.expect("over");
  const stack = parseName(parser, "a stack");
  const body = parseAutomatonBody(parser, ["initial", "final", "registers", "var", "initially"]);
  return {
    phase: "definitions",
    run(context, scope) {
      const name = scope.spell(target);
      if (valuationsIn(scope).has(name))
        throw new InputError(`\`${name}\` is already defined`, target.span);
      const items: AutomatonText["items"][number][] = [];
      scope.unroll(body, (item, inner) => items.push([item, inner]));
      let built: Valuation | undefined;
      const valuation = (): Valuation =>
        (built ??= build({ name, span: target.span, items }, stack, parameters, context, scope));
      valuationsIn(scope).set(name, {
        stack: scope.spell(stack),
        parameters: parameters.length,
        valuation,
      });
    },
    verify(context, scope) {
      const name = scope.spell(target);
      if (context.entities.has(name))
        throw new InputError(`\`${name}\` is already defined`, target.span);
      valuationsIn(scope).get(name)!.valuation();
    },
  };
}
