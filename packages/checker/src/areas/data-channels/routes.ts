import { type Claim, type Method, methodFor } from "@myriad/underapproximation/data-channels/model";
import type { Procedure, Route } from "../../problem.js";

const PROCEDURES: readonly (Procedure & { readonly method: Method })[] = [
  {
    method: "data-phases",
    needs:
      "`reaches`, `never` or emptiness `within phases k`, of a system with lossy queues and registers, without `fresh`, whose messages have at most one data value each",
    guarantees: "Decides the claim, for any number of values and any length of the queues.",
    evidence: "A replayed run, or sets of configurations that no step leaves.",
    source:
      "Abdulla, Aiswarya and Atig, Data Communicating Processes with Unreliable Channels, 2016",
  },
  {
    method: "data-independence",
    needs: "The same claims, of a system with queues and registers that never compares values",
    guarantees:
      "Decides the claim if the queues are lossy or bounded, since a few values stand for all.",
    evidence: "A replayed run, or the certificate for the system with those few values.",
  },
  {
    method: "data-buffers",
    needs: "The same claims `within buffers k`, of any system with queues and registers",
    guarantees: "Decides the claim. A witness is a shortest run.",
    evidence: "A replayed run, or the reachable configurations up to renaming.",
  },
  {
    method: "data-channel-search",
    needs: "The same claims, of any other system with queues and registers",
    guarantees:
      "The problem is undecidable. It raises the phases and the buffers, and tries proofs that ignore the order of messages, or their values. After a fixed amount of work it gives up.",
    evidence: "As for the three methods above.",
  },
];

/** Exactly one applies to each claim. */
export const ROUTES: readonly Route<Claim>[] = PROCEDURES.map((procedure) => ({
  ...procedure,
  applies: (claim) => methodFor(claim) === procedure.method,
  solve: async (claim, meter) =>
    (await import("@myriad/underapproximation/data-channels")).decide(claim, meter),
}));
