import {
  type Automaton,
  type Condition,
  constant,
  type Ending,
  equal,
  type FinalCondition,
  type ForAllValues,
  type Linear,
  plus,
  termOf,
  type Test,
  type Transition,
  variable,
} from "@myriad/arithmetic/semilinear/model";
import { and, InputError, Interner, range, TRUE, unknownName } from "@myriad/core";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import type { Declared, TransitionSyntax } from "../../syntax/automata.js";
import { type Expression, type Name, textOf } from "../../syntax/expressions.js";
import { Declarations, locationName, requireLocation } from "../common/memory.js";
import { compare, domainOf, isComparison, linearOf, requireNumbers } from "./arithmetic.js";
import type { NumericModel } from "./model.js";

const DECLARATIONS = ["initial", "final", "counters", "memory", "registers", "initially"];
const DATA = termOf({ kind: "data" });

/** Where an expression stands. In a step, `value` is the name of the event's value. */
type Place =
  { readonly kind: "step"; readonly value?: string } | { readonly kind: "final" | "all" };

const isIndexed = (expression: Expression): boolean =>
  expression.kind === "name" && expression.index !== undefined;

/** A name without its brackets. */
const stem = (name: Name): Name =>
  name.index ? { ...name, parts: name.parts.slice(0, -1), index: undefined } : name;

class Builder {
  private readonly declarations: Declarations;
  private readonly locations = new Interner<string>();
  private readonly parameters = new Set<string>();
  private readonly counters = new Map<
    string,
    { counter: number; isPerValue: boolean; start: Linear }
  >();
  private readonly memories = new Map<string, { memory: number; states: string[] }>();

  constructor(
    private readonly text: AutomatonText,
    private readonly context: Context,
  ) {
    this.declarations = new Declarations(text);
  }

  build(): Automaton {
    const { declarations, text } = this;
    requireNumbers(this.context, text.span);
    for (const [item] of text.items)
      if (item.kind === "declaration" && !DECLARATIONS.includes(item.keyword))
        throw new InputError(
          `an automaton with \`${item.keyword}\` cannot be used with counts`,
          item.span,
        );
    for (const keyword of ["registers", "counters", "memory"])
      declarations.each(keyword, (item, scope) => this.declare(keyword, item, scope));
    const initial = declarations.initialLocations().map((name) => this.locations.intern(name));
    const transitions = text.items.flatMap(([item, scope]) =>
      item.kind === "transition" ? this.transitions(item, scope) : [],
    );
    const atStart = declarations.eachPlain("initially", (test, scope) =>
      this.condition(test, scope, { kind: "step" }),
    );
    const endings = text.items.flatMap(([line, outer]): Ending[] => {
      if (line.kind !== "declaration" || line.keyword !== "final") return [];
      const locations = unrolled(line.items, outer).map(([{ subject }, scope]) =>
        this.location(subject, scope),
      );
      return [
        {
          locations,
          condition: and([...atStart, line.condition ? this.final(line.condition, outer) : TRUE]),
        },
      ];
    });
    const { length: locations } = this.locations.keys;
    return {
      parameters: [...this.parameters],
      locations,
      counters: this.counters.size,
      memories: [...this.memories.values()].map(({ states }) => states.length),
      initial,
      transitions,
      endings: declarations.has("final")
        ? endings
        : [{ locations: range(locations), condition: and(atStart) }],
    };
  }

  private location(expression: Expression, scope: Scope): number {
    return this.locations.intern(requireLocation(expression, scope));
  }

  private declare(
    keyword: string,
    { subject, type, value, members }: Declared,
    scope: Scope,
  ): void {
    const name = this.declarations.newName(
      subject.kind === "name" ? stem(subject) : subject,
      scope,
    );
    const isPerValue = isIndexed(subject);
    const refuse = (message: string): never => {
      throw new InputError(message, subject.span);
    };
    if (type !== undefined || (subject as Name).index?.by)
      refuse(`expected \`${name}\` or \`${name}[]\` alone`);
    if (keyword === "registers") {
      if (isPerValue || value?.kind !== "name" || value.word !== "any")
        refuse(`beside counts, a register must be a parameter: \`${name} = any\``);
      this.parameters.add(name);
    } else if (keyword === "counters") {
      if (isPerValue && value) refuse("a counter for each value starts at 0");
      const start = value ? this.amount(value, scope) : 0n;
      this.counters.set(name, { counter: this.counters.size, isPerValue, start: constant(start) });
    } else {
      if (!isPerValue) refuse(`a memory is declared as \`${name}[]\``);
      const states = unrolled(members!, scope).map(([state, inner]) =>
        requireLocation(state, inner),
      );
      if (states.length === 0 || new Set(states).size < states.length)
        refuse("a memory needs states, each named once");
      this.memories.set(name, { memory: this.memories.size, states });
    }
  }

