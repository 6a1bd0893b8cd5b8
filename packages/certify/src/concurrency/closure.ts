import type { Meter } from "@myriad/core";
import type { Proof, RunSpace } from "@myriad/underapproximation/model";
import { ensure } from "../certification.js";
import { itemOf, translation } from "./names.js";

type Words = readonly (readonly number[])[];

function firstContents({ machine, symbols }: RunSpace): number[][] {
  const { architecture, bottoms } = machine;
  return architecture.structures.map((_, at) => (bottoms ? [symbols.intern(bottoms[at])] : []));
}

/** The configurations include the first ones and no goal, and no step within the capacity leaves them. */
export function checkConfigurations(
  space: RunSpace,
  capacity: number,
  proof: Proof & { kind: "configurations" },
  meter: Meter,
): void {
  const { structures } = space.machine.architecture;
  const own = translation(space, proof);
  const keyOf = (state: number, words: Words): string =>
    `${state}|${words.map((word, at) => (structures[at].kind === "bag" ? word.toSorted() : word)).join("|")}`;
  const contents = proof.contents.map((word) => word.map(own.symbol));
  const configurations = proof.configurations.map(([state, ...words]): [number, Words] => {
    meter.tick();
    return [own.state(state), structures.map((_, at) => itemOf(contents, words[at]))];
  });
  const listed = new Set(configurations.map(([state, words]) => keyOf(state, words)));
  const require = (state: number, words: Words): void => {
    meter.tick();
    if (words.some(({ length }) => length > capacity)) return;
    ensure(listed.has(keyOf(state, words)), "a reachable configuration is not listed");
  };
  for (const state of space.initial) require(state, firstContents(space));
  for (const [state, words] of configurations) {
    ensure(
      !space.canEnd(state, (at) => [words[at].at(-1) ?? -1]),
      "a listed configuration is a goal",
    );
    for (const { to, structure, symbol } of space.moves(state))
      require(to, structure < 0 ? words : words.with(structure, [...words[structure], symbol]));
    for (const structure of space.readable(state)) {
      const [word, { kind }] = [words[structure], structures[structure]];
      word.forEach((symbol, at) => {
        if (kind !== "bag" && at !== (kind === "queue" ? 0 : word.length - 1)) return;
        for (const { to } of space.reads(state, structure, symbol))
          require(to, words.with(structure, word.toSpliced(at, 1)));
      });
    }
  }
}

/** No move leaves the states, and none is a goal, even if whatever is written can always be read. */
export function checkControls(
  space: RunSpace,
  proof: Proof & { kind: "controls" },
  meter: Meter,
): void {
  const own = translation(space, proof);
  const states = new Set(proof.states.map((_, at) => own.state(at)));
  const first = firstContents(space);
  const held = first.map((_, at) => new Set(proof.held[at].map(own.symbol)));
  ensure(
    space.initial.every((state) => states.has(state)) &&
      first.every((word, at) => word.every((symbol) => held[at].has(symbol))),
    "the start is not listed",
  );
  for (const state of states) {
    ensure(!space.canEnd(state, (at) => [-1, ...held[at]]), "a listed state is a goal");
    const reads = space
      .readable(state)
      .flatMap((at) =>
        [...held[at]].flatMap((symbol) => (meter.tick(), space.reads(state, at, symbol))),
      );
    for (const { to, writes, structure, symbol } of [...space.moves(state), ...reads])
      ensure(
        states.has(to) && (!writes || held[structure].has(symbol)),
        "a move leaves the listed states",
      );
  }
}
