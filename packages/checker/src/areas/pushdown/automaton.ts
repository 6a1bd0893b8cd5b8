import { and, atomsOf, InputError, type Meter, or, TRUE, unknownName } from "@myriad/core";
import type { Condition, EventType, Guard, Transition } from "@myriad/register-automata/model";
import { summarize } from "@myriad/register-automata/model";
import type { PushdownAutomaton, StackAtom } from "@myriad/temporal/model";
import type { StackAutomaton } from "@myriad/underapproximation/data-stacks/model";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import type { TransitionSyntax } from "../../syntax/automata.js";
import { type Expression, type Name, textOf } from "../../syntax/expressions.js";
import { AutomatonBuilder } from "../registers/automaton.js";
import { Terms } from "../registers/terms.js";
import { TransitionBuilder } from "../registers/transitions.js";

interface NamedStack {
  readonly stack: string;
  readonly automaton: PushdownAutomaton;
}

export interface PushdownModel extends Model {
  readonly kind: "pushdown";
  /** What conditions are read on. For a result of `toPushdown` it is the original. */
  readonly written: NamedStack;
  /** The same automaton, for the procedures that take any number of stacks. */
  readonly stacked: StackAutomaton;
  /** Only for a result of `toPushdown`. */
  readonly plain?: (meter: Meter) => PushdownAutomaton;
}

export interface MultiStackModel extends Model {
  readonly kind: "stacks";
  readonly stacked: StackAutomaton;
}

/** A symbol's name and, if it has parentheses, its values. */
function partsOfCell(
  cell: Expression,
  scope: Scope,
): [name: string, values?: readonly Expression[]] {
  if (cell.kind === "name") return [scope.spell(cell)];
  if (cell.kind === "call" && cell.operator === undefined)
    return [scope.spell(cell.callee), cell.operands];
  throw new InputError(`expected a stack symbol, found \`${textOf(cell.span)}\``, cell.span);
}

/** The stacks and the symbols that an automaton has. */
export class StackNames {
  constructor(
    readonly stacks: readonly string[],
    readonly symbols: readonly EventType[],
  ) {}

  /** The number of a stack, which for the first goes without saying. */
  require(stack: Expression, scope: Scope): { readonly stack?: number } {
    const name = scope.spell(stack as Name);
    const at = this.stacks.indexOf(name);
    if (at < 0) throw unknownName("stack", name, this.stacks, stack.span);
    return at === 0 ? {} : { stack: at };
  }

  /** A symbol's number, and a pattern for each of its values. Without parentheses any values match. */
  find(cell: Expression, scope: Scope): [symbol: number, values: readonly Expression[]] {
    const { span } = cell;
    const [name, values] = partsOfCell(cell, scope);
    const symbol = this.symbols.findIndex((one) => one.name === name);
    if (symbol < 0)
      throw unknownName(
        "stack symbol",
        name,
        this.symbols.map((one) => one.name),
        span,
      );
    const { parameters } = this.symbols[symbol];
    if (values !== undefined && values.length !== parameters.length)
      throw new InputError(
        `stack symbol \`${name}\` carries ${parameters.length} value(s), not ${values.length}`,
        span,
      );
    return [
      symbol,
      values ?? parameters.map((): Name => ({ kind: "name", parts: ["_"], word: "_", span })),
    ];
  }

  /** `empty s` or `peek s A(x, _)`. */
  atom(expression: Expression, scope: Scope, terms: Terms): StackAtom | undefined {
    if (
      expression.kind !== "call" ||
      (expression.operator !== "empty" && expression.operator !== "peek")
    )
      return undefined;
    const stack = this.require(expression.operands[0], scope);
    if (expression.operator === "empty") return { kind: "empty", ...stack };
    const [symbol, values] = this.find(expression.operands[1], scope);
    return {
      kind: "peek",
      ...stack,
      symbol,
      terms: values.map((value) =>
        value.kind === "name" && value.word === "_" ? null : terms.term(value, scope),
      ),
    };
  }
}

class PushdownBuilder extends AutomatonBuilder {
  private readonly names: StackNames;
  private readonly actions: StackAutomaton["actions"][number][] = [];
  private readonly stacks: StackAutomaton["stacks"];

