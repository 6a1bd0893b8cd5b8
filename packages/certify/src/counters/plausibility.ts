import { type Meter, range } from "@myriad/core";
import { entriesOf, type Net, type Plausibility } from "@myriad/counter-systems/model";
import { ensure, isIndex } from "../certification.js";
import { ensureOnlyAdditions, type Firing, firingsOf, type Tokens } from "./tokens.js";

export interface Possible {
  /** False only if no reachable marking is at or above the tokens. */
  allows(tokens: Tokens): boolean;
  /** The firings that it allows. */
  readonly firings: readonly Firing[];
}

function parseRows({ tracked, pairs }: Plausibility, meter: Meter): Int32Array[] | undefined {
  if (pairs === undefined) return undefined;
  const words = (tracked.length + 31) >> 5;
  ensure(
    pairs.length === tracked.length && pairs.every((row) => row.length === words),
    "the pair table has the wrong size",
  );
  const rows = pairs.map((row) => Int32Array.from(row));
  rows.forEach((row, at) => {
    meter.tick(words);
    row.forEach((word, offset) => {
      for (let bits = word; bits !== 0; bits &= bits - 1) {
        const other = rows[32 * offset + 31 - Math.clz32(bits & -bits)];
        ensure(
          other !== undefined && other[at >> 5] & (1 << at),
          "the pair table is not symmetric",
        );
      }
    });
  });
  return rows;
}

/** Checks that the initial markings are plausible, and that no firing leads out of the plausible ones. */
export function checkPlausibility(
  net: Net,
  plausibility: Plausibility | undefined,
  meter: Meter,
): Possible {
  if (plausibility === undefined) return { allows: () => true, firings: firingsOf(net, meter) };
  ensureOnlyAdditions(net);
  const { tracked } = plausibility;
  const untracked = new Set(plausibility.untracked);
  const position = new Map(tracked.map((place, at) => [place, at]));
  const isOwn = (place: number): boolean =>
    isIndex(place, net.places.length) && !untracked.has(place);
  ensure(
    position.size === tracked.length && tracked.every(isOwn),
    "a place is listed twice, or is none",
  );
  const rows = parseRows(plausibility, meter);
  const rowsOf = (tokens: Tokens): Int32Array[] =>
    [...tokens.keys()].flatMap((place) => rows?.[position.get(place) ?? -1] ?? []);
  const allows = (tokens: Tokens): boolean => {
    for (const [place, count] of tokens) {
      if (untracked.has(place)) continue;
      const at = position.get(place);
      if (at === undefined) return false;
      meter.tick(tokens.size >> 4);
      for (const other of rows === undefined ? [] : tokens.keys()) {
        const column = position.get(other);
        if (column === undefined || (other === place && count < 2n)) continue;
        if ((rows![at][column >> 5] & (1 << column)) === 0) return false;
      }
    }
    return true;
  };
  const marked = range(net.places.length).filter((place) => (net.places[place].most ?? 1) > 0);
  ensure(
    allows(new Map(marked.map((place) => [place, BigInt(net.places[place].most ?? 2)]))),
    "an initial marking is implausible",
  );
  const firings = firingsOf(net, meter).filter(({ needs }) => allows(needs));
  const everyone = new Int32Array((tracked.length + 31) >> 5);
  tracked.forEach((_, at) => (everyone[at >> 5] |= 1 << at));
  for (const { needs, rule } of firings) {
    meter.tick(1 + (everyone.length >> 4));
    const after = new Map(needs);
    for (const [place, change] of entriesOf(rule.delta))
      after.set(place, (after.get(place) ?? 0n) + change);
    const output = new Map([...after].filter(([, count]) => count > 0n));
    const bystanders = rowsOf(needs).reduce(
      (all, row) => all.map((word, at) => word & row[at]),
      everyone,
    );
    const joinsAll = (row: Int32Array): boolean =>
      bystanders.every((word, at) => (word & ~row[at]) === 0);
    ensure(
      allows(output) && rowsOf(output).every(joinsAll),
      `\`${rule.name}\` leads to an implausible marking`,
    );
  }
  return { allows, firings };
}
