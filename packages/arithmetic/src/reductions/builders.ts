import type { Formula } from "@myriad/logics";

export const named = (name: string): Formula => ({ kind: "event", name });
export const not = (operand: Formula): Formula => ({ kind: "not", operand });
export const all = (...operands: Formula[]): Formula =>
  operands.length > 1 ? { kind: "and", operands } : (operands[0] ?? { kind: "truth", value: true });
export const some = (...operands: Formula[]): Formula =>
  operands.length > 1 ? { kind: "or", operands } : (operands[0] ?? { kind: "truth", value: false });
export const oneOf = (...names: string[]): Formula => some(...names.map(named));
export const same = (left: Formula, right: Formula): Formula => ({ kind: "iff", left, right });
export const next = (operand: Formula): Formula => ({ kind: "X", operand });
export const always = (operand: Formula): Formula => ({ kind: "G", operand });
export const eventually = (operand: Formula): Formula => ({ kind: "F", operand });
export const until = (left: Formula, right: Formula): Formula => ({ kind: "U", left, right });
export const whenever = (left: Formula, right: Formula): Formula =>
  always({ kind: "implies", left, right });
