import type { MinskyMachine, MinskyStep } from "@myriad/arithmetic/reductions";
import { atomsOf, evaluateCombination, InputError } from "@myriad/core";
import { type Condition, entriesOf, type Rule } from "@myriad/counter-systems/model";
import type { Behaviours } from "../../problem.js";
import { lettersOf } from "../counters/languages.js";
import { isCounterModel } from "../counters/model.js";

/** Whether a guard says that a counter is 0. It must speak of no other place. */
function testsZero(guard: Condition, place: number): boolean {
  const atoms = atomsOf(guard);
  if (!atoms.every(({ sum }) => sum.length === 2 && sum[0] === place)) return false;
  const holdsAt = (count: bigint): boolean =>
    evaluateCombination(guard, ({ sum, bound }) => BigInt(sum[1]) * count >= bound);
  // The truth can only change next to where an inequality is tight.
  const tight = atoms.map(({ sum, bound }) => BigInt(bound) / BigInt(sum[1]));
  const counts = [1n, ...tight.flatMap((count) => [count - 1n, count, count + 1n])];
  return holdsAt(0n) && !counts.some((count) => count > 0n && holdsAt(count));
}

/** A counter automaton in the form that the reductions take. @throws InputError */
export function minskyMachineOf(model: Behaviours): MinskyMachine {
  const { automaton, acceptor, events = [] } = isCounterModel(model) ? model : {};
  if (!automaton || !acceptor) throw new InputError("this needs an automaton with `counters`");
  const { places, rules } = acceptor.net;
  const counters = [...places.keys()].filter((place) => !places[place].isControl);
  if (counters.length > 2 || counters.some((at) => places[at].most !== 0 || places[at].fault))
    throw new InputError("this needs at most two counters, which are exact and start at 0");
  if (
    atomsOf(acceptor.accepting).some(({ sum }) =>
      entriesOf(sum).some(([at]) => counters.includes(at)),
    )
  )
    throw new InputError("here `final` cannot have a condition on the counters");
  const endsOf = ({ needs, delta }: Rule): number[] => {
    const [from] = entriesOf(needs).find(([place]) => places[place].isControl)!;
    return [
      from,
      entriesOf(delta).find(([place, count]) => places[place].isControl && count > 0n)?.[0] ?? from,
    ];
  };
  const actionOf = ({
    delta,
    guard,
    assignments,
  }: Rule): Pick<MinskyStep, "operation" | "counter"> | undefined => {
    const changes = entriesOf(delta).filter(([place]) => counters.includes(place));
    const tested = guard ? counters.findIndex((place) => testsZero(guard, place)) : -1;
    if (assignments || changes.length + Number(guard !== undefined) !== 1) return undefined;
    if (guard) return tested < 0 ? undefined : { operation: "zero", counter: tested as 0 | 1 };
    const [[place, change]] = changes;
    const counter = counters.indexOf(place) as 0 | 1;
    return change * change === 1n
      ? { operation: change > 0n ? "increment" : "decrement", counter }
      : undefined;
  };
  const controls = new Set(automaton.controls.map(({ place }) => place));
  const initial = [...controls].filter((place) => places[place].least === 1);
  const steps = rules.flatMap((rule, at): MinskyStep[] => {
    const [from, to] = endsOf(rule);
    if (!controls.has(from)) return (initial.push(to), []);
    const [action, letters] = [actionOf(rule), acceptor.letters[at]];
    if (action === undefined || letters?.length !== 1)
      throw new InputError(
        `the step \`${rule.name}\` must read one event, and do one \`+= 1\`, \`-= 1\` or test for 0`,
      );
    return [
      {
        event: events[lettersOf(events).indexOf(letters[0])].name,
        from: places[from].name,
        to: places[to].name,
        ...action,
      },
    ];
  });
  const isFinal = (place: number): boolean =>
    evaluateCombination(acceptor.accepting, ({ sum }) => sum[0] === place);
  const namesOf = (chosen: number[]): string[] => chosen.map((place) => places[place].name);
  return { initial: namesOf(initial), final: namesOf([...controls].filter(isFinal)), steps };
}
