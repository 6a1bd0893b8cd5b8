import type { Item } from "./runs.js";
import { ANY, type Atom, type ConfigurationSet } from "./sets.js";
import type { Value, Values } from "./values.js";

/** A renaming of the larger set's values, as far as it has been chosen. The others can be new ones. */
interface Renaming {
  readonly pairs: readonly (readonly [large: Value, small: Value])[];
  /** Values that a star of the larger set avoids, each with what it may be renamed to. */
  readonly limits: readonly (readonly [large: Value, allows: (small: Value) => boolean])[];
}

/**
 * Whether a set has all the configurations of another with the same head, by one renaming under which
 * each atom of the smaller lies within one of the larger. It may miss an inclusion.
 */
export function covers(large: ConfigurationSet, small: ConfigurationSet, values: Values): boolean {
  if ((large.control.phase ?? 0) > (small.control.phase ?? 0)) return false;
  const imageOf = ({ pairs }: Renaming, value: Value): Value | undefined =>
    values.isName(value) ? pairs.find(([own]) => own === value)?.[1] : value;
  const matchValue = (
    renaming: Renaming,
    wide: Value,
    star: Atom,
    narrow: Value,
    own: Atom,
  ): Renaming | undefined => {
    const { pairs, limits } = renaming;
    if (wide === ANY) {
      if (narrow !== ANY && !values.isName(narrow)) return undefined;
      const allows = (image: Value): boolean =>
        narrow === ANY ? own.avoided!.includes(image) : image !== narrow;
      const open = star.avoided!.filter((one) => imageOf(renaming, one) === undefined);
      if (!star.avoided!.every((one) => open.includes(one) || allows(imageOf(renaming, one)!)))
        return undefined;
      return open.length === 0
        ? renaming
        : { pairs, limits: [...limits, ...open.map((one) => [one, allows] as const)] };
    }
    const image = imageOf(renaming, wide);
    if (image !== undefined) return image === narrow ? renaming : undefined;
    const isFree =
      values.isName(narrow) &&
      pairs.every(([, taken]) => taken !== narrow) &&
      limits.every(([one, allows]) => one !== wide || allows(narrow));
    return isFree ? { pairs: [...pairs, [wide, narrow]], limits } : undefined;
  };
  const matchItem = (
    first: Renaming,
    wide: Item,
    star: Atom,
    narrow: Item,
    own: Atom,
  ): Renaming[] => {
    if (wide[0] !== narrow[0] || wide.length !== narrow.length) return [];
    let renaming: Renaming | undefined = first;
    for (let at = 1; renaming && at < wide.length; at++)
      renaming = matchValue(renaming, wide[at] as Value, star, narrow[at] as Value, own);
    return renaming ? [renaming] : [];
  };
  const matchAtom = (first: Renaming, wide: Atom, narrow: Atom): Renaming[] => {
    values.meter.tick();
    let renamings = narrow.avoided && !wide.avoided ? [] : [first];
    for (const item of narrow.items) {
      renamings = renamings.flatMap((renaming) => {
        const ways = wide.items.flatMap((other) => matchItem(renaming, other, wide, item, narrow));
        return ways.includes(renaming) ? [renaming] : ways;
      });
    }
    return renamings;
  };
  const match = (renaming: Renaming, channel: number, done: number, from: number): boolean => {
    if (channel === small.contents.length) return true;
    const [narrow, atoms] = [small.contents[channel][done], large.contents[channel]];
    if (narrow === undefined) return match(renaming, channel + 1, 0, 0);
    for (let at = from; at < atoms.length; at++) {
      const ways = matchAtom(renaming, atoms[at], narrow);
      if (ways.some((way) => match(way, channel, done + 1, atoms[at].avoided ? at : at + 1)))
        return true;
      // A place that costs no choice is at least as good as any later one.
      if (ways.includes(renaming)) return false;
    }
    return false;
  };
  const fitsWithoutValues = small.contents.every((own, channel) => {
    const atoms = large.contents[channel];
    const lacks = (wide: Atom, { items, avoided }: Atom): boolean =>
      (avoided && !wide.avoided) ||
      items.some(([message]) => wide.items.every(([other]) => other !== message));
    let at = 0;
    return own.every((narrow) => {
      while (at < atoms.length && lacks(atoms[at], narrow)) at++;
      return at < atoms.length && (atoms[at].avoided !== undefined || ++at > 0);
    });
  });
  values.meter.tick();
  const pairs = large.registers.map((value, at) => [value, small.registers[at]] as const);
  return fitsWithoutValues && match({ pairs, limits: [] }, 0, 0, 0);
}
