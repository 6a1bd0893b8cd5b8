import { InputError } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import type { Formula } from "@myriad/logics";
import type { Alphabet } from "@myriad/temporal/model";

export interface MinskyStep {
  /** No two steps have the same. */
  readonly event: string;
  readonly from: string;
  readonly to: string;
  readonly operation: "increment" | "decrement" | "zero";
  readonly counter: 0 | 1;
}

/** Both counters start at 0. It accepts in a final location, whatever they hold. */
export interface MinskyMachine {
  readonly initial: readonly string[];
  readonly final: readonly string[];
  readonly steps: readonly MinskyStep[];
}

/** A formula that is satisfiable exactly if a machine accepts some word. */
export interface Reduction {
  readonly formula: Formula;
  readonly alphabet: Alphabet;
  readonly words: "finite" | "infinite";
  /**
   * The word for a sequence of steps, named by their events. It satisfies the formula exactly if the
   * machine accepts them. A decrement of 0 leaves 0.
   *
   * @throws InputError if the steps do not follow each other from an initial location.
   */
  encode(events: readonly string[]): Word | Lasso;
  /** The events of the steps in a model of the formula. */
  decode(word: Word | Lasso): string[];
}

/** @throws InputError */
export function requireOwnEvents({ steps }: MinskyMachine): void {
  const seen = new Set<string>();
  const repeated = steps.find(({ event }) => seen.has(event) || !seen.add(event));
  if (repeated) throw new InputError(`two steps of the machine read \`${repeated.event}\``);
}

export function stepsAlong(
  { initial, steps }: MinskyMachine,
  events: readonly string[],
): MinskyStep[] {
  const byEvent = new Map(steps.map((step) => [step.event, step]));
  let locations = initial;
  return events.map((event, at) => {
    const step = byEvent.get(event);
    if (step === undefined || !locations.includes(step.from))
      throw new InputError(`the machine has no step for \`${event}\`, the word's event ${at + 1}`);
    locations = [step.to];
    return step;
  });
}