  constructor(text: AutomatonText, context: Context) {
    super(text, context);
    const stacks = this.declarations.each("stack", (item, scope) => ({
      ...item,
      scope,
      name: this.declarations.newName(item.subject, scope),
    }));
    const typed = stacks.find(({ type }) => type !== undefined);
    if (stacks.length === 0 || typed)
      throw new InputError(
        "a stack is declared as `stack s` or `stack s = Z`",
        typed?.subject.span ?? text.span,
      );
    // A symbol is declared by use. The first use that shows its values fixes their number.
    const arities = new Map<string, number | undefined>();
    const note = (cell: Expression, where: Scope, isWritten: boolean): void => {
      const [symbol, values] = partsOfCell(cell, where);
      arities.set(symbol, arities.get(symbol) ?? values?.length ?? (isWritten ? 0 : undefined));
    };
    for (const { value, scope } of stacks) if (value !== undefined) note(value, scope, true);
    for (const [item, outer] of text.items) {
      if (item.kind !== "transition") continue;
      if (item.top) note(item.top.cell, outer, false);
      outer.unroll(item.pushes ?? [], ({ cell }, inner) => note(cell, inner, true));
    }
    this.names = new StackNames(
      stacks.map(({ name }) => name),
      [...arities].map(([symbol, arity = 0]) => ({
        name: symbol,
        parameters: Array<string>(arity).fill("v"),
      })),
    );
    this.stacks = stacks.map(({ name, value, scope }) => {
      if (value === undefined) return { name };
      const [symbol, values] = this.written(value, scope);
      for (const one of values) this.onLiteral(scope.constant(one), one);
      return { name, bottom: [symbol, values.map((one) => scope.constant(one))] };
    });
  }

  foreignAtom(expression: Expression, scope: Scope, terms: Terms): StackAtom | undefined {
    return this.names.atom(expression, scope, terms);
  }

  buildWithStacks(): StackAutomaton {
    const skeleton = this.build();
    const { text, actions, stacks, names } = this;
    const terms = new Terms(this, { locations: skeleton.locations });
    const lines = text.items.flatMap(([item, outer]) => {
      if (item.kind !== "declaration" || item.keyword !== "final") return [];
      const locations: Condition[] = [];
      outer.unroll(item.items, ({ subject }, scope) =>
        locations.push({ kind: "at", location: this.location(subject, scope) }),
      );
      return [and([or(locations), item.condition ? terms.condition(item.condition, outer) : TRUE])];
    });
    const accepting: StackAutomaton["accepting"] = this.declarations.has("final")
      ? or(lines)
      : TRUE;
    const conditions = [accepting, ...actions.flatMap(({ test }) => test ?? [])];
    const isOrdered = conditions.some((one) =>
      atomsOf<StackAtom>(one).some(({ kind }) => kind === "less"),
    );
    if (isOrdered || summarize(skeleton).domain === "order")
      throw new InputError("with a stack, values can only be compared for equality", text.span);
    if (skeleton.starts.some(({ guard }) => hasStackAtom(guard)))
      throw new InputError("`initially` cannot look at the stack", text.span);
    return { skeleton, stacks, symbols: names.symbols, actions, accepting };
  }

  protected override transitionsOf(
    item: TransitionSyntax,
    scope: Scope,
    from: number,
    to: number,
  ): Transition[] {
    const { names } = this;
    const builder = new TransitionBuilder(this, this.context);
    const read = item.top && names.require(item.top.stack, scope);
    const [symbol, patterns] = item.top ? names.find(item.top.cell, scope) : [];
    const transitions = builder.build(item, scope, from, to, patterns);
    const top = item.top && { ...read, symbol: symbol!, pops: item.top.operation === "pop" };
    const pushes: StackAutomaton["actions"][number]["pushes"][number][] = [];
    scope.unroll(item.pushes ?? [], ({ stack, cell }, inner) => {
      const target = names.require(stack, inner);
      const [pushed, values] = this.written(cell, inner);
      pushes.push({
        ...target,
        symbol: pushed,
        terms: values.map((value) => builder.primedTerms.term(value, inner)),
      });
    });
    return transitions.map((transition) => {
      const test = hasStackAtom(transition.guard) ? transition.guard : undefined;
      this.actions.push({ top, test, pushes });
      return test ? { ...transition, guard: TRUE } : transition;
    });
  }

  /** A cell that is put on the stack, and so has to give all its values. */
  private written(cell: Expression, scope: Scope): ReturnType<StackNames["find"]> {
    return this.names.find(
      cell.kind === "name" ? { kind: "call", callee: cell, operands: [], span: cell.span } : cell,
      scope,
    );
  }
}

const hasStackAtom = (guard: Guard): boolean =>
  atomsOf<StackAtom>(guard).some(({ kind }) => kind === "empty" || kind === "peek");

export const pushdownAutomata: AutomatonKind = {
  declarations: ["initial", "final", "registers", "var", "initially", "literals", "stack"],
  build(text, context): PushdownModel | MultiStackModel {
    const stacked = new PushdownBuilder(text, context).buildWithStacks();
    const common = { name: text.name, events: context.events, stacked };
    const { stacks, ...rest } = stacked;
    if (stacks.length > 1) return { kind: "stacks", ...common };
    const [{ name, bottom }] = stacks;
    return {
      kind: "pushdown",
      ...common,
      written: { stack: name, automaton: { ...rest, bottom } },
    };
  },
};
