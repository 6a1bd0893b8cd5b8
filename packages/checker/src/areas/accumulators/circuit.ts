import { automatonOfCircuit, type Gate, type Wire } from "@myriad/arithmetic/accumulators/model";
import { InputError } from "@myriad/core";
import type { Statement } from "../../area.js";
import type { Scope } from "../../elaboration/scope.js";
import { parseBlock } from "../../syntax/blocks.js";
import { type Expression, parseName, parseSum } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { located } from "../registers/models.js";
import { numberOf } from "./state.js";
import { type AccumulatorModel, COST_OF_A_STEP, integersIn } from "./unfolding.js";

export function circuitStatement(parser: Parser): Statement {
  const target = parseName(parser);
  const lines = parseBlock(parser, () => {
    const name = parseName(parser, "a gate");
    parser.expect("=");
    return { name, value: parseSum(parser) };
  });
  return {
    phase: "definitions",
    run(context, outer) {
      const indices = new Map<string, number>();
      const gates: Gate[] = [];
      const wireOf = (expression: Expression, scope: Scope): Wire => {
        const gate = expression.kind === "name" ? indices.get(scope.spell(expression)) : undefined;
        if (gate !== undefined) return gate;
        const { isInteger, numerator } = numberOf(expression, scope);
        if (!isInteger)
          throw new InputError("expected an integer or an earlier gate", expression.span);
        return numerator;
      };
      outer.unroll(lines, ({ name, value }, scope) => {
        scope.expansion.spend(5 * COST_OF_A_STEP, name.span);
        if (indices.has(scope.spell(name)))
          throw new InputError("this gate is defined twice", name.span);
        const operator = (["+", "-", "*"] as const).find(
          (one) => value.kind === "binary" && value.operator === one,
        );
        const [left, right = 1n] = (
          operator && value.kind === "binary" ? [value.left, value.right] : [value]
        ).map((side) => wireOf(side, scope));
        indices.set(scope.spell(name), gates.push({ operator: operator ?? "*", left, right }) - 1);
      });
      const [name, { events }] = [outer.spell(target), context];
      const automaton = located(target.span, () => automatonOfCircuit(gates, events));
      const model: AccumulatorModel = {
        kind: "accumulators",
        name,
        events,
        automaton,
        places: [],
        integers: integersIn(context),
      };
      context.defineModel(name, model, target.span);
    },
  };
}
