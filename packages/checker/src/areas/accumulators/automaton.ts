import type { Variable } from "@myriad/arithmetic/accumulators/model";
import { constantTruth, FALSE, getOrCreate, InputError, Rational, TRUE } from "@myriad/core";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import type { TransitionSyntax } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { Declarations, requireLocation } from "../common/memory.js";
import { matchingEvents } from "../registers/transitions.js";
import { numberOf, State } from "./state.js";
import { type Program, unfold } from "./unfolding.js";

export function constantTruthOf(value: Expression, scope: Scope): number {
  return Number(
    constantTruth(
      new State({ finite: new Map(), variables: [] }, new Map()).condition(value, scope),
    ),
  );
}

/** The states after one line, whose actions all read the state before it. */
function statesAfter(
  { pattern, guard, actions }: TransitionSyntax,
  scope: Scope,
  start: State,
): State[] {
  let [before, matches] = [start, [start]];
  for (const [place, { term, fresh }] of (pattern?.values ?? []).entries()) {
    if (fresh)
      throw new InputError("an automaton with accumulators has no `fresh` values", term.span);
    if (term.kind === "name" && term.word === "_") continue;
    const name =
      term.kind === "name" && !before.knows(scope.spell(term), scope)
        ? scope.spell(term)
        : undefined;
    const test = name === undefined ? before.equalsValue(place, term, scope) : TRUE;
    if (name !== undefined) before = before.binding(name, place);
    matches = matches.flatMap((one) =>
      name === undefined ? one.assuming(test) : one.binding(name, place),
    );
  }
  const test = guard ? before.condition(guard, scope) : TRUE;
  const assigned = new Set<string>();
  return unrolled(actions, scope).reduce(
    (states, [action, inner]) => {
      const name = inner.spell(action.target);
      if (assigned.size === assigned.add(name).size)
        throw new InputError(`\`${name}\` is assigned twice in one step`, action.target.span);
      if (states.length === 0) before.assigning(action, inner);
      inner.expansion.spend(states.length, action.target.span);
      return states.flatMap((state) => state.assigning(action, inner, before));
    },
    matches.flatMap((one) => one.assuming(test)),
  );
}

function programOf(text: AutomatonText, context: Context): Program {
  const declarations = new Declarations(text);
  const variables = ["registers", "accumulators"].flatMap((keyword) =>
    declarations.each(keyword, ({ subject, type, value }, scope): Variable => {
      const [name, isRegister] = [declarations.newName(subject, scope), keyword === "registers"];
      if (type) throw new InputError(`\`${name}\` holds a number, and takes no type`, subject.span);
      if (
        value?.kind === "name" &&
        /^(any|fresh)$/.test(value.word ?? "") &&
        scope.lookup(value.word!) === undefined
      )
        throw new InputError("an automaton with accumulators cannot guess a value", value.span);
      return {
        name,
        isRegister,
        start: value ? numberOf(value, scope) : isRegister ? null : Rational.of(0),
      };
    }),
  );
  declarations.declareVariables(constantTruthOf);
  const initial = declarations.initialLocations();
  const final = declarations.has("final")
    ? new Set(declarations.eachPlain("final", requireLocation))
    : undefined;
  const places = new Set([...initial, ...(final ?? [])]);
  const leaving = new Map<string, [TransitionSyntax, Scope][]>();
  for (const [item, scope] of text.items) {
    if (item.kind !== "transition") continue;
    places.add(requireLocation(item.from, scope)).add(requireLocation(item.to, scope));
    getOrCreate(leaving, requireLocation(item.from, scope), () => []).push([item, scope]);
  }
  const outputs = new Map<string, readonly [readonly Expression[], Scope]>();
  for (const [line, outer] of text.items) {
    if (line.kind !== "declaration" || line.results === undefined) continue;
    for (const [{ subject }, scope] of unrolled(line.items, outer)) {
      const place = requireLocation(subject, scope);
      const fault = !places.has(place)
        ? "is no location"
        : outputs.has(place)
          ? "has an output already"
          : final?.has(place) === false
            ? "is not final, so it has no output"
            : undefined;
      if (fault) throw new InputError(`\`${place}\` ${fault}`, subject.span);
      outputs.set(place, [line.results, scope]);
    }
  }
  return {
    finite: declarations.variables,
    variables,
    places: [...places],
    initial,
    steps: (place, start) =>
      (leaving.get(place) ?? []).flatMap(([line, scope]) => {
        const events = line.pattern ? matchingEvents(line.pattern, context, scope) : [null];
        const to = requireLocation(line.to, scope);
        return statesAfter(line, scope, start).flatMap((state) =>
          events.map((event) => ({ event, to, state })),
        );
      }),
    ending(place, state) {
      const [results, scope] = outputs.get(place) ?? [];
      return {
        final: (final?.has(place) ?? true) ? TRUE : FALSE,
        output: results?.map((one) => state.form(one, scope!)),
      };
    },
  };
}

export const accumulatorAutomata: AutomatonKind = {
  declarations: ["initial", "final", "var", "registers", "accumulators", "output"],
  takes: ({ items }) =>
    items.some(
      ([item]) => item.kind === "declaration" && /^(accumulators|output)$/.test(item.keyword),
    ),
  build: (text, context) => unfold(programOf(text, context), text.name, text.span, context),
};
