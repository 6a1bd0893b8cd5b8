import {
  constantTruth,
  evaluateInteger,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  or,
  range,
  TRUE,
  uniqueNamer,
  updateVariables,
} from "@myriad/core";
import {
  type Comparison,
  type GuardAtom,
  isGuess,
  localGuard,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Transition as PlainTransition,
  type Update,
} from "@myriad/register-automata/model";
import {
  type AlternatingAutomaton,
  type Target,
  type Thread,
  thread,
  type Transition,
} from "./automaton.js";

/** What a transition has in place of its `to`. */
export type Branching = Pick<Transition, "target" | "isUniversal">;

const asAny = (update: Update): Update =>
  isGuess(update) ? { ...update, value: { kind: "any" } } : update;

/**
 * The automaton with its finite variables spelled out in its locations. A fresh value only has to
 * differ from the registers and the literals, so an automaton with such values gains words.
 *
 * @param branchings One for each transition, which makes the automaton alternate.
 */
export function fromRegisterAutomaton(
  automaton: RegisterAutomaton,
  meter: Meter,
  branchings?: readonly Branching[],
): AlternatingAutomaton {
  const { events, registers, variables, starts } = automaton;
  const { outgoing, isFinal, usesHistory } = summarize(automaton);
  const unique = uniqueNamer(variables.length > 0 ? [] : automaton.locations);
  const locations: string[] = [];
  const final: number[] = [];
  const transitions: Transition[] = [];
  const states = new Map<string, readonly [number, number, readonly number[]]>();
  const numberOf = (location: number, values: readonly number[]): number =>
    getOrCreate(states, `${location} ${values}`, () => {
      const name = automaton.locations[location];
      if (isFinal[location]) final.push(locations.length);
      const spelled = values.length === 0 ? name : unique([name, ...values].join("_"));
      return [locations.push(spelled) - 1, location, values] as const;
    })[0];
  const translate = (
    step: PlainTransition,
    values: readonly number[],
    { target, isUniversal }: Branching = { target: thread(step.to) },
  ): Omit<Transition, "from">[] => {
    meter.tick(4);
    const next = updateVariables(variables, values, step.variableUpdates);
    const whole = usesHistory ? localGuard(automaton, step) : step.guard;
    const guard = mapAtoms<GuardAtom, Comparison>(whole, (atom) =>
      atom.kind !== "variables" ? atom : evaluateInteger(atom.test, values) ? TRUE : FALSE,
    );
    if (next === undefined || (constantTruth(guard) === false && !isUniversal)) return [];
    const moved = mapAtoms<Thread, Thread>(target, (one) => ({
      ...one,
      location: numberOf(one.location, next),
    }));
    const updates = step.updates.map(asAny);
    return [
      { event: step.event, guard, updates, target: moved, ...(isUniversal && { isUniversal }) },
    ];
  };
  const first = variables.map(({ initial }) => initial);
  if (variables.length === 0) for (const at of range(isFinal.length)) numberOf(at, first);
  const opening = starts.flatMap((start: Step) =>
    translate({ ...start, from: start.to, event: null }, first),
  );
  let initial: Target = or(opening.map(({ target }) => target));
  if (opening.some(({ guard, updates }) => updates.length > 0 || !constantTruth(guard))) {
    const from = locations.push(unique("start")) - 1;
    for (const step of opening) transitions.push({ ...step, from });
    initial = thread(from);
  }
  for (const [from, location, values] of states.values())
    for (const index of outgoing[location])
      for (const step of translate(automaton.transitions[index], values, branchings?.[index]))
        transitions.push({ ...step, from });
  return { events, locations, registers, initial, transitions, final };
}
