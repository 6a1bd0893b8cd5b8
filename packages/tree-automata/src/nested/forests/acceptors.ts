import { getOrCreate } from "@myriad/core";
import { all } from "../acceptors/combinations.js";
import { byOrigin, canonical } from "../acceptors/subsets.js";
import { wellNested } from "../acceptors/shapes.js";
import type { Workspace } from "../acceptors/workspace.js";
import type { Acceptor, Position, Role } from "../model/acceptor.js";
import { Summaries, TOP } from "../summaries.js";
import {
  afterEvent,
  afterTree,
  build,
  type ForestAutomaton,
  hopelessStates,
  type Parts,
} from "./automaton.js";

export function partsOf(work: Workspace): Parts {
  const having = (wanted: Role): Position[] =>
    work.positionsFor([0]).filter(({ role }) => role === wanted);
  const [calls, returns] = [having("call"), having("return")];
  work.meter.tick(calls.length * returns.length);
  const wraps = calls.flatMap((call) => returns.map((ret) => [call, ret] as const));
  return { events: having("internal"), wraps, meter: work.meter };
}

/** The well-nested words of an acceptor. A state relates each start of a body to where it can lead. */
export function forestsOf(source: Acceptor, parts: Parts, work: Workspace): ForestAutomaton {
  const acceptor = all([wellNested(work), source], work);
  const search = new Summaries(acceptor, work.positionsFor([0]), work.meter);
  search.findWord(() => false);
  type Pair = readonly [origin: number, state: number];
  const entries = [...search.frames.keys()].filter((entry) => entry !== TOP);
  const groups = new Map<Pair[], Map<number, Pair[]>>();
  return build<Pair[]>(
    {
      start: canonical([
        ...acceptor.initial.map((one): Pair => [TOP, one]),
        ...entries.map((one): Pair => [one, one]),
      ]),
      event: (pairs, event) =>
        canonical(
          pairs.flatMap(([origin, state]) =>
            acceptor.step(state, parts.events[event], 0).map(({ to }): Pair => [origin, to]),
          ),
        ),
      tree(pairs, wrap, body) {
        if (body === undefined) return [];
        const [call, ret] = parts.wraps[wrap];
        const ends = getOrCreate(groups, body, () => byOrigin(body));
        work.meter.tick(pairs.length);
        return canonical(
          pairs.flatMap(([origin, state]) =>
            acceptor
              .step(state, call, 0)
              .flatMap(({ to: entry, pushed }) =>
                (ends.get(entry) ?? []).flatMap(([, end]) =>
                  acceptor.step(end, ret, pushed).map(({ to }): Pair => [origin, to]),
                ),
              ),
          ),
        );
      },
      accepts: (pairs) =>
        pairs.some(([origin, state]) => origin === TOP && acceptor.accepts(state)),
    },
    parts,
  );
}

/** The words without a hole of a forest automaton. */
export function ofForests(automaton: ForestAutomaton, parts: Parts, work: Workspace): Acceptor {
  const hopeless = hopelessStates(automaton, parts);
  const events = new Map(parts.events.map(({ letter }, at) => [letter, at]));
  const wraps = new Map(parts.wraps.map(([call, ret], at) => [`${call.letter} ${ret.letter}`, at]));
  return work.acceptor<number, readonly [state: number, call: number]>({
    stacks: [0],
    initial: [0],
    step(state, { role, letter }, popped) {
      if (role === "call") return [{ to: 0, pushed: [state, letter] }];
      if (role.startsWith("pending")) return [];
      const to = popped
        ? afterTree(automaton, parts, popped[0], wraps.get(`${popped[1]} ${letter}`)!, state)
        : afterEvent(automaton, state, events.get(letter)!);
      return hopeless.has(to) ? [] : [{ to }];
    },
    accepts: (state) => automaton.accepting[state],
  });
}
