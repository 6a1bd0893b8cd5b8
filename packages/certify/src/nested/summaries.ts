import { getOrCreate, type Meter } from "@myriad/core";
import type { Case, SummaryProof } from "@myriad/tree-automata/nested/model";
import { ensure, reject } from "../certification.js";

const TOP = -1;

/** For each state, conditions that every word which leads there misses. */
type Frame = ReadonlyMap<number, bigint>;

/**
 * An acceptor with one stack has no word. Each frame is closed under steps and under whole calls. At the
 * top level no state accepts or, on infinite words, every cycle stays in one rank and misses a condition.
 */
export function checkSummaries(
  { acceptor, positions }: Case,
  proof: SummaryProof,
  isInfinite: boolean,
  meter: Meter,
): void {
  ensure(acceptor.stacks.length <= 1, "summaries prove nothing about several stacks");
  const frames = new Map(
    proof.frames.map(({ entry, states, misses }): [number, Frame] => [
      entry,
      new Map(states.map((state, at) => [state, BigInt(misses?.[at] ?? 0)])),
    ]),
  );
  const frameOf = (entry: number): Frame => frames.get(entry) ?? reject("a call has no frame");
  const returns = positions.filter(({ role }) => role === "return");
  const known = new Map<string, Frame>();
  const exitsOf = (entry: number, pushed: number): Frame =>
    getOrCreate(known, `${entry} ${pushed}`, () => {
      const exits = new Map<number, bigint>();
      ensure(frameOf(entry).has(entry), "a frame lacks its entry");
      for (const [state, missed] of frameOf(entry)) {
        meter.tick(returns.length);
        for (const { to, misses } of returns.flatMap((one) => acceptor.step(state, one, pushed)))
          exits.set(to, (exits.get(to) ?? -1n) & missed & misses);
      }
      return exits;
    });
  const eachEdge = (state: number, visit: (to: number, misses: bigint) => void): void => {
    for (const position of positions) {
      if (position.role === "return") continue;
      for (const { to, pushed, misses } of acceptor.step(state, position, 0)) {
        const exits = position.role === "call" ? exitsOf(to, pushed) : new Map([[to, -1n]]);
        meter.tick(1 + exits.size);
        for (const [after, missed] of exits) visit(after, misses & missed);
      }
    }
  };
  for (const [entry, frame] of frames) {
    for (const [state, missed] of frame) {
      eachEdge(state, (to, misses) => {
        const claimed = frame.get(to) ?? reject("a step leaves its frame");
        ensure(
          entry === TOP || (claimed & ~(missed & misses)) === 0n,
          "a step meets a condition that its frame misses",
        );
      });
    }
  }
  const top = frameOf(TOP);
  ensure(
    acceptor.initial.every((state) => top.has(state)),
    "the start is not listed",
  );
  if (!isInfinite)
    return ensure(
      ![...top.keys()].some((state) => acceptor.accepts(state)),
      "a listed state accepts",
    );
  const ranks = new Map([...top.keys()].map((state, at) => [state, proof.ranks![at]]));
  const missed = new Map<number, bigint>();
  for (const [state, rank] of ranks) {
    ensure(Number.isInteger(rank), "a rank is no whole number");
    eachEdge(state, (to, misses) => {
      ensure(ranks.get(to)! <= rank, "a step raises the rank");
      if (ranks.get(to) === rank) missed.set(rank, (missed.get(rank) ?? -1n) & misses);
    });
  }
  ensure(![...missed.values()].includes(0n), "the steps within a rank meet all conditions");
}
