import { getOrCreate } from "@myriad/core";
import { placesIn } from "./goals.js";
import { type Net, type Place, type Rule, ruleAt, toCount } from "./net.js";

/** A net without faults or assignments that has one initial marking, and reaches what another does. */
export interface Spelled {
  /** Its first places and rules are the other net's. */
  readonly net: Net;
  /** For each further rule, the fault that it is, or the place whose start it raises. */
  readonly extras: readonly ({ readonly fault: number } | { readonly supplies: number })[];
}

const cache = new WeakMap<Net, Spelled | null>();

function spell(net: Net): Spelled | null {
  if (net.rules.some(({ assignments }) => assignments?.length)) return null;
  if (net.places.every(({ least, most, fault }) => least === most && !fault))
    return { net, extras: [] };
  const guarded = new Set(net.rules.flatMap(({ guard }) => (guard ? [...placesIn(guard)] : [])));
  const places: Place[] = net.places.map((place) => ({
    ...place,
    most: place.least,
    fault: undefined,
  }));
  const rules: Rule[] = [...net.rules];
  const extras: Spelled["extras"][number][] = [];
  for (const [place, { name, least, most, fault }] of net.places.entries()) {
    if (fault !== undefined) {
      extras.push({ fault: net.rules.length + place });
      rules.push(ruleAt(net, net.rules.length + place)!);
    }
    if (least === most) continue;
    // A token that comes late does all that it could have done from the start, unless a guard sees it.
    if (guarded.has(place)) return null;
    extras.push({ supplies: place });
    const spare = most === undefined ? undefined : toCount(BigInt(most) - BigInt(least));
    const store = spare && places.push({ name: `spare ${name}`, least: spare, most: spare }) - 1;
    rules.push({
      name: `supply ${name}`,
      needs: store ? [store as number, 1] : [],
      delta: store ? [place, 1, store as number, -1] : [place, 1],
    });
  }
  return { net: { places, rules }, extras };
}

/** Writes faults and the choice of a start as rules, where that is possible. */
export function spelledOut(net: Net): Spelled | undefined {
  return getOrCreate(cache, net, () => spell(net)) ?? undefined;
}

/** The net with one other initial marking. */
export function startingAt({ places, rules }: Net, marking: readonly bigint[]): Net {
  const counts = marking.map(toCount);
  return {
    places: places.map((place, at) => ({ ...place, least: counts[at], most: counts[at] })),
    rules,
  };
}
