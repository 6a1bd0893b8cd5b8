import { getOrCreate, InputError } from "@myriad/core";
import type { Signature } from "@myriad/data-words";
import { type Formula, type Modality, partsOf, type Way } from "../ltl/formula.js";
import { crossingPath } from "./definitions.js";
import { nestingsOn } from "./ways.js";

/** A formula with the fewest kinds of operator. Equal parts of those from one `coreOf` are one object. */
export type Core = { readonly id: number; readonly operands: readonly Core[] } & (
  | { readonly kind: "not" | "and" | "iff" }
  | { readonly kind: "X" | "Y" | "U" | "S"; readonly way: Way }
  | { readonly kind: "modality"; readonly modality: Modality }
  | { readonly kind: "test"; readonly test: Formula & { kind: "event" | "compare" | "at" } }
  | { readonly kind: "exists" | "freeze"; readonly variable: string }
);

type Head = Core extends infer Each
  ? Each extends Core
    ? Omit<Each, "id" | "operands">
    : never
  : never;

/** Spells out the derived operators. The result throws an `InputError` for times and ratios. */
export function coreOf(signature: Signature): (formula: Formula) => Core {
  const known = new Map<string, Core>();
  const modalities = new Map<Modality, number>();
  const crossing = new Map<string, Modality>();
  const node = (head: Head, ...operands: Core[]): Core => {
    const label =
      head.kind === "modality"
        ? getOrCreate(modalities, head.modality, () => modalities.size)
        : JSON.stringify(head);
    const key = `${label} ${operands.map(({ id }) => id)}`;
    return getOrCreate(known, key, () => ({ ...head, operands, id: known.size }));
  };
  const not = (operand: Core): Core =>
    operand.kind === "not" ? operand.operands[0] : node({ kind: "not" }, operand);
  const and = (operands: Core[]): Core => node({ kind: "and" }, ...operands);
  const or = (operands: Core[]): Core => not(and(operands.map(not)));
  const path = (kind: "U" | "S", way: Way, left: Core, right: Core): Core => {
    if (/summary|down|call/.test(way.kind ?? "") && nestingsOn(way, signature).matched.length > 1) {
      const create = (): Modality => crossingPath(kind, way.kind!, signature);
      const modality = getOrCreate(crossing, kind + way.kind, create);
      return node({ kind: "modality", modality }, left, right);
    }
    if (way.kind !== "summary") return node({ kind, way }, left, right);
    // A summary path first climbs and then descends.
    const [near, far] = kind === "U" ? (["up", "down"] as const) : (["down", "up"] as const);
    const rest = path(kind, { ...way, kind: far }, left, right);
    return path(kind, { ...way, kind: near }, left, rest);
  };
  const temporal = (operator: string, way: Way, [left, right]: Core[]): Core => {
    switch (operator) {
      case "X":
      case "Y":
        return node({ kind: operator, way }, left);
      case "WX":
        return not(temporal("X", way, [not(left)]));
      case "U":
      case "S":
        return path(operator, way, left, right);
      case "F":
      case "O":
        return path(operator === "F" ? "U" : "S", way, and([]), left);
      case "G":
      case "H":
        return not(temporal(operator === "G" ? "F" : "O", way, [not(left)]));
      case "R":
        return not(path("U", way, not(left), not(right)));
      case "W":
        return or([path("U", way, left, right), temporal("G", way, [left])]);
      case "Z":
        return and([left, temporal("Y", way, [path("S", way, left, right)])]);
      default:
        throw new InputError("a formula about nested words can neither count nor have rules");
    }
  };
  const visit = (formula: Formula): Core => {
    if ("bound" in formula && formula.bound !== undefined)
      throw new InputError("a nested word has no times");
    const parts = partsOf(formula).map(visit);
    switch (formula.kind) {
      case "truth":
        return formula.value ? and([]) : or([]);
      case "event":
      case "compare":
      case "at":
        return node({ kind: "test", test: formula });
      case "not":
        return not(parts[0]);
      case "and":
        return and(parts);
      case "or":
        return or(parts);
      case "implies":
        return or([not(parts[0]), parts[1]]);
      case "iff":
        return node({ kind: "iff" }, ...parts);
      case "exists":
      case "freeze":
        return node({ kind: formula.kind, variable: formula.variable }, parts[0]);
      case "forall":
        return not(node({ kind: "exists", variable: formula.variable }, not(parts[0])));
      case "modality":
        return node({ kind: "modality", modality: formula.modality }, ...parts);
      case "along":
        return temporal(formula.operator, formula.way, parts);
      default:
        return temporal(formula.kind, {}, parts);
    }
  };
  return visit;
}
