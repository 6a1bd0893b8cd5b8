import {
  InputError,
  modulo,
  Rational,
  refuseLongNumber,
  type Span,
  unknownName,
} from "@myriad/core";
import { type DataValue, dataValue, formatValue, toRational } from "@myriad/data-words";
import type { Repeated } from "../syntax/blocks.js";
import {
  ARITHMETIC,
  type Expression,
  type Loop,
  type Name,
  textOf,
} from "../syntax/expressions.js";

const MAX_EXPANSION = 2_000_000;

/** Counts what loops, repeats and wildcards produce, so that a short text cannot run away. */
export class Expansion {
  private spent = 0;

  get isOverdrawn(): boolean {
    return this.spent > MAX_EXPANSION;
  }

  spend(count: number, span: Span): void {
    this.spent += count;
    if (!this.isOverdrawn) return;
    throw new InputError(`this expands the file to more than ${MAX_EXPANSION} items`, span);
  }
}

function calculate(operator: string, left: DataValue, right: DataValue, span: Span): DataValue {
  if (typeof left === "string" || typeof right === "string") {
    throw new InputError(`\`${operator}\` needs numbers, not strings`, span);
  }
  if (right === 0 && "/%".includes(operator)) throw new InputError("division by zero", span);
  if (typeof left === "number" && typeof right === "number" && "+-".includes(operator)) {
    const sum = operator === "+" ? left + right : left - right;
    if (Number.isSafeInteger(sum)) return sum;
  }
  const [a, b] = [toRational(left), toRational(right)];
  if (operator === "%") {
    if (a.isInteger && b.isInteger) return dataValue(Rational.of(modulo(a.numerator, b.numerator)));
    throw new InputError("`%` needs integers", span);
  }
  const method = ({ "+": "plus", "-": "minus", "*": "times" } as const)[operator] ?? "dividedBy";
  const result = dataValue(a[method](b));
  // A fraction is two numbers.
  if (typeof result === "object") refuseLongNumber(result.exact.length / 2, () => span);
  return result;
}

/** The constants and loop variables at one place in a file. */
export class Scope {
  constructor(
    private readonly constants: ReadonlyMap<string, DataValue>,
    readonly expansion: Expansion,
    private readonly loopVariable?: { name: string; value: number; outer: Scope },
  ) {}

  /** The value of a loop variable, which hides every other meaning of its name. */
  loopValue(name: string): number | undefined {
    const variable = this.loopVariable;
    return variable?.name === name ? variable.value : variable?.outer.loopValue(name);
  }

  lookup(name: string): DataValue | undefined {
    return this.loopValue(name) ?? this.constants.get(name);
  }

  get names(): string[] {
    const variable = this.loopVariable;
    return variable ? [variable.name, ...variable.outer.names] : [...this.constants.keys()];
  }

  /** A name's text, with its splices filled in. */
  spell({ parts }: Name): string {
    let text = "";
    for (const part of parts) text += typeof part === "string" ? part : this.integer(part);
    return text;
  }

  constant(expression: Expression): DataValue {
    const { span } = expression;
    if (expression.kind === "literal") return expression.value;
    if (expression.kind === "name") {
      const name = this.spell(expression);
      const value = this.lookup(name);
      if (value === undefined) throw unknownName("constant", name, this.names, span);
      return value;
    }
    if (expression.kind === "prefix" && expression.operator === "-") {
      return calculate("-", 0, this.constant(expression.operand), span);
    }
    if (expression.kind === "binary" && ARITHMETIC.includes(expression.operator)) {
      const { operator, left, right } = expression;
      return calculate(operator, this.constant(left), this.constant(right), span);
    }
    throw new InputError(`expected a number or a string, found \`${textOf(span)}\``, span);
  }

  integer(expression: Expression): number {
    const value = this.constant(expression);
    if (typeof value === "number") return value;
    const found = formatValue(value).slice(0, 40);
    throw new InputError(
      `expected an integer between -2^53 and 2^53, found ${found}`,
      expression.span,
    );
  }

  /** Calls `visit` once for each value of the loop's variable. */
  repeat(loop: Loop, visit: (scope: Scope) => void): void {
    if (this.loopVariable === undefined && loop.inner.size > 0) this.refuseTooManyRounds(loop);
    this.expansion.spend(this.roundsIn(loop), loop.span);
    this.forEachRound(loop, visit);
  }

  private roundsIn({ from, to }: Loop): number {
    const first = this.integer(from);
    return Math.max(0, this.integer(to) - first + 1);
  }

  private forEachRound({ variable: name, from, to }: Loop, visit: (scope: Scope) => void): void {
    for (let value = this.integer(from), last = this.integer(to); value <= last; value++)
      visit(new Scope(this.constants, this.expansion, { name, value, outer: this }));
  }

  /** Counts the rounds of nested loops before any is run, which would take seconds to reach the limit. */
  private refuseTooManyRounds(outermost: Loop): void {
    const trial = new Expansion();
    const count = (loop: Loop, scope: Scope): void => {
      trial.spend(scope.roundsIn(loop), loop.span);
      if (loop.inner.size > 0)
        scope.forEachRound(loop, (round) => loop.inner.forEach((inner) => count(inner, round)));
    };
    try {
      count(outermost, this);
    } catch (error) {
      // A bound may use a constant that an earlier round defines.
      if (trial.isOverdrawn || !(error instanceof InputError)) throw error;
    }
  }

  unroll<Item>(entries: Repeated<Item>, visit: (item: Item, scope: Scope) => void): void {
    for (const entry of entries) {
      if ("item" in entry) visit(entry.item, this);
      else this.repeat(entry.loop, (scope) => scope.unroll(entry.body, visit));
    }
  }
}

export function unrolled<Item>(entries: Repeated<Item>, scope: Scope): (readonly [Item, Scope])[] {
  const items: [Item, Scope][] = [];
  scope.unroll(entries, (item, inner) => items.push([item, inner]));
  return items;
}
