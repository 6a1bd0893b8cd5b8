import { getOrCreate, type Meter, Ration } from "@myriad/core";
import { type DataEvent, event, type Word } from "@myriad/data-words";
import type { Machine, Step } from "./machine.js";

const WORK_OF_AN_ORDER = 300_000;

/** A value, and how often its positions have each letter. */
export interface Class {
  readonly value: bigint;
  readonly uses: readonly number[];
}

/** Without a memory, any position with the right letter will do for a class. */
export function spellAlong(path: readonly Step[], classes: readonly Class[]): Word {
  const waiting = new Map<number, bigint[]>();
  for (const { value, uses } of classes.toReversed())
    uses.forEach((count, letter) => {
      for (let left = count; left > 0; left--) getOrCreate(waiting, letter, () => []).push(value);
    });
  return path.map((step) => event(step.event, waiting.get(step.letter)!.pop()!));
}

/** Looks for an order of the letters that suits both the locations and each memory. It may give up. */
export function interleave(
  machine: Machine,
  classes: readonly Class[],
  whole: Meter,
): Word | undefined {
  const { edges, letters } = machine;
  const members = classes.map(({ value, uses }) => ({ value, state: 0, left: [...uses] }));
  const length = classes.reduce(
    (sum, { uses }) => uses.reduce((total, count) => total + count, sum),
    0,
  );
  const word: DataEvent[] = [];
  const seen = new Set<string>();
  /** Makes each move in turn, and takes it back when resumed. */
  function* moves(location: number, meter: Meter): Generator<number> {
    meter.tick(members.length);
    const kinds = members.map(({ state, left }) => `${state}:${left}`);
    const key = `${location} ${kinds.toSorted().join(" ")}`;
    if (seen.has(key)) return;
    seen.add(key);
    for (const kind of new Set(kinds)) {
      const member = members[kinds.indexOf(kind)];
      for (const step of edges) {
        const { before, after } = letters[step.letter];
        if (step.from !== location || member.state !== before || member.left[step.letter] === 0)
          continue;
        member.left[step.letter]--;
        member.state = after;
        word.push(event(step.event, member.value));
        // A class that has left a state must be able to return for the letters that start there.
        if (canFinish(member)) yield step.to;
        word.pop();
        member.state = before;
        member.left[step.letter]++;
      }
    }
  }
  const canFinish = ({ state, left }: (typeof members)[number]): boolean => {
    const open = letters.filter((_, at) => left[at] > 0);
    const reached = new Set([state]);
    for (const from of reached)
      for (const { before, after } of open) if (before === from) reached.add(after);
    return open.every(({ before }) => reached.has(before));
  };
  return new Ration(whole, WORK_OF_AN_ORDER + 4 * length * members.length).run((meter) => {
    const stack: Iterator<number>[] = [machine.initial.values()];
    while (stack.length > 0) {
      const { done, value: location } = stack.at(-1)!.next();
      if (done) stack.pop();
      else if (word.length === length && machine.final.includes(location)) return word;
      else stack.push(moves(location, meter));
    }
    return undefined;
  });
}
