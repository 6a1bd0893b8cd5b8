import type { Combination } from "@myriad/core";
import type { Comparator } from "../mso/predicate.js";

/** A relation between positions. `self` is the empty sequence, and `prev` the converse of `next`. */
export type Path =
  | { readonly kind: "next" }
  /** From a write to its read. Without a structure, on any. */
  | { readonly kind: "edge"; readonly structure?: string }
  | { readonly kind: "test"; readonly formula: Pdl }
  | { readonly kind: "converse" | "star"; readonly path: Path }
  | { readonly kind: "sequence" | "union" | "intersection"; readonly paths: readonly Path[] };

export type PdlAtom =
  /** An event or proposition, or a name that a `choose` binds. */
  | { readonly kind: "label"; readonly name: string }
  | { readonly kind: "at"; readonly process: string }
  | { readonly kind: "diamond"; readonly path: Path; readonly body: Pdl }
  | { readonly kind: "loop"; readonly path: Path }
  /** `E φ` */
  | { readonly kind: "somewhere"; readonly body: Pdl }
  /** At most so many positions have the label. */
  | { readonly kind: "count"; readonly name: string; readonly most: number }
  /** `exists prop p, q. φ` */
  | { readonly kind: "choose"; readonly names: readonly string[]; readonly body: Pdl }
  /** The values at some end of each path compare so. */
  | {
      readonly kind: "compare";
      readonly comparator: Comparator;
      readonly left: Path;
      readonly right: Path;
    };

/** Propositional dynamic logic with converse, loop, intersection and data comparisons. */
export type Pdl = Combination<PdlAtom>;

function partsOf(part: Pdl | Path): readonly (Pdl | Path)[] {
  if ("operands" in part) return part.operands;
  if ("operand" in part) return [part.operand];
  if ("paths" in part) return part.paths;
  if ("formula" in part) return [part.formula];
  if ("left" in part) return [part.left, part.right];
  return [...("path" in part ? [part.path] : []), ...("body" in part ? [part.body] : [])];
}

/** A formula or path, and all the formulas and paths within it. */
export function pdlParts(whole: Pdl | Path): Set<Pdl | Path> {
  const found = new Set([whole]);
  for (const one of found) for (const part of partsOf(one)) found.add(part);
  return found;
}