  private amount(expression: Expression, scope: Scope): bigint {
    const { constant: amount } = linearOf(expression, scope, () => undefined);
    if (amount >= 0n) return amount;
    throw new InputError("here a counter cannot be or gain a negative amount", expression.span);
  }

  private transitions(
    { from, to, pattern, guard, actions }: TransitionSyntax,
    scope: Scope,
  ): Transition[] {
    const { context } = this;
    if (pattern === undefined)
      throw new InputError("beside counts, each step must read an event", from.span);
    const { event, values, span } = pattern;
    if (event.word === "_" && (values?.length ?? 1) !== 1)
      throw new InputError(`no event carries ${values!.length} value(s)`, span);
    const events =
      event.word === "_"
        ? context.events
        : context
            .findEvents(scope.spell(event), values?.length, span)
            .map((at) => context.events[at]);
    scope.expansion.spend(events.length, span);
    const { term, fresh } = values?.[0] ?? {};
    if (fresh)
      throw new InputError(
        "beside counts, a step cannot ask for a fresh value",
        span,
        "use a `memory`",
      );
    const value = term?.kind === "name" && term.word !== "_" ? scope.spell(term) : undefined;
    const isFree =
      term === undefined ||
      (term.kind === "name" &&
        (value === undefined ||
          (!this.parameters.has(value) && scope.lookup(value) === undefined)));
    if (
      isFree &&
      value !== undefined &&
      (this.counters.has(value) || this.memories.has(value) || isIndexed(term!))
    )
      throw new InputError(`\`${value}\` cannot name the event's value`, term!.span);
    const place = { kind: "step", value } as const;
    const matches = isFree ? TRUE : equal(DATA, this.term(term, scope, { kind: "step" }));
    const adds: [number, bigint][] = [];
    const sets = new Map<number, number>();
    scope.unroll(actions, ({ target, operator, value: operand }, inner) => {
      const name = inner.spell(stem(target));
      const [counter, memory] = [this.counters.get(name), this.memories.get(name)];
      if (this.parameters.has(name))
        throw new InputError(`\`${name}\` is a parameter, and cannot be assigned`, target.span);
      if (!counter && !memory)
        throw unknownName(
          "counter or memory",
          name,
          [...this.counters.keys(), ...this.memories.keys()],
          target.span,
        );
      this.checkIndex(target, counter?.isPerValue ?? true, inner, place);
      if (operator !== (counter ? "+=" : ":="))
        throw new InputError(
          counter ? "here a counter can only grow, with `+=`" : "a memory is assigned with `:=`",
          target.span,
        );
      if (counter) adds.push([counter.counter, this.amount(operand, inner)]);
      else if (sets.has(memory!.memory))
        throw new InputError(`\`${name}\` is assigned twice in one step`, target.span);
      else sets.set(memory!.memory, stateOf(memory!.states, operand, inner));
    });
    const step = {
      from: this.location(from, scope),
      to: this.location(to, scope),
      guard: and([matches, guard ? this.condition(guard, scope, place) : TRUE]),
      adds,
      sets: [...sets],
    };
    return events.map(({ name }) => ({ ...step, event: name }));
  }

  private checkIndex(name: Name, isPerValue: boolean, scope: Scope, place: Place): void {
    const [text, by] = [scope.spell(stem(name)), name.index?.by && scope.spell(name.index.by)];
    const refuse = (message: string, hint?: string): never => {
      throw new InputError(message, name.span, hint);
    };
    if (!isPerValue)
      return void (
        name.index &&
        refuse(`\`${text}\` is one counter for all values`, `declare it as \`${text}[]\``)
      );
    if (place.kind === "final")
      refuse(
        `\`${text}\` belongs to one value`,
        `use it inside \`all (…)\`, or as \`total(${text})\``,
      );
    if (place.kind !== "step")
      return void ((!name.index || by) && refuse(`write \`${text}[]\` here`));
    if (by === undefined || by !== place.value)
      refuse(`\`${text}\` needs the event's value, as in \`on a(d) … ${text}[d]\``);
  }

