import {
  type Affine,
  type Condition,
  constantOf,
  type Location,
  type Test,
} from "@myriad/arithmetic/accumulators/model";
import { and, FALSE, InputError, Rational, TRUE } from "@myriad/core";
import type { Scope } from "../../elaboration/scope.js";
import type { Expression } from "../../syntax/expressions.js";
import { locationName } from "../common/memory.js";
import { comparison, State } from "./state.js";
import type { AccumulatorModel } from "./unfolding.js";

/** A claim's condition at one location. It may compare any affine forms, and `output`. */
class Observation extends State {
  private readsOutput = false;

  constructor(
    private readonly model: AccumulatorModel,
    private readonly location: Location,
  ) {
    super({ finite: new Map(), variables: model.automaton.variables }, new Map(location.values));
  }

  protected override get names(): string[] {
    return [...super.names, ...this.model.places, "output"];
  }

  protected override named(name: string, expression: Expression, scope: Scope): Affine {
    if (name !== "output" || this.knows(name, scope)) return super.named(name, expression, scope);
    const { output = [constantOf(Rational.of(0))] } = this.location;
    if (output.length > 1)
      throw new InputError("this output is a tuple, which cannot be compared", expression.span);
    this.readsOutput = true;
    return output[0];
  }

  protected override test(expression: Expression, scope: Scope): Condition {
    const name = locationName(expression, scope);
    if (name === undefined || !this.model.places.includes(name))
      return super.test(expression, scope);
    return name === this.location.name ? TRUE : FALSE;
  }

  protected override compared(
    { operator, left, right }: Expression & { kind: "binary" },
    scope: Scope,
  ): Condition {
    this.readsOutput = false;
    const test = comparison(operator, this.form(left, scope), this.form(right, scope));
    if (!this.readsOutput) return test;
    const { final, output } = this.location;
    const filled = output?.[0].terms.map(([variable]): Test => ({ kind: "filled", variable }));
    return filled ? and([final, ...filled, test]) : FALSE;
  }
}

export function conditionsOf(
  model: AccumulatorModel,
  condition: Expression,
  scope: Scope,
): Condition[] {
  return model.automaton.locations.map((location) =>
    new Observation(model, location).condition(condition, scope),
  );
}
