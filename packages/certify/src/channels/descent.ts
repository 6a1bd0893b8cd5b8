import { FALSE, type Meter } from "@myriad/core";
import {
  type Contents,
  type Descent,
  Observer,
  type TerminationClaim,
} from "@myriad/counter-systems/channels/model";
import { ensure } from "../certification.js";
import { checkBasis } from "./basis.js";

/**
 * After each round, an infinite run would from some point on take only live edges. Its rank never
 * rises, so it stays at one, where it can receive for ever only what is sent at that rank.
 */
export function checkDescent(
  { system, within }: TerminationClaim,
  { invariant, rounds }: Descent,
  meter: Meter,
): void {
  const observer = new Observer({ kind: "never", system, within, condition: FALSE }, meter);
  let live = checkBasis(observer, invariant, meter);
  for (const ranks of rounds) {
    meter.tick(1 + live.length);
    const rankOf = new Map(invariant.states.map((state, at) => [state, ranks[at]]));
    ensure([...rankOf.values()].every(Number.isSafeInteger), "a state has no rank");
    ensure(
      live.every(({ from, to }) => rankOf.get(to)! <= rankOf.get(from)!),
      "a step raises the rank",
    );
    const level = live.filter(({ from, to }) => rankOf.get(to) === rankOf.get(from));
    const tagged = (rank: number | undefined, contents: Contents): string[] =>
      contents.flatMap((word, channel) => word.map((message) => `${rank} ${channel} ${message}`));
    const sent = new Set(level.flatMap(({ from, added }) => tagged(rankOf.get(from), added)));
    live = level.filter(({ from, taken }) =>
      tagged(rankOf.get(from), taken).every((one) => sent.has(one)),
    );
  }
  ensure(live.length === 0, "some step may be taken for ever");
}
