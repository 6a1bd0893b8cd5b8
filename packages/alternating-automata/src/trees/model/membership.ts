import {
  atomsOf,
  type Combination,
  evaluateCombination,
  getOrCreate,
  InputError,
  type Meter,
} from "@myriad/core";
import type { Forest, XmlTree } from "@myriad/data-words";
import { evaluateMso, evaluatePredicate } from "@myriad/logics/mso";
import { matchesXPath, violationOf, withDefaults } from "@myriad/logics/xml";
import { Circuit } from "./circuit.js";
import type {
  Specimen,
  TreeBehaviour,
  TreeEmptinessClaim,
  TreeMembershipClaim,
  XmlBehaviour,
} from "./claims.js";
import { holdsOn } from "./evaluation.js";
import { wireOfAutomaton } from "./from-automata.js";
import { wireOfFormula } from "./from-formulas.js";
import { gainyAccepts } from "./gainy.js";

type Behaviour = TreeBehaviour | XmlBehaviour;

function acceptsTree(behaviour: TreeBehaviour, tree: Forest, meter: Meter): boolean {
  if (behaviour.kind === "gainy") return gainyAccepts(behaviour.automaton, tree, meter);
  if (behaviour.kind === "mso") {
    return evaluateMso(behaviour.formula, tree, {
      budget: meter,
      holds(predicate, values) {
        const truth = evaluatePredicate(predicate, values);
        if (truth !== undefined) return truth;
        throw new InputError("here an `mso` formula cannot quantify over values");
      },
    });
  }
  const circuit = new Circuit(meter);
  const root =
    behaviour.kind === "formula"
      ? wireOfFormula(circuit, behaviour.formula)
      : wireOfAutomaton(circuit, behaviour.automaton);
  return holdsOn(circuit, root, tree);
}

const acceptsDocument = (behaviour: XmlBehaviour, document: XmlTree, meter: Meter): boolean =>
  behaviour.kind === "dtd"
    ? violationOf(behaviour.dtd, document, meter) === undefined
    : matchesXPath(behaviour.query, document, meter);

/** Whether one part of a claim accepts a specimen of its own sort. No default is filled in. */
export const acceptsSpecimen = (behaviour: Behaviour, specimen: Specimen, meter: Meter): boolean =>
  "nodes" in specimen
    ? acceptsTree(behaviour as TreeBehaviour, specimen, meter)
    : acceptsDocument(behaviour as XmlBehaviour, specimen, meter);

function evaluate(language: Combination<Behaviour>, accepts: (one: Behaviour) => boolean): boolean {
  const known = new Map<Behaviour, boolean>();
  return evaluateCombination(language, (one) => getOrCreate(known, one, () => accepts(one)));
}

export const refutes = (claim: TreeEmptinessClaim, specimen: Specimen, meter: Meter): boolean =>
  evaluate(claim.language, (one) => acceptsSpecimen(one, specimen, meter));

/** What one part of a claim reads. Queries see the defaults of each DTD that the document is valid for. */
export function specimenFor(
  { language, tree, document }: TreeMembershipClaim,
  behaviour: Behaviour,
  meter: Meter,
): Specimen {
  const specimen = behaviour.kind === "dtd" || behaviour.kind === "xpath" ? document : tree;
  if (specimen === undefined) throw new InputError("the claim lacks its tree or its document");
  if (behaviour.kind === "dtd") return withDefaults(document!, behaviour.dtd);
  if (behaviour.kind !== "xpath") return specimen;
  return atomsOf<Behaviour>(language).reduce(
    (filled, one) =>
      one.kind === "dtd" && acceptsDocument(one, withDefaults(document!, one.dtd), meter)
        ? withDefaults(filled, one.dtd)
        : filled,
    document!,
  );
}

export const isMember = (claim: TreeMembershipClaim, meter: Meter): boolean =>
  evaluate(claim.language, (one) => acceptsSpecimen(one, specimenFor(claim, one, meter), meter));
