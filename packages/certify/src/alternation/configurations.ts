import type { Meter } from "@myriad/core";
import {
  type Antichain,
  Basis,
  type Configuration,
  configurationsIn,
  ControlGraph,
  type Course,
  type Space,
} from "@myriad/alternating-automata/model";
import { ensure, isIndex } from "../certification.js";

function checkedSimulation(
  space: Space,
  { controls, simulation = [] }: Antichain,
  meter: Meter,
): [number, number][] {
  const { isFinite, gainy } = space.system.given;
  ensure(
    simulation.length === 0 || (isFinite && gainy.length === 0),
    "a simulation does not apply",
  );
  const numberOf = (control: number): number => {
    ensure(isIndex(control, controls.length), "a simulation names no control");
    return space.controls.intern(controls[control]);
  };
  const pairs = simulation.map(([better, worse]): [number, number] => [
    numberOf(better),
    numberOf(worse),
  ]);
  const keys = new Set(pairs.map(String));
  const graph = new ControlGraph(space, meter);
  ensure(
    pairs.every(([better, worse]) => graph.matches(better, worse, (a, b) => keys.has(`${a},${b}`))),
    "a control cannot follow one that it is said to simulate",
  );
  return pairs;
}

/** Every run stays above the members, and none of those accepts. */
export function checkAntichain(space: Space, antichain: Antichain, meter: Meter): void {
  const { isFinite } = space.system.given;
  const { ranks = [], missed = [] } = antichain;
  const members = configurationsIn(space, antichain);
  const basis = new Basis(space, meter, checkedSimulation(space, antichain, meter));
  for (const member of members) basis.insert(member);
  const rankOf = new Map(members.map((member, at) => [member, ranks[at]]));
  ensure(
    space.initial().every((one) => basis.has(one)),
    "an initial configuration is not covered",
  );
  for (const [member, rank] of rankOf) {
    if (isFinite) ensure(!space.accepts(member), "a configuration accepts");
    else
      ensure(isIndex(rank, missed.length) && isIndex(missed[rank], 2 ** 20), "a rank is missing");
    for (const step of space.steps(member)) {
      const mayStay =
        isFinite || ((space.misses(member, step) >> BigInt(missed[rank])) & 1n) === 1n;
      const isLower = (other: Configuration): boolean =>
        isFinite || rankOf.get(other)! < rank + Number(mayStay);
      ensure(
        basis.has(step.to, isLower),
        "a step leaves the antichain, or does not lower its rank",
      );
    }
  }
}

/** Some accepted run stays below the course. */
export function checkCourse(space: Space, course: Course): void {
  const { loop } = course;
  const all = configurationsIn(space, course);
  const isBelow = (one: Configuration, other: Configuration): boolean =>
    one.control === other.control && space.embeds(one, other);
  ensure(
    space.initial().some((one) => isBelow(one, all[0])),
    "the course does not begin at the start",
  );
  if (space.system.given.isFinite)
    ensure(loop === undefined && space.accepts(all.at(-1)!), "the course does not accept");
  else ensure(isIndex(loop, all.length), "the course has no loop");
  let missed = -1n;
  for (const [at, from] of all.entries()) {
    const next = all[at + 1] ?? all[loop ?? -1];
    if (next === undefined) return;
    const steps = space.steps(from).filter(({ to }) => isBelow(to, next));
    ensure(steps.length > 0, "the course has a gap");
    // The rounds can take each of several steps in turn.
    if (at >= loop!) for (const step of steps) missed &= space.misses(from, step);
  }
  ensure(missed === 0n, "the loop does not accept");
}
