import { type Combination, Rational } from "@myriad/core";
import {
  compareValues,
  type DataValue,
  dataValue,
  sameValue,
  toRational,
} from "@myriad/data-words";

export type Comparator = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** The right side of `%` is a positive whole number. */
export type Operator = "+" | "-" | "*" | "%";

export type Term =
  | { readonly kind: "value"; readonly value: DataValue }
  | { readonly kind: "variable"; readonly name: string }
  | {
      readonly kind: "arithmetic";
      readonly operator: Operator;
      readonly left: Term;
      readonly right: Term;
    };

export type ConstraintAtom =
  | {
      readonly kind: "compare";
      readonly comparator: Comparator;
      readonly left: Term;
      readonly right: Term;
    }
  | { readonly kind: "member"; readonly element: Term; readonly set: string }
  | { readonly kind: "iff"; readonly left: Constraint; readonly right: Constraint }
  | {
      readonly kind: "exists";
      readonly sort: "value" | "set";
      readonly variable: string;
      readonly body: Constraint;
    }
  | { readonly kind: "call"; readonly predicate: Predicate; readonly operands: readonly Term[] };

/** A formula about values. Its quantifiers range over the data domain, or over sets of naturals. */
export type Constraint = Combination<ConstraintAtom>;

/** A constraint whose only free variables are its parameters. */
export interface Predicate {
  readonly parameters: readonly string[];
  readonly body: Constraint;
}

export function calculate(operator: Operator, left: DataValue, right: DataValue): DataValue {
  const [a, b] = [toRational(left), toRational(right)];
  if (operator === "%") return dataValue(a.minus(b.times(Rational.of(a.dividedBy(b).floor()))));
  return dataValue(operator === "+" ? a.plus(b) : operator === "-" ? a.minus(b) : a.times(b));
}

function compares(left: DataValue, comparator: Comparator, right: DataValue): boolean {
  if (comparator === "==" || comparator === "!=")
    return sameValue(left, right) === (comparator === "==");
  const order = compareValues(left, right);
  return comparator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");
}

/** The truth of a predicate on given values, or `undefined` if it hangs on a quantifier. */
export function evaluatePredicate(
  { parameters, body }: Predicate,
  values: readonly DataValue[],
): boolean | undefined {
  const valueOf = (term: Term): DataValue => {
    if (term.kind === "value") return term.value;
    if (term.kind === "variable") return values[parameters.indexOf(term.name)];
    return calculate(term.operator, valueOf(term.left), valueOf(term.right));
  };
  const truthOf = (part: Constraint): boolean | undefined => {
    switch (part.kind) {
      case "compare":
        return compares(valueOf(part.left), part.comparator, valueOf(part.right));
      case "call":
        return evaluatePredicate(part.predicate, part.operands.map(valueOf));
      case "not": {
        const truth = truthOf(part.operand);
        return truth === undefined ? truth : !truth;
      }
      case "iff": {
        const truths = [part.left, part.right].map(truthOf);
        return truths.includes(undefined) ? undefined : truths[0] === truths[1];
      }
      case "and":
      case "or": {
        const [truths, decisive] = [part.operands.map(truthOf), part.kind === "or"];
        return truths.includes(decisive)
          ? decisive
          : truths.includes(undefined)
            ? undefined
            : !decisive;
      }
      default:
        return undefined;
    }
  };
  return truthOf(body);
}

/** A constraint and all within it, including the predicates that it calls. */
export function subconstraints(constraint: Constraint): Set<Constraint> {
  const found = new Set([constraint]);
  for (const part of found) {
    if (part.kind === "not") found.add(part.operand);
    else if (part.kind === "iff") found.add(part.left).add(part.right);
    else if (part.kind === "exists") found.add(part.body);
    else if (part.kind === "call") found.add(part.predicate.body);
    else if (part.kind === "and" || part.kind === "or")
      part.operands.forEach((one) => found.add(one));
  }
  return found;
}
