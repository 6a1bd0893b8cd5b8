import {
  and,
  type Combination,
  InputError,
  type IntegerExpression,
  Interner,
  mapAtoms,
  Meter,
  or,
  range,
  type Span,
  TRUE,
  unknownName,
} from "@myriad/core";
import type { Argument, EventAtom } from "@myriad/logics";
import {
  type Condition,
  type NestedAutomaton,
  type StackUse,
  strayTransition,
  type Transition,
} from "@myriad/tree-automata/nested/model";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import type {
  Pattern,
  StackUse as StackSyntax,
  Transfer,
  TransitionSyntax,
} from "../../syntax/automata.js";
import type { Expression, Name } from "../../syntax/expressions.js";
import { type Line, MessageTypes } from "../channels/messages.js";
import type { Variables } from "../channels/model.js";
import { behavioursOf } from "../channels/transitions.js";
import { Declarations, requireLocation } from "../common/memory.js";
import { labelOf } from "../common/propositions.js";
import { Terms } from "../registers/terms.js";
import { alphabetOf, isNesting, modelOf, type NestedModel } from "./model.js";

function transferOf({ operation: verb, stack: channel, cell, span }: StackSyntax): Transfer {
  if (cell.kind === "call")
    return { verb, channel, message: cell.callee, values: cell.operands, span };
  return { verb, channel, message: cell as Name, span };
}

const isStackTest = (part: Expression): part is Expression & { kind: "call" } =>
  part.kind === "call" && part.operator !== undefined;

function termsOver(variables: Variables, locations?: readonly string[]): Terms {
  const onLiteral = (_: unknown, { span }: Expression): never => {
    throw new InputError("a nested word automaton holds no data values", span);
  };
  return new Terms({ registers: new Map(), variables, ordered: false, onLiteral }, { locations });
}

function integerOf(
  condition: Combination<{ readonly kind: string; readonly test?: IntegerExpression }>,
): IntegerExpression {
  if ("operand" in condition)
    return { operator: "==", left: integerOf(condition.operand), right: 0 };
  if (!("operands" in condition)) return condition.test!;
  const operator = condition.kind === "and" ? "&" : "|";
  return condition.operands
    .map(integerOf)
    .reduce((left, right) => ({ operator, left, right }), Number(operator === "&"));
}

class Builder {
  private readonly declarations: Declarations;
  private readonly stacks: string[];
  private readonly locations: Interner<string>;

  constructor(
    private readonly text: AutomatonText,
    private readonly context: Context,
  ) {
    const declarations = (this.declarations = new Declarations(text));
    const nestings = context.signature.nestings.map(({ name }) => name);
    this.stacks = declarations.each("stack", ({ subject, type, value }, scope) => {
      const name = declarations.newName(subject, scope);
      if (!nestings.includes(name))
        throw new InputError(
          `the stack \`${name}\` is no nesting`,
          subject.span,
          `known: ${nestings.join(", ")}`,
        );
      if (type || value)
        throw new InputError(`the stack \`${name}\` of a nesting starts empty`, subject.span);
      return name;
    });
    declarations.declareVariables((value, scope) => termsOver(new Map()).boolean(value, scope));
    this.locations = new Interner(declarations.initialLocations());
  }

  build(): NestedModel {
    const { text, context, declarations, locations, stacks } = this;
    const initial = range(locations.keys.length);
    const written = text.items.flatMap(([item, scope]) =>
      item.kind === "transition" ? [[item, scope] as const] : [],
    );
    const lines = written.map(([syntax, scope]) => this.lineOf(syntax, scope));
    const types = new MessageTypes(lines);
    const transitions = lines.map((line, at) => this.transition(line, written[at][0], types));
    const automaton: NestedAutomaton = {
      initial,
      final: this.final(),
      locations: locations.keys,
      stacks,
      variables: [...declarations.variables.values()],
      transitions,
    };
    const [stray, fault] = strayTransition(automaton, alphabetOf(context), new Meter()) ?? [];
    if (stray !== undefined)
      throw new InputError(fault!, (written[stray][0].pattern ?? written[stray][0].from).span);
    return {
      ...modelOf(text.name, { kind: "automaton", automaton }, context),
      conditionOf: (expression, scope) => this.condition(expression, scope),
    };
  }

