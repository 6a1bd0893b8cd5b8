import type { Claim } from "@myriad/alternating-automata/model";
import type { Procedure, Route } from "../../problem.js";

const solve: Route<Claim>["solve"] = async (claim, budget) =>
  (await import("@myriad/alternating-automata")).decide(claim, { budget });

export const MEMBERSHIP: Route<Claim> = {
  method: "acceptance-game",
  needs:
    "`accepts` or `rejects`, with an alternating automaton, a `pdl` formula, or gainy counters with `move` or on an infinite word",
  guarantees:
    "Decides the claim, in polynomial time for a fixed number of registers. On an infinite word, gainy counters with a `final` line or a cycle of silent steps get a search of fixed length.",
  evidence:
    "The word is evaluated again, by the definitions. Gainy counters have a run or an antichain.",
  applies: ({ kind }) => kind === "accepts",
  solve,
};

export const SATURATION: Route<Claim> = {
  method: "thread-saturation",
  needs:
    "Any other claim about the words of those models; a claim about `ltl` with values, or inclusion in a nondeterministic automaton with one register, that a short search leaves open",
  guarantees:
    "Decides the claim in the cases that `docs/alternation.md` lists, with no primitive recursive bound. It answers as `token-net` where it counts the threads of one `every` in a Petri net. Elsewhere it tries short words and a relaxation, for a fixed amount of work.",
  evidence:
    "A replayed word, a cycle that generates an infinite word, an antichain, or congruences and a certificate of the net.",
  source:
    "Lazić, Safety Alternating Automata on Data Words, 2011; Lehaut, PDL on Infinite Alphabet, undated; Grumberg, Kupferman and Sheinvald, An Automata-Theoretic Approach to Reasoning about Parameterized Systems and Specifications, 2013",
  applies: ({ kind }) => kind === "empty",
  solve,
};

export const PROCEDURES: readonly Procedure[] = [MEMBERSHIP, SATURATION];
