import { evaluateCombination, type Meter } from "@myriad/core";
import { type ConditionAtom, Replay } from "@myriad/register-automata/model";
import {
  type BasicFormula,
  ConfigurationGraph,
  type CtlClaim,
  isPathFormula,
  type Labelling,
  type PathFormula,
} from "@myriad/temporal/model";
import { ensure, reject } from "../certification.js";

/** Checks each rank against the successors of its node, and then the truths at the start. */
export function checkLabelling(
  claim: CtlClaim,
  { nodes, ranks, truths, explanation }: Labelling,
  meter: Meter,
): void {
  const graph = new ConfigurationGraph(claim, meter);
  const numbers = new Map(nodes.map((node, at) => [node, at]));
  const numberOf = ({ to }: { to: string }): number =>
    numbers.get(to) ?? reject("a reachable configuration is missing");
  const successors = nodes.map((node) => Array.from(graph.steps(node), numberOf));
  const threads = nodes.map(ConfigurationGraph.threadOf);
  const ranksOf = new Map(graph.operators.map((operator, at) => [operator, ranks[at]]));
  const holds = (formula: BasicFormula, node: number): boolean =>
    evaluateCombination<ConditionAtom | PathFormula>(formula, (atom) =>
      isPathFormula(atom)
        ? ranksOf.get(atom)![node] >= 0 !== (atom.kind === "always")
        : ConfigurationGraph.meets(threads[node]!, atom),
    );
  for (const [{ kind, way, goal }, rank] of ranksOf) {
    successors.forEach((next, node) => {
      meter.tick(1 + next.length);
      ensure(Number.isInteger(rank[node]), "a rank is no integer");
      const isConfiguration = threads[node] !== undefined;
      const isRanked = rank[node] >= 0;
      // Having a rank needs successors with smaller ones. Having none needs no such care.
      const counts = (to: number): boolean =>
        rank[to] >= 0 && (!isRanked || kind === "next" || rank[to] < rank[node]);
      const onWay = !isConfiguration || holds(way, node);
      let deserves;
      if (kind === "next") deserves = next.some(isConfiguration ? counts : (to) => holds(goal, to));
      else if (kind === "until")
        deserves = (isConfiguration && holds(goal, node)) || (onWay && next.some(counts));
      else deserves = !onWay || next.every(counts);
      ensure(deserves === isRanked, "a rank does not fit the successors");
    });
  }
  const starts = new Set(Array.from(graph.starts(), numberOf));
  ensure(
    starts.size === truths.length &&
      [...starts].every((node) => truths[node] === holds(graph.root, node)),
    "a truth at the start is wrong",
  );
  ensure(
    explanation === undefined || Replay.of(claim.automaton, explanation.run),
    "the run does not replay",
  );
}
