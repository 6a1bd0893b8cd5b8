import type { Control } from "@myriad/counter-systems/channels/model";
import { type Item, Runs, type Step, valuesOf } from "./runs.js";
import { EMPTY, type Value, type Values } from "./values.js";

/** In a star: any value that is no literal and is not avoided, chosen anew each time. */
export const ANY = -2;

/** One of its items or, if it has `avoided`, any number of them in any order. Or nothing. */
export interface Atom {
  readonly items: readonly Item[];
  readonly avoided?: readonly Value[];
}

/**
 * The configurations that come from this one by a renaming that keeps values apart. Each channel holds
 * a word of each of its atoms in turn, so the set is closed under losses.
 */
export interface ConfigurationSet {
  readonly control: Control;
  readonly registers: readonly Value[];
  readonly contents: readonly (readonly Atom[])[];
}

export interface SetMove {
  readonly step: Step;
  /** For each receive, its item and the atom that gave it. */
  readonly received: readonly (readonly [Item, Atom])[];
  /** For each send, the atom that it adds. */
  readonly sent: readonly Atom[];
  readonly to: ConfigurationSet;
}

/** The values in the channels of a set, without repeats. */
export function namesIn({ contents }: Pick<ConfigurationSet, "contents">, values: Values): Value[] {
  const all = contents.flat().flatMap(({ items }) => items.flatMap(valuesOf));
  return [...new Set(all)].filter((value) => values.isName(value));
}

/** For a set that comes from a file. */
export function isWellFormed(
  { control, registers, contents }: ConfigurationSet,
  values: Values,
): boolean {
  const { system, within } = values.claim;
  const isValue = (value: Value): boolean => Number.isSafeInteger(value) && value >= EMPTY;
  const isAtom = ({ items, avoided }: Atom): boolean =>
    (avoided?.every((value) => isValue(value) && values.isName(value)) ?? true) &&
    items.every(
      (item) =>
        typeof item[0] === "string" &&
        valuesOf(item).every((value) => isValue(value) || (avoided && value === ANY)),
    );
  return (
    [...control.locations, ...control.variables].every(Number.isSafeInteger) &&
    (within?.phases === undefined || (Number.isInteger(control.phase) && control.phase! >= 0)) &&
    registers.length === system.registers.length &&
    registers.every(isValue) &&
    contents.length === system.plain.channels.length &&
    contents.every((atoms) => atoms.every(isAtom))
  );
}

export function initialSets(values: Values): [ConfigurationSet, readonly Value[]][] {
  return new Runs(values)
    .initial()
    .map(([{ control, registers, contents }, choices]) => [
      { control, registers, contents: contents.map(() => []) },
      choices,
    ]);
}

/** Equal for two sets if one can cover the other. */
export function headOf(
  { control, registers }: Omit<ConfigurationSet, "contents">,
  values: Values,
): string {
  return `${control.locations};${control.variables};${registers.map(values.renamer())}`;
}

/** Sets that hold all that one step can lead to, if all channels are lossy. */
export function movesOfSet(from: ConfigurationSet, values: Values): SetMove[] {
  const { transitions } = values.claim.system.plain;
  const names = namesIn(from, values);
  const named = [
    ...from.registers,
    ...names,
    ...from.contents.flat().flatMap(({ avoided = [] }) => avoided),
  ];
  const instances = (
    [message, ...open]: Item,
    { avoided = [] }: Atom,
    earlier: readonly Value[],
  ): Item[] => {
    let tuples: Value[][] = [[]];
    for (const value of open) {
      const drawn = value === ANY ? values.draw() : value;
      tuples = tuples.flatMap((chosen) => {
        const others = value === ANY ? [...from.registers, ...names, ...earlier, ...chosen] : [];
        const fitting = others.filter((one) => values.isName(one) && !avoided.includes(one));
        return [...new Set([drawn, ...fitting])].map((one) => [...chosen, one]);
      });
    }
    return tuples.map((tuple) => [message, ...tuple]);
  };
  const moves: SetMove[] = [];
  const follow = (
    transition: number,
    received: SetMove["received"],
    contents: ConfigurationSet["contents"],
  ): void => {
    const { receives = [], sends = [] } = transitions[transition];
    const data = received.map(([item]) => valuesOf(item));
    if (received.length < receives.length) {
      const { channel, name } = receives[received.length];
      const offered = new Set<string>();
      contents[channel].forEach((atom, at) => {
        const fitting = atom.items.filter(
          ([message]) => name === undefined || message.startsWith(`${name}(`),
        );
        for (const item of fitting.flatMap((one) => instances(one, atom, data.flat()))) {
          values.meter.tick();
          // The first place that has an item leaves the most behind it.
          if (offered.size === offered.add(JSON.stringify(item)).size) continue;
          const rest = contents[channel].slice(atom.avoided ? at : at + 1);
          follow(transition, [...received, [item, atom]], contents.with(channel, rest));
        }
      });
      return;
    }
    const effect = values.control.fire(
      from.control,
      transition,
      received.map(([[message]]) => message),
    );
    if (effect === undefined) return;
    for (const { choices, registers, given } of values.outcomes(
      transition,
      from.registers,
      data,
      names,
    )) {
      const sent = effect.sent.map((message, at): Atom => ({ items: [[message, ...given[at]]] }));
      const next = contents.map((atoms, channel) => [
        ...atoms,
        ...sent.filter((_, at) => sends[at].channel === channel),
      ]);
      const to = { control: effect.control, registers, contents: next };
      moves.push({ step: { transition, choices }, received, sent, to });
    }
  };
  // New values must also differ from those that only a star's exceptions still mention.
  values.draw(named);
  for (const transition of values.control.leaving(from.control))
    follow(transition, [], from.contents);
  return moves;
}
