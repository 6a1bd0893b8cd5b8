import type { Claim } from "@myriad/tree-automata/nested/model";
import type { Route } from "../../problem.js";

const SOURCE =
  "Cyriac, Temporal Logics for Concurrent Recursive Programs, 2010; Alur and Madhusudan, Adding Nesting Structure to Words, 2009";

const solve: Route<Claim>["solve"] = async (claim, budget) =>
  claim.kind === "empty" && claim.alphabet.nestings.length > 1
    ? (await import("@myriad/underapproximation/nested")).decideWithinPhases(claim, budget)
    : (await import("@myriad/tree-automata/nested")).decideNested(claim, { budget });

export const ROUTES: readonly Route<Claim>[] = [
  {
    method: "nested-evaluation",
    needs: "`accepts` or `rejects`, in a file with a `nesting` or a `thread`",
    guarantees: "Decides the claim. Each `ltl` operator takes time linear in the word.",
    evidence:
      "The word is evaluated again, by the definitions or, where those are too costly, by their automata.",
    applies: ({ kind }) => kind === "accepts",
    solve,
  },
  {
    method: "nested-summaries",
    needs:
      "Any other claim about words, or `reaches`, `never` or `is deterministic`, with at most one nesting",
    guarantees:
      "Decides the claim on finite and infinite words, unless it compares values with each other. The time is cubic in an automaton, and exponential in its complement and in an `ltl` formula.",
    evidence: "A replayed word, or summaries that no step leaves, with ranks on infinite words.",
    source: SOURCE,
    applies: ({ kind, alphabet }) => kind === "empty" && alphabet.nestings.length <= 1,
    solve,
  },
  {
    method: "nested-phases",
    needs:
      "The same with several nestings. If the claim looks at the matching of only one, the result names `nested-summaries`",
    guarantees:
      "Decides the claim `within phases k`, in time doubly exponential in k. Without a bound it is undecidable, and a search gives up after a fixed amount of work.",
    evidence:
      "A replayed word, or closed sets of configurations for each phase. A proof has no certificate on infinite words, or if a complement or `forall` ties several nestings together.",
    source: `${SOURCE}; La Torre, Madhusudan and Parlato, A Robust Class of Context-Sensitive Languages, 2007`,
    applies: ({ kind, alphabet }) => kind === "empty" && alphabet.nestings.length > 1,
    solve,
  },
  {
    method: "forest-algebra",
    needs: "`classes`",
    guarantees: "Gives the exact number, from the minimal automaton on forests.",
    evidence: "None.",
    source: SOURCE,
    applies: ({ kind }) => kind === "classes",
    solve,
  },
];
