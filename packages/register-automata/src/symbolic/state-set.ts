import { getOrCreate } from "@myriad/core";
import { CubeMatch, hashCube, isComplete, subsumes } from "./cubes.js";
import type { Space, State } from "./space.js";

// Subsumption only saves work, and exact repeats are always caught, so these caps cost no answer.
const MAX_SCANNED = 1000;
const MAX_SCANNED_COMPLETE = 16;
const MAX_MATCHING_STEPS = 2000;

/** Whether a state has the other's positive controls, and all its negative ones, which are sorted. */
function hasControls({ threads }: State, { threads: wanted }: State, positives: number): boolean {
  for (let at = 0; at < positives; at++) if (threads[at] !== wanted[at]) return false;
  for (let at = positives, own = positives; at < wanted.length; at++) {
    while (own < threads.length && threads[own].id < wanted[at].id) own++;
    if (threads[own] !== wanted[at]) return false;
  }
  return true;
}

/**
 * Whether every goal reachable from `specific` is reachable from `general`: it has the same positive
 * threads, its negative threads map to ones of `specific`, and it asks no more of the values.
 */
function subsumesState(space: Space, general: State, specific: State): boolean {
  const positives = space.positiveCount(general);
  if (!hasControls(specific, general, positives)) return false;
  const match = new CubeMatch(space.universe, general.cube, specific.cube);
  let steps = MAX_MATCHING_STEPS + general.threads.length ** 2;
  const place = (thread: number, slot: number): boolean => {
    if (thread === general.threads.length) return true;
    const control = general.threads[thread];
    const width = control.live.length;
    const mark = match.mark();
    let offset = 0;
    for (let other = 0; other < specific.threads.length; other++) {
      if (other >= positives && specific.threads[other] === control) {
        if (steps-- <= 0) return false;
        space.meter.tick();
        if (match.extend(slot, offset, width) && place(thread + 1, slot + width)) return true;
        match.undo(mark);
      }
      offset += specific.threads[other].live.length;
    }
    return false;
  };
  // The positive threads have only one place to go, so their relations can wait for the others.
  let slots = 0;
  for (let thread = 0; thread < positives; thread++) slots += general.threads[thread].live.length;
  space.meter.tick(positives);
  if (!match.possible || !match.extend(0, 0, slots, true)) return false;
  const unknowns = match.mark();
  return place(positives, slots) && match.confirm(unknowns);
}

function subsumesCube({ universe, meter }: Space, general: State, specific: State): boolean {
  meter.tick();
  return subsumes(universe, general.cube, specific.cube);
}

/** Symbolic states, of which none was subsumed by an earlier one as far as a quick look showed. */
export class StateSet {
  readonly states: State[] = [];
  private readonly byHash = new Map<number, State[]>();
  /** Keyed by the positive threads and the first negative one. */
  private readonly byControls = new Map<string, { count: number; general: State[] }>();

  /** @param matching Whether a negative thread may stand for another, or only for itself. */
  constructor(
    private readonly space: Space,
    private readonly matching: "any thread" | "in place",
  ) {}

  /** Adds a state unless it is covered. Returns how many with its controls came before it. */
  add(state: State): number | undefined {
    const { space } = this;
    const positives = space.positiveCount(state);
    const ids = state.threads.map((control) => control.id);
    const key = `${state.clause} ${ids.slice(0, positives)}`;
    const covers = (other: State): boolean =>
      this.matching === "in place"
        ? subsumesCube(space, other, state)
        : other.clause === state.clause && subsumesState(space, other, state);
    for (const first of new Set([...ids.slice(positives), undefined])) {
      if (this.byControls.get(`${key} ${first}`)?.general.some(covers)) return undefined;
    }
    const seed = ids.reduce((hash, id) => Math.imul(hash, 0x9e3779b1) + id, state.clause);
    const twins = getOrCreate(this.byHash, hashCube(state.cube, seed), () => []);
    if (twins.some(covers)) return undefined;
    twins.push(state);
    this.states.push(state);
    const group = getOrCreate(this.byControls, `${key} ${ids[positives]}`, () => ({
      count: 0,
      general: [],
    }));
    const narrow = ids.length <= positives + 1 && isComplete(space.universe, state.cube);
    if (group.general.length < (narrow ? MAX_SCANNED_COMPLETE : MAX_SCANNED))
      group.general.push(state);
    return group.count++;
  }
}
