import { type Meter, not, TRUE } from "@myriad/core";
import { ClassReader } from "../model/finite.js";
import type { Goal } from "../model/graph.js";
import type { Language, Letter } from "../model/language.js";
import type { Part } from "./part.js";

const STATELESS = { core: 0, held: [] };

/** A part without a state of its own. `next` gives a value's new memory, or `undefined` to block. */
function tracking(
  index: number,
  next: (memory: number, letter: Letter) => number | undefined,
  rest: Pick<Part, "track" | "goal" | "tests" | "violates">,
): Part {
  const part: Part = {
    ...rest,
    starts: (stage) => [{ to: STATELESS, stage }],
    *steps(to, letter, given) {
      if (letter === null) return;
      if (letter.arity <= index) return yield { to, stage: given };
      for (const stage of given.reading([index])) {
        const value = stage.values[index]!;
        const memory = next(stage.memoryOf(value, part), letter);
        if (memory !== undefined) yield { to, stage, writes: [[value, memory]] };
      }
    },
  };
  return part;
}

export function perValuePart(
  language: Language,
  accepts: boolean,
  track: number,
  meter: Meter,
): Part {
  const reader = new ClassReader(language, meter);
  const test: Goal = { kind: "tokens", test: 0 };
  const next = (memory: number, letter: Letter): number | undefined => {
    const state = reader.after(memory, letter);
    return accepts && reader.isStuck(state) ? undefined : state;
  };
  return tracking(0, next, {
    track,
    tests: 1,
    goal: () => (accepts ? test : not(test)),
    violates: (_, memory) => !reader.allows(memory),
  });
}

/** Makes every step name the event's value at an index. */
export const observerPart = (index: number): Part =>
  tracking(index, () => 0, { track: 0, goal: () => TRUE });

export const repeatsPart = (index: number, repeats: number): Part =>
  tracking(index, (count) => (count < repeats ? count + 1 : undefined), {
    track: 0,
    goal: () => TRUE,
  });
