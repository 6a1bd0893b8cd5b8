import {
  and,
  getOrCreate,
  InputError,
  Interner,
  or,
  type Span,
  TRUE,
  unknownName,
} from "@myriad/core";
import {
  atAnyOf,
  type Cell,
  type CellUpdate,
  type ClassAutomaton,
  type Condition,
  type CounterUpdate,
  type Target,
  type Transition,
} from "@myriad/data-automata/model";
import type { DataValue } from "@myriad/data-words";
import type { Update } from "@myriad/register-automata/model";
import type { AutomatonText } from "../../area.js";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import type { Action, Declared, Pattern, TransitionSyntax } from "../../syntax/automata.js";
import type { Expression, Name } from "../../syntax/expressions.js";
import { Declarations, requireLocation } from "../common/memory.js";
import { labelOf } from "../common/propositions.js";
import { Terms, type Vocabulary } from "../registers/terms.js";
import { matchingEvents, registerValue, TransitionBuilder } from "../registers/transitions.js";
import { Conditions, type Memory, partsOf, requireOrder, stemOf } from "./conditions.js";

export const DECLARATIONS = [
  "initial",
  "final",
  "registers",
  "var",
  "initially",
  "literals",
  "counters",
  "memory",
];

/** The names that `emit` gives in a file, and those that its automata read without their being events. */
const tags = new WeakMap<Context, { emitted: Set<string>; read: [string, Span][] }>();

const tagsOf = (context: Context): NonNullable<ReturnType<typeof tags.get>> =>
  getOrCreate(tags, context, () => ({ emitted: new Set(), read: [] }));

/** A tag may be read before the line that emits it, so this waits for the end of the definitions. */
export function verifyTags(context: Context): void {
  const { emitted, read } = tagsOf(context);
  const [name, span] = read.find(([one]) => !emitted.has(one)) ?? [];
  const known = [...context.events.map((event) => event.name), ...context.props, ...emitted];
  if (name !== undefined) throw unknownName("event", name, known, span);
}

/** Elaborates an automaton with any of the memories that this area has. */
export class ClassBuilder implements Vocabulary, Memory {
  readonly registers = new Map<string, number>();
  readonly variables: Vocabulary["variables"];
  readonly ordered: boolean;
  readonly cells: Cell[] = [];
  readonly counters = new Map<string, number>();
  readonly isGrouped: boolean;
  readonly automaton: ClassAutomaton;
  private readonly declarations: Declarations;
  private readonly literals: DataValue[] = [];
  private readonly locations = new Interner<string>();

  constructor(
    private readonly text: AutomatonText,
    readonly context: Context,
    private readonly mode?: ClassAutomaton["mode"],
  ) {
    this.declarations = new Declarations(text);
    this.variables = this.declarations.variables;
    this.ordered = context.domain === "order";
    this.isGrouped = mode === "grouped";
    this.automaton = this.build();
  }

  onLiteral(value: DataValue, { span }: Expression): void {
    this.literals.push(this.context.datum(value, span));
  }

  onLabel(name: string, span: Span): void {
    const { context } = this;
    if (context.eventsNamed(name).length === 0 && !context.props.has(name))
      tagsOf(context).read.push([name, span]);
  }

  isDeclared(name: string): boolean {
    return this.registers.has(name) || this.variables.has(name) || this.counters.has(name);
  }

  /** A condition on configurations, as after `final … if` or `never`. */
  condition(expression: Expression, scope: Scope): Condition {
    return new Conditions(this, new Terms(this, { locations: this.locations.keys })).condition(
      expression,
      scope,
      "final",
    );
  }

