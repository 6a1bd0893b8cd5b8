import { FALSE, mapAtoms, type Meter, TRUE } from "@myriad/core";
import { isTerm, type Term } from "@myriad/register-automata/model";
import { type Claim, goalOf, type StackCondition, termsIn } from "./automaton.js";

/** For each location, the registers whose present values can still matter. */
export function liveRegisters(claim: Claim, meter: Meter): Set<number>[] {
  const { skeleton, actions } = claim.automaton;
  const among = (terms: readonly Term[], kind: "register" | "next"): number[] =>
    terms.flatMap((term) => (term.kind === kind ? [term.index] : []));
  const live = skeleton.locations.map((_, location) => {
    const here = mapAtoms(goalOf(claim), (atom): StackCondition =>
      atom.kind !== "at" ? atom : atom.location === location ? TRUE : FALSE,
    );
    return new Set(among(termsIn(here), "register"));
  });
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const [index, { from, to, guard, updates }] of skeleton.transitions.entries()) {
      meter.tick(1 + live[to].size);
      const { test = TRUE, pushes } = actions[index];
      const read = [...termsIn(guard), ...termsIn(test), ...pushes.flatMap(({ terms }) => terms)];
      const sources = [...among(read, "next"), ...live[to]].flatMap((register): Term[] => {
        const value = updates.find((update) => update.register === register)?.value;
        return value === undefined
          ? [{ kind: "register", index: register }]
          : isTerm(value)
            ? [value]
            : [];
      });
      for (const register of among([...read, ...sources], "register"))
        if (live[from].size < live[from].add(register).size) isGrowing = true;
    }
  }
  return live;
}
