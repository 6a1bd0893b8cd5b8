import { type FiniteVariable, InputError } from "@myriad/core";
import type { AutomatonText } from "../../area.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Declared } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";

/** The location that an expression would name. Locations are names or numbers. */
export function locationName(expression: Expression, scope: Scope): string | undefined {
  if (expression.kind === "name") {
    const name = scope.spell(expression);
    return `${scope.loopValue(name) ?? name}`;
  }
  return expression.kind === "literal" && typeof expression.value === "number"
    ? `${expression.value}`
    : undefined;
}

export function requireLocation(expression: Expression, scope: Scope): string {
  const name = locationName(expression, scope);
  if (name === undefined) throw new InputError("expected a location", expression.span);
  return name;
}

/** The declarations of an automaton's block, as far as all kinds of memory treat them alike. */
export class Declarations {
  readonly variables = new Map<string, FiniteVariable & { readonly index: number }>();
  private readonly names = new Set<string>();

  constructor(private readonly text: AutomatonText) {}

  has(keyword: string): boolean {
    return this.text.items.some(
      ([item]) => item.kind === "declaration" && item.keyword === keyword,
    );
  }

  each<Result>(keyword: string, visit: (item: Declared, scope: Scope) => Result): Result[] {
    const results: Result[] = [];
    for (const [line, outer] of this.text.items) {
      if (line.kind !== "declaration" || line.keyword !== keyword) continue;
      outer.unroll(line.items, (item, scope) => results.push(visit(item, scope)));
    }
    return results;
  }

  /** As `each`, for lines whose items have neither a type nor a value. */
  eachPlain<Result>(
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

  initialLocations(): string[] {
    const initial = new Set(this.eachPlain("initial", requireLocation));
    if (initial.size > 0) return [...initial];
    const { name, span } = this.text;
    throw new InputError(
      `automaton \`${name}\` has no \`initial\` location`,
      span,
      "add a line such as `initial start`",
    );
  }

  /** Claims a name for a register, counter or variable. */
  newName(subject: Expression, scope: Scope): string {
    if (subject.kind !== "name" || subject.word === "_")
      throw new InputError("expected a name", subject.span);
    if (subject.index !== undefined)
      throw new InputError("this kind of automaton has no memory for each value", subject.span);
    const name = scope.spell(subject);
    if (this.names.has(name)) throw new InputError(`\`${name}\` is declared twice`, subject.span);
    this.names.add(name);
    return name;
  }

  /** Reads the `var` lines. `truthOf` gives 0 or 1 for a constant truth value. */
  declareVariables(truthOf: (value: Expression, scope: Scope) => unknown): void {
    this.each("var", ({ subject, type, value }, scope) => {
      const name = this.newName(subject, scope);
      if (type === undefined)
        throw new InputError(
          `\`${name}\` needs a type`,
          subject.span,
          "write `: bool` or `: 0..3`",
        );
      const isFlag = type === "bool";
      const [low, high] = isFlag ? [0, 1] : [scope.integer(type.low), scope.integer(type.high)];
      const initial = !value ? low : isFlag ? truthOf(value, scope) : scope.integer(value);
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
    });
  }
}
