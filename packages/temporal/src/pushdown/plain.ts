import {
  type Budget,
  FALSE,
  finish,
  getOrCreate,
  InputError,
  Meter,
  or,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import type { Transition } from "@myriad/register-automata/model";
import { Activations, type Situation } from "../model/activations.js";
import {
  meets,
  type PushdownAutomaton,
  type StackAction,
  type StackCondition,
} from "../model/pushdown.js";
import { refuseOrder } from "./decide.js";
import { Saturation } from "./saturation.js";

/**
 * A pushdown system without values that matches an automaton step for step. Its locations are the
 * reachable patterns of equalities, and its symbols say how to go on after a pop.
 *
 * @throws InputError unless the automaton generates its values, and BudgetExhausted.
 */
export function toPushdown(
  automaton: PushdownAutomaton,
  budget?: Budget | Meter,
): PushdownAutomaton {
  const meter = Meter.of(budget);
  const claim = { kind: "never", automaton, condition: FALSE } as const;
  refuseOrder(claim);
  const system = new Activations(claim, { kind: "blind" }, meter);
  const saturation = new Saturation(system, meter);
  finish(saturation.run());
  if (system.keptLooseValue)
    throw new InputError(
      "only an automaton that generates its values has a plain pushdown system",
      undefined,
      "it keeps a value from `any` or from an event",
    );
  const { skeleton } = automaton;
  const [locations, symbols]: string[][] = [[], []];
  const [newLocation, newSymbol] = [uniqueNamer(), uniqueNamer()];
  const [locationNumbers, symbolNumbers] = [new Map<string, number>(), new Map<string, number>()];
  const accepting: StackCondition[] = [];
  const locationOf = (situation: Situation): number =>
    getOrCreate(locationNumbers, situation.join(), () => {
      const view = system.view(situation);
      if (meets(view, automaton.accepting))
        accepting.push({ kind: "at", location: locations.length });
      return locations.push(newLocation(skeleton.locations[view.configuration.location])) - 1;
    });
  const callOf = (situation: Situation): Situation | undefined => {
    const [first] = system.steps(situation);
    return first?.kind === "call" ? first.to : undefined;
  };
  const symbolOf = (caller: Situation): number => {
    const { name } = automaton.symbols[system.view(callOf(caller)!).top![0]];
    return getOrCreate(
      symbolNumbers,
      name + system.returnAddress(caller),
      () => symbols.push(newSymbol(name)) - 1,
    );
  };
  /** Pushes the pending cells. */
  const settle = (situation: Situation): { to: number; pushes: StackAction["pushes"] } => {
    const inner = callOf(situation);
    if (inner === undefined) return { to: locationOf(situation), pushes: [] };
    const { to, pushes } = settle(inner);
    return { to, pushes: [{ symbol: symbolOf(situation), terms: [] }, ...pushes] };
  };
  const starts = Array.from(system.starts(), ({ to }) => settle(to));
  const rules = new Map<string, [Transition, StackAction]>();
  for (const { situation, entry, isExit } of saturation.nodes) {
    for (const { kind, to: target, firing } of isExit ? [] : system.steps(situation)) {
      if (firing === undefined) continue;
      const add = (reached: Situation, top?: StackAction["top"]): void => {
        const { to, pushes } = settle(reached);
        const transition = {
          from: locationOf(situation),
          to,
          event: skeleton.transitions[firing.index].event,
          guard: TRUE,
          updates: [],
        };
        rules.set(JSON.stringify([transition, top, pushes]), [transition, { top, pushes }]);
      };
      if (kind === "skip") add(target);
      for (const caller of kind === "exit" ? entry.callers : [])
        for (const { to } of system.returns(caller.situation, target[1]))
          add(to, { symbol: symbolOf(caller.situation), pops: true });
    }
  }
  const bottom = starts[0]?.pushes[0];
  return {
    skeleton: {
      events: skeleton.events,
      locations,
      registers: [],
      variables: [],
      starts: starts.map(({ to }) => ({ to, guard: TRUE, updates: [] })),
      transitions: [...rules.values()].map(([transition]) => transition),
      final: [],
      constants: [],
    },
    symbols: symbols.map((name) => ({ name, parameters: [] })),
    bottom: bottom && [bottom.symbol, []],
    actions: [...rules.values()].map(([, action]) => action),
    accepting: or(accepting),
  };
}
