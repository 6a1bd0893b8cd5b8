// Exact reachability and its relatives by brute force, and random nets that invite reductions.
import fc from "fast-check";
import { explore, fire, holds } from "./index.js";

const sparse = (counts) => counts.flatMap((count, place) => (count === 0 ? [] : [place, count]));
const atLeast = (sum, bound) => ({ kind: "atLeast", sum, bound });
const not = (operand) => ({ kind: "not", operand });
const all = (operands) => ({ kind: "and", operands });

function fireable({ needs, guard }) {
  const arcs = needs.flatMap((place, at) => (at % 2 ? [] : [atLeast([place, 1], needs[at + 1])]));
  return all([...arcs, ...(guard ? [guard] : [])]);
}

export const stuck = ({ rules }) => all(rules.map((rule) => not(fireable(rule))));

/** Mostly single arcs, with some weights and read arcs. `conservative` nets never gain a token. */
export function sparseNets({ size = 5, rules = 6, conservative = true, inhibitors = true } = {}) {
  const place = fc.nat(size - 1);
  const side = (lengths) =>
    fc
      .constantFrom(...lengths)
      .chain((length) => fc.array(place, { minLength: length, maxLength: length }));
  const rarely = (arbitrary) =>
    fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
  const rule = fc
    .tuple(
      side([1, 1, 1, 2, 2, 3, 0]),
      side([1, 1, 1, 2, 2, 0]),
      rarely(place),
      rarely(fc.tuple(place, fc.integer({ min: 1, max: 2 }))),
    )
    .map(([taken, given, read, inhibitor]) => {
      const count = (places) =>
        Array.from({ length: size }, (_, at) => places.filter((one) => one === at).length);
      const [takes, gives] = [
        count(taken),
        count(conservative ? given.slice(0, taken.length) : given),
      ];
      return {
        needs: sparse(count([...taken, read])),
        delta: sparse(gives.map((tokens, at) => tokens - takes[at])),
        guard: inhibitors && inhibitor ? not(atLeast([inhibitor[0], 1], inhibitor[1])) : undefined,
      };
    });
  return fc
    .tuple(
      fc.array(fc.constantFrom(0, 0, 0, 1, 1, 2, 3), { minLength: size, maxLength: size }),
      fc.array(rule, { minLength: 2, maxLength: rules }),
    )
    .map(([tokens, drafts]) => ({
      places: tokens.map((least, at) => ({ name: `p${at}`, least, most: least })),
      rules: drafts.map((draft, at) => ({ name: `t${at}`, ...draft })),
    }));
}

/** Conditions that compare, subtract, name transitions and nest `deadlock`. */
export function queries(net) {
  const place = fc.nat(net.places.length - 1);
  const sum = (entries) =>
    sparse(
      net.places.map((_, at) =>
        entries.reduce((total, [one, factor]) => total + (one === at ? factor : 0), 0),
      ),
    );
  const exactly = ([at, count]) => all([atLeast([at, 1], count), not(atLeast([at, 1], count + 1))]);
  const leaf = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(place, fc.nat(3)).map(exactly) },
    {
      weight: 3,
      arbitrary: fc
        .tuple(place, fc.integer({ min: 1, max: 3 }))
        .map(([at, bound]) => atLeast([at, 1], bound)),
    },
    {
      weight: 2,
      arbitrary: fc
        .tuple(place, place, fc.constantFrom(-1, -2, 2), fc.integer({ min: -1, max: 3 }))
        .map(([a, b, factor, bound]) =>
          atLeast(
            sum([
              [a, 2],
              [b, factor],
            ]),
            bound,
          ),
        ),
    },
    { weight: 2, arbitrary: fc.constantFrom(...net.rules.map(fireable)) },
    { weight: 1, arbitrary: fc.constant(stuck(net)) },
  );
  const joined = (part) =>
    fc
      .tuple(fc.constantFrom("and", "and", "and", "or"), part, part, fc.nat(3))
      .map(([kind, one, other, negates]) => ({
        kind,
        operands: [one, negates ? other : not(other)],
      }));
  return fc.oneof(leaf, joined(leaf), joined(fc.oneof(leaf, joined(leaf))));
}

export const problems = (options) =>
  sparseNets(options).chain((net) => queries(net).map((condition) => ({ net, condition })));

/** True or false, or `undefined` if the cap hid some markings and none of the rest meets the condition. */
export function reaches({ net, condition }, cap = 15) {
  const { markings, isWhole } = explore(net, cap);
  return markings.some((marking) => holds(condition, marking)) || (isWhole ? false : undefined);
}

/** The answers about a net with finitely many markings. */
export function propertiesOf(net, cap = 15) {
  const { markings, isWhole, steps, faults } = explore(net, cap);
  if (!isWhole) return undefined;
  const byKey = new Map(markings.map((marking) => [`${marking}`, marking]));
  const future = (key) => {
    const seen = new Set([key]);
    for (const one of seen)
      for (const next of [...steps.get(one), ...faults.get(one)]) seen.add(next);
    return [...seen].map((one) => byKey.get(one));
  };
  const firesAll = (some) =>
    net.rules.every((rule) => some.some((marking) => fire(rule, marking).length > 0));
  return {
    markings,
    future,
    deadlockFree: [...steps.values()].every((successors) => successors.length > 0),
    oneSafe: markings.flat().every((count) => count <= 1),
    quasiLive: firesAll(markings),
    live: [...byKey.keys()].every((key) => firesAll(future(key))),
  };
}

/** Soundness as it is defined, for a net whose first place is its source and whose last is its sink. */
export function isSound(net) {
  const facts = propertiesOf(net, 4);
  const isEnd = (marking) =>
    marking.every((count, at) => count === Number(at === marking.length - 1));
  const isFine = (marking) =>
    facts.future(`${marking}`).some(isEnd) && (marking.at(-1) === 0 || isEnd(marking));
  return facts !== undefined && facts.quasiLive && facts.markings.every(isFine);
}

/** A chain from source to sink, with further transitions between its places. */
export function workflows() {
  const some = (low, high) =>
    fc.uniqueArray(fc.integer({ min: low, max: high }), { minLength: 1, maxLength: 2 });
  return fc.array(fc.tuple(some(0, 3), some(1, 4)), { maxLength: 2 }).map((extra) => {
    const vector = (weigh) => sparse([0, 1, 2, 3, 4].map(weigh));
    const rules = [...[0, 1, 2, 3].map((at) => [[at], [at + 1]]), ...extra].map(
      ([from, to], at) => ({
        name: `t${at}`,
        needs: vector((place) => Number(from.includes(place))),
        delta: vector((place) => Number(to.includes(place)) - Number(from.includes(place))),
      }),
    );
    return {
      places: [1, 0, 0, 0, 0].map((least, at) => ({ name: `p${at}`, least, most: least })),
      rules,
    };
  });
}