  private build(): ClassAutomaton {
    const { declarations, text, context, mode } = this;
    if (context.values.kind === "integers")
      throw new InputError(
        "this kind of automaton needs `data equality` or `data order`",
        text.span,
      );
    if (this.isGrouped) requireOrder("grouped", context, text.span);
    const updates = declarations
      .each("registers", (item, scope) => this.declareRegister(item, scope))
      .flat();
    declarations.declareVariables((value, scope) => new Terms(this).boolean(value, scope));
    const counters = ["counters", "memory"].flatMap((keyword) =>
      declarations.each(keyword, (item, scope) => this.declareMemory(item, scope)).flat(),
    );
    const initial = declarations.initialLocations().map((name) => this.locations.intern(name));
    const atStart = new Terms(this, { registers: "new" });
    const guard = and(
      declarations.eachPlain("initially", (test, scope) => atStart.condition(test, scope)),
    );
    declarations.eachPlain("literals", (value, scope) =>
      this.onLiteral(scope.constant(value), value),
    );
    const transitions = text.items.flatMap(([item, scope]) =>
      item.kind === "transition" ? [this.transition(item, scope)] : [],
    );
    const endings = text.items.flatMap(([line, outer]) => {
      if (line.kind !== "declaration" || line.keyword !== "final") return [];
      const locations = unrolled(line.items, outer).map(([{ subject }, scope]) =>
        this.location(subject, scope),
      );
      return [
        and([atAnyOf(locations), line.condition ? this.condition(line.condition, outer) : TRUE]),
      ];
    });
    return {
      ...(mode && { mode }),
      locations: this.locations.keys,
      registers: [...this.registers.keys()],
      variables: [...this.variables.values()].map(({ name, type, low, high, initial: start }) => ({
        name,
        type,
        low,
        high,
        initial: start,
      })),
      cells: this.cells,
      counters,
      starts: initial.map((to) => ({ to, guard, updates })),
      transitions,
      accepting: declarations.has("final") ? or(endings) : TRUE,
      constants: [...this.literals],
    };
  }

  private location(expression: Expression, scope: Scope): number {
    return this.locations.intern(requireLocation(expression, scope));
  }

  private declareRegister({ subject, type, value }: Declared, scope: Scope): Update[] {
    if (type !== undefined)
      throw new InputError("a register has no type", subject.span, "did you mean `var`?");
    const register = this.registers.size;
    this.registers.set(this.declarations.newName(subject, scope), register);
    const first =
      value &&
      registerValue(value, scope, new Terms(this), (word) => scope.lookup(word) !== undefined);
    if (first?.kind === "register")
      throw new InputError("a register cannot start as a copy of another", subject.span);
    return first ? [{ register, value: first }] : [];
  }

  private declareMemory(
    { subject, type, value, members }: Declared,
    scope: Scope,
  ): ClassAutomaton["counters"] {
    const index = subject.kind === "name" ? subject.index : undefined;
    const plain = index
      ? { ...(subject as Name), parts: [stemOf(subject as Name, scope)], index: undefined }
      : subject;
    const name = this.declarations.newName(plain, scope);
    if (type || index?.by || (index && value) || (members && !index))
      throw new InputError(
        `expected \`${name}[]\` alone`,
        subject.span,
        "it starts at 0, or in its first state, for every value",
      );
    if (index) {
      const states =
        members && unrolled(members, scope).map(([state, inner]) => requireLocation(state, inner));
      if (states && new Set(states).size < states.length)
        throw new InputError("a state is named twice", subject.span);
      this.cells.push({ name, ...(states && { states }) });
      return [];
    }
    const initial = value ? scope.integer(value) : 0;
    if (initial < 0) throw new InputError("a counter cannot be negative", subject.span);
    this.counters.set(name, this.counters.size);
    return [{ name, initial }];
  }

  private input(pattern: Pattern, scope: Scope): Transition["on"] {
    const { context, mode } = this;
    const { event, values, label, span } = pattern;
    const { word } = event;
    if (mode === "twoway" && (word === "begin" || word === "end") && !values) return word;
    if (mode === "grouped" && (word !== "_" || values))
      throw new InputError(
        "a step of a grouped automaton is written `on _`",
        span,
        "test the events with `count(a)`",
      );
    const arity = values && { arity: values.length };
    const name = scope.spell(event);
    if (
      word !== "_" &&
      !label &&
      context.eventsNamed(name).length === 0 &&
      !context.props.has(name)
    ) {
      this.onLabel(name, event.span);
      return { name, ...arity };
    }
    if (label || context.props.size > 0)
      return { ...(word !== "_" && { label: labelOf(pattern, context, scope) }), ...arity };
    matchingEvents(pattern, context, scope);
    return { ...(word !== "_" && { name }), ...arity };
  }

  private target(target: Expression, scope: Scope): Target {
    const stray = partsOf(target).find(
      ({ kind }) => kind === "prefix" || kind === "binary" || kind === "call",
    );
    if (stray)
      throw new InputError(
        "a target joins locations with `&` and `|`",
        stray.span,
        "assign registers with `do`",
      );
    return combine(
      target,
      scope,
      (atom, inner) => ({ kind: "thread", location: this.location(atom, inner) }) as const,
    );
  }

