import { bitsOf, getOrCreate, type Meter } from "@myriad/core";
import type { Architecture } from "../model/system.js";
import { statesFrom, type Stride, usesEdge } from "../model/walks.js";
import { bit, isSubset, type Letter, type Plan } from "../width/algebra.js";
import { type Marks, maximal, NO, Numbered } from "../width/automaton.js";
import { passes } from "./atoms.js";
import type { Primitive } from "./sentences.js";

/** Sets of *gates*, as bits. A gate is an end with a stride across it, in or out. Bit 0 is success. */
type Gates = bigint;
const SUCCESS = 1n;

/** Where the walkers of one claim have left the piece and, for a loop, through what they can get back. */
type Claim = readonly [out: Gates, home: Gates];

interface Summary {
  /** For each gate in, the gates out that it leads to. */
  readonly passages: ReadonlyMap<number, Gates>;
  readonly claims: readonly Claim[];
}

const ascending = (a: bigint, b: bigint): number => (a < b ? -1 : Number(a > b));

/** Follows walkers by summaries, so that a cycle of claims cannot justify itself. */
export class Walkers extends Numbered<Summary> {
  private readonly width: number;
  private readonly wirings: { across: number[]; kept: number[] }[] = [];

  constructor(
    private readonly atom: Primitive & { kind: "walk" },
    private readonly architecture: Architecture,
    meter: Meter,
  ) {
    super(meter);
    this.width = atom.walk.strides.length;
  }

  leaves(letter: Letter, marks: Marks): readonly number[] {
    const { architecture, width } = this;
    const { walk, tests, set, loops } = this.atom;
    const gate = (stride: Stride, at: number, isOut: boolean): number => {
      const isAhead = stride.forward === isOut;
      const fits =
        usesEdge(stride, letter.action, architecture) &&
        (letter.action.writes === true) === isAhead;
      const end =
        stride.along.kind === "next"
          ? letter[isAhead ? "after" : "before"]
          : fits
            ? letter.partner
            : -1;
      return end < 0 ? -1 : 1 + end * width + at;
    };
    const exits = (first: number): Gates => {
      const here = statesFrom(walk, first, (test) =>
        passes(tests.get(test)!, letter, marks, architecture)!,
      );
      return walk.strides.reduce(
        (gates, stride, at) =>
          here.has(stride.from) ? gates | bit(gate(stride, at, true)) : gates,
        here.has(1) ? SUCCESS : 0n,
      );
    };
    const passages = new Map<number, Gates>();
    let home = 0n;
    walk.strides.forEach((stride, at) => {
      const [entry, out] = [gate(stride, at, false), exits(stride.to)];
      if (entry < 0) return;
      if (loops && out & SUCCESS) home |= bit(entry);
      passages.set(entry, loops ? out & ~SUCCESS : out);
    });
    return [this.of(passages, marks[set] ? [[exits(0), home]] : [])];
  }

  protected combine(plan: Plan, left: Summary, right: Summary): number {
    const { across, kept } = (this.wirings[plan.id] ??= this.wiring(plan));
    const shift = plan.left.size * this.width;
    const moved = (gates: Gates): Gates =>
      ((gates & ~SUCCESS) << BigInt(shift)) | (gates & SUCCESS);
    const passages = new Map(left.passages);
    for (const [entry, out] of right.passages) passages.set(entry + shift, moved(out));
    const renamed = (gates: Gates): Gates =>
      bitsOf(gates).reduce((all, gate) => all | bit(kept[gate]), 0n);
    /** The gates out and in that walkers pass. */
    const spread = (first: Gates): [out: Gates, entered: Gates] => {
      let [out, entered] = [first, 0n];
      const waiting = bitsOf(first);
      for (const gate of waiting) {
        entered |= bit(across[gate]);
        const fresh = (passages.get(across[gate]) ?? 0n) & ~out;
        if (fresh === 0n) continue;
        out |= fresh;
        waiting.push(...bitsOf(fresh));
      }
      return [out, entered];
    };
    const entries = [...passages]
      .filter(([entry]) => kept[entry] >= 0)
      .map(([entry, out]) => [entry, ...spread(out)] as const);
    const claims = [
      ...left.claims,
      ...right.claims.map(([out, home]) => [moved(out), moved(home)]),
    ].map(([first, home]): Claim => {
      const [out, entered] = spread(first);
      if (entered & home) return [SUCCESS, 0n];
      const homes = entries.reduce(
        (all, [entry, , seen]) => (seen & home ? all | bit(entry) : all),
        home,
      );
      return [renamed(out), renamed(homes)];
    });
    return this.of(new Map(entries.map(([entry, out]) => [kept[entry], renamed(out)])), claims);
  }

  protected isFinal(): boolean {
    return true;
  }

  protected isBelow(stronger: Summary, weaker: Summary): boolean {
    const [fewer, more] = this.atom.wanted ? [stronger, weaker] : [weaker, stronger];
    for (const [entry, out] of fewer.passages) {
      const other = more.passages.get(entry) ?? 0n;
      if (other !== SUCCESS && !isSubset(out, other)) return false;
    }
    return weaker.claims.every((claim) =>
      stronger.claims.some((other) => this.follows(claim, other)),
    );
  }

  /** Whether a claim is met whenever another is. */
  private follows(claim: Claim, other: Claim): boolean {
    const [small, large] = this.atom.wanted ? [other, claim] : [claim, other];
    return isSubset(small[0], large[0]) && isSubset(small[1], large[1]);
  }

  private wiring({ links, kept: ends }: Plan): { across: number[]; kept: number[] } {
    const { width } = this;
    const [across, kept] = [[-1], [0]];
    ends.forEach((end, at) => {
      const other = links.find((link) => link.includes(at))?.find((one) => one !== at) ?? -1;
      for (let stride = 1; stride <= width; stride++) {
        across.push(other < 0 ? -1 : other * width + stride);
        kept.push(end < 0 ? -1 : end * width + stride);
      }
    });
    return { across, kept };
  }

  private of(given: ReadonlyMap<number, Gates>, all: readonly Claim[]): number {
    const { wanted, loops } = this.atom;
    const open = all.filter(
      ([out, home]) => !(out & SUCCESS) && out !== 0n && (home !== 0n || !loops),
    );
    const isSuccess = ([out]: Claim): boolean => (out & SUCCESS) !== 0n;
    if (all.some((claim) => !open.includes(claim) && isSuccess(claim) !== wanted)) return NO;
    // Walkers that must all fail need not be told apart, except by where their loops would close.
    const homes = new Map<number, Gates>();
    for (const [out, home] of wanted ? [] : open)
      for (const gate of bitsOf(out)) homes.set(gate, getOrCreate(homes, gate, () => 0n) | home);
    const claims = (
      wanted
        ? maximal(open, (one, other) => this.follows(one, other))
        : [...homes].map(([gate, home]): Claim => [bit(gate), home])
    ).sort((a, b) => ascending(a[0], b[0]) || ascending(a[1], b[1]));
    const passages = [...given]
      .filter(([, out]) => out !== 0n)
      .map(([entry, out]) => [entry, out & SUCCESS || out] as const)
      .sort(([a], [b]) => a - b);
    return this.number({ passages: new Map(passages), claims }, `${passages};${claims}`);
  }
}
