import {
  atomsOf,
  choices,
  constantTruth,
  evaluateCombination,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
  TRUE,
} from "@myriad/core";
import { type Pdl, type PdlAtom, pdlParts } from "@myriad/logics/pdl";
import { type Action, actionKey, type Observer } from "./machine.js";
import type { Architecture } from "./system.js";
import {
  endingIn,
  statesFrom,
  type Stride,
  unnested,
  usesEdge,
  type Walk,
  walkOf,
} from "./walks.js";

/** For each stride, whether a walker that takes it can go on to accept: a string of 0 and 1. */
type Bits = string;

/** The bits of the strides along the line, `null` before its first event, and each counter. */
export type Labels = readonly [Bits | null, readonly number[]];

interface Outcome {
  readonly line: Bits;
  readonly note: Bits;
  readonly counted: readonly boolean[];
}

function openBody(sentence: Pdl): { names: readonly string[]; body: Pdl } {
  if (sentence.kind !== "choose") return { names: [], body: sentence };
  const { names, body } = openBody(sentence.body);
  return { names: [...sentence.names, ...names], body };
}

function walksIn(body: Pdl): Map<Pdl, Walk> {
  const diamonds = [...pdlParts(body)].filter((part) => part.kind === "diamond");
  return new Map(diamonds.map((one) => [one, walkOf(endingIn(one.path, one.body))]));
}

/** What keeps `labeller` from following a sentence, as a phrase. */
export function obstacleIn(sentence: Pdl): string | undefined {
  const { body } = openBody(sentence);
  const kinds = new Set([...pdlParts(body)].map(({ kind }) => kind));
  if (kinds.has("loop")) return "`loop`";
  if (kinds.has("intersection")) return "the intersection `&` of paths";
  if (kinds.has("choose")) return "`exists prop` below another operator";
  const turns = [...walksIn(body).values()].some(
    ({ strides }) => new Set(strides.map(({ forward }) => forward)).size > 1,
  );
  return turns ? "a path that walks both forward and backward" : undefined;
}

/** The most bits that `labeller` guesses at one event. */
export function guessesIn(sentence: Pdl): number {
  const { names, body } = openBody(sentence);
  const strides = [...walksIn(body).values()].flatMap((walk) => walk.strides);
  return names.length + strides.filter(({ forward }) => forward).length;
}

/**
 * Accepts the behaviours that satisfy a sentence without obstacles (Bollig and Gastin, Theorem 5.45).
 * What a walker finds backward is handed on. What it finds forward is guessed, and checked by the
 * event at the far end; since the graph has no cycle, only the truth passes all checks.
 */
export function labeller(sentence: Pdl, on: Architecture, meter: Meter): Observer<Labels> {
  const { names, body } = openBody(unnested(sentence, meter));
  const walks = walksIn(body);
  const strides = [...walks.values()].flatMap((walk) => walk.strides.map((one) => ({ walk, one })));
  const numbers = new Map(strides.map(({ one }, at) => [one, at]));
  const globals = atomsOf(body) as (PdlAtom & { kind: "count" | "somewhere" })[];
  const limits = globals.map((atom) => (atom.kind === "count" ? atom.most : 0));
  const truthOf = (atom: PdlAtom, counts: readonly number[]): boolean => {
    const at = (globals as PdlAtom[]).indexOf(atom);
    return counts[at] <= limits[at] === (atom.kind === "count");
  };
  const bitsOf = (bit: (stride: Stride, at: number) => boolean): Bits =>
    strides.map(({ one }, at) => Number(bit(one, at))).join("");
  const part = (bits: Bits | null, forward: boolean): Bits =>
    bitsOf((one, at) => one.forward === forward && bits?.[at] === "1");

  /** The ways to label an event, by what they demand of the guesses before it. */
  const label = (action: Action, behind: Bits): Map<string, Outcome[]> => {
    const isLine = (one: Stride): boolean => one.along.kind === "next";
    const isEdge = (one: Stride, writes: boolean): boolean =>
      usesEdge(one, action, on) && writes === (action.writes === true);
    const options = strides.map(({ one }, at) => {
      if (!one.forward) return [behind[at] === "1"];
      return isLine(one) || isEdge(one, true) ? [false, true] : [false];
    });
    const outcomes = new Map<string, Outcome[]>();
    for (const bits of choices([...options, ...names.map(() => [false, true])])) {
      meter.tick(1 + strides.length);
      const known = new Map<Pdl, boolean>();
      const accepts = (walk: Walk, state: number): boolean => {
        const here = statesFrom(walk, state, holds);
        return (
          here.has(1) || walk.strides.some((one) => here.has(one.from) && bits[numbers.get(one)!])
        );
      };
      const holds = (formula: Pdl): boolean =>
        evaluateCombination(formula, (atom) => {
          if (atom.kind === "at") return on.processes[action.process] === atom.process;
          if (atom.kind !== "label")
            return getOrCreate(known, atom, () => accepts(walks.get(atom)!, 0));
          const chosen = names.lastIndexOf(atom.name);
          return chosen < 0 ? action.label === atom.name : bits[strides.length + chosen];
        });
      const arrives = strides.map(({ walk, one }) => accepts(walk, one.to));
      const handed = (one: Stride, at: number): boolean => (one.forward ? bits[at] : arrives[at]);
      const outcome = {
        line: bitsOf((one, at) => isLine(one) && handed(one, at)),
        note: bitsOf((one, at) => isEdge(one, true) && handed(one, at)),
        counted: globals.map((atom) =>
          holds(atom.kind === "count" ? { kind: "label", name: atom.name } : atom.body),
        ),
      };
      const ofLine = bitsOf((one, at) => one.forward && isLine(one) && arrives[at]);
      const ofEdge = bitsOf((one, at) => one.forward && isEdge(one, false) && arrives[at]);
      for (const key of [`${ofLine} ${ofEdge}`, ofEdge])
        getOrCreate(outcomes, key, () => []).push(outcome);
    }
    return outcomes;
  };

  const isHopeless = (counts: readonly number[]): boolean =>
    constantTruth(
      mapAtoms(body, (atom): Pdl => {
        if (truthOf(atom, counts) === (atom.kind === "count")) return atom;
        return atom.kind === "count" ? FALSE : TRUE;
      }),
    ) === false;
  const tables = new Map<string, Map<string, Outcome[]>>();
  const steps = new Map<string, { to: Labels; note: Bits }[]>();
  return {
    initial: () => [[null, limits.map(() => 0)]],
    step: ([line, before], action, given) =>
      getOrCreate(steps, `${actionKey(action)} ${line} ${before} ${given}`, () => {
        const note = (given ?? null) as Bits | null;
        const behind = bitsOf(
          (one, at) => !one.forward && (line?.[at] === "1" || note?.[at] === "1"),
        );
        const table = getOrCreate(tables, actionKey(action) + behind, () => label(action, behind));
        const key = line === null ? part(note, true) : `${part(line, true)} ${part(note, true)}`;
        return (table.get(key) ?? []).flatMap((outcome) => {
          meter.tick();
          const counts = before.map((count, at) =>
            Math.min(count + Number(outcome.counted[at]), limits[at] + 1),
          );
          return isHopeless(counts)
            ? []
            : [{ to: [outcome.line, counts] as const, note: outcome.note }];
        });
      }),
    accepts(states) {
      const counts = limits.map((_, at) => states.reduce((sum, [, own]) => sum + own[at], 0));
      return (
        states.some(([line]) => line !== null) &&
        states.every(([line]) => !part(line, true).includes("1")) &&
        evaluateCombination(body, (atom) => truthOf(atom, counts))
      );
    },
  };
}
