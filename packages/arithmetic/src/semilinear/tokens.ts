import { atomsOf, BudgetExhausted, Interner, mapAtoms, type Meter, or, range } from "@myriad/core";
import { decideImplicit, type ImplicitRun, type ImplicitStep } from "@myriad/counter-systems";
import { type Inequality, toCount, vectorOf } from "@myriad/counter-systems/model";
import { type DataEvent, event, type Word } from "@myriad/data-words";
import { type Machine, ownCounters, type Step, TooLarge } from "./machine.js";
import type { Universe } from "./model/claims.js";
import { atLeast, equal, plus, variable } from "./model/terms.js";
import { profilesOf, reserve } from "./profiles.js";
import { nameOf, Query } from "./query.js";

export const LONGEST_WITNESS = 500_000;

export const tooLong = (): TooLarge =>
  new TooLarge(
    `the words that were found have more than ${LONGEST_WITNESS} events, and are not replayed`,
  );

/** Whether the ending tests no value's counts, as in an SDA±. */
export function testsOnlyTotals({ every, some }: Machine): boolean {
  return [every, ...some].flat().every((condition) => ownCounters(condition).length === 0);
}

type Move = { readonly changes: readonly (readonly [string, bigint])[] } & (
  | { readonly step?: undefined }
  | { readonly step: Step; readonly profile: number; readonly isNew: boolean }
);

function* unrolled(run: ImplicitRun<Move>): Generator<Move> {
  for (const part of run) {
    if ("label" in part) yield part.label;
    else for (let left = part.times; left > 0n; left--) yield* unrolled(part.repeat);
  }
}

/**
 * A word of a machine that tests only totals, by reachability in a vector addition system. A counter
 * holds the values with one profile and memory state. Each other variable of the ending is guessed
 * beforehand, as the difference of two counters.
 */
export async function findByTokens(
  machine: Machine,
  universe: Universe,
  meter: Meter,
): Promise<Word | undefined> {
  const { letters, every } = machine;
  const profiles = profilesOf(new Map(letters.entries()), universe, meter);
  const token = (profile: number, state: number): string => `token.${profile}.${state}`;
  const inState = every.map((_, state) =>
    plus(profiles.map((_, at) => variable(token(at, state)))),
  );
  const query = new Query(universe.domain);
  for (const name of universe.domain === "naturals" ? machine.parameters : [])
    query.require(atLeast(variable(name), 0));
  [machine.global, every[0], atLeast(plus(inState), 1)].forEach((condition) =>
    query.require(condition),
  );
  every.forEach((condition, state) => query.require(or([equal(inState[state], 0), condition])));
  for (const wish of machine.some)
    query.require(
      or(
        wish.map((condition, state) =>
          state === 0
            ? condition
            : { kind: "and", operands: [atLeast(inState[state], 1), condition] },
        ),
      ),
    );
  const supplies = profiles.map((profile, at) =>
    reserve(query, profile, plus(every.map((_, state) => variable(token(at, state))))),
  );

  const names = atomsOf(query.formula).flatMap((atom) =>
    "term" in atom ? atom.term.sum.map(([name]) => name) : [],
  );
  const guessed = new Set(names.filter((name) => !/^(token|total)\./.test(name)));
  const places = new Interner([
    ...profiles.flatMap((_, at) => every.map((_, state) => token(at, state))),
    ...names,
    ...[...guessed].map((name) => `-${name}`),
  ]);
  const goal = mapAtoms(query.formula, (atom): Inequality => {
    if (atom.kind !== "nonNegative") throw new Error("a query has only inequalities");
    const sum = atom.term.sum.flatMap(([name, factor]): [number, bigint][] => [
      [places.find(name)!, BigInt(factor)],
      ...(guessed.has(name)
        ? [[places.find(`-${name}`)!, -BigInt(factor)] as [number, bigint]]
        : []),
    ]);
    return {
      kind: "atLeast",
      sum: vectorOf(sum),
      bound: toCount(-BigInt(atom.term.constant ?? 0)),
    };
  });
  const vector = (changes: Move["changes"]): ReturnType<typeof vectorOf> =>
    vectorOf(
      changes.flatMap(([name, change]) =>
        places.find(name) === undefined ? [] : [[places.find(name)!, change] as const],
      ),
    );
  const moving = (label: Move, to: number): ImplicitStep<number, Move> => {
    const needs = vector(
      label.changes.filter(([, change]) => change < 0n).map(([name]) => [name, 1n]),
    );
    return { label, to, delta: vector(label.changes), needs };
  };
  const guessing = machine.locations;
  const successors = (location: number): ImplicitStep<number, Move>[] => {
    if (location === guessing)
      return [
        ...machine.initial.map((to) => moving({ changes: [] }, to)),
        ...[...guessed]
          .flatMap((name) => [name, `-${name}`])
          .map((name) => moving({ changes: [[name, 1n]] }, guessing)),
      ];
    return machine.edges
      .filter(({ from }) => from === location)
      .flatMap((step) => {
        const { before, after } = letters[step.letter];
        const gains = step.adds.map(
          ([counter, amount]) => [nameOf({ kind: "total", counter }), amount] as const,
        );
        return range(profiles.length)
          .filter((profile) => profiles[profile].letters.includes(step.letter))
          .flatMap((profile) =>
            (before === 0 ? [true, false] : [false]).map((isNew) => {
              const changes = [
                ...gains,
                [token(profile, after), 1n] as const,
                [token(profile, before), isNew ? 0n : -1n] as const,
              ];
              return moving({ changes, step, profile, isNew }, step.to);
            }),
          );
      });
  };
  const outcome = await decideImplicit<number, Move>(
    {
      counters: places.keys.map(() => 0),
      initial: guessing,
      key: (location) => location,
      successors,
      goal: (location) => machine.final.includes(location) && goal,
    },
    meter,
  );
  if (outcome.verdict === "unknown")
    throw new BudgetExhausted(outcome.exhausted ?? "time", outcome.reason);
  if (outcome.verdict === "holds") return undefined;

  const solution = new Map<string, bigint>();
  const values = supplies.map((supply) => supply(solution));
  const holders = profiles.map(() => every.map((): bigint[] => []));
  const word: DataEvent[] = [];
  for (const move of unrolled(outcome.evidence!)) {
    meter.tick();
    if (word.length > LONGEST_WITNESS) throw tooLong();
    if (move.step === undefined) {
      for (const [place] of move.changes) {
        const name = place.replace(/^-/, "");
        solution.set(name, (solution.get(name) ?? 0n) + (name === place ? 1n : -1n));
      }
      continue;
    }
    const { before, after } = letters[move.step.letter];
    const value: bigint = move.isNew
      ? values[move.profile].next().value
      : holders[move.profile][before].pop();
    holders[move.profile][after].push(value);
    word.push(event(move.step.event, value));
  }
  return word;
}