  private final(whole: Expression, outer: Scope): FinalCondition {
    return combine<Test | ForAllValues>(whole, outer, (part, scope) =>
      part.kind === "call" && scope.spell(part.callee) === "all" && part.operands.length === 1
        ? { kind: "all", condition: this.condition(part.operands[0], scope, { kind: "all" }) }
        : this.condition(part, scope, { kind: "final" }),
    );
  }

  private condition(whole: Expression, outer: Scope, place: Place): Condition {
    return combine<Test>(whole, outer, (part, scope) => {
      if (!isComparison(part))
        throw new InputError(
          `expected a comparison, found \`${textOf((part as Expression).span)}\``,
          (part as Expression).span,
        );
      for (const [side, other] of [
        [part.left, part.right],
        [part.right, part.left],
      ]) {
        const found =
          side.kind === "name" && side.index && this.memories.get(scope.spell(stem(side)));
        if (!found) continue;
        this.checkIndex(side, true, scope, place);
        if (part.operator !== "==" && part.operator !== "!=")
          throw new InputError("states are compared with `==` or `!=`", part.span);
        return compare(
          termOf({ kind: "memory", memory: found.memory }),
          part.operator,
          constant(stateOf(found.states, other, scope)),
        );
      }
      return compare(
        this.term(part.left, scope, place),
        part.operator,
        this.term(part.right, scope, place),
      );
    });
  }

  private term(whole: Expression, outer: Scope, place: Place): Linear {
    return linearOf(whole, outer, (expression, scope) => {
      const { span } = expression;
      const isTotal =
        expression.kind === "call" &&
        scope.spell(expression.callee) === "total" &&
        expression.operands.length === 1;
      const named = isTotal ? expression.operands[0] : expression;
      if (named.kind !== "name") return undefined;
      const name = scope.spell(stem(named));
      const found = this.counters.get(name);
      if (found === undefined) {
        if (this.memories.has(name))
          throw new InputError(`\`${name}\` holds a state, not a number`, span);
        if (isTotal || named.index) throw unknownName("counter", name, this.counters.keys(), span);
        if (this.parameters.has(name)) return variable(name);
        if (scope.lookup(name) !== undefined) return undefined;
        if (place.kind === "step" && name === place.value) return DATA;
        throw unknownName(
          "name",
          name,
          [...this.parameters, ...this.counters.keys(), ...scope.names],
          span,
        );
      }
      if (place.kind === "step")
        throw new InputError("here a counter can be tested only in a `final` line", span);
      if (!isTotal) this.checkIndex(named, found.isPerValue, scope, place);
      return plus([
        termOf({ kind: found.isPerValue && !isTotal ? "own" : "total", counter: found.counter }),
        found.start,
      ]);
    });
  }
}

function stateOf(states: readonly string[], expression: Expression, scope: Scope): number {
  const name = locationName(expression, scope) ?? textOf(expression.span);
  if (states.includes(name)) return states.indexOf(name);
  throw unknownName("state", name, states, expression.span);
}

export const automatonOf = (text: AutomatonText, context: Context): Automaton =>
  new Builder(text, context).build();

/** Takes memory for each value and, among whole numbers, plain counters and parameters. */
export const countingAutomata: AutomatonKind = {
  declarations: DECLARATIONS,
  takes(text, context) {
    const declarations = new Declarations(text);
    if (
      declarations.has("memory") ||
      declarations.each("counters", ({ subject }) => isIndexed(subject)).includes(true)
    )
      return true;
    if (domainOf(context) === undefined || context.props.size > 0) return false;
    if (declarations.has("counters")) return true;
    const isParameter = declarations.each(
      "registers",
      ({ value }) => value?.kind === "name" && value.word === "any",
    );
    const isPassive = text.items.every(
      ([item]) => item.kind !== "transition" || item.actions.length === 0,
    );
    return isParameter.length > 0 && !isParameter.includes(false) && isPassive;
  },
  build(text, context): NumericModel {
    const automaton = automatonOf(text, context);
    return {
      kind: "semilinear",
      name: text.name,
      events: context.events,
      numeric: { context, constructions: [], build: () => automaton },
    };
  },
};