  private transition(item: TransitionSyntax, scope: Scope): Transition {
    const { context, mode } = this;
    const { pattern, guard, emit, move, target } = item;
    const [from, to] = [this.location(item.from, scope), this.location(item.to, scope)];
    if (!pattern && (emit || mode === "alternating" || mode === "grouped"))
      throw new InputError("this step has to read an event", item.from.span);
    if (move && mode !== "twoway")
      throw new InputError("only a `twoway automaton` can stay or go back", move.span);
    const picks = unrolled(item.picks ?? [], scope).map(([name, inner]): Name => ({
      ...name,
      parts: [inner.spell(name)],
    }));
    const bound = (pattern?.values ?? []).map(({ term }) => term);
    for (const [at, pick] of picks.entries()) {
      const name = scope.spell(pick);
      const isTaken = [...bound, ...picks.slice(0, at)].some(
        (other) => other.kind === "name" && scope.spell(other) === name,
      );
      if (this.isGrouped) throw new InputError("a grouped automaton cannot `pick`", pick.span);
      if (name !== "_" && (isTaken || this.isDeclared(name) || scope.lookup(name) !== undefined))
        throw new InputError(`\`${name}\` is in use, and \`pick\` needs a new name`, pick.span);
    }
    const builder = new TransitionBuilder(this, context);
    const bare = { kind: "transition", from: item.from, to: item.to, actions: [] } as const;
    const [step] = builder.build(bare, scope, from, to, [...picks, ...bound]);
    const conditions = new Conditions(this, builder.primedTerms);
    const [cellUpdates, counterUpdates] = [[] as CellUpdate[], [] as CounterUpdate[]];
    for (const [action, inner] of unrolled(item.actions, scope)) {
      const { target: subject } = action;
      const counter = this.counters.get(inner.spell(subject));
      if (subject.index) cellUpdates.push(this.cellUpdate(action, conditions, inner));
      else if (counter !== undefined)
        counterUpdates.push(this.counterUpdate(counter, action, conditions, inner));
      else builder.build({ ...bare, actions: [{ item: action }] }, inner, from, to);
      const places = [
        ...cellUpdates.map(({ cell, of }) => JSON.stringify([cell, of])),
        ...counterUpdates.map((one) => one.counter),
      ];
      if (new Set(places).size < places.length)
        throw new InputError("this is assigned twice in one step", subject.span);
    }
    if (emit) tagsOf(context).emitted.add(scope.spell(emit));
    return {
      from,
      to,
      on: pattern ? this.input(pattern, scope) : null,
      picks: picks.length,
      guard: and([step.guard, guard ? conditions.condition(guard, scope, "guard") : TRUE]),
      updates: step.updates,
      variableUpdates: step.variableUpdates,
      freshParameters: (pattern?.values ?? []).flatMap(({ fresh }, at) =>
        fresh ? [picks.length + at] : [],
      ),
      cellUpdates,
      counterUpdates,
      ...(emit && { emit: scope.spell(emit) }),
      ...(move && { move: move.word === "back" ? -1 : 0 }),
      ...(target && { target: this.target(target, scope) }),
    };
  }

  private cellUpdate(
    { target, operator, value }: Action,
    conditions: Conditions,
    scope: Scope,
  ): CellUpdate {
    const cell = conditions.cellOf(stemOf(target, scope), target.span);
    const { by } = target.index!;
    const of = conditions.valueOf(by ? scope.spell(by) : "", target.span, scope, "guard")!;
    const { states } = this.cells[cell];
    if (operator === "-=" || (states && operator !== ":="))
      throw new InputError(
        states
          ? "a `memory` is set with `:=`"
          : "a counter for each value can be raised or set, but not lowered",
        target.span,
      );
    const amount = states ? conditions.stateOf(cell, value, scope) : scope.integer(value);
    if (amount >= 0 && amount < 2 ** 40)
      return { cell, of, operator: operator as CellUpdate["operator"], amount };
    throw new InputError("expected a number from 0 to 2^40", value.span);
  }

  private counterUpdate(
    counter: number,
    { target, operator, value }: Action,
    conditions: Conditions,
    scope: Scope,
  ): CounterUpdate {
    const { span } = value;
    const whole: Expression =
      operator === ":="
        ? value
        : { kind: "binary", operator: operator[0], left: target, right: value, span };
    const { sum, constant } = conditions.linear(whole, scope);
    if ([...sum.values()].some((factor) => factor < 0))
      throw new InputError("one counter cannot be subtracted from another", span);
    return { counter, sum: [...sum].filter(([, factor]) => factor > 0), constant };
  }
}
