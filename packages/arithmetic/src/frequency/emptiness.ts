import type { Meter } from "@myriad/core";
import { formatFormula } from "@myriad/logics";
import type { Case } from "../model/cases.js";
import type { Ceilings, Schedule } from "../model/evidence.js";
import { culpritOf, markedForms } from "../model/tallies.js";
import { inputsOf } from "../model/terms.js";
import { weightedGraphOf } from "../model/weighted.js";
import { findWalkWithoutDebt } from "./debts.js";
import { isFlat, solveFlat } from "./flat.js";
import { findWalk } from "./parikh.js";
import { longerWord, shortWord, within } from "./search.js";
import { scheduleAlong, type Walk } from "./walks.js";

export type Finding = { readonly method: string } & (
  | { readonly kind: "word"; readonly schedule: Schedule }
  | { readonly kind: "none"; readonly proof?: readonly Ceilings[] }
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

/** `undefined` if a word of a weakened formula leaves the case open. */
export async function byTallies(one: Case, task: Task, meter: Meter): Promise<Finding | undefined> {
  const method = "frequency-tallies";
  const proof: Ceilings[] = [];
  let [isProved, isOpen] = [true, false];
  for (const marked of markedForms(one.terms, one.fixed, meter)) {
    const weighted = weightedGraphOf(one, marked, meter);
    const spell = (walk: Walk): Schedule => scheduleAlong(walk, weighted, one.isFinite, meter);
    const found = await findWalk(weighted, marked.tallies.length, meter);
    if (found && "ceilings" in found) {
      proof.push(found);
      continue;
    }
    isProved = false;
    let schedule = found && spell(found);
    if (
      schedule &&
      marked.tallies.some((tally) => "credit" in tally) &&
      !task.isWitness(schedule)
    ) {
      const walk = await findWalkWithoutDebt(weighted, marked.tallies, meter);
      schedule = walk && spell(walk);
    }
    if (schedule && task.isWitness(schedule)) return settled(method, schedule);
    isOpen ||= schedule !== undefined;
  }
  return isOpen ? undefined : { kind: "none", method, proof: isProved ? proof : undefined };
}

/** Finds a word of a case, or shows that there is none, as far as that is decidable. */
export async function examine(one: Case, task: Task): Promise<Finding> {
  const { meter, searchWork } = task;
  const short = shortWord(one, meter);
  if (short !== undefined) return settled("frequency-search", short);
  const [culprit, horizon] = [culpritOf(one.terms, meter), horizonOf(one)];
  const [isNear, flat] = [one.isFinite && horizon < Infinity, isFlat(one, meter)];
  const work = isNear || flat ? WORK_FOR_A_CERTIFICATE : culprit ? searchWork : Infinity;
  const finding = await within(work, meter, (ration) => byTallies(one, task, ration));
  if (typeof finding === "object") return finding;
  if (work === Infinity && culprit === undefined) throw new Error("a witness does not replay");
  if (flat) return settled("frequency-flat", await solveFlat(one, meter));
  if (isNear) {
    const { solveFrame } = await import("./unrolling.js");
    return settled(
      "frequency-horizon",
      await solveFrame(one, { length: horizon + 1, goesOn: true }, meter),
    );
  }
  const found = await longerWord(one, searchWork, meter);
  if (typeof found !== "number") return settled("frequency-search", found);
  const text = formatFormula(culprit!);
  const quote = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  const searched =
    one.isFinite && found > 0 ? `no word of up to ${found} positions` : "no word that was tried";
  return {
    kind: "open",
    method: "frequency-search",
    reason: `\`${quote}\` stands outside the decidable fragments, and ${searched} settles the claim`,
  };
}
