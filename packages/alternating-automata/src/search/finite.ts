import { type Meter, Ration, range } from "@myriad/core";
import { saturate, type UpwardSet } from "@myriad/counter-systems/wqo";
import { Basis, type Simulation } from "../model/basis.js";
import type { Antichain } from "../model/evidence.js";
import { listingOf } from "../model/listing.js";
import { ControlGraph } from "../model/simulation.js";
import type { Configuration, Space, Step } from "../model/space.js";
import { Invariant } from "./invariant.js";
import { labelled, type Path } from "./paths.js";

/** Each does what the one before does, and more. Without any, a search may never end. */
export type Pruning = "none" | "subsumption" | "simulation" | "invariants";

const MOST_SIMULATED_CONTROLS = 600;
const SIMULATION_WORK = 3_000_000;
/** The search for invariants begins after so much work, and then gets this share of all. */
const [INVARIANTS_AFTER, INVARIANTS_SHARE] = [2000, 1 / 4];

/** The greatest simulation among the controls, if they are few. It lets a count of 3 subsume one of 4. */
function simulationOf(space: Space, whole: Meter): Simulation | undefined {
  const { gainy, pdl, parts } = space.system.given;
  if (gainy.length > 0 || pdl || !parts.some(({ isMachine }) => isMachine)) return undefined;
  return new Ration(whole, SIMULATION_WORK).run((meter) => {
    const graph = new ControlGraph(space, meter);
    for (const control of space.controls.keys.keys()) {
      if (space.controls.keys.length > MOST_SIMULATED_CONTROLS) return undefined;
      graph.node(control);
    }
    const controls = range(space.controls.keys.length).reverse();
    const table = controls.map(() => controls.map(() => true));
    const related = (better: number, worse: number): boolean => table[better][worse];
    let pairs = controls.flatMap((better) =>
      controls.flatMap((worse) => (better === worse ? [] : [[better, worse] as const])),
    );
    for (let before = Infinity; pairs.length < before;) {
      before = pairs.length;
      pairs = pairs.filter(([a, b]) => (table[a][b] = graph.matches(a, b, related)));
    }
    return pairs;
  });
}

function visitedSet(): UpwardSet<Configuration> {
  const keys = new Set<string>();
  return { add: ({ key }) => keys.size < keys.add(key).size, isMinimal: () => true };
}

/** Looks for a finite word, smallest configurations first, and keeps only the minimal ones. */
export function* searchFinite(
  space: Space,
  meter: Meter,
  pruning: Pruning = "invariants",
): Generator<void, Path | Antichain> {
  const seeds = space.initial();
  const simulates = pruning === "simulation" || pruning === "invariants";
  const simulation = simulates ? simulationOf(space, meter) : undefined;
  const newSet = (): UpwardSet<Configuration> =>
    pruning === "none" ? visitedSet() : new Basis(space, meter, simulation);
  const invariant = new Invariant(space, meter, simulation);
  const lessons: Configuration[] = [];
  const search = saturate<Configuration, Step>(
    {
      set: newSet(),
      seeds,
      next(one) {
        if (invariant.excludes(one)) return [];
        if (pruning === "invariants") lessons.push(one);
        return labelled(space.steps(one));
      },
      isGoal: (one) => space.accepts(one),
      priority: ({ size }) => size,
    },
    meter,
  );
  const learning = (function* () {
    for (let at = 0; ; yield) if (at < lessons.length) yield* invariant.learnFrom(lessons[at++]);
  })();
  for (let credit = -INVARIANTS_AFTER * INVARIANTS_SHARE; ; yield) {
    const before = meter.work;
    const learns = credit > 0 && pruning === "invariants";
    const result = (learns ? learning : search).next().value;
    credit += (1 + meter.work - before) * (INVARIANTS_SHARE - Number(learns));
    if (!result) continue;
    if (result.kind === "path")
      return { kind: "path", start: result.items[0], steps: result.labels };
    let members = result.basis;
    if (invariant.members.length > 0) {
      const set = newSet();
      const added = [...invariant.members, ...members].filter((one) => set.add(one));
      members = added.filter((one) => set.isMinimal(one));
    }
    return { kind: "antichain", ...listingOf(space, members), simulation };
  }
}
