import { Meter } from "@myriad/core";
import { saturate } from "../wqo/index.js";
import {
  type Closure,
  configurationKey,
  type Observed,
  type Observer,
  type Semantics,
  type Step,
  type Witness,
} from "./model/index.js";

/** Breadth-first search, so a witness is a shortest one. Without an observer it lists everything. */
export function* explore(
  semantics: Semantics,
  observer: Observer | undefined,
  meter: Meter,
): Generator<void, Witness | Closure> {
  const seen = new Set<string>();
  const status = (): string => `${seen.size} configurations`;
  const search = saturate<Observed, Step>(
    {
      set: {
        add: (state) => seen.size < seen.add(configurationKey(state, state.view)).size,
        isMinimal: () => true,
      },
      seeds: semantics.initial(),
      *next(state) {
        meter.status = status;
        meter.tick();
        for (const { step, to } of semantics.moves(state)) {
          const view = observer ? observer.after(state.view ?? 0, step.transition) : 0;
          if (view !== undefined) yield [step, view === 0 ? to : { ...to, view }];
        }
      },
      isGoal: (state) => observer?.settles(state, state.view ?? 0) ?? false,
      priority: () => 0,
    },
    // `next` spends the budget instead, so that progress speaks of configurations.
    new Meter(),
  );
  const result = yield* search;
  if (result.kind === "closed")
    return { kind: "closure", views: observer?.origins ?? [], states: result.basis };
  return { kind: "run", run: { start: result.items[0].control.locations, steps: result.labels } };
}
