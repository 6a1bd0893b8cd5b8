import { getOrCreate, type Meter, type Strategy } from "@myriad/core";
import type { Step } from "@myriad/counter-systems/model";
import type { Word } from "@myriad/data-words";
import type { EventType } from "@myriad/register-automata/model";
import type { Split } from "../model/copies.js";
import {
  type Crowd,
  crowdAccepts,
  crowdSteps,
  firstCrowd,
  type TokenStep,
} from "../model/tokens.js";

/** A word in which each step has a value whose copy is in the state that it names. */
export function spellTokens(
  { each, hasValue }: Split,
  events: readonly EventType[],
  steps: Iterable<TokenStep>,
  meter: Meter,
): Word {
  let [states, unseen] = [[] as number[], each.start];
  return Array.from(steps, ([event, state]) => {
    meter.tick(1 + states.length);
    const own = !hasValue[event]
      ? -1
      : state === undefined
        ? states.push(unseen) - 1
        : states.indexOf(state);
    states = states.map((one, value) => each.after(one, event, value === own));
    unseen = each.after(unseen, event);
    const { name, parameters } = events[event];
    return { name, values: parameters.map(() => own + 1) };
  });
}

/** The rules of a compressed run. */
export function* rulesOf(steps: readonly Step[]): Generator<number> {
  for (const step of steps) {
    for (let left = BigInt(step.times ?? 1); left > 0n; left--)
      yield* typeof step.do === "number" ? [step.do] : rulesOf(step.do);
  }
}

/** Breadth-first search for a word that is not empty. It need not end if there is none. */
export function* searchTokens(split: Split, meter: Meter): Strategy<TokenStep[]> {
  type Node = { crowd: Crowd; origin?: [Node, TokenStep] };
  const nodes = new Map<string, Node>([["", { crowd: firstCrowd(split) }]]);
  for (const node of nodes.values()) {
    if (node.origin && crowdAccepts(split, node.crowd)) {
      const steps: TokenStep[] = [];
      for (let at: Node = node; at.origin; at = at.origin[0]) steps.push(at.origin[1]);
      return steps.reverse();
    }
    meter.tick(4 * split.hasValue.length * (1 + node.crowd.tokens.length));
    for (const [step, crowd] of crowdSteps(split, node.crowd))
      getOrCreate(nodes, JSON.stringify(crowd), (): Node => ({ crowd, origin: [node, step] }));
    yield;
  }
  return undefined;
}
