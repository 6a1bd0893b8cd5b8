import type { Meter, Strategy } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import { readingCase } from "../model/cases.js";
import { behavioursOf, type Claim } from "../model/claims.js";
import type { Antichain, Course, Reading } from "../model/evidence.js";
import { accepts, isInLanguage } from "../model/readings.js";
import { Space } from "../model/space.js";
import { ThreadSystem } from "../model/system.js";
import { type Pruning, searchFinite } from "./finite.js";
import { searchInfinite } from "./infinite.js";
import { courseOf, type Path } from "./paths.js";
import { rationed } from "./turns.js";

export const search = (
  space: Space,
  meter: Meter,
  pruning?: Pruning,
): Generator<void, Path | Antichain> =>
  space.system.given.isFinite ? searchFinite(space, meter, pruning) : searchInfinite(space, meter);

/** What each behaviour makes of a word. It gives up if a gainy automaton takes more than `work` on a lasso. */
export function* read(
  claim: Claim,
  word: Word | Lasso,
  meter: Meter,
  work: number,
): Strategy<Reading> {
  const readings: boolean[] = [];
  const runs: (Course | Antichain | null)[] = [];
  for (const behaviour of behavioursOf(claim.language)) {
    if (behaviour.kind !== "gainy") {
      readings.push(accepts(behaviour, word, claim.alphabet, meter));
      runs.push(null);
      continue;
    }
    const system = new ThreadSystem(readingCase(behaviour.automaton, word), meter);
    const space = new Space(system, meter);
    const isOpen = system.liveness !== undefined;
    const found = yield* rationed(search(space, meter), meter, work, () => isOpen);
    if (found === undefined) return undefined;
    readings.push(found.kind === "path");
    runs.push(found.kind === "path" ? courseOf(space, found) : found);
  }
  return { kind: "reading", word, readings, runs: runs.some(Boolean) ? runs : undefined };
}

/** The only way to report a word, so that a fault in a search cannot become a wrong verdict. */
export function* replay(
  claim: Claim,
  word: Word | Lasso,
  meter: Meter,
  work: number,
): Strategy<Reading> {
  const reading = yield* read(claim, word, meter, work);
  return reading && isInLanguage(claim, word, reading.readings) ? reading : undefined;
}
