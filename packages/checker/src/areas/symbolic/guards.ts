import { and, type Combination, FALSE, InputError, mapAtoms, not, or, TRUE } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import {
  connectives,
  type Constraint,
  ConstraintResolver,
  evaluatePredicate,
  type Predicate,
  type Syntax,
  type Term,
} from "@myriad/logics/mso";
import type { Guard, GuardAtom, Slot } from "@myriad/tree-automata/model";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import { COLUMN, type Pattern, type TransitionSyntax } from "../../syntax/automata.js";
import { type Expression, roundsOf } from "../../syntax/expressions.js";
import { labelOf } from "../common/propositions.js";
import { vocabularyOf } from "./formulas.js";

type Letters = Guard<Predicate>;

/** What some names stand for: the values of finite variables, and in a condition, locations. */
export type Known = ReadonlyMap<string, number | boolean>;

function syntaxOf(expression: Expression): Syntax<Scope> {
  const { span } = expression;
  const operation = (operator: string, operands: readonly Expression[]): Syntax<Scope> => ({
    kind: "operation",
    operator,
    operands: operands.map(syntaxOf),
    span,
  });
  switch (expression.kind) {
    case "name":
      if (expression.word === "true" || expression.word === "false")
        return { kind: "truth", value: expression.word === "true", span };
      return { kind: "name", name: (scope) => scope.spell(expression), span };
    case "call":
      return {
        kind: "name",
        name: (scope) => scope.spell(expression.callee),
        operands: expression.operands.map(syntaxOf),
        span,
      };
    case "literal":
      return expression;
    case "prefix":
      return operation(expression.operator, [expression.operand]);
    case "junction":
      return operation(expression.operator, expression.operands);
    case "binary":
      return operation(expression.operator, [expression.left, expression.right]);
    case "for":
      return {
        kind: "for",
        rounds: (scope) => roundsOf(expression.loop, scope),
        body: syntaxOf(expression.body),
        span,
      };
    case "quantified":
      return expression.syntax;
    case "primed":
      throw new InputError("this automaton has no registers", span);
  }
}

/** Elaborates the guard of one transition, or a condition, for one valuation of the finite variables. */
export class GuardBuilder {
  private readonly bound = new Map<string, Slot>();
  /** The slots that the atom at hand reads. */
  private slots: Slot[] = [];
  private readonly resolver: ConstraintResolver<Scope>;

  constructor(
    private readonly context: Context,
    private readonly known: Known,
  ) {
    const vocabulary = vocabularyOf(context);
    const predicate = (name: string): Predicate | undefined => {
      const value = known.get(name);
      return typeof value === "boolean"
        ? { parameters: [], body: value ? TRUE : FALSE }
        : vocabulary.predicate(name);
    };
    const names = (): string[] => [...known.keys(), ...vocabulary.names()];
    this.resolver = new ConstraintResolver(
      { ...vocabulary, predicate, names },
      ({ name: spell, operands }, scope) => {
        const name = operands ? "" : spell(scope);
        const [value, slot] = [known.get(name), this.bound.get(name)];
        if (typeof value === "number") return { kind: "value", value };
        return slot === undefined ? undefined : this.read(slot);
      },
    );
  }

  /** The letters that a transition reads. For a silent one it is `TRUE` or `FALSE`. */
  guard({ pattern, guard }: TransitionSyntax, scope: Scope, tapes?: readonly string[]): Letters {
    const letters = pattern ? this.matching(pattern, scope, tapes) : TRUE;
    return and<GuardAtom<Predicate>>([letters, guard ? this.condition(guard, scope) : TRUE]);
  }

  /** The truth of a condition on what is known. */
  truth(expression: Expression, scope: Scope): boolean {
    const condition = this.condition(expression, scope);
    if ("operands" in condition && condition.operands.length === 0) return condition.kind === "and";
    throw new InputError(
      "this may depend only on locations, variables and constants",
      expression.span,
    );
  }

  number(expression: Expression, scope: Scope): DataValue {
    const term = this.resolver.term(syntaxOf(expression), scope);
    if (term.kind === "value" && typeof term.value !== "string") return term.value;
    throw new InputError(
      "a variable can only get a number that variables and constants give",
      expression.span,
    );
  }

