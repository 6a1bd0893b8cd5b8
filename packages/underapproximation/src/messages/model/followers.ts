import { choices, type Meter, range } from "@myriad/core";
import {
  type ChannelSystem,
  type Configuration,
  Semantics,
} from "@myriad/counter-systems/channels/model";
import type { Behaviour } from "../../model/behaviour.js";
import { movesFor } from "../../model/machine.js";
import { machineOf } from "../../model/semantics.js";
import { lineCount, lineOf } from "../../model/system.js";
import { type Case, type EmptyClaim, type Medium, type MessageSystem, systemOf } from "./claims.js";
import type { Letter } from "./runs.js";

/** Reads the letters of a finite run. Its states are JSON data, and equal if their JSON is. */
export interface Follower<State = unknown> {
  readonly initial: readonly State[];
  after(state: State, letter: Letter): State[];
  accepts(state: State): boolean;
}

/** For each line its state, and for each channel a note on each of its messages. */
type Noted<Line, Note> = readonly [readonly Line[], readonly (readonly Note[])[]];

function heldAfter<Note>(
  held: readonly (readonly Note[])[],
  { structure, writes, place }: Letter,
  note: Note,
): readonly (readonly Note[])[] {
  if (place === undefined) return held;
  const notes = held[structure!];
  return held.with(structure!, writes ? [...notes, note] : notes.toSpliced(place, 1));
}

function chartFollower(events: Behaviour, medium: Medium): Follower<Noted<number, number>> {
  const lines = range(lineCount(medium)).map((line) =>
    range(events.length).filter((at) => lineOf(medium, events[at].process) === line),
  );
  return {
    initial: [[lines.map(() => 0), medium.structures.map(() => [])]],
    after([counts, held], letter) {
      const line = lineOf(medium, letter.process);
      const at = lines[line][counts[line]];
      if (at === undefined) return [];
      const { process, label, structure, writes, partner } = events[at];
      const hasSameEdge =
        letter.place === undefined
          ? partner === undefined
          : partner !== undefined &&
            structure === letter.structure &&
            (letter.writes ? writes : held[structure!][letter.place] === at);
      if (process !== letter.process || label !== letter.label || !hasSameEdge) return [];
      return [[counts.with(line, counts[line] + 1), heldAfter(held, letter, partner!)]];
    },
    accepts: ([counts]) => counts.every((count, line) => count === lines[line].length),
  };
}

/**
 * A system that splits its events into transitions in another way may need another order of them.
 * If `isStrict` it accepts only where this order will do, and otherwise wherever some order might.
 */
function systemFollower(
  system: MessageSystem,
  isStrict: boolean,
  meter: Meter,
): Follower<Noted<unknown, string>> {
  const { architecture, lines, endings } = machineOf(system, meter);
  const nothing = system.structures.map(() => []);
  return {
    initial: [...choices(lines.map(({ initial }) => initial))].map((states) => [states, nothing]),
    after([states, held], letter) {
      const { process, label, structure, writes, place, continues } = letter;
      const at = lineOf(architecture, process);
      if (isStrict && !continues && lines.some((line, own) => line.isBusy(states[own]))) return [];
      const moves =
        place === undefined
          ? lines[at]
              .moves(states[at])
              .filter((move) => move.process === process && move.label === label)
              .filter((move) => !move.writes || system.structures[move.structure!].lossy)
          : movesFor(lines[at], states[at], letter, writes ? undefined : held[structure!][place]);
      return moves.map(({ to, symbol }) => [states.with(at, to), heldAfter(held, letter, symbol!)]);
    },
    accepts: ([states]) => endings(states).length > 0,
  };
}

function wordFollower(automaton: ChannelSystem, meter: Meter): Follower<Configuration> {
  const semantics = new Semantics(automaton, {}, meter);
  const along = (from: Configuration, event?: string): Configuration[] =>
    semantics
      .moves(from)
      .filter(({ step }) => automaton.transitions[step.transition].event === event)
      .map(({ to }) => to);
  const closure = (seeds: readonly Configuration[]): Configuration[] => {
    const found = new Map(seeds.map((seed) => [JSON.stringify(seed), seed]));
    for (const from of found.values())
      for (const to of along(from)) found.set(JSON.stringify(to), to);
    return [...found.values()];
  };
  return {
    initial: closure(semantics.initial()),
    after: (state, { label }) => (label === undefined ? [state] : closure(along(state, label))),
    accepts: (state) => semantics.accepts(state),
  };
}

/** Errs, if at all, towards keeping a run in the case. */
export function followerOf(
  claim: EmptyClaim,
  [atom, wanted]: Case["others"][number],
  meter: Meter,
): Follower {
  if (atom.kind === "behaviour") return chartFollower(atom.events, claim.medium);
  if (atom.kind === "words") return wordFollower(atom.system, meter);
  return systemFollower(systemOf(claim, atom), !wanted, meter);
}

/** All the states after a letter, each once, in a fixed order. */
export function statesAfter(
  follower: Follower,
  states: readonly unknown[],
  letter: Letter,
  meter: Meter,
): unknown[] {
  meter.tick(1 + 4 * states.length);
  const all = states.flatMap((state) => follower.after(state, letter));
  const found = new Map(all.map((state) => [JSON.stringify(state), state]));
  return [...found.keys()].sort().map((key) => found.get(key));
}
