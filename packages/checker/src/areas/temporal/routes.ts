import {
  behavioursOf,
  type Claim,
  type Evidence,
  type Method,
  methodFor,
} from "@myriad/temporal/model";
import type { Problem, Procedure, Route } from "../../problem.js";

const PROCEDURES: readonly (Procedure & { readonly method: Method })[] = [
  {
    method: "word-evaluation",
    needs: "`accepts` or `rejects`, with an `ltl` formula, a `mu` system or an infinite word",
    guarantees: "Decides the claim.",
    evidence: "The word is evaluated again, by the definitions.",
  },
  {
    method: "ltl-sat",
    needs:
      "A claim about `ltl` formulas alone that involves no values, on finite or infinite words",
    guarantees:
      "Decides the claim, which is PSPACE-complete. Property-directed search, bounded unrolling and a tableau take turns.",
    evidence:
      "An evaluated word; or sets of obligations that no word meets, with a proof by unit propagation; or a ranking of the tableau.",
  },
  {
    method: "buchi-product",
    needs:
      "Any other claim about the words of `ltl` formulas and `mu` systems, or the infinite words of register automata",
    guarantees:
      "Decides the claim in the cases that [temporal.md](temporal.md#what-is-decided) lists. Elsewhere the problem is undecidable: it finds short counterexamples and some proofs, and gives up after a fixed amount of work.",
    evidence:
      "A replayed word or lasso, a cycle of representative configurations, or a ranking of all of them.",
    source:
      "Takata, Onishi, Senda and Seki, A Subclass of Mu-Calculus with the Freeze Quantifier Equivalent to Büchi Register Automata, 2024; Grumberg, Kupferman and Sheinvald, An Automata-Theoretic Approach to Reasoning about Parameterized Systems and Specifications, 2013",
  },
  {
    method: "ctl-labelling",
    needs:
      "`satisfies` or `condition` with a `ctl` formula, or `is terminating`, on a register automaton",
    guarantees:
      "Decides the claim, in time linear in the formula and in the graph of representative configurations.",
    evidence: "The truth of each operator in each representative, with ranks for the fixpoints.",
    source:
      "Chen, Wang and Yen, A Finite Exact Representation of Register Automata Configurations, 2014",
  },
  {
    method: "pushdown-summaries",
    needs:
      "`reaches`, `never`, `accepts`, emptiness, `is terminating` or `on infinite runs`, for a register automaton with a stack",
    guarantees:
      "Decides the claim, unless a valuation meets values that are not fresh. Then it still decides `reaches` and `never` for one valuation, and otherwise searches for a fixed amount of work.",
    evidence:
      "A compressed run, of which the first 100,000 steps are also replayed with real values; or closed summaries with a ranking.",
    source:
      "Takata, Senda and Seki, Reduction of Register Pushdown Systems with Freshness Property to Pushdown Systems in LTL Model Checking, 2022",
  },
];

const INSPECTION: Route<boolean> = {
  method: "inspection",
  needs:
    "`is disjunctive`, `is plainPushdown`, `is safety`, `is oneWay`, `is forward` or `is copyless`",
  guarantees: "Decides the claim from the form of the model.",
  evidence: "None.",
  applies: () => true,
  solve: (holds) => ({ verdict: holds ? "holds" : "fails", method: "inspection" }),
};

/** Exactly one applies to each claim. */
const ROUTES: readonly Route<Claim>[] = PROCEDURES.map((procedure) => ({
  ...procedure,
  applies: (claim) => methodFor(claim) === procedure.method,
  solve: async (claim, budget) => (await import("@myriad/temporal")).decide(claim, { budget }),
}));

export const ALL_PROCEDURES: readonly Procedure[] = [...ROUTES, INSPECTION];

function translationsIn(claim: Claim, { kind }: Evidence): string[] {
  if (kind === "summaries" || kind === "derivation")
    return [
      "the reduction to a plain pushdown system",
      ...(claim.kind === "runs" ? ["the tableau"] : []),
    ];
  if (kind === "word" || claim.kind !== "empty") return [];
  const kinds = new Set(behavioursOf(claim.language).map((one) => one.kind));
  return [
    ...(kinds.has("formula") ? ["the tableau"] : []),
    ...(kind === "dead-cores" || (kinds.size === 1 && kinds.has("formula")) ? [] : ["the product"]),
  ];
}

export function problemOf(claim: Claim, constructions: readonly string[]): Problem<Claim> {
  return {
    input: claim,
    routes: ROUTES,
    trusts: [...new Set(constructions)],
    trustsIn: ({ evidence }) =>
      evidence === undefined ? [] : translationsIn(claim, evidence as Evidence),
    certify: async (answer, budget) =>
      (await import("@myriad/certify")).certifyTemporalClaim(claim, answer, budget),
    trace: () => undefined,
    value: () => undefined,
  };
}

/** A claim about the form of a model. It fails if there is an `objection`. */
export function inspection(objection: string | undefined): Problem<boolean> {
  return {
    input: objection === undefined,
    routes: [INSPECTION],
    trusts: [],
    certify: async () => ({ accepted: false, reason: "a claim about form has no evidence" }),
    trace: () => (objection === undefined ? undefined : { summary: objection }),
    value: () => undefined,
  };
}
