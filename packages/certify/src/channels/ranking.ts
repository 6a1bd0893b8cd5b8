import { getOrCreate, type Meter } from "@myriad/core";
import {
  type Configuration,
  configurationKey,
  type Contents,
  type Ranking,
  type Semantics,
} from "@myriad/counter-systems/channels/model";
import { ensure } from "../certification.js";
import { ensureContents, isBelow } from "./contents.js";

/** By induction along the list: no run from a listed state, or from one below it, is infinite. */
export function checkRanking(semantics: Semantics, { states }: Ranking, meter: Meter): void {
  const { system, bounds } = semantics;
  // Under a bound on buffers messages are lost only as they are sent, so contents must be equal.
  const mayShrink = system.channels.map(({ lossy }) => lossy && bounds.buffers === undefined);
  const rigidPart = ({ control, contents }: Configuration): string =>
    configurationKey({ control, contents: contents.filter((_, at) => !mayShrink[at]) });
  const ranked = new Map<string, Contents[]>();
  const terminates = (configuration: Configuration): boolean => {
    const candidates = ranked.get(rigidPart(configuration)) ?? [];
    meter.tick(1 + (candidates.length >> 4));
    return candidates.findLast((larger) => isBelow(configuration.contents, larger)) !== undefined;
  };
  for (const state of states) {
    meter.tick();
    ensureContents(state.contents, system.channels.length);
    for (const { to } of semantics.moves(state)) {
      ensure(terminates(to), "a move leads to no earlier state of the ranking");
    }
    getOrCreate(ranked, rigidPart(state), () => []).push(state.contents);
  }
  ensure(semantics.initial().every(terminates), "an initial state is not ranked");
}
