import { type Budget, getOrCreate, Meter } from "@myriad/core";
import {
  acceptsTree,
  type Antichain,
  inclusionsOf,
  rulesBySymbol,
  type SharedTree,
  symbolKey,
  type TreeAutomaton,
  type TreeClaim,
  type TreeEvidence,
} from "@myriad/tree-automata/model";
import { type Certification, certification, ensure, isIndex } from "../certification.js";

function checkShape(tree: SharedTree): void {
  const isNode = ({ symbol, children }: SharedTree[number], at: number): boolean =>
    typeof symbol === "string" && children.every((child) => isIndex(child, at));
  ensure(tree.length > 0 && tree.every(isNode), "the witness is no tree");
}

/** By induction, a tree that leads `smaller` to a state leads `larger` to all of one of its sets. */
function checkAntichain(
  smaller: TreeAutomaton,
  larger: TreeAutomaton,
  antichain: Antichain,
  meter: Meter,
): void {
  const sets = antichain.sets.map((members) => new Set(members));
  const pairs = smaller.states.map((_, state) => [...antichain.pairs[state]]);
  ensure(
    pairs.flat().every((set) => isIndex(set, sets.length)),
    "a pair names no set",
  );
  for (const set of smaller.final.flatMap((state) => pairs[state])) {
    ensure(
      larger.final.some((state) => sets[set].has(state)),
      "a pair shows a missing tree",
    );
  }
  const groups = rulesBySymbol(larger);
  const successors = new Map<string, Set<number>>();
  for (const { symbol, children, target } of smaller.rules) {
    if (children.some((child) => pairs[child].length === 0)) continue;
    const name = symbolKey(smaller.symbols[symbol]);
    const choose = (chosen: readonly number[]): void => {
      meter.tick();
      if (chosen.length < children.length) {
        return pairs[children[chosen.length]].forEach((set) => choose([...chosen, set]));
      }
      const reached = getOrCreate(successors, `${chosen} ${name}`, () => {
        const rules = groups.get(name) ?? [];
        meter.tick(rules.length);
        const fitting = rules.filter((rule) =>
          rule.children.every((q, at) => sets[chosen[at]].has(q)),
        );
        return new Set(fitting.map((rule) => rule.target));
      });
      ensure(
        pairs[target].some((set) => antichain.sets[set].every((state) => reached.has(state))),
        `the antichain is not closed under a rule for ${smaller.symbols[symbol].name}`,
      );
    };
    choose([]);
  }
}

/** Checks the evidence for a verdict on tree automata. */
export function certifyTreeClaim(
  claim: TreeClaim,
  answer: { readonly verdict: "holds" | "fails"; readonly evidence?: unknown },
  budget?: Budget | Meter,
): Certification {
  const meter = Meter.of(budget);
  return certification(() => {
    const evidence = answer.evidence as TreeEvidence;
    if (claim.kind === "accepts") {
      const verdict = acceptsTree(claim.automaton, claim.tree, meter) ? "holds" : "fails";
      return ensure(verdict === answer.verdict, "the runs on the tree show the opposite");
    }
    const inclusions = inclusionsOf(claim);
    ensure(
      answer.verdict === (evidence.kind === "tree" ? "fails" : "holds"),
      "the evidence is for the other verdict",
    );
    if (evidence.kind !== "tree") {
      return inclusions.forEach(([smaller, larger], at) =>
        checkAntichain(smaller, larger, evidence.antichains[at], meter),
      );
    }
    const { tree } = evidence;
    checkShape(tree);
    ensure(
      inclusions.some(
        ([smaller, larger]) =>
          acceptsTree(smaller, tree, meter) && !acceptsTree(larger, tree, meter),
      ),
      "the tree does not refute the claim",
    );
  });
}
