import type {
  AccumulatorAutomaton,
  Claim,
  Location,
  Transition,
} from "@myriad/arithmetic/accumulators/model";
import { Interner, type Span } from "@myriad/core";
import type { Context } from "../../elaboration/context.js";
import type { Model } from "../../problem.js";
import { type Memory, State, type Values } from "./state.js";

export interface AccumulatorModel extends Model {
  readonly kind: "accumulators";
  readonly automaton: AccumulatorAutomaton;
  /** All names of locations, also those that the finite variables keep out of reach. */
  readonly places: readonly string[];
  readonly integers: Claim["integers"];
}

export function integersIn({ values }: Context): Claim["integers"] {
  return values.kind === "integers"
    ? { low: Number(values.low ?? -Infinity), high: Number(values.high ?? Infinity) }
    : undefined;
}

/** An automaton or reducer whose finite variables are still to be unfolded. */
export interface Program extends Memory {
  readonly places: readonly string[];
  readonly initial: readonly string[];
  steps(
    place: string,
    state: State,
  ): { readonly event: number | null; readonly to: string; readonly state: State }[];
  ending(place: string, state: State): Pick<Location, "final" | "output">;
}

/** How many items of a file's limit one unfolded step counts as, so that a refusal comes quickly. */
export const COST_OF_A_STEP = 20;

export function unfold(
  program: Program,
  name: string,
  span: Span,
  context: Context,
): AccumulatorModel {
  const { finite, variables, places } = program;
  const first: Values = new Map(
    [...finite].map(([own, { type, initial }]) => [own, type === "bool" ? initial !== 0 : initial]),
  );
  const keys = new Interner<string>();
  const controls: (readonly [string, Values])[] = [];
  const numberOf = (place: string, values: Values): number => {
    const number = keys.intern(JSON.stringify([place, ...values.values()]));
    controls[number] ??= [place, values];
    return number;
  };
  // Each place is tried whether reachable or not, so that its slips are reported.
  for (const place of places)
    [program.steps, program.ending].forEach((part) => part(place, new State(program, first)));
  const initial = program.initial.map((place) => numberOf(place, first));
  const [locations, transitions]: [Location[], Transition[]] = [[], []];
  for (const [from, [place, values]] of controls.entries()) {
    const here = new State(program, values);
    locations.push({ name: place, values: [...values], ...program.ending(place, here) });
    for (const { event, to, state } of program.steps(place, here)) {
      context.scope.expansion.spend(COST_OF_A_STEP, span);
      transitions.push({
        from,
        to: numberOf(to, state.values),
        event,
        guard: state.guard,
        updates: state.updates,
      });
    }
  }
  const { events } = context;
  return {
    kind: "accumulators",
    name,
    events,
    places,
    integers: integersIn(context),
    automaton: { events, variables, locations, initial, transitions },
  };
}
