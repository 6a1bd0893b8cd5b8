import { and, getOrCreate, type Meter, not, or, range } from "@myriad/core";
import { atLeast, type Claim, type Net, type Rule, vectorOf } from "@myriad/counter-systems/model";
import { DEAD, type Split } from "./copies.js";
import { reachable } from "./cycles.js";

/** An event, and the state of its value's copy before it. A value that is new has none. */
export type TokenStep = readonly [event: number, state?: number];

/** The copies of a split, each a token in its state. A value whose copy is like an unseen one is unseen. */
export interface Crowd {
  readonly shared: number;
  readonly unseen: number;
  /** In rising order. */
  readonly tokens: readonly number[];
}

export const firstCrowd = ({ each, shared }: Split): Crowd => ({
  shared: shared.start,
  unseen: each.start,
  tokens: [],
});

export const crowdAccepts = ({ each, shared }: Split, crowd: Crowd): boolean =>
  shared.accepts(crowd.shared) && [crowd.unseen, ...crowd.tokens].every((one) => each.accepts(one));

/** The steps with the value of a token, a new value, or a value in one of the states `outside`. */
export function crowdSteps(
  { each, shared, hasValue }: Split,
  crowd: Crowd,
  outside: readonly number[] = [],
): [TokenStep, Crowd][] {
  const states = [undefined, ...new Set([...crowd.tokens, ...outside])];
  return hasValue.flatMap((reads, event) =>
    (reads ? states : [undefined]).flatMap((state): [TokenStep, Crowd][] => {
      const at = crowd.tokens.indexOf(state!);
      const tokens = crowd.tokens.flatMap((one, index) =>
        index === at ? [] : each.after(one, event),
      );
      if (reads) tokens.push(each.after(state ?? crowd.unseen, event, true));
      const [next, unseen] = [shared.after(crowd.shared, event), each.after(crowd.unseen, event)];
      if ([next, unseen, ...tokens].includes(DEAD)) return [];
      const seen = tokens.filter((one) => one !== unseen).sort((a, b) => a - b);
      return [[[event, state], { shared: next, unseen, tokens: seen }]];
    }),
  );
}

/** The states on cycles of the step on other values, if all events agree on that step. */
function cyclicStates({ each, hasValue }: Split, meter: Meter): number[] | undefined {
  const states = new Set([each.start]);
  for (const state of states) {
    for (const event of range(hasValue.length)) {
      meter.tick();
      if (each.after(state, event) !== each.after(state, 0)) return undefined;
      states.add(each.after(state, event)).add(each.after(state, event, true));
    }
  }
  for (let left = states; ;) {
    meter.tick(left.size);
    const image = new Set([...left].map((state) => each.after(state, 0)));
    if (image.size === left.size) return [...left].filter((state) => state !== DEAD);
    left = image;
  }
}

/** The markings in which the control is at `place`, and which have no other tokens than on `spare`. */
export interface Ending {
  readonly place: number;
  readonly spare: readonly number[];
  /** The other places that count copies. */
  readonly empty: readonly number[];
}

/** A word that is not empty is accepted exactly if an ending is reached. */
export interface TokenNet {
  readonly net: Net;
  /** The place of the only first token. */
  readonly start: number;
  readonly endings: readonly Ending[];
  /** One for each rule. */
  readonly steps: readonly TokenStep[];
}

export function neverEnds(net: Net, endings: readonly Ending[]): Claim {
  const cases = endings.map(({ place, empty }) =>
    and([atLeast([place, 1], 1), ...empty.map((at) => not(atLeast([at, 1], 1)))]),
  );
  return { kind: "never", net, condition: or(cases) };
}

/**
 * If all events do the same to the copies of other values, a copy that is left alone soon goes round
 * a cycle. The control keeps the few that are not there yet, and a place counts each of the others.
 * Places turn with the cycles, so that no step has to move their tokens.
 */
export function tokenNetOf(split: Split, meter: Meter): TokenNet | undefined {
  const cyclic = split.hasValue.length === 0 ? undefined : cyclicStates(split, meter);
  if (cyclic === undefined) return undefined;
  type Node = { place: number; crowd: Crowd; counted: readonly number[] };
  const nodes = new Map<string, Node>([
    ["", { place: cyclic.length, crowd: firstCrowd(split), counted: cyclic }],
  ]);
  const arcs: { from: number; to: number; rule: Rule; step: TokenStep }[] = [];
  for (const { place, crowd, counted } of nodes.values()) {
    const turned = counted.map((state) => split.each.after(state, 0));
    for (const [step, { tokens, ...rest }] of crowdSteps(split, crowd, counted)) {
      meter.tick(8 + turned.length);
      const next = { ...rest, tokens: tokens.filter((state) => !turned.includes(state)) };
      const to = getOrCreate(nodes, JSON.stringify([next, turned]), () => ({
        place: cyclic.length + nodes.size,
        crowd: next,
        counted: turned,
      }));
      const taken = [place, counted.indexOf(step[1]!)].filter((at) => at >= 0);
      const given = [to.place, ...tokens.map((state) => turned.indexOf(state))].filter(
        (at) => at >= 0,
      );
      const rule = {
        name: `${arcs.length}`,
        needs: vectorOf(taken.map((at) => [at, 1])),
        delta: vectorOf([
          ...taken.map((at) => [at, -1] as const),
          ...given.map((at) => [at, 1] as const),
        ]),
      };
      arcs.push({ from: place, to: to.place, rule, step });
    }
  }
  const ends = [...nodes.values()].slice(1).filter(({ crowd }) => crowdAccepts(split, crowd));
  const endings = ends.map(({ place, counted }): Ending => {
    const [spare, empty] = [true, false].map((accepts) =>
      range(counted.length).filter((at) => split.each.accepts(counted[at]) === accepts),
    );
    return { place, spare, empty };
  });
  const places = range(cyclic.length + nodes.size).map((at) => {
    const least = Number(at === cyclic.length);
    return { name: `${at}`, least, most: least };
  });
  const sources = places.map((): number[] => []);
  for (const { from, to } of arcs) sources[to].push(from);
  const useful = reachable(
    sources,
    endings.map(({ place }) => place),
  );
  const kept = arcs.filter(({ to }) => useful.has(to));
  const net = { places, rules: kept.map(({ rule }) => rule) };
  return { net, start: cyclic.length, endings, steps: kept.map(({ step }) => step) };
}
