import { toRational } from "@myriad/data-words";
import { dualOf, type Formula, isCounting, partsOf } from "@myriad/logics";
import type { EmptinessClaim, Language } from "@myriad/temporal/model";

const not = (operand: Formula): Formula => ({ kind: "not", operand });
const truth = (value: boolean): Formula => ({ kind: "truth", value });

/** A formula that does not count, and that follows from this one or else implies it. */
function plainBound(formula: Formula, isWider: boolean): Formula {
  if (!isCounting(formula)) return formula;
  const same = (part: Formula): Formula => plainBound(part, isWider);
  switch (formula.kind) {
    case "not":
      return not(plainBound(formula.operand, !isWider));
    case "implies":
      return same({ kind: "or", operands: [not(formula.left), formula.right] });
    case "iff": {
      const { left, right } = formula;
      const converse = { kind: "implies", left: right, right: left } as const;
      return same({ kind: "and", operands: [{ kind: "implies", left, right }, converse] });
    }
    case "ratioBefore":
    case "mostFrequent":
      return truth(isWider);
    case "ratioR":
      return same(not(dualOf(formula)));
    case "ratioU": {
      const { left, right, among = truth(true), bias = 0 } = formula;
      if (isWider) return { kind: "F", operand: same(right) };
      if (toRational(bias).numerator < 0n) return truth(false);
      return same({ kind: "U", left: { kind: "implies", left: among, right: left }, right });
    }
  }
  const parts = partsOf(formula).map(same);
  if ("operands" in formula) return { ...formula, operands: parts };
  if ("operand" in formula) return { ...formula, operand: parts[0] };
  return { ...formula, left: parts[0], right: parts[1] } as Formula;
}

/** The claim with plain operators in place of those that count, and so with more or fewer words. */
export function withoutCounting(claim: EmptinessClaim, side: "wider" | "narrower"): EmptinessClaim {
  const visit = (language: Language, isWider: boolean): Language => {
    if (language.kind === "formula")
      return { ...language, formula: plainBound(language.formula, isWider) };
    if (language.kind === "not") return { ...language, operand: visit(language.operand, !isWider) };
    if (!("operands" in language)) return language;
    return { ...language, operands: language.operands.map((one) => visit(one, isWider)) };
  };
  return { ...claim, language: visit(claim.language, side === "wider") };
}
