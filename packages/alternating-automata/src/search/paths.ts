import type { Course } from "../model/evidence.js";
import { listingOf } from "../model/listing.js";
import type { Configuration, Space, Step } from "../model/space.js";

/** Steps from an initial configuration. Those from `loop` on can be repeated for ever. */
export interface Path {
  readonly kind: "path";
  readonly start: Configuration;
  readonly steps: readonly Step[];
  readonly loop?: number;
}

export const labelled = (steps: readonly Step[]): [Step, Configuration][] =>
  steps.map((step) => [step, step.to]);

export function courseOf(space: Space, { start, steps, loop }: Path): Course {
  const configurations = [start, ...steps.map(({ to }) => to)];
  if (loop !== undefined) configurations.pop();
  return { kind: "course", ...listingOf(space, configurations), loop };
}