  private condition(expression: Expression, scope: Scope): Letters {
    return connectives(syntaxOf(expression), scope, (atom, inner) =>
      this.test(() => this.resolver.constraint(atom, inner)),
    );
  }

  private read(slot: Slot): Term {
    if (!this.slots.includes(slot)) this.slots.push(slot);
    return { kind: "variable", name: `v${this.slots.indexOf(slot) + 1}` };
  }

  private test(resolve: () => Constraint): Letters {
    const slots: Slot[] = (this.slots = []);
    const body = resolve();
    const predicate = { parameters: slots.map((_, at) => `v${at + 1}`), body };
    const truth = slots.length === 0 ? evaluatePredicate(predicate, []) : undefined;
    return truth === undefined ? { kind: "test", predicate, slots } : truth ? TRUE : FALSE;
  }

  private matching(pattern: Pattern, scope: Scope, tapes?: readonly string[]): Letters {
    const { values = [] } = pattern;
    const shape = tapes ? columnOf(pattern, tapes) : this.eventOf(pattern, scope);
    const tests = values.map(({ term, fresh }, at): Letters => {
      const slot = tapes?.[at] ?? at;
      if (fresh)
        throw new InputError(
          "only an automaton with registers can ask for a fresh value",
          term.span,
        );
      if (term.kind === "name") {
        const name = scope.spell(term);
        if (term.word === "#" && !tapes)
          throw new InputError("`#` belongs to an automaton with `tapes`", term.span);
        if (term.word === "_" || term.word === "#") return TRUE;
        if (!this.bound.has(name) && !this.known.has(name) && scope.lookup(name) === undefined) {
          this.bound.set(name, slot);
          return TRUE;
        }
      }
      return this.test(() => ({
        kind: "compare",
        comparator: "==",
        left: this.read(slot),
        right: this.resolver.term(syntaxOf(term), scope),
      }));
    });
    return and<GuardAtom<Predicate>>([shape, ...tests]);
  }

  private eventOf(pattern: Pattern, scope: Scope): Letters {
    const { context } = this;
    const { event, values, label, span } = pattern;
    if (event.parts[0] === COLUMN)
      throw new InputError("a column needs `tapes`", span, "add a line such as `tapes u, v`");
    if (label !== undefined || context.props.size > 0) {
      const labels = mapAtoms(
        labelOf(pattern, context, scope),
        ({ name }) => ({ kind: "label", name }) as const,
      );
      const valued: Letters = { kind: "has", slot: 0 };
      return and<GuardAtom<Predicate>>([
        labels,
        !values ? TRUE : values.length === 1 ? valued : not(valued),
      ]);
    }
    const fitting =
      event.word === "_"
        ? context.events.filter(({ parameters }) => !values || parameters.length === values.length)
        : context
            .findEvents(scope.spell(event), values?.length, span)
            .map((at) => context.events[at]);
    if (values && fitting.length === 0)
      throw new InputError(`no event carries ${values.length} value(s)`, span);
    scope.expansion.spend(fitting.length, span);
    return or(
      fitting.map(({ name, parameters: { length } }) =>
        and<GuardAtom<Predicate>>([
          { kind: "label", name },
          length === 0 ? TRUE : { kind: "has", slot: length - 1 },
          not({ kind: "has", slot: length }),
        ]),
      ),
    );
  }
}

function columnOf(
  { event, values, span }: Pattern,
  tapes: readonly string[],
): Combination<GuardAtom<never>> {
  if (event.word === "_" && !values) return TRUE;
  if (event.parts[0] !== COLUMN || values?.length !== tapes.length) {
    throw new InputError(
      `expected \`_\`, or in brackets one item for each of the ${tapes.length} tape(s)`,
      span,
    );
  }
  return and(
    values.map(({ term }, at) => {
      const has = { kind: "has", slot: tapes[at] } as const;
      return term.kind === "name" && term.word === "#" ? not(has) : has;
    }),
  );
}
