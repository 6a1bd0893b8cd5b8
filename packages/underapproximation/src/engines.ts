import { asExhaustion, BudgetExhausted, Meter } from "@myriad/core";
import { exploreBuffers } from "./buffers/search.js";
import { courseOf } from "./model/course.js";
import type { Proof, Run } from "./model/evidence.js";
import type { Machine } from "./model/machine.js";
import { controlGraph, RunSpace } from "./model/space.js";
import { type Bound, hasOnly } from "./model/system.js";
import { countByListing, MOST_LISTED_HEIGHT } from "./stacks/listing.js";
import { StretchSearch } from "./stacks/search.js";
import { countVisible } from "./stacks/visible.js";
import { type BehaviourWitness, findBehaviour, type Sought } from "./width/behaviours.js";

/** What an engine finds for one case of a claim. A proof is absent if it has no certificate. */
export type Finding =
  | { readonly run: Run }
  /** A number stands for a behaviour with so many events that it is not written out. */
  | { readonly behaviour: BehaviourWitness | number }
  | { readonly proof?: Proof }
  | { readonly reason: string };

/** The most seconds for an attempt that may well fail. Solvers do not count their work. */
const SECONDS_FOR_ATTEMPT = 3;
const LARGEST_EXACT_BUFFER = 4;

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

function stretchSearch(machine: Machine, bound: Bound | undefined, meter: Meter): StretchSearch {
  const search = new StretchSearch(courseOf(machine, bound, meter), meter);
  const { modes, isReversed } = search.course;
  const noun = isReversed ? "phase" : "context";
  meter.status = () =>
    modes.length === 1
      ? counted(search.course.space.size, "state")
      : `clearing ${counted(search.cleared, noun)}`;
  return search;
}

export function byStretches(machine: Machine, bound: Bound | undefined, meter: Meter): Finding {
  const result = stretchSearch(machine, bound, meter).decide();
  return "kind" in result ? { proof: result } : { run: result };
}

/** Narrower terms are far cheaper, and often have a witness already. */
export function byTerms(sought: Sought, bound: Bound | undefined, meter: Meter): Finding {
  const name = bound?.name === "width" || bound?.name === "splitWidth" ? bound.name : undefined;
  for (let size = Math.min(1, bound?.size ?? 0); ; size++) {
    meter.status = () => (name && size > 1 ? `clearing ${name} ${size - 1}` : "");
    let proof: Proof | undefined;
    const narrower: Bound | undefined = name ? { name, size } : bound;
    const behaviour = findBehaviour(sought, narrower, meter, (found) => (proof = found));
    if (behaviour !== undefined) return { behaviour };
    if (!name || size === bound!.size) return { proof };
  }
}

/** A proof that holds even if every symbol that is ever written can always be read. */
export function byControls(machine: Machine, meter: Meter): Proof | undefined {
  const space = new RunSpace(machine, meter);
  const { written } = controlGraph([space], machine, meter);
  const tops = written.map((symbols) => [-1, ...symbols]);
  for (let state = 0; state < space.size; state++)
    if (space.canEnd(state, (at) => tops[at])) return undefined;
  return { kind: "controls", ...space.names(), held: written };
}

/** Spends a meter for at most so much work, and gives `undefined` if that is not enough. */
async function briefly<Result>(
  meter: Meter,
  work: number,
  attempt: (meter: Meter) => Result | Promise<Result>,
): Promise<Result | undefined> {
  const part = new Meter({ seconds: Math.min(SECONDS_FOR_ATTEMPT, meter.secondsLeft) });
  const own = part.tick.bind(part);
  part.tick = (amount) => {
    meter.tick(amount);
    own(amount);
    if (part.work > work) throw new BudgetExhausted("time", "this attempt has had its share");
  };
  try {
    return await attempt(part);
  } catch (error) {
    if (asExhaustion(error) === undefined) throw error;
    meter.tick();
    return undefined;
  }
}

const SHARE = 2_000_000;

/** From these sizes on, a search costs more than trying for a proof that needs no bound. */
const COSTLY: Partial<Record<Bound["name"], number>> = { width: 3, splitWidth: 3, contexts: 6 };

/** A proof that no run at all is sought: the control states rule it out, or the configurations run out. */
export async function withoutBound(
  machine: Machine,
  bound: Bound | undefined,
  meter: Meter,
): Promise<Finding | undefined> {
  if (bound === undefined || bound.size < (COSTLY[bound.name] ?? Infinity)) return undefined;
  const proof =
    (await briefly(meter, SHARE / 4, (part) => {
      const result = exploreBuffers(new RunSpace(machine, part), MOST_LISTED_HEIGHT, part, true);
      return "proof" in result && !result.isCapped ? result.proof : undefined;
    })) ??
    (bound.name === "contexts"
      ? undefined
      : await briefly(meter, SHARE / 10, (part) => byControls(machine, part)));
  return proof && { proof };
}

export async function visibleStates(
  machine: Machine,
  bound: Bound | undefined,
  meter: Meter,
): Promise<number> {
  const listed = await briefly(meter, SHARE / 4, (part) =>
    countByListing(courseOf(machine, bound, part), part),
  );
  return listed ?? countVisible(stretchSearch(machine, bound, meter), meter);
}

async function cheapProof(machine: Machine, meter: Meter): Promise<Finding | undefined> {
  const proof = await briefly(meter, SHARE, (part) => byControls(machine, part));
  if (proof !== undefined) return { proof };
  if (machine.bottoms !== undefined) return undefined;
  const { askNet } = await import("./buffers/bags.js");
  const answer = await briefly(meter, SHARE, (part) => askNet(machine, part));
  return answer && "proof" in answer ? answer : undefined;
}

/** Raises a bound until there is a witness, or until the reachable configurations stop growing. */
export async function byRisingBounds(machine: Machine, meter: Meter): Promise<Finding> {
  const hasStacksOnly = hasOnly(machine.architecture, "stack");
  const search = (part: Meter): Finding => {
    if (hasStacksOnly) return byStretches(machine, undefined, part);
    const space = new RunSpace(machine, part);
    for (let capacity = 1; ; capacity++) {
      part.status = () => `clearing buffers ${capacity - 1}`;
      const result = exploreBuffers(space, capacity, part);
      if ("run" in result || !result.isCapped) return result;
    }
  };
  return (
    (await briefly(meter, SHARE / 4, search)) ?? (await cheapProof(machine, meter)) ?? search(meter)
  );
}

/** As `byRisingBounds`, for what only terms can check. If the buffers never fill, they are no bound. */
export async function byRisingWidths(sought: Sought, meter: Meter): Promise<Finding> {
  const unending = { ...sought.machine, endings: () => [] };
  const capacity = await briefly(meter, SHARE / 4, (part) => {
    const space = new RunSpace(unending, part);
    for (let size = 0; size <= LARGEST_EXACT_BUFFER; size++) {
      const result = exploreBuffers(space, size, part);
      if ("proof" in result && !result.isCapped) return size;
    }
    return undefined;
  });
  if (capacity !== undefined) {
    const finding = byTerms(sought, { name: "buffers", size: capacity }, meter);
    // Its certificate would speak of that capacity alone.
    return "proof" in finding ? {} : finding;
  }
  if (await briefly(meter, SHARE, (part) => byControls(sought.machine, part))) return {};
  return byTerms(sought, { name: "width", size: Infinity }, meter);
}
