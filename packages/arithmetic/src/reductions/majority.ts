import { and, FALSE, InputError, not, or, TRUE } from "@myriad/core";
import { toRational } from "@myriad/data-words";
import { formatFormula, type Formula as Ltl } from "@myriad/logics";
import type { Formula } from "@myriad/logics/mso";

const label = (name: string, position: string): Formula => ({ kind: "label", name, position });
const less = (left: string, right: string): Formula => ({
  kind: "relation",
  name: "<",
  left,
  right,
});
const exists = (variable: string, body: Formula): Formula => ({
  kind: "exists",
  sort: "position",
  variable,
  body,
});
const forall = (variable: string, body: Formula): Formula => not(exists(variable, not(body)));
const most = (variable: string, body: Formula): Formula => ({ kind: "most", variable, body });
const half = (variable: string, body: Formula): Formula =>
  and([most(variable, body), most(variable, not(body))]);

/** With half of all positions white, the last test says that up to x shadows lag by at most one. */
const ALTERNATION = and([
  forall("x", { kind: "iff", left: label("wht", "x"), right: not(label("shdw", "x")) }),
  half("x", label("wht", "x")),
  forall(
    "x",
    half(
      "y",
      or([and([less("y", "x"), label("wht", "y")]), and([less("x", "y"), label("shdw", "y")])]),
    ),
  ),
]);

function translate(formula: Ltl, here: string, other: string): Formula {
  const now = (part: Ltl): Formula => translate(part, here, other);
  const there = (part: Ltl): Formula => translate(part, other, here);
  switch (formula.kind) {
    case "truth":
      return formula.value ? TRUE : FALSE;
    case "event":
      if (formula.arguments) break;
      return label(formula.name, here);
    case "not":
      return not(now(formula.operand));
    case "and":
    case "or":
      return (formula.kind === "and" ? and : or)(formula.operands.map(now));
    case "implies":
      return or([not(now(formula.left)), now(formula.right)]);
    case "iff":
      return { kind: "iff", left: now(formula.left), right: now(formula.right) };
    case "F":
    case "G":
      if (formula.bound) break;
      return formula.kind === "F"
        ? exists(other, and([not(less(other, here)), there(formula.operand)]))
        : forall(other, or([less(other, here), there(formula.operand)]));
    case "ratioBefore": {
      const { numerator, denominator } = toRational(formula.ratio);
      if (formula.among || formula.comparator !== ">=" || 2n * numerator !== denominator) break;
      // The white positions fill just the half of the rest that leaves the past to decide.
      const isPast = less(other, here);
      return most(
        other,
        or([and([isPast, there(formula.operand)]), and([not(isPast), label("wht", other)])]),
      );
    }
  }
  throw new InputError(
    `\`${formatFormula(formula)}\` has no two-variable form`,
    undefined,
    "only `F`, `G` and `ratioBefore(…) >= 1/2` are translated",
  );
}

/**
 * Two-variable logic with `most`. Its models are those of the formula that have even length, with
 * `wht` alone at the even positions and `shdw` alone at the odd ones.
 *
 * @throws InputError for any operator but `F`, `G` and `ratioBefore(…) >= 1/2`.
 */
export function toMajorityMso(formula: Ltl): Formula {
  const isFirst = not(exists("y", less("y", "x")));
  return and([ALTERNATION, exists("x", and([isFirst, translate(formula, "x", "y")]))]);
}
