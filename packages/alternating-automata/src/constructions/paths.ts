import type { Path, Pdl } from "@myriad/logics/pdl";

export const SELF: Path = { kind: "sequence", paths: [] };
export const NEXT: Path = { kind: "next" };
export const PREV: Path = { kind: "converse", path: NEXT };

export const test = (formula: Pdl): Path => ({ kind: "test", formula });

export function sequence(...parts: Path[]): Path {
  const paths = parts.filter((part) => part !== SELF);
  return paths.length > 1 ? { kind: "sequence", paths } : (paths[0] ?? SELF);
}
