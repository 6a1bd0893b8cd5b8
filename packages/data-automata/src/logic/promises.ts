import { getOrCreate, Interner } from "@myriad/core";
import { NO, YES } from "@myriad/solvers/diagrams";
import type { Letter } from "../model/language.js";
import { type Circuit, MODALITIES, type Modality } from "./circuit.js";

/** That a modality is true, or that it is false. An element makes only the claims that it needs. */
export interface Claim extends Modality {
  readonly bit: bigint;
  readonly isPositive: boolean;
  /** The bit of what another element can offer to support it: the body, or for a denial its negation. */
  readonly offer: bigint;
}

/** What an element may claim and has to offer, given those before it. All are sets of bits. */
export interface Situation {
  /** The claims that are known to be right. */
  readonly known: bigint;
  /** The claims that later elements can be held to. */
  readonly free: bigint;
  readonly required: bigint;
  /** The offers that make a difference. */
  readonly wanted: bigint;
}

export interface Choice {
  readonly claims: bigint;
  readonly offers: bigint;
  /** A letter and sets with which it is possible. */
  element(): { readonly letter: Letter; readonly sets: ReadonlySet<string> };
}

export const merged = (...all: readonly Situation[]): Situation =>
  all.reduce((a, b) => ({
    known: a.known | b.known,
    free: a.free | b.free,
    required: a.required | b.required,
    wanted: a.wanted | b.wanted,
  }));

const bit = (index: number): bigint => 1n << BigInt(index);

/**
 * A circuit in which each modality has become two claims, so that all its conditions are monotone.
 * Fewer claims and more offers are then always better, and no other choices need to be tried.
 */
export class Promises {
  readonly claims: Claim[] = [];
  /** The offers that some element has to make. */
  readonly somewhere: readonly bigint[];
  private readonly root: number;
  private readonly offers = new Interner<number>();
  private readonly monotones = new Map<number, number>();
  private readonly restrictions = new Map<string, (diagram: number) => number>();
  private readonly answers = new Map<string, readonly Choice[]>();
  private readonly minima = new Map<number, readonly bigint[]>();

  constructor(readonly circuit: Circuit) {
    const { diagrams, modalities } = circuit;
    const offerOf = (body: number): bigint => bit(this.offers.intern(this.monotone(body)));
    this.root = this.monotone(circuit.root);
    this.somewhere = circuit.somewhere.map(offerOf);
    const variables = new Set(diagrams.support([this.root, ...this.offers.keys]));
    for (const variable of variables) {
      if (variable < MODALITIES) continue;
      const index = variable - MODALITIES;
      const [modality, isPositive] = [modalities[index >> 1], index % 2 === 0];
      const body = isPositive ? modality.body : diagrams.not(modality.body);
      this.claims.push({ ...modality, bit: bit(index), isPositive, offer: offerOf(body) });
      for (const inner of diagrams.support([this.monotone(body)])) variables.add(inner);
    }
  }

  /** The best choices of an element whose letter and sets meet a condition. */
  choices(condition: number, { known, free, required, wanted }: Situation): readonly Choice[] {
    const key = [condition, known, free, required, wanted].map((part) => part.toString(32)).join();
    return getOrCreate(this.answers, key, () => {
      const { diagrams, meter } = this.circuit;
      const restrict = this.restriction(known, free);
      const offered = (offers: bigint): [bigint, number][] =>
        this.offers.keys.flatMap((body, at) =>
          offers & bit(at) ? [[bit(at), restrict(body)]] : [],
        );
      const whole = offered(required).reduce(
        (all, [, body]) => diagrams.and(all, body),
        diagrams.and(condition, restrict(this.root)),
      );
      let cells: [offers: bigint, cell: number][] = whole === NO ? [] : [[required, whole]];
      for (const [offer, body] of offered(wanted & ~required)) {
        meter.tick(cells.length);
        cells = cells
          .flatMap(([offers, cell]): [bigint, number][] => [
            [offers | offer, diagrams.and(cell, body)],
            [offers, diagrams.without(cell, body)],
          ])
          .filter(([, cell]) => cell !== NO);
      }
      const best: Choice[] = [];
      // A cell comes before all those that offer less.
      for (const [offers, cell] of cells) {
        for (const claims of this.leastClaims(this.withoutSets(cell))) {
          meter.tick(1 + (best.length >> 3));
          if (best.some((other) => !(other.claims & ~claims) && !(offers & ~other.offers)))
            continue;
          best.push({ claims, offers, element: () => this.elementOf(cell, claims) });
        }
      }
      return best;
    });
  }

  /** True for a set of claims if the condition holds however the other modalities turn out. */
  private monotone(condition: number): number {
    if (condition < 0) return condition;
    return getOrCreate(this.monotones, condition, () => {
      const { diagrams, meter } = this.circuit;
      meter.tick();
      const [variable, low, high] = [
        diagrams.top(condition),
        diagrams.low(condition),
        diagrams.high(condition),
      ];
      const [denied, claimed] = [this.monotone(low), this.monotone(high)];
      if (variable < MODALITIES) return diagrams.node(variable, denied, claimed);
      return diagrams.node(
        variable,
        diagrams.node(variable + 1, this.monotone(diagrams.and(low, high)), denied),
        diagrams.node(variable + 1, claimed, diagrams.or(denied, claimed)),
      );
    });
  }

  private restriction(known: bigint, free: bigint): (diagram: number) => number {
    const { diagrams } = this.circuit;
    return getOrCreate(this.restrictions, `${known.toString(32)} ${free.toString(32)}`, () =>
      diagrams.folder<number>(
        (leaf) => ~leaf,
        (variable, low, high) => {
          const claim = variable < MODALITIES ? undefined : bit(variable - MODALITIES);
          if (claim && claim & known) return high;
          return !claim || claim & free ? diagrams.node(variable, low, high) : low;
        },
      ),
    );
  }

  private withoutSets(cell: number): number {
    const { diagrams } = this.circuit;
    const nodes = new Set([cell]);
    for (const node of nodes)
      if (diagrams.top(node) < MODALITIES) nodes.add(diagrams.low(node)).add(diagrams.high(node));
    return this.circuit.any([...nodes].filter((node) => diagrams.top(node) >= MODALITIES));
  }

  /** The minimal sets of claims that make a diagram true, without those that deny what they claim. */
  private leastClaims(diagram: number): readonly bigint[] {
    if (diagram < 0) return diagram === YES ? [0n] : [];
    return getOrCreate(this.minima, diagram, () => {
      const { diagrams, meter } = this.circuit;
      const index = diagrams.top(diagram) - MODALITIES;
      const without = this.leastClaims(diagrams.low(diagram));
      const needing = this.leastClaims(diagrams.high(diagram)).filter((claims) => {
        meter.tick(1 + (without.length >> 3));
        return !(claims & bit(index ^ 1)) && without.every((other) => other & ~claims);
      });
      return [...without, ...needing.map((claims) => claims | bit(index))];
    });
  }

  private elementOf(cell: number, claims: bigint): ReturnType<Choice["element"]> {
    const { diagrams } = this.circuit;
    const variables: number[] = [];
    for (let node = this.restriction(claims, 0n)(cell); node >= 0;) {
      const isTrue = diagrams.low(node) === NO;
      if (isTrue) variables.push(diagrams.top(node));
      node = isTrue ? diagrams.high(node) : diagrams.low(node);
    }
    return this.circuit.elementOf(variables);
  }
}
