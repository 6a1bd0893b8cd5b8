import { type Meter, Ration } from "@myriad/core";
import type { GraphProof } from "./model/evidence.js";
import { type Solution, solveGraph } from "./nets/solve.js";
import type { Candidate, Translation } from "./nets/translation.js";
import { type LabelledEdge, Unfolding } from "./nets/unfolding.js";
import type { Row } from "./rows.js";

/** A complete graph gets so many times the work of a turn, since its net cannot be paused. */
const SHARE_OF_A_NET = 8;

type Finding =
  | { readonly kind: "candidate"; readonly candidate: Candidate }
  /** `proof` is absent where the method for nets has no certificate. */
  | { readonly kind: "empty"; readonly proof?: GraphProof }
  | { readonly kind: "pause" }
  | { readonly kind: "stuck"; readonly reason?: string };

/** A search that takes turns with others. It is told how much work each of its turns should do. */
export type Attempt = AsyncGenerator<Finding, void, void>;

export interface Turn {
  work: number;
}

export async function* searching(
  candidates: Iterable<Candidate | undefined>,
  turn: Turn,
  meter: Meter,
): Attempt {
  let start = meter.work;
  for (const candidate of candidates) {
    if (candidate) yield { kind: "candidate", candidate };
    if (meter.work < start + turn.work) continue;
    yield { kind: "pause" };
    start = meter.work;
  }
}

/** Unfolds the graph of a row. Until that is complete, it looks for runs in the part that is known. */
export async function* following(row: Row, turn: Turn, meter: Meter): Attempt {
  const translation: Translation = row.build(meter);
  const unfolding = new Unfolding(translation, meter);
  for (; ; yield { kind: "pause" }) {
    const isComplete = unfolding.grow(turn.work);
    const ration = new Ration(meter, isComplete ? SHARE_OF_A_NET * turn.work : turn.work / 2);
    const solution = await within(ration, () => solveGraph(unfolding.graph, ration));
    // If it is the whole budget that has run out, this says so.
    meter.tick(1024);
    if (solution?.kind === "path") {
      const candidate = translation.wordOf(solution.path.map(({ label }) => label));
      if (candidate) yield { kind: "candidate", candidate };
      if (isComplete) return;
    }
    if (!isComplete || solution === undefined) continue;
    if (solution.kind === "open" && !solution.isSpent)
      return yield { kind: "stuck", reason: solution.reason };
    if (solution.kind !== "none") continue;
    if (!row.onlyFinds)
      yield { kind: "empty", proof: solution.proof && { row: row.name, ...solution.proof } };
    return;
  }
}

type Solved = Solution<LabelledEdge<unknown>>;

async function within(ration: Ration, solve: () => Promise<Solved>): Promise<Solved | undefined> {
  try {
    return await solve();
  } catch (error) {
    if (ration.isSpent) return undefined;
    throw error;
  }
}
