import type { Meter } from "@myriad/core";
import { formatFormula } from "@myriad/logics";
import type { Case } from "../model/cases.js";
import type { Ceilings, Schedule } from "../model/evidence.js";
import { type Marked, markedForm } from "../model/tallies.js";
import { inputsOf } from "../model/terms.js";
import { weightedGraphOf } from "../model/weighted.js";
import { findWalkWithoutDebt } from "./debts.js";
import { isFlat, solveFlat } from "./flat.js";
import { findWalk } from "./parikh.js";
import { longerWord, shortWord, within } from "./search.js";
import { scheduleAlong } from "./walks.js";

export type Finding = { readonly method: string } & (
  | { readonly kind: "word"; readonly schedule: Schedule }
  | { readonly kind: "none"; readonly proof?: Ceilings }
  | { readonly kind: "open"; readonly reason: string }
);

export interface Task {
  readonly meter: Meter;
  /** The work after which a search on an undecidable case gives up. */
  readonly searchWork: number;
  isWitness(schedule: Schedule): boolean;
}

/** Tallies get this much work before a complete method without certificates takes over. */
const WORK_FOR_A_CERTIFICATE = 300_000;

const LONGEST_QUOTE = 100;

function settled(method: string, schedule: Schedule | undefined): Finding {
  return schedule ? { kind: "word", method, schedule } : { kind: "none", method };
}

/** How far ahead a formula looks, which is finite if it has no until. */
function horizonOf({ terms }: Case): number {
  const depths: number[] = [];
  for (const term of terms.list) {
    const own = term.kind === "U" || term.kind === "counted" ? Infinity : Number(term.kind === "X");
    depths.push(own + inputsOf(term).reduce((most, input) => Math.max(most, depths[input]), 0));
  }
  return depths[terms.root];
}

/** Decides a case whose marked form is exact. Otherwise its word may be no witness. */
async function byTallies(one: Case, marked: Marked, task: Task, meter: Meter): Promise<Finding> {
  const method = "frequency-tallies";
  const weighted = weightedGraphOf(one, marked, meter);
  const found = await findWalk(weighted, marked.tallies.length, meter);
  if (found === undefined || "ceilings" in found) return { kind: "none", method, proof: found };
  const schedule = scheduleAlong(found, weighted, one.isFinite, meter);
  if (marked.tallies.every(({ credit }) => credit === undefined) || task.isWitness(schedule))
    return settled(method, schedule);
  const walk = await findWalkWithoutDebt(weighted, marked.tallies, meter);
  return settled(method, walk && scheduleAlong(walk, weighted, one.isFinite, meter));
}

/** Finds a word of a case, or shows that there is none, as far as that is decidable. */
export async function examine(one: Case, task: Task): Promise<Finding> {
  const { meter, searchWork } = task;
  const marked = markedForm(one.terms, one.fixed, meter);
  const horizon = horizonOf(one);
  const [isNear, flat] = [one.isFinite && horizon < Infinity, isFlat(one, meter)];
  if (marked.culprit === undefined && !isNear && !flat) return byTallies(one, marked, task, meter);
  const short = shortWord(one, meter);
  if (short !== undefined) return settled("frequency-search", short);
  const work = isNear || flat ? WORK_FOR_A_CERTIFICATE : searchWork;
  const rough = await within(work, meter, (ration) => byTallies(one, marked, task, ration));
  if (rough !== "spent" && (rough.kind !== "word" || task.isWitness(rough.schedule))) return rough;
  if (flat) return settled("frequency-flat", await solveFlat(one, meter));
  if (isNear) {
    const { solveFrame } = await import("./unrolling.js");
    return settled("frequency-horizon", await solveFrame(one, { length: horizon + 1, goesOn: true }, meter));
  }
  const found = await longerWord(one, searchWork, meter);
  if (typeof found !== "number") return settled("frequency-search", found);
  const text = formatFormula(marked.culprit!);
  const quote = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  const searched = one.isFinite ? `no word of up to ${found} positions` : `no lasso that was tried, up to ${found} positions,`;
  return {
    kind: "open",
    method: "frequency-search",
    reason: `\`${quote}\` stands outside the decidable fragments, and ${searched} settles the claim`,
  };
}
