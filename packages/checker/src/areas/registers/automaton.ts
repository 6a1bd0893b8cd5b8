import { and, type FiniteVariable, InputError, Interner, range, unknownName } from "@myriad/core";
import { type DataValue, distinctValues } from "@myriad/data-words";
import type { Guard, RegisterAutomaton, Update } from "@myriad/register-automata/model";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Declared } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { plainModel } from "./models.js";
import { locationName, Terms, type Vocabulary } from "./terms.js";
import { registerValue, TransitionBuilder } from "./transitions.js";

class AutomatonBuilder implements Vocabulary {
  readonly registers = new Map<string, number>();
  readonly variables = new Map<string, FiniteVariable & { index: number }>();
  readonly ordered: boolean;
  private readonly literals = new Set<DataValue>();
  private readonly locations = new Interner<string>();

  constructor(
    private readonly text: AutomatonText,
    private readonly context: Context,
  ) {
    this.ordered = context.domain === "order";
  }

  onLiteral(value: DataValue, { span }: Expression): void {
    this.literals.add(this.context.datum(value, span));
  }

  build(): RegisterAutomaton {
    const { text, context } = this;
    const updates = this.each("registers", (item, scope) =>
      this.declareRegister(item, scope),
    ).flat();
    this.each("var", (item, scope) => this.declareVariable(item, scope));
    const initial = new Set(this.eachPlain("initial", (name, scope) => this.location(name, scope)));
    if (initial.size === 0) {
      const hint = "add a line such as `initial start`";
      throw new InputError(
        `automaton \`${text.name}\` has no \`initial\` location`,
        text.span,
        hint,
      );
    }
    const atStart = new Terms(this, { registers: "new" });
    const guard = and(
      this.eachPlain("initially", (test, scope) => atStart.condition(test, scope) as Guard),
    );
    this.eachPlain("literals", (value, scope) => this.onLiteral(scope.constant(value), value));
    const transitions = text.items.flatMap(([item, scope]) => {
      if (item.kind !== "transition") return [];
      const [from, to] = [this.location(item.from, scope), this.location(item.to, scope)];
      return new TransitionBuilder(this, context).build(item, scope, from, to);
    });
    const final = new Set(this.eachPlain("final", (name, scope) => this.location(name, scope)));
    return {
      events: context.events,
      locations: this.locations.keys,
      registers: [...this.registers.keys()],
      variables: [...this.variables.values()].map(({ name, type, low, high, initial }) => ({
        name,
        type,
        low,
        high,
        initial,
      })),
      starts: [...initial].map((to) => ({ to, guard, updates })),
      transitions,
      final: this.has("final") ? [...final] : range(this.locations.keys.length),
      constants: distinctValues(this.literals, "equality"),
      dialogue: this.dialogue(),
    };
  }

  private has(keyword: string): boolean {
    return this.text.items.some(
      ([item]) => item.kind === "declaration" && item.keyword === keyword,
    );
  }

  private each<Result>(keyword: string, visit: (item: Declared, scope: Scope) => Result): Result[] {
    const results: Result[] = [];
    for (const [line, outer] of this.text.items) {
      if (line.kind !== "declaration" || line.keyword !== keyword) continue;
      outer.unroll(line.items, (item, scope) => results.push(visit(item, scope)));
    }
    return results;
  }

  private eachPlain<Result>(
    keyword: string,
    visit: (subject: Expression, scope: Scope) => Result,
  ): Result[] {
    return this.each(keyword, ({ subject, type, value }, scope) => {
      if (type === undefined && value === undefined) return visit(subject, scope);
      throw new InputError(
        `\`${keyword}\` takes neither a type nor \`=\``,
        subject.span,
        "compare with `==`",
      );
    });
  }

  private location(expression: Expression, scope: Scope): number {
    const name = locationName(expression, scope);
    if (name === undefined) throw new InputError("expected a location", expression.span);
    return this.locations.intern(name);
  }

  private newName(subject: Expression, scope: Scope): string {
    if (subject.kind !== "name" || subject.word === "_")
      throw new InputError("expected a name", subject.span);
    const name = scope.spell(subject);
    if (!this.registers.has(name) && !this.variables.has(name)) return name;
    throw new InputError(`\`${name}\` is declared twice`, subject.span);
  }

  private declareRegister({ subject, type, value }: Declared, scope: Scope): Update[] {
    if (type !== undefined)
      throw new InputError("a register has no type", subject.span, "did you mean `var`?");
    const register = this.registers.size;
    this.registers.set(this.newName(subject, scope), register);
    if (value === undefined) return [];
    const first = registerValue(
      value,
      scope,
      new Terms(this),
      (word) => scope.lookup(word) !== undefined,
    );
    if (first.kind !== "register") return [{ register, value: first }];
    const hint = "give both `any`, and relate them with `initially`";
    throw new InputError("a register cannot start as a copy of another", value.span, hint);
  }

  private declareVariable({ subject, type, value }: Declared, scope: Scope): void {
    const name = this.newName(subject, scope);
    if (type === undefined)
      throw new InputError(`\`${name}\` needs a type`, subject.span, "write `: bool` or `: 0..3`");
    const isFlag = type === "bool";
    const [low, high] = isFlag ? [0, 1] : [scope.integer(type.low), scope.integer(type.high)];
    const initial = !value
      ? low
      : isFlag
        ? new Terms(this).boolean(value, scope)
        : scope.integer(value);
    if (typeof initial !== "number" || initial < low || initial > high) {
      const allowed = isFlag ? "as true or false" : `within ${low}..${high}`;
      throw new InputError(`\`${name}\` must start ${allowed}`, (value ?? subject).span);
    }
    const index = this.variables.size;
    this.variables.set(name, {
      name,
      type: isFlag ? "bool" : "integer",
      low,
      high,
      initial,
      index,
    });
  }

  private dialogue(): RegisterAutomaton["dialogue"] {
    if (!this.has("inputs") && !this.has("outputting")) return undefined;
    const { context, locations } = this;
    const inputs = this.eachPlain("inputs", (event, scope) =>
      context.findEvents(locationName(event, scope) ?? "", undefined, event.span),
    );
    const outputLocations = this.eachPlain("outputting", (location, scope) => {
      const name = locationName(location, scope) ?? "";
      const index = locations.find(name);
      if (index === undefined) throw unknownName("location", name, locations.keys, location.span);
      return index;
    });
    return {
      inputs: this.has("inputs") ? inputs.flat() : range(context.events.length),
      outputLocations,
    };
  }
}

export const registerAutomata: AutomatonKind = {
  declarations: [
    "initial",
    "final",
    "registers",
    "var",
    "initially",
    "literals",
    "inputs",
    "outputting",
  ],
  build: (text, context) =>
    plainModel(text.name, new AutomatonBuilder(text, context).build(), context.domain === "order"),
};
