import { type Argument, type Formula, subformulas } from "@myriad/logics";

function termsOf(formula: Formula): readonly Argument[] {
  if (formula.kind === "compare") return [formula.left, formula.right];
  if (formula.kind === "rule") return formula.variables.map((name) => ({ kind: "variable", name }));
  return (formula.kind === "event" && formula.arguments) || [];
}

/**
 * `exists variable. body` with `_` for the variable, if that means the same, as it does for
 * `exists m. !close(f) S open(f, m)`. The variable's values then need not be stored.
 */
export function withWildcard(variable: string, body: Formula): Formula | undefined {
  const isIt = (term: Argument): boolean => term.kind === "variable" && term.name === variable;
  if (subformulas(body).flatMap(termsOf).filter(isIt).length !== 1) return undefined;
  const replace = (part: Formula): Formula | undefined => {
    switch (part.kind) {
      case "event":
        return part.arguments?.some(isIt)
          ? { ...part, arguments: part.arguments.map((one) => (isIt(one) ? { kind: "any" } : one)) }
          : undefined;
      case "X":
      case "Y":
      case "F":
      case "O": {
        const operand = replace(part.operand);
        return operand && { ...part, operand };
      }
      case "U":
      case "S":
      case "Z": {
        const right = replace(part.right);
        return right && { ...part, right };
      }
      default:
        return undefined;
    }
  };
  return replace(body);
}
