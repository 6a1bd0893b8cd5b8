import type {
  Amounts,
  GainyAutomaton,
  GainyStep,
  GainyTest,
} from "@myriad/alternating-automata/model";
import { InputError, type Meter, range, unknownName } from "@myriad/core";
import {
  type Count,
  entriesOf,
  type Requirement,
  requirementsOf,
  type Rule,
  ruleRequirements,
  type Vector,
} from "@myriad/counter-systems/model";
import type { AutomatonKind } from "../../area.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import type { TransitionSyntax } from "../../syntax/automata.js";
import type { Name } from "../../syntax/expressions.js";
import { Unfolding } from "../counters/automaton.js";
import { lettersOf } from "../counters/languages.js";
import type { CounterModel } from "../counters/model.js";
import { located } from "../registers/models.js";
import type { GainyModel } from "./models.js";

type Moves = NonNullable<GainyStep["moves"]>;

/** Whether a model is a counter automaton with only gainy counters. */
export function isGainy(model: Model): boolean {
  const { net, automaton } = model as CounterModel;
  return (
    model.kind === "counters" &&
    !!automaton &&
    net.places.every(({ fault, isControl }) => isControl || fault === "gainy")
  );
}

function exact(count: Count): number {
  if (Number.isSafeInteger(Number(count))) return Number(count);
  throw new InputError("here a gainy counter automaton can have no number beyond 2^53");
}

/** Ways to make a sum reach a bound. The least ones are among them. */
function reaching([first, ...rest]: Amounts, bound: number, meter: Meter): Amounts[] {
  if (bound <= 0 || first === undefined) return bound <= 0 ? [[]] : [];
  const [counter, factor] = first;
  const enough = Math.ceil(bound / factor);
  meter.tick(rest.length > 0 ? enough : 1);
  return (rest.length > 0 ? range(enough + 1) : [enough]).flatMap((count) =>
    reaching(rest, bound - count * factor, meter).map((others): Amounts => [
      [counter, count],
      ...others,
    ]),
  );
}

/** The automaton of a model that `isGainy`. Its counters are the first places, and its locations the others. */
export function gainyOf(
  { name, net, acceptor, events }: CounterModel,
  meter: Meter,
  moves: ReadonlyMap<Rule, Moves> = new Map(),
): GainyAutomaton {
  const size = net.places.filter(({ isControl }) => !isControl).length;
  const amounts = (vector: Vector): Amounts =>
    entriesOf(vector).flatMap(([place, count]) =>
      place < size ? [[place, exact(count)] as const] : [],
    );
  const locationIn = (vector: Vector): number | undefined =>
    entriesOf(vector).flatMap(([place, count]) =>
      place >= size && count > 0n ? place - size : [],
    )[0];
  const testsOf = ({ lower, upper, mixed }: Requirement, needs: Amounts): GainyTest[] => {
    if (mixed.length > 0)
      throw new InputError(`here \`${name}\` cannot compare one gainy counter with another`);
    const limits = upper.map(({ sum, bound }) => ({ sum: amounts(sum), most: exact(bound) }));
    return lower
      .filter(({ sum }) => locationIn(sum) === undefined)
      .reduce(
        (all, { sum, bound }) =>
          reaching(amounts(sum), exact(bound), meter).flatMap((more) =>
            all.map((some) => (meter.tick(), [...some, ...more])),
          ),
        [needs],
      )
      .map((least) => ({ needs: least, limits }));
  };
  const letters = lettersOf(events);
  const transitions = net.rules.flatMap((rule, at) => {
    const from = locationIn(rule.needs)!;
    const effect = {
      from,
      to: locationIn(rule.delta) ?? from,
      changes: amounts(rule.delta),
      assignments: rule.assignments?.map(({ place, sum, constant }) => ({
        counter: place,
        sum: amounts(sum),
        constant: exact(constant),
      })),
      moves: moves.get(rule),
    };
    const read = acceptor!.letters[at]?.map((letter) => letters.indexOf(letter)) ?? [null];
    return ruleRequirements(rule, meter)
      .flatMap((requirement) => testsOf(requirement, amounts(rule.needs)))
      .flatMap((test) => read.map((event) => ({ ...effect, ...test, event })));
  });
  const controls = net.places.slice(size);
  return {
    events,
    locations: controls.map((place) => place.name),
    counters: net.places
      .slice(0, size)
      .map((place) => ({ name: place.name, initial: exact(place.least) })),
    initial: [controls.findIndex(({ least }) => least > 0)],
    transitions,
    final: requirementsOf(acceptor!.accepting, meter).flatMap((requirement) => {
      const [location] = requirement.lower.flatMap(({ sum }) => locationIn(sum) ?? []);
      return testsOf(requirement, []).map((test) => ({ ...test, location }));
    }),
  };
}

function movesOf(
  { moves = [] }: TransitionSyntax,
  outer: Scope,
  counters: readonly string[],
): Moves {
  const counterOf = (name: Name, scope: Scope): number => {
    const at = counters.indexOf(scope.spell(name));
    if (at < 0) throw unknownName("counter", scope.spell(name), counters, name.span);
    return at;
  };
  const all: Moves[number][] = [];
  outer.unroll(moves, ({ source, targets }, scope) => {
    const [counter, takers] = [counterOf(source, scope), new Set<number>()];
    if (all.some((other) => other.counter === counter))
      throw new InputError(`\`${counters[counter]}\` is moved twice in one step`, source.span);
    scope.unroll(targets, (target, inner) => takers.add(counterOf(target, inner)));
    all.push({ counter, targets: [...takers] });
  });
  return all;
}

/** Without `move`, an automaton with gainy counters is also a net, and belongs to the counter systems. */
export const transferAutomata: AutomatonKind = {
  declarations: ["initial", "final", "var", "gainy counters"],
  takes: ({ items }) => items.some(([item]) => item.kind === "transition" && item.moves?.length),
  build(text, context): GainyModel {
    const unfolding = new Unfolding(text, context);
    const model = unfolding.build();
    const counters = model.net.places.flatMap(({ name, isControl }) => (isControl ? [] : name));
    for (const [item, scope] of text.items) {
      if (item.kind !== "transition" || movesOf(item, scope, counters).length === 0) continue;
      scope.unroll(item.actions, ({ target }, inner) => {
        if (counters.includes(inner.spell(target)))
          throw new InputError(
            "a step with `move` can change counters in no other way",
            target.span,
          );
      });
    }
    const moves = new Map(
      [...unfolding.origins].map(([rule, origin]) => [rule, movesOf(...origin, counters)]),
    );
    return {
      kind: "gainy",
      name: text.name,
      events: context.events,
      constructions: [],
      automaton: (meter) => located(text.span, () => gainyOf(model, meter, moves)),
    };
  },
};
