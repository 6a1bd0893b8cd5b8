import { findAcceptingCycle, type Meter, range } from "@myriad/core";
import { Replay } from "@myriad/register-automata/model";
import type { Answer } from "../answer.js";
import {
  type BasicFormula,
  ConfigurationGraph,
  type CtlClaim,
  type CtlStep,
  isPathFormula,
  type Labelling,
  type PathFormula,
} from "../model/ctl.js";
import { Concretion } from "../words/concrete.js";
import { Labeller } from "./labelling.js";

type Explanation = NonNullable<Labelling["explanation"]>;

/** The operators that give a formula its truth at a node, those that a path can show first. */
function causesOf(formula: BasicFormula, node: number, labeller: Labeller): PathFormula[] {
  if (formula.kind === "not") return causesOf(formula.operand, node, labeller);
  if (!("operands" in formula)) return isPathFormula(formula) ? [formula] : [];
  const truth = labeller.holds(formula, node);
  return formula.operands
    .filter((part) => labeller.holds(part, node) === truth)
    .flatMap((part) => causesOf(part, node, labeller))
    .sort((one, other) => Number(labeller.holds(other, node)) - Number(labeller.holds(one, node)));
}

/** Follows the operators that claim a path, as far as one path can show them. */
function explain(labeller: Labeller, start: number, meter: Meter): Explanation {
  const { graph, successors, nodes } = labeller;
  const path = [start];
  const reasons: Explanation["reasons"][number][] = [];
  let loop: number | undefined;
  for (let formula = graph.root; loop === undefined;) {
    const node = path.at(-1)!;
    const [cause] = causesOf(formula, node, labeller);
    if (cause === undefined) break;
    const { kind, origin, goal } = cause;
    const [hasPath, ranks] = [labeller.holds(cause, node), labeller.ranks.get(cause)!];
    reasons.push({
      text: origin.text ?? origin.kind,
      truth: hasPath === origin.kind.startsWith("E"),
      step: path.length >> 1,
    });
    if (!hasPath) break;
    if (kind === "next") {
      const via = successors[node].find((to) => ranks[to] >= 0)!;
      path.push(
        via,
        successors[via].find((to) => labeller.holds(goal, to))!,
      );
    } else if (kind === "until") {
      for (let at = node; ranks[at] > 0; path.push(at))
        at = successors[at].find((to) => ranks[to] === ranks[at] - 1)!;
    } else {
      const onward = (from: number): { to: number; misses: bigint }[] =>
        successors[from].filter((to) => ranks[to] < 0).map((to) => ({ to, misses: 0n }));
      const lasso = findAcceptingCycle({ initial: [node], successors: onward }, meter);
      if (lasso.kind !== "lasso") throw new Error("`EG` is true without an infinite path");
      // A cycle may be entered at a transition, but is shown from a configuration.
      const overshoot = lasso.loop.slice(0, lasso.stem.length % 2);
      loop = (path.length + lasso.stem.length + overshoot.length) >> 1;
      for (const { to } of [...lasso.stem, ...lasso.loop, ...overshoot]) path.push(to);
    }
    formula = goal;
  }
  const { automaton } = graph.claim;
  const concretion = new Concretion([automaton], graph.values);
  path.forEach((node, at) => {
    const steps: CtlStep[] = [
      ...(at === 0 ? graph.starts() : graph.steps(nodes.keys[path[at - 1]])),
    ];
    const { firing, rename } = steps.find(({ to }) => to === nodes.keys[node])!;
    concretion.take({ firings: [firing], rename });
  });
  const [first, ...steps] = concretion.firings[0];
  const run = { start: first, steps, loop };
  if (!Replay.of(automaton, run)) throw new Error("the explanation of a formula did not replay");
  return { run, reasons };
}

export function decideCtl(claim: CtlClaim, meter: Meter): Answer {
  const graph = new ConfigurationGraph(claim, meter);
  const labeller = new Labeller(graph, meter);
  const truths = range(labeller.starts).map((node) => labeller.holds(graph.root, node));
  const labelling: Labelling = {
    kind: "labelling",
    nodes: labeller.nodes.keys,
    ranks: [...labeller.ranks.values()],
    truths,
  };
  if (claim.kind === "condition" || !truths.includes(false))
    return { verdict: "holds", evidence: labelling };
  return {
    verdict: "fails",
    evidence: { ...labelling, explanation: explain(labeller, truths.indexOf(false), meter) },
  };
}
