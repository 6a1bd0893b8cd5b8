import { atomsOf, InputError } from "@myriad/core";
import { formatForest, formatValue, formatWord } from "@myriad/data-words";
import { formatPredicate } from "@myriad/logics/mso";
import { formatPath } from "@myriad/logics/pdl";
import type { Call, Statement } from "../../area.js";
import { type Context, type Entity, write } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Conclusion, Task, Value } from "../../problem.js";
import { type Expression, parseExpression, parseName, textOf } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { type Claim, parseClaim } from "./claims.js";
import { formatTapes } from "./tapes.js";

function namedTask(parser: Parser, shows: boolean, parseBody: () => Claim): Statement {
  const target = parseName(parser, "a name for the result");
  parser.expect(":");
  const first = parser.peek();
  const body = parseBody();
  const text = textOf(parser.since(first));
  return {
    phase: "checks",
    run(context, scope) {
      const name = scope.spell(target);
      if (context.tasks.has(name))
        throw new InputError(`there is already a result called \`${name}\``, target.span);
      context.tasks.set(name, { name, text, shows, task: body(context, scope) });
    },
  };
}

export function checkStatement(parser: Parser): Statement {
  return namedTask(parser, false, () => parseClaim(parser));
}

function showing(expression: Expression, context: Context, scope: Scope): Task {
  const entity = context.evaluate(expression, scope);
  return {
    problems: entity.kind === "measure" ? [entity.problem] : [],
    async conclude([finding], meter) {
      const shown = (value: Value): Conclusion => ({ verdict: "holds", value });
      switch (entity.kind) {
        case "measure":
          return shown(entity.count?.(finding.value!) ?? finding.value!);
        case "word":
          return shown(
            entity.tapes ? formatTapes(entity.word, entity.tapes) : formatWord(entity.word),
          );
        case "tree":
          return shown(formatForest(entity.tree));
        case "predicate":
          return shown(formatPredicate(entity.predicate, entity.predicate.parameters));
        case "path":
          return shown(formatPath(entity.path));
        case "constant":
          return shown(typeof entity.value === "object" ? formatValue(entity.value) : entity.value);
        case "behaviours": {
          const name = expression.kind === "name" ? scope.spell(expression) : "M";
          const format = atomsOf(entity.behaviours)[0]?.shownAs ?? "myr";
          return shown(await write(context.host.areas, format, entity.behaviours, name, meter));
        }
      }
    },
  };
}

export function showStatement(parser: Parser): Statement {
  return namedTask(parser, true, () => {
    const expression = parseExpression(parser);
    return (context, scope) => showing(expression, context, scope);
  });
}

export function onlyOperand({ operands, span }: Call): Expression {
  if (operands.length === 1) return operands[0];
  throw new InputError(`this takes one argument, not ${operands.length}`, span);
}

export function count(call: Call, context: Context, scope: Scope): Entity {
  const measure = context.expect("measure", onlyOperand(call), scope);
  if (measure.count !== undefined)
    throw new InputError("this is already a number", call.operands[0].span);
  return { ...measure, count: (items) => (items as readonly string[]).length };
}

/** For a measure whose value is a number already. One beyond 2^53 is its digits, which must stay so. */
export const asNumber = (value: Value): number | string => value as number | string;

export function configurations(call: Call, context: Context, scope: Scope): Entity {
  const subject = context.behaviours(onlyOperand(call), scope);
  const question = {
    kind: "measure",
    name: "configurations",
    subject,
    alphabet: context.events,
    span: call.span,
  } as const;
  return { kind: "measure", problem: context.pose(question), count: asNumber };
}
