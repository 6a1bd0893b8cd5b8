import { type Meter, range } from "@myriad/core";
import type { Bisimulation, BisimulationMember } from "../model/evidence.js";
import { compose, invert, orbit, type Permutation, PermutationGroup } from "./permutation-group.js";

export interface Member extends BisimulationMember {
  core: readonly number[];
  family: Family;
}

interface Family {
  readonly history: number | null;
  readonly members: Member[];
  group: PermutationGroup;
}

/** A configuration: a member, and the value at each of its points. */
export interface Placed {
  readonly member: Member;
  readonly values: readonly number[];
}

/** The search needs only one order of the values that no register holds. A checker meets all. */
function permuteForgottenValues({ members, group }: Family): void {
  for (const { registers, core } of members) {
    const [first, ...others] = range(core.length).filter((at) => core[at] >= registers.length);
    for (const other of others) group.add(range(core.length).with(first, other).with(other, first));
  }
}

/**
 * The least equivalence on configurations that contains some pairs and is closed under renaming, in
 * polynomial space. Each change merges two families, shrinks a core or enlarges a group, so there
 * are only polynomially many.
 */
export class GeneratingSystem {
  private readonly families = new Set<Family>();

  constructor(private readonly meter: Meter) {}

  addMember(place: Omit<BisimulationMember, "core">, history: number | null): Member {
    const family: Family = { history, members: [], group: new PermutationGroup(this.meter) };
    const member = { ...place, core: range(history ?? place.registers.length), family };
    family.members.push(member);
    this.families.add(family);
    return member;
  }

  /** Relates two configurations. Returns false if that already followed. */
  relate(left: Placed, right: Placed): boolean {
    let changed = false;
    for (; ; changed = true) {
      this.meter.tick();
      const [one, other] = [left.member, right.member];
      const otherValues = compose(right.values, other.core);
      const matching = compose(left.values, one.core).map((value) => otherValues.indexOf(value));
      if (matching.includes(-1)) {
        this.shrink(
          one.family,
          range(matching.length).filter((at) => matching[at] < 0),
        );
      } else if (matching.length < other.core.length) {
        const matched = new Set(matching);
        const spare = range(other.core.length).filter((at) => !matched.has(at));
        this.shrink(other.family, spare);
      } else if (one.family === other.family) return one.family.group.add(matching) || changed;
      else {
        if (one.family.members.length < other.family.members.length) {
          this.merge(other.family, one.family, invert(matching));
        } else this.merge(one.family, other.family, matching);
        return true;
      }
    }
  }

  describe(): Bisimulation {
    for (const family of this.families) permuteForgottenValues(family);
    const classes = [...this.families].map(({ history, members, group }) => ({
      history,
      members: members.map(({ side, location, registers, core }) => ({
        side,
        location,
        registers,
        core,
      })),
      generators: group.strongGenerators(),
    }));
    return { kind: "bisimulation", classes };
  }

  /** A value that an equivalent configuration lacks cannot matter, nor can any in its orbit. */
  private shrink(family: Family, positions: readonly number[]): void {
    const { generators } = family.group;
    const dropped = orbit(positions, generators);
    const kept = range(family.members[0].core.length).filter((at) => !dropped.has(at));
    family.group = new PermutationGroup(this.meter);
    this.reindex(family, generators, kept, family.group);
  }

  private merge(into: Family, from: Family, matching: Permutation): void {
    this.reindex(from, from.group.generators, matching, into.group);
    for (const member of from.members) {
      member.family = into;
      into.members.push(member);
    }
    this.families.delete(from);
  }

  /** Makes position `order[i]` of each core its position i, and adds the generators to `group`. */
  private reindex(
    { members }: Family,
    generators: readonly Permutation[],
    order: readonly number[],
    group: PermutationGroup,
  ): void {
    const newPosition: number[] = [];
    order.forEach((old, position) => (newPosition[old] = position));
    for (const member of members) member.core = compose(member.core, order);
    for (const generator of generators) group.add(compose(newPosition, compose(generator, order)));
  }
}
