import { asExhaustion, InputError, mapAtoms, Meter, modulo, not, type Span } from "@myriad/core";
import type { LevelAtom, Levels } from "@myriad/data-automata/model";
import { ConstraintResolver, type Syntax } from "@myriad/logics/mso";
import { eliminateQuantifiers, type LinearAtom } from "@myriad/tree-automata/presburger";
import type { Scope } from "../../elaboration/scope.js";
import { type Expression, spellIndexed, textOf } from "../../syntax/expressions.js";

/** Quantifiers are eliminated while the file is read. */
const SECONDS_FOR_A_GUARD = 5;
const LEVEL = "level";

function syntaxOf(expression: Expression): Syntax<Scope> {
  const { span } = expression;
  switch (expression.kind) {
    case "quantified":
      return expression.syntax;
    case "literal":
      return expression;
    case "name":
      return { kind: "name", name: (scope) => spellIndexed(expression, scope), span };
    case "prefix":
      return {
        kind: "operation",
        operator: expression.operator,
        operands: [syntaxOf(expression.operand)],
        span,
      };
    case "binary":
      return {
        kind: "operation",
        operator: expression.operator,
        operands: [expression.left, expression.right].map(syntaxOf),
        span,
      };
    default:
      throw new InputError(`expected a number, found \`${textOf(span)}\``, span);
  }
}

function levelsOf(atom: LinearAtom, span: Span): Levels {
  const small = (value: bigint): number => {
    if (Number.isSafeInteger(Number(value))) return Number(value);
    throw new InputError("a counter for each value is compared with numbers below 2^53", span);
  };
  const [factor, { constant }] = [atom.sum.factors.get(LEVEL) ?? 0n, atom.sum];
  if (atom.kind === "residue") {
    const [own, offset] = [factor, constant].map((part) => small(modulo(part, atom.modulus)));
    return {
      kind: "residue",
      factor: own,
      offset,
      modulus: small(atom.modulus),
      limit: small(atom.limit),
    };
  }
  // In lowest terms, the one factor is 1 or -1.
  if (atom.kind === "zero") return { kind: "equal", bound: small(-constant * factor) };
  if (factor > 0n) return { kind: "atMost", bound: small(-constant) };
  return not<LevelAtom>({ kind: "atMost", bound: small(constant - 1n) });
}

/** A Presburger formula about one `c[d]`: the two names in that, and the levels at which it holds. */
export function presburgerGuard(
  expression: Expression,
  scope: Scope,
): { subject?: { cell: string; by: string; span: Span }; levels: Levels } {
  let subject: { cell: string; by: string; span: Span } | undefined;
  const vocabulary = {
    constant: (name: string, inner: Scope) => inner.lookup(name),
    predicate: () => undefined,
    names: () => [],
    require(feature: string, span: Span): void {
      if (feature === "strings" || feature === "sets")
        throw new InputError(`a guard on a counter has no ${feature}`, span);
    },
  };
  const resolver = new ConstraintResolver<Scope>(vocabulary, ({ name, span }, inner) => {
    const [, cell, by] = /^(.*)\[(.*)\]$/s.exec(name(inner)) ?? [];
    if (cell === undefined) return undefined;
    subject ??= { cell, by, span };
    if (subject.cell === cell && subject.by === by) return { kind: "variable", name: LEVEL };
    throw new InputError(
      "a comparison can speak of only one counter of one value",
      span,
      "relating two makes emptiness undecidable",
    );
  });
  const { span } = expression;
  const predicate = { parameters: [LEVEL], body: resolver.constraint(syntaxOf(expression), scope) };
  try {
    const linear = eliminateQuantifiers(predicate, new Meter({ seconds: SECONDS_FOR_A_GUARD }));
    if (linear) return { subject, levels: mapAtoms(linear, (atom) => levelsOf(atom, span)) };
    throw new InputError("a guard on a counter must be linear", span);
  } catch (error) {
    throw asExhaustion(error)
      ? new InputError("the quantifiers of this guard take too long to eliminate", span)
      : error;
  }
}
