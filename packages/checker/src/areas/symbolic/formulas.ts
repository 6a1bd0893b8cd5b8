import { and, getOrCreate, InputError, mapAtoms, or, range, type Span } from "@myriad/core";
import type { Formula as Ltl } from "@myriad/logics";
import {
  type Atom,
  type Definition,
  type Feature,
  type Formula,
  msoOfLtl,
  type Predicate,
  resolveFormula,
  resolvePredicate,
  SAME_VALUE,
  type Syntax,
  type Term,
  type Vocabulary,
} from "@myriad/logics/mso";
import type { ValueDomain } from "@myriad/tree-automata/model";
import type { Statement } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import { parseFormula, parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { causalOrderIn, isNesting, nestedMark } from "../nesting/model.js";
import type { MsoModel, Viewable } from "./model.js";

const MAX_PREDICATE_SIZE = 200_000;
const MOST_SPLIT_VALUES = 256;

const NEEDS: Record<Feature, [has: (context: Context) => boolean, message: string, hint?: string]> =
  {
    strings: [({ values }) => values.kind === "equality", "values are numbers here, not strings"],
    order: [
      ({ values }) => values.kind !== "equality",
      "values have no order here",
      "add the line `data order`",
    ],
    arithmetic: [
      ({ values, data }) => values.kind !== "equality" && data !== "order",
      "values have no arithmetic here",
      "add the line `data integers`, `data naturals` or `data rationals`",
    ],
    remainders: [
      ({ values }) => values.kind === "integers",
      "`%` needs whole numbers",
      "add the line `data integers`",
    ],
    sets: [
      ({ data }) => data === "naturals",
      "a predicate may quantify over sets only under `data naturals`",
    ],
  };

export function vocabularyOf(context: Context): Vocabulary<Scope> {
  const { entities } = context;
  return {
    constant: (name, scope) => scope.lookup(name),
    predicate(name) {
      const entity = entities.get(name);
      return entity?.kind === "predicate" ? entity.predicate : undefined;
    },
    definition(name) {
      const entity = entities.get(name);
      const isFormula = entity?.kind === "behaviours" && entity.behaviours.kind === "mso";
      if (isFormula) return (entity.behaviours as MsoModel).definition;
      return name === "before" ? causalOrderIn(context) : undefined;
    },
    isLabel: (name) => context.props.has(name) || context.eventsNamed(name).length > 0,
    names: () => [...entities.keys(), ...context.props, ...context.events.map(({ name }) => name)],
    require(feature, span) {
      const [has, message, hint] = NEEDS[feature];
      if (!has(context)) throw new InputError(message, span, hint);
    },
  };
}

/** `NAME(PARAMETERS) = BODY` */
function definitionStatement(
  parser: Parser,
  define: (
    head: { name: string; parameters: string[]; span: Span },
    body: Syntax<Scope>,
    context: Context,
    scope: Scope,
  ) => Entity,
): Statement {
  const target = parseName(parser);
  const names = parser.optionalArguments(() => parseName(parser)) ?? [];
  parser.expect("=");
  const body = parseFormula(parser);
  return {
    phase: "definitions",
    run(context, scope) {
      const [name, ...parameters] = [target, ...names].map((one) => scope.spell(one));
      if (vocabularyOf(context).isLabel(name))
        throw new InputError(`\`${name}\` is already an event or proposition`, target.span);
      const repeat = parameters.findIndex((one, at) => parameters.indexOf(one) < at);
      if (repeat >= 0) throw new InputError("this parameter is named twice", names[repeat].span);
      context.define(
        name,
        define({ name, parameters, span: target.span }, body, context, scope),
        target.span,
      );
    },
  };
}

export function predicateStatement(parser: Parser): Statement {
  return definitionStatement(parser, ({ parameters, span }, body, context, scope) => {
    const predicate = resolvePredicate(parameters, body, scope, vocabularyOf(context));
    let size = 0;
    JSON.stringify(predicate, (_, part: unknown) => {
      if (++size <= MAX_PREDICATE_SIZE) return part;
      throw new InputError(
        "with the predicates that it calls written out, this is too large",
        span,
      );
    });
    return { kind: "predicate", predicate };
  });
}

/** Over a finite range, a test on several positions is a choice among tests on one position each. */
function withLocalTests(whole: Formula, domain: ValueDomain): Formula {
  const { low = -Infinity, high = Infinity } = domain.kind === "integers" ? domain : {};
  const definitions = new Map<Definition, Definition>();
  const fixing = (predicate: Predicate, value: number): Predicate => {
    const parameters = predicate.parameters.slice(1);
    const operands = [
      { kind: "value", value } as const,
      ...parameters.map((name): Term => ({ kind: "variable", name })),
    ];
    return { parameters, body: { kind: "call", predicate, operands } };
  };
  const visit = (formula: Formula): Formula =>
    mapAtoms(formula, (atom: Atom): Formula => {
      if ("body" in atom) return { ...atom, body: visit(atom.body) };
      if (atom.kind === "iff") return { ...atom, left: visit(atom.left), right: visit(atom.right) };
      if (atom.kind === "call") {
        const { definition } = atom;
        return {
          ...atom,
          definition: getOrCreate(definitions, definition, () => ({
            ...definition,
            body: visit(definition.body),
          })),
        };
      }
      if (atom.kind !== "test") return atom;
      const [first, ...rest] = atom.values;
      if (
        rest.every(({ position }) => position === first.position) ||
        (high - low + 1) ** rest.length > MOST_SPLIT_VALUES
      )
        return atom;
      return or(
        range(high - low + 1).map((at) =>
          and<Atom>([
            { kind: "test", predicate: fixing(SAME_VALUE, low + at), values: [first] },
            visit({ kind: "test", predicate: fixing(atom.predicate, low + at), values: rest }),
          ]),
        ),
      );
    });
  return high - low < MOST_SPLIT_VALUES ? visit(whole) : whole;
}

export function msoModel(definition: Definition, context: Context): MsoModel {
  const { name, parameters, body } = definition;
  const { events, values: domain } = context;
  return {
    kind: "mso",
    name,
    events,
    props: context.props.size > 0 ? [...context.props] : undefined,
    definition,
    ...(isNesting(context) && nestedMark(context)),
    view(span) {
      if (parameters.length > 0) throw new InputError(`formula \`${name}\` has parameters`, span);
      return { language: { kind: "formula", formula: withLocalTests(body, domain) }, domain };
    },
  };
}

export function msoStatement(parser: Parser): Statement {
  return definitionStatement(parser, ({ name, parameters }, syntax, context, scope) => {
    const body = resolveFormula(parameters, syntax, scope, vocabularyOf(context));
    return { kind: "behaviours", behaviours: msoModel({ name, parameters, body }, context) };
  });
}

/** Lets an `ltl` formula meet this area's models, if MSO can express it. */
export function viewOfLtl(ltl: Ltl, { values: domain }: Context): Partial<Pick<Viewable, "view">> {
  const formula = msoOfLtl(ltl);
  return formula
    ? {
        view: () => ({
          language: { kind: "formula", formula: withLocalTests(formula, domain) },
          domain,
        }),
      }
    : {};
}
