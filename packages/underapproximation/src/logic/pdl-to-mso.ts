import { and, mapAtoms, not, or, range } from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import type { Path, Pdl } from "@myriad/logics/pdl";

const exists = (
  variable: string,
  body: Formula,
  sort: "position" | "set" = "position",
): Formula => ({
  kind: "exists",
  sort,
  variable,
  body,
});
const same = (left: string, right: string): Formula => ({
  kind: "relation",
  name: "==",
  left,
  right,
});
const member = (position: string, set: string): Formula => ({ kind: "member", position, set });

/**
 * The standard translation. The formula is read at the position `x`, which a sentence ignores.
 *
 * @param sets The set variable that each chosen name stands for.
 */
export function msoOfPdl(whole: Pdl, sets: ReadonlyMap<string, string> = new Map()): Formula {
  let count = 0;
  const fresh = (letter: string): string => `${letter}${++count}`;
  const translator = (
    chosen: ReadonlyMap<string, string>,
  ): ((formula: Pdl, x: string) => Formula) => {
    const path = (one: Path, left: string, right: string): Formula => {
      switch (one.kind) {
        case "next":
          return { kind: "relation", name: "next", left, right };
        case "edge":
          return { kind: "relation", name: "edge", of: one.structure, left, right };
        case "test":
          return and([same(left, right), at(one.formula, left)]);
        case "converse":
          return path(one.path, right, left);
        case "union":
        case "intersection":
          return (one.kind === "union" ? or : and)(
            one.paths.map((part) => path(part, left, right)),
          );
        case "sequence": {
          const [first, ...rest] = one.paths;
          if (rest.length === 0) return first ? path(first, left, right) : same(left, right);
          const middle = fresh("x");
          return exists(
            middle,
            and([path(first, left, middle), path({ ...one, paths: rest }, middle, right)]),
          );
        }
        case "star": {
          const [set, from, to] = [fresh("X"), fresh("x"), fresh("x")];
          const leaks = exists(
            from,
            exists(to, and([member(from, set), path(one.path, from, to), not(member(to, set))])),
          );
          return not(
            exists(set, and([member(left, set), not(leaks), not(member(right, set))]), "set"),
          );
        }
      }
    };
    const at = (formula: Pdl, x: string): Formula =>
      mapAtoms(formula, (atom): Formula => {
        switch (atom.kind) {
          case "label":
            return chosen.has(atom.name)
              ? member(x, chosen.get(atom.name)!)
              : { kind: "label", name: atom.name, position: x };
          case "at":
            return { kind: "relation", name: "at", of: atom.process, left: x, right: x };
          case "loop":
            return path(atom.path, x, x);
          case "diamond":
          case "somewhere": {
            const y = fresh("x");
            return exists(
              y,
              and([...("path" in atom ? [path(atom.path, x, y)] : []), at(atom.body, y)]),
            );
          }
          case "count": {
            const names = range(atom.most + 1).map(() => fresh("x"));
            const more = names.reduceRight((rest: Formula, name, index) => {
              const isNew = names.slice(0, index).map((other) => not(same(name, other)));
              return exists(
                name,
                and([at({ kind: "label", name: atom.name }, name), ...isNew, rest]),
              );
            }, and([]));
            return not(more);
          }
          case "choose": {
            const pairs = atom.names.map((name) => [name, fresh("X")] as const);
            const body = translator(new Map([...chosen, ...pairs]))(atom.body, x);
            return pairs.reduceRight((rest, [, set]) => exists(set, rest, "set"), body);
          }
          case "compare":
            throw new RangeError("behaviours have no data values");
        }
      });
    return at;
  };
  return translator(sets)(whole, "x");
}
