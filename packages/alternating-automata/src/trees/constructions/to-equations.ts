import {
  and,
  type Budget,
  FALSE,
  getOrCreate,
  InputError,
  Meter,
  not,
  or,
  uniqueNamer,
} from "@myriad/core";
import type { Term } from "@myriad/logics";
import type { TreeAtom, TreeEquation, TreeFormula } from "@myriad/logics/trees";
import type { EventType } from "@myriad/register-automata/model";
import { type Gate, inputsOf, type Source, type Wire } from "../model/circuit.js";
import type { Extent, NoDocumentClaim } from "../model/claims.js";
import { hasRank, sourcesOf, Survey } from "../model/survey.js";
import { taskOf } from "../model/task.js";
import { obstacleAt } from "../model/threads.js";
import { surveyOf, type TreeLanguage } from "./circuits.js";

/** A system over events of its own. */
export interface Encoded {
  readonly formula: TreeFormula;
  readonly events: readonly EventType[];
}

/** What stands for each register. A system cannot copy or empty one, so its variables remember that. */
type Binding = readonly (Term | undefined)[];

function equationsOf(survey: Survey, root: Wire, trees: Extent): TreeFormula {
  const { circuit, gates } = survey;
  const unique = uniqueNamer(gates.flatMap((gate) => (gate.kind === "label" ? gate.name : [])));
  const uses = new Map<Wire, number>();
  for (const wire of gates.flatMap(inputsOf)) uses.set(wire, (uses.get(wire) ?? 0) + 1);
  const variables = new Map<string, readonly [string, Wire, Binding]>();
  const variable = (wire: Wire, binding: Binding): TreeFormula => {
    const key = JSON.stringify([wire, survey.live(wire).map((at) => binding[at])]);
    const [name] = getOrCreate(
      variables,
      key,
      () => [unique(`V${variables.size}`), wire, binding] as const,
    );
    return { kind: "variable", name };
  };
  const termOf = (source: Source | undefined, binding: Binding): Term | undefined => {
    if (source?.kind === "literal")
      return { kind: "literal", value: circuit.literals[source.index] };
    if (source?.kind !== "data") return source && binding[source.index];
    if (source.index > 0) throw new InputError("`toMu` needs events with one value at most");
    return { kind: "data" };
  };
  const formula = (wire: Wire, binding: Binding): TreeFormula => {
    const gate = circuit.gate(wire);
    const isShared = inputsOf(gate).length > 0 && uses.get(wire)! > 1;
    return (gate.kind === "variable" || isShared ? variable : body)(wire, binding);
  };
  const assigned = ({ updates, to }: Gate & { kind: "assign" }, binding: Binding): TreeFormula => {
    const next = [...binding];
    for (const [register, source] of updates) next[register] = termOf(source, binding);
    const held = survey.live(to).flatMap((at) => next[at] ?? []);
    if (held.every(({ kind }) => kind !== "data")) return formula(to, next);
    const register = uniqueNamer(held.flatMap((term) => ("name" in term ? term.name : [])))("x");
    const frozen: Binding = next.map((term) =>
      term?.kind === "data" ? { kind: "variable", name: register } : term,
    );
    return { kind: "freeze", register, operand: formula(to, frozen) };
  };
  const body = (wire: Wire, binding: Binding): TreeFormula => {
    const gate = circuit.gate(wire);
    const inner = (part: Wire): TreeFormula => formula(part, binding);
    circuit.meter.tick();
    if ("parts" in gate) return (gate.kind === "and" ? and : or)(gate.parts.map(inner));
    if ("is" in gate) {
      const [left, right] = sourcesOf(gate).map((source) => termOf(source, binding));
      const atom: TreeFormula =
        gate.kind === "label"
          ? { kind: "label", name: gate.name }
          : left && right
            ? { kind: gate.kind, left, right }
            : FALSE;
      return gate.is ? atom : not<TreeAtom>(atom);
    }
    if (gate.kind === "unknown" || gate.kind === "guess")
      throw new InputError(`\`toMu\` cannot express ${obstacleAt(gate)}`);
    if (gate.kind === "step")
      return {
        kind: "step",
        direction: gate.direction,
        isBox: gate.isBox,
        operand: inner(gate.to),
      };
    return gate.kind === "assign" ? assigned(gate, binding) : inner(gate.to);
  };
  variable(root, []);
  const equations: TreeEquation[] = [];
  for (const [name, wire, binding] of variables.values()) {
    const cycle = survey.cycleOf(wire);
    const matters = trees === "infinite" || (cycle?.goesBack && cycle.goesOn);
    if (hasRank(cycle, 0) && hasRank(cycle, 1) && matters)
      throw new InputError(
        "`toMu` cannot express endless threads on a cycle with both a final and another location",
      );
    equations.push({ fixpoint: hasRank(cycle, 1) ? "mu" : "nu", name, body: body(wire, binding) });
  }
  return { kind: "system", equations: equations.reverse() };
}

/**
 * A system with the trees of automata and formulas. It is safety if they are.
 *
 * @throws InputError for `any` and `every`, and where a thread could go round a cycle
 * with both a final and another location for ever.
 */
export function toTreeEquations(
  language: TreeLanguage,
  trees: Extent,
  budget?: Budget | Meter,
): TreeFormula {
  const { survey, root } = surveyOf(language, Meter.of(budget));
  return equationsOf(survey, root, trees);
}

/**
 * A forward system with one register that has a model exactly if some document is in the language. In
 * its trees each element is followed by a sibling for each attribute, the last of which has the children.
 *
 * Jurdziński and Lazić, Alternation-free modal mu-calculus for data trees, 2007, Theorem 19.
 *
 * @throws InputError unless the queries are forward, and the DTDs without `ID`.
 */
export function encodeDocuments(
  language: NoDocumentClaim["language"],
  budget?: Budget | Meter,
): Encoded {
  const claim = { kind: "noDocument", language, trees: "infinite" } as const;
  const { circuit, events, cases } = taskOf(claim, Meter.of(budget));
  const [{ root }] = cases;
  return { formula: equationsOf(new Survey(circuit, [root]), root, claim.trees), events };
}
