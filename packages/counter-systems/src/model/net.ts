import type { Combination } from "@myriad/core";

/** An integer: a `number` while that is exact, and only beyond that a `bigint`. */
export type Count = number | bigint;

/** Places in rising order and their non-zero counts, in turn: `[place, count, place, …]`. */
export type Vector = readonly Count[];

/** `sum · marking ≥ bound`. Coefficients may be negative. */
export interface Inequality {
  readonly kind: "atLeast";
  readonly sum: Vector;
  readonly bound: Count;
}

export type Condition = Combination<Inequality>;

export interface Place {
  readonly name: string;
  /** It starts with any number of tokens from `least` to `most`. Without `most` there is no limit. */
  readonly least: Count;
  readonly most?: Count;
  /** Between steps it may shrink, or grow, by any amount. */
  readonly fault?: "lossy" | "gainy";
  /** It stands for a state of a counter automaton, and exactly one such place is marked. */
  readonly isControl?: true;
}

/** `place := sum · marking + constant`, with positive coefficients. It blocks below zero. */
export interface Assignment {
  readonly place: number;
  readonly sum: Vector;
  readonly constant: Count;
}

/** Everything in a rule reads the marking from before the step. */
export interface Rule {
  readonly name: string;
  /** The tokens that must be there. They include all that `delta` takes. */
  readonly needs: Vector;
  /** The change of the places that are not assigned. */
  readonly delta: Vector;
  readonly guard?: Condition;
  readonly assignments?: readonly Assignment[];
}

/** A Petri net, with resets, transfers, tests and faults as far as it uses them. */
export interface Net {
  readonly places: readonly Place[];
  readonly rules: readonly Rule[];
}

export type Claim = { readonly net: Net } & (
  | {
      readonly kind: "never";
      readonly condition: Condition;
      /** All the conditions that will be asked of this net. Claims with the same list share their work. */
      readonly alongside?: readonly Condition[];
    }
  /** Some rule is enabled in every reachable marking. */
  | { readonly kind: "deadlockFree" }
  /** No place ever has two tokens. */
  | { readonly kind: "oneSafe" }
  /** Each rule fires in some run. */
  | { readonly kind: "quasiLive" }
  /** From each reachable marking, each rule fires in some run. */
  | { readonly kind: "live" }
  /** The net is a workflow that can always end, ends with no token left, and has no dead rule. */
  | { readonly kind: "sound" }
  /** Asks for the most that a sum with positive factors reaches. */
  | { readonly kind: "maximum"; readonly sum: Vector }
  /** Asks for the number of reachable markings. */
  | { readonly kind: "configurations" }
  /** Finitely many markings are reachable. */
  | { readonly kind: "bounded" }
  /** No run has infinitely many steps. Faults are no steps. */
  | { readonly kind: "terminating" }
  /** Asks for the maximal limits of reachable markings. The evidence is the answer. */
  | { readonly kind: "coverabilitySet" }
);

export function toCount(value: bigint): Count {
  const small = Number(value);
  return Number.isSafeInteger(small) ? small : value;
}

export function entriesOf(vector: Vector): [place: number, count: bigint][] {
  const entries: [number, bigint][] = [];
  for (let at = 0; at < vector.length; at += 2)
    entries.push([vector[at] as number, BigInt(vector[at + 1])]);
  return entries;
}

/** Adds up the counts of each place. */
export function vectorOf(entries: Iterable<readonly [place: number, count: Count]>): Vector {
  const totals = new Map<number, bigint>();
  for (const [place, count] of entries)
    totals.set(place, (totals.get(place) ?? 0n) + BigInt(count));
  return [...totals]
    .filter(([, count]) => count !== 0n)
    .sort(([a], [b]) => a - b)
    .flatMap(([place, count]) => [place, toCount(count)]);
}

/** A rule of the net, or after those, for each faulty place, the loss or gain of one token. */
export function ruleAt({ places, rules }: Net, index: number): Rule | undefined {
  if (index < rules.length) return rules[index];
  const place = index - rules.length;
  const { fault, name } = places[place] ?? {};
  if (fault === "lossy") return { name: `lose ${name}`, needs: [place, 1], delta: [place, -1] };
  return fault && { name: `gain ${name}`, needs: [], delta: [place, 1] };
}

/** The rules and the gains, with their indices: all that can ever add a token. */
export function rulesAndGains(net: Net): [index: number, rule: Rule][] {
  const gains = net.places.flatMap(({ fault }, place) =>
    fault === "gainy" ? [net.rules.length + place] : [],
  );
  return [
    ...net.rules.entries(),
    ...gains.map((index): [number, Rule] => [index, ruleAt(net, index)!]),
  ];
}
