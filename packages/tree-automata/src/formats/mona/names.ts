import { InputError, type Span, unknownName } from "@myriad/core";
import type { MonaExpression, MonaPredicate } from "../../model/mona.js";

/** A variable, constant or universe stands for an expression. */
type Meaning = MonaExpression | MonaPredicate;

/** What the names mean at one place in a MONA file. */
export class Names {
  /** The paths to the roots of the universes declared so far. */
  readonly universes: string[] = [];
  private readonly scopes = [new Map<string, Meaning>()];

  constructor(readonly arity: 1 | 2) {}

  define(name: string, meaning: Meaning, span: Span): void {
    const scope = this.scopes[this.scopes.length - 1];
    if (scope.has(name)) throw new InputError(`\`${name}\` is already declared`, span);
    scope.set(name, meaning);
  }

  lookup(name: string, span: Span): Meaning {
    const meaning = this.scopes.findLast((scope) => scope.has(name))?.get(name);
    if (meaning !== undefined) return meaning;
    throw unknownName(
      "name",
      name,
      this.scopes.flatMap((scope) => [...scope.keys()]),
      span,
    );
  }

  scoped<Result>(parse: () => Result): Result {
    this.scopes.push(new Map());
    const result = parse();
    this.scopes.pop();
    return result;
  }
}
