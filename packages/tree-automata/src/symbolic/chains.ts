import { getOrCreate, InputError } from "@myriad/core";
import type { Formula as Mso } from "@myriad/logics/mso";
import { YES } from "@myriad/solvers/diagrams";
import { type Formula, Formulas } from "../compiler/formulas.js";
import { type Graph, relabel } from "../graphs/graph.js";
import { complement, intersect, reduce, unite } from "../graphs/infinite.js";
import { constantGraph, equivalenceGraph, relationGraph } from "../graphs/logic.js";
import { BRANCHES, EVERYWHERE, type Relation, WORDS } from "../model/relations.js";
import { checkLinks } from "./levels.js";
import { foreign, lower, type Signature, Undecidable } from "./lowering.js";
import type { Partition } from "./partition.js";

const directionOf = (variable: number): string => `d${variable}`;

/**
 * The Büchi automaton of a sentence of chain logic: it accepts every word if the sentence is true on
 * the full tree, and otherwise none. A node or chain is a branch, which is a value for each level,
 * and a bit for each level that says whether it has the branch's node there.
 */
export function chainGraph<P>(sentence: Mso<P>, outermost: Partition<P>): Graph {
  const { guards, theory } = outermost;
  const { equality } = theory;
  if (equality === undefined) throw new InputError("chain logic needs a theory with equality");
  const f = new Formulas({ arity: 1, padded: false }, guards.meter, guards);
  const predicates = new Map<Relation, P>();
  const tests = new Map<string, Relation>();
  const signature: Signature<P> = {
    admit(sort) {
      if (sort === "set")
        throw new Undecidable("on the full tree only chains may be quantified, not arbitrary sets");
    },
    atom(atom, variable) {
      if (atom.kind === "label") throw foreign(atom.name, "the full tree, which has no labels");
      if (atom.kind === "member")
        return f.relate(BRANCHES.member, variable(atom.position), variable(atom.set));
      if (atom.kind === "relation") {
        const { name } = atom;
        if (!Object.hasOwn(BRANCHES, name)) throw foreign(name, "the full tree");
        return f.relate(
          BRANCHES[name as keyof typeof BRANCHES],
          variable(atom.left),
          variable(atom.right),
        );
      }
      if (atom.values.some(({ index }) => index > 0)) return f.false;
      const relation = getOrCreate(tests, JSON.stringify(atom.predicate), () => ({
        ...BRANCHES.test,
        name: `test ${tests.size}`,
      }));
      predicates.set(relation, atom.predicate);
      return f.relate(relation, ...atom.values.map(({ position }) => variable(position)));
    },
  };
  const whole = lower(sentence, f, signature);
  checkLinks(whole, f, (relation) => predicates.has(relation));

  const atomGraph = (
    { relation, inputs }: Formula & { kind: "atom" },
    negated: boolean,
    scope: Partition<P>,
  ): Graph => {
    const variables = inputs.map((input) => directionOf(guards.top(input)));
    const predicate = predicates.get(relation);
    if (predicate === undefined) {
      const agree =
        relation === BRANCHES.sameLevel
          ? YES
          : scope.guardOf({ kind: "test", predicate: equality, variables: variables.sort() });
      return relationGraph(relation, [...inputs, agree], negated, scope);
    }
    const holds = scope.guardOf({ kind: "test", predicate, variables });
    if (inputs.length === 0) return relationGraph(EVERYWHERE, [holds], negated, scope);
    const together = inputs.reduce((all, input) => guards.and(all, input), holds);
    return relationGraph(relation, [inputs[0], together], negated, scope);
  };

  /** Each quantifier has a partition of its own, so that unrelated tests do not multiply. */
  const quantified = new Map<number, Graph>();
  const projection = (formula: Formula & { kind: "exists" }, negated: boolean): Graph =>
    getOrCreate(quantified, negated ? ~formula.id : formula.id, () => {
      const [inner, outer] = [outermost.fresh(), outermost.fresh()];
      const { variable, sort, operand } = formula;
      let body = graphOf(operand, false, inner);
      if (sort === "position")
        body = intersect(body, relationGraph(WORDS.single, [f.bit(variable)], false, inner), inner);
      const some = reduce(
        relabel(body, outer, outer.projector(directionOf(variable), variable)),
        outer,
      );
      return negated ? complement(some, outer) : some;
    });

  const graphOf = (formula: Formula, negated: boolean, scope: Partition<P>): Graph => {
    switch (formula.kind) {
      case "atom":
        return atomGraph(formula, negated, scope);
      case "not":
        return graphOf(formula.operand, !negated, scope);
      case "and":
        return formula.operands
          .map((operand) => graphOf(operand, negated, scope))
          .reduce((left, right) => (negated ? unite : intersect)(left, right, scope));
      case "iff":
        return equivalenceGraph(
          (which, sign) => graphOf(formula.operands[which], sign, scope),
          negated,
          scope,
        );
      case "exists":
        return relabel(projection(formula, negated), scope, scope.adopter());
      default:
        return constantGraph((formula === f.true) !== negated);
    }
  };
  return graphOf(whole, false, outermost);
}
