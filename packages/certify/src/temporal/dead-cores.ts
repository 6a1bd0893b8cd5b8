import type { Meter } from "@myriad/core";
import { burdenSystemOf, Circuit, type DeadCores } from "@myriad/temporal/model";
import { ensure, isIndex } from "../certification.js";
import { Clauses } from "./units.js";

/**
 * A run from a core stays among the indebted cores of its layer, or dies. So it never pays its
 * debts, and on infinite words the core is dead whatever debts it starts with.
 */
export function checkDeadCores(
  formula: ConstructorParameters<typeof Circuit>[0],
  finite: boolean,
  { layers }: DeadCores,
  meter: Meter,
): void {
  const {
    size,
    debts,
    variables,
    clauses: steps,
    initial,
  } = burdenSystemOf(new Circuit(formula, finite, meter));
  const clauses = new Clauses(variables + layers.length, meter);
  for (const clause of steps) clauses.add(clause);
  const avoiding = (core: readonly number[]): number[] => core.map((burden) => -(size + burden));
  layers.forEach(({ cores, lemmas }, at) => {
    const leaves = variables + 1 + at;
    for (const core of cores) {
      ensure(
        core.every((burden) => isIndex(burden, size + 1) && burden > 0),
        "a core has no burdens",
      );
      if (core.some((burden) => burden <= debts)) clauses.add([-leaves, ...avoiding(core)]);
      else ensure(!finite, "a core of a word that has ended proves nothing");
    }
    for (const lemma of lemmas) {
      ensure(
        lemma.every((literal) => Math.abs(literal) <= leaves) && clauses.entails(lemma),
        "a lemma does not follow",
      );
      clauses.add(lemma);
    }
    for (const core of cores)
      ensure(clauses.entails([-leaves, ...core.map((burden) => -burden)]), "a core has a way out");
    clauses.add([-leaves]);
    for (const core of cores)
      clauses.add(avoiding(core.filter((burden) => finite || burden > debts)));
  });
  const atStart = new Set(initial);
  ensure(
    layers.some(({ cores }) => cores.some((core) => core.every((burden) => atStart.has(burden)))),
    "the first state is not dead",
  );
}
