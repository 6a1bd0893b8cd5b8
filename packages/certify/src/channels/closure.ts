import type { Meter } from "@myriad/core";
import {
  type Closure,
  configurationKey,
  type Observer,
  type Semantics,
} from "@myriad/counter-systems/channels/model";
import { ensure } from "../certification.js";

/** Checks that the states are exactly the reachable ones, each once, and that none settles a claim. */
export function checkClosure(
  semantics: Semantics,
  { states }: Closure,
  meter: Meter,
  observer?: Observer,
): void {
  const reached = new Set(semantics.initial().map((first) => configurationKey(first)));
  const listed = new Set<string>();
  for (const state of states) {
    meter.tick();
    const { view = 0 } = state;
    const key = configurationKey(state, view);
    ensure(reached.has(key), "a state follows from no earlier one");
    ensure(!listed.has(key), "a state is listed twice");
    listed.add(key);
    ensure(!observer?.settles(state, view), "a listed state is one that should be unreachable");
    for (const { step, to } of semantics.moves(state)) {
      const next = observer ? observer.after(view, step.transition) : 0;
      if (next !== undefined) reached.add(configurationKey(to, next));
    }
  }
  ensure(listed.size === reached.size, "a reachable state is missing");
}
