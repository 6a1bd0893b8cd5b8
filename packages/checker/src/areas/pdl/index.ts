import { InputError, unknownName } from "@myriad/core";
import { formatName } from "@myriad/data-words";
import {
  formatPdl,
  type Pdl,
  type PdlTemplate,
  type PdlVocabulary,
  readPath,
  readPdl,
} from "@myriad/logics/pdl";
import type { Area, Statement } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import { parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { alphabetLine } from "../common/alphabet.js";
import { dialectOf } from "../ltl/formulas.js";

export interface PdlModel extends Model {
  readonly kind: "pdl";
  readonly formula: Pdl;
}

export function isPdlModel(model: { readonly kind: string }): model is PdlModel {
  return model.kind === "pdl";
}

function vocabularyOf(context: Context): PdlVocabulary {
  const { entities, events, props } = context;
  return {
    formula(name, span) {
      if (props.has(name) || context.eventsNamed(name).length > 0) return { kind: "label", name };
      const entity = entities.get(name);
      if (entity?.kind === "behaviours" && isPdlModel(entity.behaviours))
        return entity.behaviours.formula;
      if (entity) throw new InputError(`\`${name}\` is neither an event nor a pdl formula`, span);
      const known = [...events.map((event) => event.name), ...props, ...entities.keys()];
      throw unknownName("event or formula", name, known, span);
    },
    path(name, span) {
      const entity = entities.get(name);
      if (entity?.kind === "path") return entity.path;
      const paths = [...entities].filter(([, { kind }]) => kind === "path").map(([key]) => key);
      throw unknownName("path", name, [...paths, "self", "next", "prev"], span);
    },
  };
}

/** `NAME = BODY` */
function definition<Body>(
  parser: Parser,
  read: () => PdlTemplate<Scope, Body>,
  entityOf: (body: Body, name: string, context: Context) => Entity,
): Statement {
  const target = parseName(parser);
  parser.expect("=");
  const template = read();
  return {
    phase: "definitions",
    run(context, scope) {
      const name = scope.spell(target);
      if (context.props.has(name) || context.eventsNamed(name).length > 0)
        throw new InputError(`\`${name}\` is already an event or proposition`, target.span);
      const body = template(scope, vocabularyOf(context));
      context.define(name, entityOf(body, name, context), target.span);
    },
  };
}

/** Only the syntax. The areas that give the formulas a meaning take their claims. */
export const pdl: Area = {
  statements: {
    pdl: (parser) =>
      definition(
        parser,
        () => readPdl(parser, dialectOf(parser)),
        (formula, name, context) => {
          const props = context.props.size > 0 ? [...context.props] : undefined;
          const model: PdlModel = { kind: "pdl", name, events: context.events, props, formula };
          return { kind: "behaviours", behaviours: model };
        },
      ),
    path: (parser) =>
      definition(
        parser,
        () => readPath(parser, dialectOf(parser)),
        (path) => ({ kind: "path", path }),
      ),
  },
  writers: [
    {
      format: "myr",
      write: (subject, name) =>
        isPdlModel(subject)
          ? `${alphabetLine(subject)}pdl ${formatName(name)} = ${formatPdl(subject.formula)}\n`
          : undefined,
    },
  ],
};
