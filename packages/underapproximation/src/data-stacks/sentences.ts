import { and, FALSE, mapAtoms, type Meter, not, or, range, TRUE } from "@myriad/core";
import { sameValue } from "@myriad/data-words";
import type { Constraint, Formula, Term } from "@myriad/logics/mso";
import { opened, type Sentence, type Sentences, type Test } from "../logic/sentences.js";
import type { Value } from "./model/firings.js";
import type { Operation, Outline } from "./model/outline.js";

/** The value at a place of an event, or a literal. */
type Operand = readonly [variable: number, place: number] | Value;

const iff = (left: Sentence, right: Sentence): Sentence =>
  or([and([left, right]), and([not(left), not(right)])]);

/** A formula about non-empty words as a sentence about the events of an outline, most of which are silent. */
export function sentenceOf(
  whole: Formula,
  { operations, literals }: Outline,
  sentences: Sentences,
  meter: Meter,
): Sentence {
  const is = (x: number, passes: (event: NonNullable<Operation["event"]>) => boolean): Sentence => {
    meter.tick(operations.length);
    const labels = operations.flatMap(({ event }, at): Test[] =>
      event && passes(event) ? [{ kind: "label", name: `${at}` }] : [],
    );
    return labels.length === 0 ? FALSE : { kind: "is", x, test: or(labels) };
  };
  const somewhere = (bodyOf: (x: number) => Sentence): Sentence => {
    const variable = sentences.variable(false);
    const [body, isShown] = [opened(bodyOf(variable.index)), is(variable.index, () => true)];
    const parts = body.kind === "or" ? body.operands : [body];
    return or(parts.map((part) => sentences.exists(variable, and([isShown, part]))));
  };
  const less = (x: number, y: number): Sentence =>
    x === y ? FALSE : { kind: "related", name: "<", x, y };
  const equal = (one: Operand, other: Operand): Sentence => {
    if (typeof one === "number")
      return typeof other === "number" ? (one === other ? TRUE : FALSE) : equal(other, one);
    if (typeof other === "number") return is(one[0], ({ values }) => values[one[1]] === other);
    const asLiterals = range(literals.length).map((value) =>
      and([equal(one, value), equal(other, value)]),
    );
    return or([{ kind: "same", references: [one, other] }, ...asLiterals]);
  };
  const ofConstraint = (
    constraint: Constraint,
    parameters: readonly string[],
    given: readonly Operand[],
  ): Sentence => {
    const operand = (term: Term): Operand =>
      term.kind === "variable"
        ? given[parameters.indexOf(term.name)]
        : literals.findIndex((value) => term.kind === "value" && sameValue(value, term.value));
    return mapAtoms(constraint, (atom): Sentence => {
      meter.tick();
      if (atom.kind === "call")
        return ofConstraint(
          atom.predicate.body,
          atom.predicate.parameters,
          atom.operands.map(operand),
        );
      if (atom.kind === "iff")
        return iff(
          ofConstraint(atom.left, parameters, given),
          ofConstraint(atom.right, parameters, given),
        );
      if (atom.kind !== "compare") throw new RangeError("values can only be compared for equality");
      const same = equal(operand(atom.left), operand(atom.right));
      return atom.comparator === "==" ? same : not(same);
    });
  };
  const ofFormula = (formula: Formula, known: ReadonlyMap<string, number>): Sentence =>
    mapAtoms(formula, (atom): Sentence => {
      meter.tick();
      const at = (name: string): number => known.get(name)!;
      switch (atom.kind) {
        case "label":
          return is(at(atom.position), ({ name }) => name === atom.name);
        case "member":
          return { kind: "is", x: at(atom.position), test: { kind: "in", set: at(atom.set) } };
        case "relation": {
          const [x, y] = [at(atom.left), at(atom.right)];
          if (atom.name === "==") return x === y ? TRUE : { kind: "related", name: "==", x, y };
          if (atom.name === "<") return less(x, y);
          return and([less(x, y), not(somewhere((z) => and([less(x, z), less(z, y)])))]);
        }
        case "test": {
          const given = atom.values.map(({ position, index }) => [at(position), index] as const);
          const { body, parameters } = atom.predicate;
          const present = given.map(([x, place]) => is(x, ({ values }) => place < values.length));
          return and([...present, ofConstraint(body, parameters, given)]);
        }
        case "iff":
          return iff(ofFormula(atom.left, known), ofFormula(atom.right, known));
        case "call": {
          const { parameters, body } = atom.definition;
          return ofFormula(
            body,
            new Map(parameters.map((name, index) => [name, at(atom.operands[index])])),
          );
        }
        case "exists": {
          const bodyOf = (x: number): Sentence =>
            ofFormula(atom.body, new Map(known).set(atom.variable, x));
          if (atom.sort === "position") return somewhere(bodyOf);
          const variable = sentences.variable(true);
          return sentences.exists(variable, bodyOf(variable.index));
        }
        default:
          throw new RangeError(`\`${atom.kind}\` has no meaning here`);
      }
    });
  return and([somewhere(() => TRUE), ofFormula(whole, new Map())]);
}
