import { Meter, range } from "@myriad/core";
import { ClassReader, type Language, type Letter } from "@myriad/data-automata/model";
import { detach } from "@myriad/data-words/logs";
import { isInShard, type Sighting, type Surroundings } from "@myriad/monitor";
import { type Fault, type Follower, NO_FAULTS } from "./follower.js";

/** The operand of a `perValue` as a table. State 0 is that of a value that has not occurred. */
export function tabulate(
  language: Language,
  letters: readonly Letter[],
): { next: number[][]; allows: boolean[]; isLive: boolean[] } {
  const reader = new ClassReader(language, new Meter());
  const next: number[][] = [];
  for (let [state, last] = [0, 0]; state <= last; state++) {
    next.push(letters.map((letter) => reader.after(state, letter)));
    last = Math.max(last, ...next[state]);
  }
  const allows = range(next.length).map((state) => reader.allows(state));
  const isLive = [...allows];
  for (let changed = true; changed;) {
    changed = false;
    next.forEach((targets, state) => {
      if (!isLive[state] && targets.some((target) => isLive[target]))
        changed = isLive[state] = true;
    });
  }
  return { next, allows, isLive };
}

/** Follows a `perValue` with one state for each value. Each value is reported at most once. */
export class ValueFollower implements Follower {
  private readonly table;
  private states = new Map<string, number>();
  /** The latest event of each value that may not end as it stands. */
  private open = new Map<string, Sighting>();

  constructor(
    language: Language,
    private readonly letters: readonly Letter[],
    private readonly surroundings: Surroundings,
  ) {
    this.table = tabulate(language, letters);
  }

  step(letter: Letter, [value]: readonly string[]): readonly Fault[] {
    const { shard, history } = this.surroundings;
    const { next, allows, isLive } = this.table;
    if (value === undefined || (shard && !isInShard(value, shard))) return NO_FAULTS;
    const before = this.states.get(value) ?? 0;
    if (!isLive[before]) return NO_FAULTS;
    const [key, state] = [
      before === 0 ? detach(value) : value,
      next[before][this.letters.indexOf(letter)],
    ];
    this.states.set(key, state);
    if (isLive[state] && !allows[state]) this.open.set(detach(value), history.current);
    else this.open.delete(value);
    return isLive[state] ? NO_FAULTS : [{ value }];
  }

  finish(): Fault[] {
    return [...this.open].map(([value, at]) => ({ value, at }));
  }

  save(): unknown {
    return [[...this.states], [...this.open]];
  }

  restore(state: unknown): void {
    const [states, open] = state as [[string, number][], [string, Sighting][]];
    [this.states, this.open] = [new Map(states), new Map(open)];
  }
}
