import { getOrCreate, mapAtoms, or } from "@myriad/core";
import type { Atom, Definition, Formula } from "@myriad/logics/mso";
import { letterTestOf } from "@myriad/logics/nested";
import type { Alphabet } from "@myriad/tree-automata/nested/model";
import type { Label } from "../model/nested.js";

/** A sentence about a nested word as one about the behaviours of its machine. The labels show its free sets. */
export function onLabels(
  whole: Formula,
  tracks: ReadonlyMap<string, bigint>,
  labels: ReadonlyMap<string, Label>,
  alphabet: Alphabet,
): Formula {
  const definitions = new Map<Definition, Definition>();
  const among = (position: string, has: (label: Label) => boolean): Formula =>
    or<Atom>(
      [...labels].flatMap(([name, label]): Atom[] =>
        has(label) ? [{ kind: "label", name, position }] : [],
      ),
    );
  const visit = (formula: Formula, free: typeof tracks): Formula =>
    mapAtoms(formula, (atom: Atom): Formula => {
      const [position, test] = letterTestOf(atom, alphabet) ?? [];
      if (test !== undefined) return among(position!, ([{ event }]) => test(event));
      if (atom.kind === "member" && free.has(atom.set))
        return among(atom.position, ([, own]) => (own & free.get(atom.set)!) !== 0n);
      if (atom.kind === "iff")
        return { ...atom, left: visit(atom.left, free), right: visit(atom.right, free) };
      if (atom.kind === "exists")
        return {
          ...atom,
          body: visit(atom.body, new Map([...free].filter(([name]) => name !== atom.variable))),
        };
      if (atom.kind !== "call") return atom;
      const { definition } = atom;
      const translated = (): Definition => ({
        ...definition,
        body: visit(definition.body, new Map()),
      });
      return { ...atom, definition: getOrCreate(definitions, definition, translated) };
    });
  return visit(whole, tracks);
}
