import type { Meter } from "@myriad/core";
import type { Claim } from "./claims.js";
import type { Witness } from "./evidence.js";
import { Observer } from "./observer.js";
import { type Move, Semantics } from "./semantics.js";
import { type Configuration, controlKey, isSubword, type Message } from "./system.js";

/** Whether a channel that holds `held` can serve `read` for ever, if each round adds `written`. */
function keepsServing(
  held: readonly Message[],
  read: readonly Message[],
  written: readonly Message[],
): boolean {
  if (read.length === 0) return true;
  if (written.length < read.length) return false;
  // Two periodic words that agree for the sum of their periods are equal.
  for (let at = 0; at < held.length + read.length + written.length; at++) {
    const served = held[at] ?? written[(at - held.length) % written.length];
    if (served !== read[at % read.length]) return false;
  }
  return true;
}

/** Whether some moves from a configuration can be made again and again. */
export function repeats(
  { system, bounds }: Semantics,
  from: Configuration,
  loop: readonly Move[],
): boolean {
  const to = loop.at(-1)?.to;
  if (to === undefined || controlKey(from.control) !== controlKey(to.control)) return false;
  return system.channels.every(({ lossy }, channel) => {
    const [before, after] = [from.contents[channel], to.contents[channel]];
    if (lossy) return isSubword(before, after);
    if (bounds.buffers !== undefined && before.length !== after.length) return false;
    const read = loop.flatMap(({ step, received }) =>
      received.filter(
        (_, at) => system.transitions[step.transition].receives![at].channel === channel,
      ),
    );
    const written = loop.flatMap(({ step, sent }) =>
      sent.filter((_, at) => system.transitions[step.transition].sends![at].channel === channel),
    );
    return keepsServing(before, read, written);
  });
}

/** The verdict on a claim if it has a witness, or if it has none. */
export function verdictOf({ kind }: Claim, hasWitness: boolean): "holds" | "fails" {
  return hasWitness === (kind === "accepts") ? "holds" : "fails";
}

/** Whether a witness is a run of the claim's system that settles the claim. */
export function replays(claim: Claim, witness: Witness, meter: Meter): boolean {
  if (claim.kind === "configurations") return false;
  if (claim.kind === "terminating") {
    const semantics = new Semantics(claim.system, claim.within ?? {}, meter);
    const replayed = semantics.replay(witness.run);
    if (replayed === undefined || witness.kind !== "lasso") return false;
    const { first, moves } = replayed;
    const { loop } = witness;
    if (!Number.isInteger(loop) || loop < 0) return false;
    return repeats(semantics, moves[loop - 1]?.to ?? first, moves.slice(loop));
  }
  const observer = new Observer(claim, meter);
  const replayed = observer.subject.replay(witness.run);
  if (replayed === undefined || witness.kind !== "run") return false;
  let view: number | undefined = 0;
  for (const { step } of replayed.moves) {
    view = observer.after(view, step.transition);
    if (view === undefined) return false;
  }
  return observer.settles(replayed.moves.at(-1)?.to ?? replayed.first, view);
}
