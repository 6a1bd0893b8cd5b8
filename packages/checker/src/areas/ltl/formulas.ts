import { InputError, unknownName } from "@myriad/core";
import {
  type Definition,
  type Dialect,
  type Formula,
  readFormula,
  type Template,
  type Vocabulary,
} from "@myriad/logics";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import { parseLoop, parseName, parseSum } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

export interface LtlModel extends Model {
  readonly kind: "ltl";
  /** Its free variables are the definition's parameters. */
  readonly formula: Formula;
  readonly definition: Definition<Scope>;
}

/** An `ltl` formula that counts positions. No area of plain LTL takes it for one of its own. */
export interface CountingModel extends Omit<LtlModel, "kind"> {
  readonly kind: "counting";
}

export function isLtl(model: Pick<Model, "kind">): model is LtlModel | CountingModel {
  return model.kind === "ltl" || model.kind === "counting";
}

/** How `.myr` spells the names, constants and loops within a formula. */
export function dialectOf(parser: Parser): Dialect<Scope> {
  return {
    name(what) {
      const name = parseName(parser, what);
      return (scope) => scope.spell(name);
    },
    constant() {
      const expression = parseSum(parser);
      return (scope) => scope.constant(expression);
    },
    loop() {
      const loop = parseLoop(parser);
      if (loop === undefined) return undefined;
      return (scope) => {
        const rounds: Scope[] = [];
        scope.repeat(loop, (round) => rounds.push(round));
        return rounds;
      };
    },
  };
}

export function parseLtl(parser: Parser): Template<Scope> {
  return readFormula(parser, dialectOf(parser));
}

export function vocabularyOf(context: Context): Vocabulary<Scope> {
  return {
    definition(name) {
      const entity = context.entities.get(name);
      const isFormula =
        entity?.kind === "behaviours" &&
        ["ltl", "counting", "nested-ltl"].includes(entity.behaviours.kind);
      return isFormula ? (entity.behaviours as LtlModel).definition : undefined;
    },
    checkEvent(name, arity, span) {
      if (context.props.has(name)) {
        if ((arity ?? 0) <= 1) return;
        throw new InputError(`with \`props\` a position has at most one value, not ${arity}`, span);
      }
      if (context.eventsNamed(name).length === 0) {
        const what = context.props.size > 0 ? "proposition or formula" : "event or formula";
        const known = [
          ...context.events.map((event) => event.name),
          ...context.props,
          ...context.entities.keys(),
        ];
        if (!context.entities.has(name)) throw unknownName(what, name, known, span);
        throw new InputError(`\`${name}\` is neither an event nor a formula`, span);
      }
      context.findEvents(name, arity, span);
    },
    constant(name, scope, span) {
      const value = scope.lookup(name);
      if (value !== undefined) return value;
      const hint = `bind it, as in \`forall ${name}.\`, or quote it, as in "${name}"`;
      throw new InputError(`unknown variable \`${name}\``, span, hint);
    },
    checkOrder(span) {
      if (context.domain === "order") return;
      throw new InputError("values have no order here", span, "add the line `data order`");
    },
  };
}
