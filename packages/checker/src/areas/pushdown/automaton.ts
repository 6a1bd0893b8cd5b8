import { and, atomsOf, InputError, type Meter, or, TRUE, unknownName } from "@myriad/core";
import type { Condition, EventType, Guard, Transition } from "@myriad/register-automata/model";
import { summarize } from "@myriad/register-automata/model";
import type {
  Cell,
  PushdownAutomaton,
  StackAction,
  StackAtom,
  StackCondition,
} from "@myriad/temporal/model";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import type { TransitionSyntax } from "../../syntax/automata.js";
import { type Expression, type Name, textOf } from "../../syntax/expressions.js";
import { AutomatonBuilder } from "../registers/automaton.js";
import { Terms } from "../registers/terms.js";
import { TransitionBuilder } from "../registers/transitions.js";

export interface NamedStack {
  readonly stack: string;
  readonly automaton: PushdownAutomaton;
}

export interface PushdownModel extends Model {
  readonly kind: "pushdown";
  /** What conditions are read on. For a result of `toPushdown` it is the original. */
  readonly written: NamedStack;
  /** Only for a result of `toPushdown`. */
  readonly plain?: (meter: Meter) => PushdownAutomaton;
}

/** A symbol's name and, if it has parentheses, its values. */
export function partsOfCell(
  cell: Expression,
  scope: Scope,
): [name: string, values?: readonly Expression[]] {
  if (cell.kind === "name") return [scope.spell(cell)];
  if (cell.kind === "call" && cell.operator === undefined)
    return [scope.spell(cell.callee), cell.operands];
  throw new InputError(`expected a stack symbol, found \`${textOf(cell.span)}\``, cell.span);
}

/** The stack and the symbols that an automaton has. */
export class StackNames {
  constructor(
    readonly stack: string | undefined,
    readonly symbols: readonly EventType[],
  ) {}

  require(stack: Expression, scope: Scope): void {
    const name = scope.spell(stack as Name);
    if (name !== this.stack)
      throw unknownName("stack", name, this.stack === undefined ? [] : [this.stack], stack.span);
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
    this.require(expression.operands[0], scope);
    if (expression.operator === "empty") return { kind: "empty" };
    const [symbol, values] = this.find(expression.operands[1], scope);
    return {
      kind: "peek",
      symbol,
      terms: values.map((value) =>
        value.kind === "name" && value.word === "_" ? null : terms.term(value, scope),
      ),
    };
  }
}

class PushdownBuilder extends AutomatonBuilder {
  private readonly names: StackNames;
  private readonly actions: StackAction[] = [];
  private readonly bottom: Cell | undefined;

  constructor(text: AutomatonText, context: Context) {
    super(text, context);
    const stacks = this.declarations.each("stack", (item, scope) => ({
      ...item,
      scope,
      name: this.declarations.newName(item.subject, scope),
    }));
    if (stacks.length !== 1 || stacks[0].type !== undefined)
      throw new InputError(
        "an automaton can have one stack, as in `stack s` or `stack s = Z`",
        stacks.at(-1)?.subject.span ?? text.span,
      );
    const [{ name, value, scope }] = stacks;
    // A symbol is declared by use. The first use that shows its values fixes their number.
    const arities = new Map<string, number | undefined>();
    const note = (cell: Expression, where: Scope, isWritten: boolean): void => {
      const [symbol, values] = partsOfCell(cell, where);
      arities.set(symbol, arities.get(symbol) ?? values?.length ?? (isWritten ? 0 : undefined));
    };
    if (value !== undefined) note(value, scope, true);
    for (const [item, outer] of text.items) {
      if (item.kind !== "transition") continue;
      if (item.top) note(item.top.cell, outer, false);
      outer.unroll(item.pushes ?? [], ({ cell }, inner) => note(cell, inner, true));
    }
    this.names = new StackNames(
      name,
      [...arities].map(([symbol, arity = 0]) => ({
        name: symbol,
        parameters: Array<string>(arity).fill("v"),
      })),
    );
    if (value === undefined) return;
    const [symbol, values] = this.written(value, scope);
    this.bottom = [
      symbol,
      values.map((one) => (this.onLiteral(scope.constant(one), one), scope.constant(one))),
    ];
  }

  foreignAtom(expression: Expression, scope: Scope, terms: Terms): StackAtom | undefined {
    return this.names.atom(expression, scope, terms);
  }

  buildWithStack(): NamedStack {
    const skeleton = this.build();
    const { text, actions, bottom, names } = this;
    const terms = new Terms(this, { locations: skeleton.locations });
    const lines = text.items.flatMap(([item, outer]) => {
      if (item.kind !== "declaration" || item.keyword !== "final") return [];
      const locations: Condition[] = [];
      outer.unroll(item.items, ({ subject }, scope) =>
        locations.push({ kind: "at", location: this.location(subject, scope) }),
      );
      return [and([or(locations), item.condition ? terms.condition(item.condition, outer) : TRUE])];
    });
    const accepting: StackCondition = this.declarations.has("final") ? or(lines) : TRUE;
    const conditions = [accepting, ...actions.flatMap(({ test }) => test ?? [])];
    const isOrdered = conditions.some((one) =>
      atomsOf<StackAtom>(one).some(({ kind }) => kind === "less"),
    );
    if (isOrdered || summarize(skeleton).domain === "order")
      throw new InputError("with a stack, values can only be compared for equality", text.span);
    if (skeleton.starts.some(({ guard }) => hasStackAtom(guard)))
      throw new InputError("`initially` cannot look at the stack", text.span);
    return {
      stack: names.stack!,
      automaton: { skeleton, symbols: names.symbols, bottom, actions, accepting },
    };
  }

  protected override transitionsOf(
    item: TransitionSyntax,
    scope: Scope,
    from: number,
    to: number,
  ): Transition[] {
    const { names } = this;
    const builder = new TransitionBuilder(this, this.context);
    if (item.top) names.require(item.top.stack, scope);
    const [symbol, patterns] = item.top ? names.find(item.top.cell, scope) : [];
    const transitions = builder.build(item, scope, from, to, patterns);
    const top = item.top && { symbol: symbol!, pops: item.top.operation === "pop" };
    const pushes: StackAction["pushes"][number][] = [];
    scope.unroll(item.pushes ?? [], ({ stack, cell }, inner) => {
      names.require(stack, inner);
      const [pushed, values] = this.written(cell, inner);
      pushes.push({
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
  build: (text, context): PushdownModel => ({
    kind: "pushdown",
    name: text.name,
    events: context.events,
    written: new PushdownBuilder(text, context).buildWithStack(),
  }),
};
