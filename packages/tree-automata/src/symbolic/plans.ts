import { InputError } from "@myriad/core";
import type { Forest } from "@myriad/data-words";
import { NO } from "@myriad/solvers/diagrams";
import { compile } from "../compiler/compile.js";
import { findSmallest, type Found } from "../compiler/examples.js";
import { type Formula, Formulas } from "../compiler/formulas.js";
import { planOf } from "../compiler/planner.js";
import { leafGuards } from "../graphs/graph.js";
import { type Language, mentionsFormula, tapesOf } from "../model/language.js";
import type { Plan } from "../model/plan.js";
import { NON_EMPTY } from "../model/relations.js";
import { type SymbolicAutomaton, withPadding } from "../model/symbolic.js";
import { subsetRelation } from "./automata.js";
import { wellFormed } from "./languages.js";
import type { Letters } from "./letters.js";
import { letterSignature, lower } from "./lowering.js";

/** A language of finite words or trees as one formula. It may have no `concat`, `omega` or `project`. */
export function planLanguage<P>(whole: Language<P>, letters: Letters<P>, arity: 1 | 2): Plan {
  const { guards, alphabet } = letters;
  const f = new Formulas({ arity, padded: false }, guards.meter, guards);
  const nonEmpty = f.atom(NON_EMPTY, []);
  let automata = 0;
  const accepted = (automaton: SymbolicAutomaton<P>): Formula => {
    if (arity === 2) throw new InputError("this automaton reads words, not trees");
    const inputs = automaton.transitions.map(({ guard }) => (guard ? letters.encode(guard) : NO));
    return f.atom(subsetRelation(automaton, `automaton ${automata++}`), inputs);
  };
  const alone = (language: Language<P>): Formula =>
    f.and([formulaOf(language), mentionsFormula(language) ? nonEmpty : f.true]);
  const formulaOf = (language: Language<P>): Formula => {
    switch (language.kind) {
      case "not":
        return f.not(formulaOf(language.operand));
      case "and":
      case "or":
        return f[language.kind](language.operands.map(formulaOf));
      case "automaton":
        return accepted(withPadding(language.automaton));
      case "formula":
        return lower(language.formula, f, letterSignature(f, letters));
      case "complement":
        return f.not(alone(language.source));
      case "determinize":
        return alone(language.source);
      case "toAutomaton":
      case "toFormula":
        return f.and([formulaOf(language.source), nonEmpty]);
      default:
        throw new InputError(`\`${language.kind}\` applies to words, not to trees`);
    }
  };
  const hasLetters = alphabet.kind !== "events" || alphabet.events.length > 0;
  const frame = [
    arity === 2 ? nonEmpty : f.true,
    hasLetters ? f.true : f.not(nonEmpty),
    ...tapesOf(whole).map((tape) => accepted(wellFormed(tape))),
  ];
  return planOf(f, [f.and([alone(whole), ...frame])]);
}

/** A forest with the fewest nodes, as a guard for each. `takes` says which guards may be used. */
export function findForest<P>(
  plan: Plan,
  letters: Letters<P>,
): (
  takes: (guard: number) => boolean,
) => { guards: number[]; parents: Forest["parents"] } | undefined {
  const { guards } = letters;
  const [goal] = compile(plan, guards.meter);
  const targets = leafGuards(guards, goal.machine.nodes, (variable) => goal.variables[variable]);
  return (takes) => {
    const root = findSmallest(
      goal,
      2,
      (diagram) => [...targets(diagram)].filter(([, guard]) => takes(guard)),
      guards.meter,
    );
    if (root === undefined) return undefined;
    const forest = { guards: [] as number[], parents: [] as number[] };
    const pending: [Found<number>, number][] = [[root, -1]];
    for (let next; (next = pending.pop());) {
      const [{ letter, children }, parent] = next;
      if (letter === undefined) continue;
      guards.meter.tick();
      pending.push([children[1], parent], [children[0], forest.parents.push(parent) - 1]);
      forest.guards.push(letter);
    }
    return forest;
  };
}