  private stackNamed(name: Expression, scope: Scope): string {
    const stack = scope.spell(name as Name);
    if (this.stacks.includes(stack)) return stack;
    throw unknownName("stack", stack, this.stacks, name.span);
  }

  /** The step as one of a process, which uses its stacks as channels, and without its tests of emptiness. */
  private lineOf(syntax: TransitionSyntax, scope: Scope): Line & { readonly empty?: Expression } {
    const { top, guard } = syntax;
    const pushes = unrolled(syntax.pushes ?? [], scope);
    const conjuncts =
      guard?.kind === "junction" && guard.operator === "&" ? guard.operands : guard ? [guard] : [];
    const tests = conjuncts.filter(isStackTest);
    const others = conjuncts.filter((part) => !isStackTest(part));
    const refuse = (stack: Expression, what: string, span: Span): never => {
      throw new InputError(
        `a nested word automaton cannot ${what} \`${this.stackNamed(stack, scope)}\``,
        span,
      );
    };
    for (const part of others)
      combine(part, scope, (atom) =>
        isStackTest(atom) ? refuse(atom.operands[0], "have this test of", atom.span) : TRUE,
      );
    for (const test of tests)
      if (test.operator !== "empty") refuse(test.operands[0], "peek at", test.span);
    if (top?.operation === "peek") refuse(top.stack, "peek at", top.span);
    const [, second] = [
      ...(top ? [top] : []),
      ...tests.map(({ operands, span }) => ({ stack: operands[0], span })),
      ...pushes.map(([push]) => push),
    ];
    if (second !== undefined)
      throw new InputError(
        `a step can use the stack \`${this.stackNamed(second.stack, scope)}\` once, and no other beside it`,
        second.span,
      );
    const sends = (
      entries: NonNullable<TransitionSyntax["pushes"]>,
    ): NonNullable<TransitionSyntax["sends"]> =>
      entries.map((entry) =>
        "item" in entry
          ? { item: transferOf(entry.item) }
          : { loop: entry.loop, body: sends(entry.body) },
      );
    return {
      syntax: {
        ...syntax,
        pattern: undefined,
        guard: guard && { kind: "junction", operator: "&", operands: others, span: guard.span },
        receives: top && [transferOf(top)],
        sends: sends(syntax.pushes ?? []),
      },
      scope,
      variables: this.declarations.variables,
      registers: new Map(),
      empty: tests[0]?.operands[0],
    };
  }

  private transition(
    line: Line & { readonly empty?: Expression },
    { from, to, pattern }: TransitionSyntax,
    types: MessageTypes,
  ): Transition {
    const { context, stacks } = this;
    const { scope, variables, empty } = line;
    const channel = (transfer: Transfer, inner: Scope): number =>
      stacks.indexOf(this.stackNamed(transfer.channel, inner));
    const [{ receives: [pop] = [], sends: [push] = [], guard, updates }] = behavioursOf(line, {
      context,
      types,
      variableCount: variables.size,
      hasData: false,
      channel,
    });
    let use: StackUse | undefined = empty && {
      kind: "empty",
      stack: this.stackNamed(empty, scope),
    };
    if (pop) use = { kind: "pop", stack: stacks[pop.channel], name: pop.name };
    if (push)
      use = { kind: "push", stack: stacks[push.channel], name: push.name, values: push.values };
    return {
      from: this.locate(from, scope),
      to: this.locate(to, scope),
      on: pattern && this.label(pattern, scope),
      use,
      guard: guard && integerOf(guard),
      updates,
    };
  }

  private locate(label: Expression, scope: Scope): number {
    return this.locations.intern(requireLocation(label, scope));
  }

