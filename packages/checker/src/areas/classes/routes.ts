import type { Meter } from "@myriad/core";
import type { Claim } from "@myriad/data-automata/model";
import type { Procedure, Route } from "../../problem.js";

export interface Input {
  readonly kind: Claim["kind"];
  /** Whether it has a formula, or looks at the order of values. */
  readonly isLogical: boolean;
  decide(meter: Meter): ReturnType<Route<Input>["solve"]>;
}

const THESIS = "Manuel, Counter Automata and Classical Logics for Data Words, 2011";
const ORDERED = "Manuel and Zeume, Two-Variable Logic on 2-Dimensional Structures, 2013";
const PROOFS =
  "A replayed word, or the controls and tokens that may lead to the goal, with a proof about their net. The translation is trusted, and a proof by decomposition has no certificate.";

const route = (procedure: Procedure, applies: Route<Input>["applies"]): Route<Input> => ({
  ...procedure,
  applies,
  solve: (input, meter) => input.decide(meter),
});

const isAboutOne = ({ kind }: Input): boolean => kind === "accepts" || kind === "form";

export const ROUTES: readonly Route<Input>[] = [
  route(
    {
      method: "class-evaluation",
      needs: "`accepts`, `rejects` or a form after `is`, with class automata or two-variable logic",
      guarantees:
        "Decides the claim, in time exponential in the number of values that are open at once. Silent steps that fill memory without end are left to `class-net`.",
      evidence: "The word is evaluated again, or the form inspected again.",
      source: THESIS,
    },
    isAboutOne,
  ),
  route(
    {
      method: "class-net",
      needs: "Any other claim about automata with a memory for each value",
      guarantees:
        "Decides the claim by coverability or exact reachability, in the cases that [classes.md](classes.md#what-is-decided) lists. Elsewhere `word-listing` and a relaxation give up after a fixed amount of work.",
      evidence: PROOFS,
      source: THESIS,
    },
    (input) => !isAboutOne(input) && !input.isLogical,
  ),
  route(
    {
      method: "two-variable-rows",
      needs:
        "Any other claim with a formula that relates values, or with `sorted`, `jump` or a grouped automaton",
      guarantees:
        "Decides the signatures that [two-variable.md](two-variable.md#what-is-decided) lists, and names the one procedure that settled it: `class-net`, `plane-sweep`, `fragment-net`, `block-net` or `model-search`. Elsewhere these give up after a fixed amount of work.",
      evidence: PROOFS,
      source: `${THESIS}; ${ORDERED}`,
    },
    (input) => !isAboutOne(input) && input.isLogical,
  ),
];
