import type { Evidence } from "./model/evidence.js";
import { type Item, valuesOf } from "./model/runs.js";
import {
  ANY,
  type Atom,
  type ConfigurationSet,
  headOf,
  initialSets,
  movesOfSet,
} from "./model/sets.js";
import type { Value, Values } from "./model/values.js";

/** One star for some atoms, which names only the values that are `held`. */
function starOf(atoms: readonly Atom[], held: readonly Value[], values: Values): Atom {
  const blur = (value: Value): Value =>
    values.isName(value) && !held.includes(value) ? ANY : value;
  const items = atoms.flatMap((atom) =>
    atom.items.map((item): Item => [item[0], ...valuesOf(item).map(blur)]),
  );
  const open = atoms.filter((atom) => atom.items.some((item) => item.includes(ANY)));
  values.meter.tick(items.length);
  return {
    items: [...new Map(items.map((item) => [JSON.stringify(item), item])).values()],
    avoided: held.filter((value) => open.every(({ avoided }) => avoided!.includes(value))),
  };
}

/**
 * A proof that needs neither the order nor the number of messages, if there is one. It has one set for
 * each head, with one star for each channel, so it is found in polynomial time for each head.
 */
export function byBlurring(values: Values): Evidence | undefined {
  const sets = new Map<string, ConfigurationSet>();
  const changed = new Set<string>();
  const sizeOf = (set?: ConfigurationSet): string | undefined =>
    set?.contents.map(([{ items, avoided }]) => [items.length, avoided!.length]).join();
  const add = (set: ConfigurationSet): void => {
    const key = `${set.control.phase} ${headOf(set, values)}`;
    const [rename, known] = [values.renamer(), sets.get(key)];
    const registers = set.registers.map(rename);
    const held = [...new Set(registers)].filter((value) => values.isName(value));
    const renamed = ({ items, avoided }: Atom): Atom => ({
      items: items.map((item) => [item[0], ...valuesOf(item).map(rename)]),
      avoided: avoided?.map(rename),
    });
    const contents = set.contents.map((atoms, at) => [
      starOf([...(known?.contents[at] ?? []), ...atoms.map(renamed)], held, values),
    ]);
    const joined = { control: set.control, registers, contents };
    if (sizeOf(joined) === sizeOf(known) && known !== undefined) return;
    sets.set(key, joined);
    changed.add(key);
  };
  for (const [set] of initialSets(values)) add(set);
  for (const key of changed) {
    changed.delete(key);
    if (values.isTarget(sets.get(key)!)) return undefined;
    for (const { to } of movesOfSet(sets.get(key)!, values)) add(to);
  }
  return { kind: "sets", sets: [...sets.values()] };
}