  private label(pattern: Pattern, scope: Scope): Combination<EventAtom> {
    const { context } = this;
    const { event, values, span } = pattern;
    const bound = new Set<string>();
    const terms = values?.map(({ term, fresh }): Argument => {
      const name =
        term.kind === "name" && scope.lookup(scope.spell(term)) === undefined
          ? scope.spell(term)
          : undefined;
      if (name === undefined && !fresh)
        return { kind: "literal", value: context.datum(scope.constant(term), term.span) };
      if (fresh || this.declarations.variables.has(name!) || (name !== "_" && bound.has(name!)))
        throw new InputError(
          "a nested word automaton compares a value only with a constant",
          term.span,
        );
      return (bound.add(name!), { kind: "any" });
    });
    if (context.props.size > 0) {
      if (terms?.length)
        throw new InputError("with `props`, a nested word automaton reads no values", span);
      return mapAtoms(labelOf(pattern, context, scope), ({ name }): EventAtom => ({
        kind: "event",
        name,
      }));
    }
    if (pattern.label) labelOf(pattern, context, scope);
    if (event.word === "_" && terms === undefined) return TRUE;
    const events =
      event.word === "_"
        ? context.events.filter(({ parameters }) => parameters.length === terms!.length)
        : context
            .findEvents(scope.spell(event), terms?.length, span)
            .map((at) => context.events[at]);
    const isTested = terms?.some(({ kind }) => kind === "literal");
    return or(
      events.map(({ name }): EventAtom => ({
        kind: "event",
        name,
        ...(isTested && { arguments: terms }),
      })),
    );
  }

  private final(): Condition {
    const lines = this.text.items.flatMap(([item, outer]) =>
      item.kind === "declaration" && item.keyword === "final" ? [[item, outer] as const] : [],
    );
    const listed = lines.map(([{ items }, outer]) =>
      or(
        unrolled(items, outer).map(([{ subject }, scope]): Condition => ({
          kind: "at",
          location: this.locate(subject, scope),
        })),
      ),
    );
    this.declarations.eachPlain("final", () => undefined);
    if (lines.length === 0) return TRUE;
    return or(
      lines.map(([{ condition }, scope], at) =>
        and([listed[at], condition ? this.condition(condition, scope) : TRUE]),
      ),
    );
  }

  private condition(expression: Expression, outer: Scope): Condition {
    const terms = termsOver(this.declarations.variables, this.locations.keys);
    return combine(expression, outer, (part, scope): Condition => {
      if (!isStackTest(part)) return terms.condition(part, scope) as Condition;
      const [stack, cell] = part.operands;
      const atom = { kind: "top", stack: this.stackNamed(stack, scope) } as const;
      if (cell === undefined) return atom;
      const { message, values } = transferOf({
        operation: "peek",
        stack: stack as Name,
        cell,
        span: part.span,
      });
      const valueOf = (value: Expression): IntegerExpression => {
        const isTruth =
          value.kind === "name" &&
          (/^(true|false)$/.test(value.word ?? "") ||
            this.declarations.variables.get(scope.spell(value))?.type === "bool");
        return isTruth ? terms.boolean(value, scope) : terms.integer(value, scope);
      };
      if (message.word === "_") return { kind: "not", operand: atom };
      return { ...atom, name: scope.spell(message), values: values?.map(valueOf) };
    });
  }
}

/** In a file with nestings or threads, it also takes the automata that have no stack. */
export const nestedAutomata: AutomatonKind = {
  declarations: ["initial", "final", "var", "stack"],
  readsProps: true,
  takes(text, context) {
    const stacks = new Declarations(text).each(
      "stack",
      ({ subject }, scope) => subject.kind === "name" && scope.spell(subject),
    );
    if (stacks.length === 0) return isNesting(context);
    return context.signature.nestings.some(({ name }) => stacks.includes(name));
  },
  build: (text, context) => new Builder(text, context).build(),
};
