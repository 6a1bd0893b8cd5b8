import { and, InputError, Interner, range, TRUE, unknownName } from "@myriad/core";
import { type DataValue, distinctValues } from "@myriad/data-words";
import {
  type Guard,
  type Label,
  POSITIONS,
  type RegisterAutomaton,
  type Transition,
  type Update,
} from "@myriad/register-automata/model";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Declared, TransitionSyntax } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { Declarations, locationName, requireLocation } from "../common/memory.js";
import { labelOf } from "../common/propositions.js";
import { labelledModel, plainModel } from "./models.js";
import { Terms, type Vocabulary } from "./terms.js";
import { registerValue, TransitionBuilder } from "./transitions.js";

export class AutomatonBuilder implements Vocabulary {
  readonly registers = new Map<string, number>();
  readonly variables: Vocabulary["variables"];
  readonly ordered: boolean;
  /** One for each transition. */
  readonly labels: Label[] = [];
  protected readonly declarations: Declarations;
  private readonly literals = new Set<DataValue>();
  private readonly locations = new Interner<string>();

  constructor(
    protected readonly text: AutomatonText,
    protected readonly context: Context,
  ) {
    this.declarations = new Declarations(text);
    this.variables = this.declarations.variables;
    this.ordered = context.domain === "order";
  }

  onLiteral(value: DataValue, { span }: Expression): void {
    this.literals.add(this.context.datum(value, span));
  }

  build(): RegisterAutomaton {
    const { text, context } = this;
    const updates = this.declarations
      .each("registers", (item, scope) => this.declareRegister(item, scope))
      .flat();
    this.declarations.declareVariables((value, scope) => new Terms(this).boolean(value, scope));
    const initial = this.declarations.initialLocations().map((name) => this.locations.intern(name));
    const atStart = new Terms(this, { registers: "new" });
    const guard = and(
      this.declarations.eachPlain(
        "initially",
        (test, scope) => atStart.condition(test, scope) as Guard,
      ),
    );
    this.declarations.eachPlain("literals", (value, scope) =>
      this.onLiteral(scope.constant(value), value),
    );
    const transitions = text.items.flatMap(([item, scope]) => {
      if (item.kind !== "transition") return [];
      const [from, to] = [this.location(item.from, scope), this.location(item.to, scope)];
      return this.transitionsOf(item, scope, from, to);
    });
    const final = new Set(
      this.declarations.eachPlain("final", (name, scope) => this.location(name, scope)),
    );
    return {
      events: context.props.size > 0 ? POSITIONS : context.events,
      locations: this.locations.keys,
      registers: [...this.registers.keys()],
      variables: [...this.variables.values()].map(({ name, type, low, high, initial }) => ({
        name,
        type,
        low,
        high,
        initial,
      })),
      starts: initial.map((to) => ({ to, guard, updates })),
      transitions,
      final: this.declarations.has("final") ? [...final] : range(this.locations.keys.length),
      constants: distinctValues(this.literals, "equality"),
      dialogue: this.dialogue(),
    };
  }

  protected transitionsOf(
    item: TransitionSyntax,
    scope: Scope,
    from: number,
    to: number,
  ): Transition[] {
    const { context } = this;
    const { pattern } = item;
    const isLabelled = pattern && (pattern.label !== undefined || context.props.size > 0);
    const label = isLabelled ? labelOf(pattern, context, scope) : TRUE;
    const built = new TransitionBuilder(this, context).build(item, scope, from, to);
    built.forEach(() => this.labels.push(label));
    return built;
  }

  protected location(expression: Expression, scope: Scope): number {
    return this.locations.intern(requireLocation(expression, scope));
  }

  private declareRegister({ subject, type, value }: Declared, scope: Scope): Update[] {
    if (type !== undefined)
      throw new InputError("a register has no type", subject.span, "did you mean `var`?");
    const register = this.registers.size;
    this.registers.set(this.declarations.newName(subject, scope), register);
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

  private dialogue(): RegisterAutomaton["dialogue"] {
    if (!this.declarations.has("inputs") && !this.declarations.has("outputting")) return undefined;
    const { context, locations } = this;
    if (context.props.size > 0)
      throw new InputError("`inputs` and `outputting` need `events`", this.text.span);
    const inputs = this.declarations.eachPlain("inputs", (event, scope) =>
      context.findEvents(locationName(event, scope) ?? "", undefined, event.span),
    );
    const outputLocations = this.declarations.eachPlain("outputting", (location, scope) => {
      const name = locationName(location, scope) ?? "";
      const index = locations.find(name);
      if (index === undefined) throw unknownName("location", name, locations.keys, location.span);
      return index;
    });
    return {
      inputs: this.declarations.has("inputs") ? inputs.flat() : range(context.events.length),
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
  readsProps: true,
  build(text, context) {
    const builder = new AutomatonBuilder(text, context);
    const [skeleton, { labels, ordered }] = [builder.build(), builder];
    if (context.props.size === 0) return plainModel(text.name, skeleton, ordered);
    return labelledModel(text.name, { skeleton, labels }, [...context.props], ordered);
  },
};
