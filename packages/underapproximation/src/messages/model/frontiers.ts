import { getOrCreate } from "@myriad/core";
import { type Architecture, lineOf } from "../../model/system.js";
import type { Letter } from "./runs.js";

/** What a cut, chosen event by event along a run, can no longer take. */
export interface Frontier {
  readonly key: string;
  /** A bit for each line that has had an event outside the cut. */
  readonly blocked: bigint;
  /** For each channel, a bit for each place whose send is outside. All, once its reader is blocked. */
  readonly tainted: readonly bigint[];
}

export const bitAt = (at: number): bigint => 1n << BigInt(at);

/** Whether a cut with the first frontier can go on in every way that one with the second can. */
export function isFreer(one: Frontier, other: Frontier): boolean {
  return (
    one === other ||
    ((one.blocked & ~other.blocked) === 0n &&
      one.tainted.every((places, at) => (places & ~other.tainted[at]) === 0n))
  );
}

export class Frontiers {
  readonly first: Frontier;
  private readonly known = new Map<string, Frontier>();

  constructor(private readonly architecture: Architecture) {
    this.first = this.of(
      0n,
      architecture.structures.map(() => 0n),
    );
  }

  /** `undefined` if the event is to be inside, but something before it is not. */
  after({ blocked, tainted }: Frontier, letter: Letter, isInside: boolean): Frontier | undefined {
    const { process, structure, writes, place } = letter;
    const line = bitAt(lineOf(this.architecture, process));
    if (isInside && blocked & line) return undefined;
    const lines = isInside ? blocked : blocked | line;
    if (place === undefined) return this.of(lines, tainted);
    const [places, own] = [tainted[structure!], bitAt(place)];
    if (writes) return this.of(lines, isInside ? tainted : tainted.with(structure!, places | own));
    if (isInside && places & own) return undefined;
    const closedUp = (places & (own - 1n)) | ((places >> 1n) & -own);
    return this.of(lines, tainted.with(structure!, closedUp));
  }

  private of(blocked: bigint, given: readonly bigint[]): Frontier {
    const { architecture } = this;
    const tainted = given.map((places, at) =>
      blocked & bitAt(lineOf(architecture, architecture.structures[at].reader)) ? -1n : places,
    );
    const key = `${blocked} ${tainted}`;
    return getOrCreate(this.known, key, () => ({ key, blocked, tainted }));
  }
}
