import { and, InputError, range, unknownName, type VariableUpdate } from "@myriad/core";
import {
  compare,
  type Guard,
  parameter,
  type Transition,
  type Update,
} from "@myriad/register-automata/model";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Action, Pattern, TransitionSyntax } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { Terms, type Vocabulary } from "./terms.js";

/** What `x := …` or `registers x = …` gives a register. A name in use hides the keywords. */
export function registerValue(
  expression: Expression,
  scope: Scope,
  terms: Terms,
  isInUse: (name: string) => boolean,
): Update["value"] {
  const word = expression.kind === "name" ? expression.word : undefined;
  const isKeyword = word === "any" || word === "fresh" || word === "empty";
  return isKeyword && !isInUse(word) ? { kind: word } : terms.term(expression, scope);
}

export function matchingEvents(
  { event, values, span }: Pattern,
  context: Context,
  scope: Scope,
): readonly number[] {
  // The indices of `POSITIONS` are their numbers of values.
  if (context.props.size > 0) return values === undefined ? [0, 1] : [values.length];
  if (event.word !== "_") return context.findEvents(scope.spell(event), values?.length, span);
  const { events } = context;
  const fitting = range(events.length).filter(
    (index) => values === undefined || events[index].parameters.length === values.length,
  );
  if (values !== undefined && fitting.length === 0) {
    throw new InputError(`no event carries ${values.length} value(s)`, span);
  }
  scope.expansion.spend(fitting.length, span);
  return fitting;
}

/** Elaborates one line. A wildcard gives a transition for each event that it matches. */
export class TransitionBuilder {
  private readonly parameters = new Map<string, number>();
  private readonly terms: Terms;
  /** Terms in which `x'` is the new value. */
  readonly primedTerms: Terms;
  private readonly updates: Update[] = [];
  private readonly variableUpdates: VariableUpdate[] = [];
  private readonly assigned = new Set<string>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly context: Context,
  ) {
    this.terms = new Terms(vocabulary, { parameters: this.parameters });
    this.primedTerms = new Terms(vocabulary, {
      parameters: this.parameters,
      registers: "old, primed new",
    });
  }

  /** @param leading Patterns for further parameters, which come before those of the event. */
  build(
    { pattern, guard, actions }: TransitionSyntax,
    scope: Scope,
    from: number,
    to: number,
    leading: readonly Expression[] = [],
  ): Transition[] {
    const events = pattern === undefined ? [null] : matchingEvents(pattern, this.context, scope);
    const values = [...leading.map((term) => ({ term, fresh: false })), ...(pattern?.values ?? [])];
    const guards = values.flatMap(({ term }, position) => this.match(term, position, scope));
    if (guard !== undefined) guards.push(this.primedTerms.condition(guard, scope) as Guard);
    scope.unroll(actions, (action, inner) => this.assign(action, inner));
    const { updates, variableUpdates } = this;
    const freshParameters = range(values.length).filter((position) => values[position].fresh);
    const whole = and(guards);
    return events.map((event) => ({
      from,
      to,
      event,
      guard: whole,
      updates,
      variableUpdates,
      freshParameters,
    }));
  }

  private isInUse(name: string, scope: Scope): boolean {
    const { registers, variables } = this.vocabulary;
    return (
      this.parameters.has(name) ||
      registers.has(name) ||
      variables.has(name) ||
      scope.lookup(name) !== undefined
    );
  }

  /** A new name binds the value. Anything else must equal it. */
  private match(term: Expression, position: number, scope: Scope): Guard[] {
    if (term.kind === "name") {
      if (term.word === "_") return [];
      const name = scope.spell(term);
      if (!this.isInUse(name, scope)) {
        // Binding would hide a splice that ran past the declared registers.
        if (term.parts.length > 1 && this.hasRegisterLike(term.parts[0] as string)) {
          throw unknownName("register", name, this.vocabulary.registers.keys(), term.span);
        }
        this.parameters.set(name, position);
        return [];
      }
    }
    return [compare(parameter(position), "==", this.terms.term(term, scope))];
  }

  private hasRegisterLike(stem: string): boolean {
    const numbered = (name: string): boolean =>
      name.startsWith(stem) && /^\d/.test(name.slice(stem.length));
    return [...this.vocabulary.registers.keys()].some(numbered);
  }

  private assign({ target, operator, value }: Action, scope: Scope): void {
    const { registers, variables } = this.vocabulary;
    const { terms } = this;
    const name = scope.spell(target);
    const [register, variable] = [registers.get(name), variables.get(name)];
    if (register === undefined && variable === undefined) {
      throw unknownName(
        "register or variable",
        name,
        [...registers.keys(), ...variables.keys()],
        target.span,
      );
    }
    if (this.assigned.has(name))
      throw new InputError(`\`${name}\` is assigned twice in one step`, target.span);
    this.assigned.add(name);
    if (operator !== ":=" && variable?.type !== "integer") {
      throw new InputError(
        `\`${operator}\` needs an integer variable, and \`${name}\` is none`,
        target.span,
      );
    }
    if (variable === undefined) {
      const source = registerValue(value, scope, terms, (word) => this.isInUse(word, scope));
      this.updates.push({ register: register!, value: source });
      return;
    }
    const right =
      variable.type === "bool" ? terms.boolean(value, scope) : terms.integer(value, scope);
    const changed = {
      operator: operator[0] as "+" | "-",
      left: { variable: variable.index },
      right,
    };
    this.variableUpdates.push({
      variable: variable.index,
      value: operator === ":=" ? right : changed,
    });
  }
}
