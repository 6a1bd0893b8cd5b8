import { Interner } from "@myriad/core";
import { type Diagrams, NO, YES } from "@myriad/solvers/diagrams";
import type { Step } from "../model/plan.js";
import type { Relation, State } from "../model/relations.js";
import { type Draft, tabulate } from "./machine.js";
import type { Workspace } from "./workspace.js";

/** Writes out a relation's automaton in `guards`, asking only about the inputs that each step reads. */
export function relationTable(
  relation: Relation,
  inputs: readonly number[],
  arity: number,
  guards: Diagrams,
): { readonly transitions: number[]; readonly accepting: boolean[] } {
  const { meter } = guards;
  const states = new Interner<State>([relation.start]);
  const answers: (boolean | undefined)[] = [];
  let open = -1;
  const read = (input: number): boolean => {
    const answer = answers[input];
    if (answer === undefined && open < 0) open = input;
    return answer ?? false;
  };
  const decide = (left: State, right: State, region: number): number => {
    meter.tick();
    open = -1;
    const next = relation.step(read, left, right);
    const input = open;
    if (input < 0) return ~states.intern(next);
    const inside = guards.and(region, inputs[input]);
    answers[input] = inside !== NO;
    let result = decide(left, right, inside === NO ? region : inside);
    if (inside !== NO && inside !== region) {
      answers[input] = false;
      const otherwise = decide(left, right, guards.without(region, inside));
      result = guards.choose(inputs[input], result, otherwise);
    }
    answers[input] = undefined;
    return result;
  };
  const { keys } = states;
  const transitions = tabulate(arity, keys, (left, right) => decide(keys[left], keys[right], YES));
  return { transitions, accepting: keys.map((state) => relation.accepts(state)) };
}

export function atomDraft(step: Step & { kind: "atom" }, arity: number, work: Workspace): Draft {
  const guards = work.truths.clear();
  const moves = work.moves.clear();
  const inputs = step.inputs.map(guards.copier(step.nodes));
  const { transitions, accepting } = relationTable(step.relation, inputs, arity, guards);
  const outputs = accepting.map((accepts) => (accepts ? YES : NO));
  return {
    moves,
    transitions: transitions.map(moves.copier(guards.nodes)),
    truths: guards,
    outputs,
  };
}

export function truthDraft({ nodes, root }: Step & { kind: "truth" }, work: Workspace): Draft {
  const truths = work.truths.clear();
  const outputs = [truths.copier(nodes)(root)];
  return { moves: work.moves.clear(), transitions: [~0], truths, outputs };
}
