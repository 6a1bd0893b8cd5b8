import { getOrCreate } from "@myriad/core";
import type { Activations, Situation, Summaries } from "@myriad/temporal/model";
import { ensure, reject } from "../certification.js";
import { descent } from "./ranking.js";

/** The nodes are closed under steps, calls and returns, and hold no goal and no accepting cycle. */
export function checkSummaries(system: Activations, { entries, nodes, missed }: Summaries): void {
  type Node = Summaries["nodes"][number];
  const entryNumbers = new Map(entries.map((entry, at) => [JSON.stringify(entry), at]));
  const byKey = new Map(nodes.map((node) => [`${node[0]} ${node[1]}`, node]));
  ensure(
    nodes.every(([entry]) => Number.isInteger(entry)),
    "the evidence is malformed",
  );
  const nodeAt = (entry: number | undefined, [, local]: Situation): Node =>
    byKey.get(`${entry} ${local}`) ?? reject("a reachable state is missing");
  const entered = (situation: Situation): Node =>
    nodeAt(entryNumbers.get(JSON.stringify(situation)), situation);
  const descends = system.seeksCycle ? descent(missed) : undefined;
  const stays = (from: Node, to: Situation, misses: bigint): void => {
    const target = nodeAt(from[0], to);
    ensure(
      (BigInt(target[2]) & ~(BigInt(from[2]) & misses)) === 0n,
      "a way meets a condition that it should miss",
    );
    descends?.(from[3], target[3], misses);
  };
  const exits = new Map<number, Map<string, bigint>>();
  const calls: [caller: Node, situation: Situation, callee: number][] = [];
  for (const { to } of system.starts()) entered(to);
  for (const node of byKey.values()) {
    const situation = [entries[node[0]][0], node[1]] as const;
    ensure(!system.isGoal(situation), "a state is a goal");
    for (const { kind, to, misses } of system.steps(situation)) {
      if (kind === "skip") stays(node, to, misses);
      else if (kind === "call") {
        descends?.(node[3], entered(to)[3], misses);
        calls.push([node, situation, entered(to)[0]]);
      } else {
        const known = getOrCreate(exits, node[0], () => new Map());
        known.set(to[1], (known.get(to[1]) ?? -1n) & BigInt(node[2]) & misses);
      }
    }
  }
  for (const [caller, situation, callee] of calls)
    for (const [exit, misses] of exits.get(callee) ?? [])
      for (const { to } of system.returns(situation, exit)) stays(caller, to, misses);
  ensure(system.isComplete, "values from outside are kept, so runs are missing");
}
