import { and, getOrCreate, InputError, Meter, not, or, unknownName } from "@myriad/core";
import { type Formula, instantiate } from "@myriad/logics";
import type { Specification } from "@myriad/monitor";
import type { Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Behaviours } from "../../problem.js";
import { parseStatements } from "../../syntax/blocks.js";
import { parseName, parseSum } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { isReadable, languageOf, modelsIn } from "../classes/models.js";
import { parseLtl, vocabularyOf } from "../ltl/formulas.js";
import { asOneModel, isRegisterBehaviours } from "../registers/models.js";
import { LanguageWatcher } from "./classes/language-watcher.js";

interface Watched {
  /** An automaton is only built if it is going to be watched. */
  readonly properties: Map<string, () => Specification["properties"][number]>;
  readonly fields: Map<string, string>;
}

const watched = new WeakMap<Context, Watched>();

export function watchedIn(context: Context): Watched {
  return getOrCreate(watched, context, () => ({ properties: new Map(), fields: new Map() }));
}

const isWatchable = (behaviours: Behaviours): boolean =>
  isReadable(behaviours) && modelsIn(behaviours).every(({ kind }) => kind !== "ltl");

/** The formula as a combination of automata, if each of its atoms names one. */
function automataIn(formula: Formula, named: Map<string, Behaviours>): Behaviours | undefined {
  if (formula.kind === "event") return named.get(formula.name);
  if (formula.kind === "not") {
    const operand = automataIn(formula.operand, named);
    return operand && not(operand);
  }
  if (!("operands" in formula)) return undefined;
  const parts = formula.operands.map((part) => automataIn(part, named));
  return parts.every((part) => part !== undefined)
    ? (formula.kind === "and" ? and : or)(parts)
    : undefined;
}

export function watchStatement(parser: Parser): Statement {
  const target = parseName(parser, "a name for the property");
  parser.expect(":");
  const first = parser.peek();
  const template = parseLtl(parser);
  const span = parser.since(first);
  return {
    phase: "checks",
    run(context, scope) {
      const name = scope.spell(target);
      const { properties } = watchedIn(context);
      if (properties.has(name)) throw new InputError(`\`${name}\` is already watched`, target.span);
      if (context.props.size > 0)
        throw new InputError("a log has `events`, not `props`", target.span);
      const vocabulary = vocabularyOf(context);
      const named = new Map<string, Behaviours>();
      const checkEvent: typeof vocabulary.checkEvent = (word, arity, where) => {
        const entity = arity === undefined ? context.entities.get(word) : undefined;
        if (entity?.kind === "behaviours" && isWatchable(entity.behaviours)) {
          named.set(word, entity.behaviours);
        } else vocabulary.checkEvent(word, arity, where);
      };
      const formula = instantiate(
        { parameters: [], template, scope },
        { ...vocabulary, checkEvent },
      );
      if (named.size === 0) return void properties.set(name, () => ({ name, formula }));
      const automata = automataIn(formula, named);
      if (automata === undefined) {
        const hint = "give the automaton a `watch` of its own";
        throw new InputError("an automaton cannot be part of a formula", span, hint);
      }
      if (!isRegisterBehaviours(automata)) {
        return void properties.set(name, () => {
          const language = languageOf(automata, { meter: new Meter() });
          return {
            name,
            language,
            watcher: (around) => new LanguageWatcher({ name, language }, around),
          };
        });
      }
      const model = asOneModel(automata, { name, alphabet: context.events, span });
      properties.set(name, () => ({ name, automaton: model.automaton(new Meter()) }));
    },
  };
}

export function logStatement(parser: Parser): Statement {
  parser.expect("{");
  const items = parseStatements(parser, () =>
    parser.list(() => {
      const target = parseName(parser, "`event`, `time` or a parameter");
      parser.expect("=");
      return { target, value: parseSum(parser) };
    }),
  );
  parser.expect("}");
  return {
    phase: "definitions",
    run(context, outer) {
      const { fields } = watchedIn(context);
      const known = new Set(["event", "time", ...context.events.flatMap((one) => one.parameters)]);
      outer.unroll(items, (entries, scope) => {
        for (const { target, value } of entries) {
          const [name, field] = [scope.spell(target), scope.constant(value)];
          if (!known.has(name)) throw unknownName("parameter", name, known, target.span);
          if (fields.has(name))
            throw new InputError(`\`${name}\` already has a field`, target.span);
          if (typeof field !== "string") throw new InputError("expected a string", value.span);
          fields.set(name, field);
        }
      });
    },
  };
}
