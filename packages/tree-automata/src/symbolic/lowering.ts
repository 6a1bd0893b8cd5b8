import { getOrCreate, InputError } from "@myriad/core";
import type { Atom, Definition, Formula as Mso, RelationName } from "@myriad/logics/mso";
import type { Formula, Formulas } from "../compiler/formulas.js";
import { TREES, WORDS } from "../model/relations.js";
import type { Letters } from "./letters.js";

/** A claim that lies outside every decision procedure here. The message names the construct. */
export class Undecidable extends Error {}

type Basic<P> = Atom<P> & { kind: "label" | "member" | "relation" | "test" };

/** What the atoms mean on one kind of structure. Variables from `free` on are not in use. */
export interface Signature<P> {
  atom(atom: Basic<P>, variable: (name: string) => number, free: number): Formula;
  /** @throws Undecidable or InputError if the quantifier is not allowed. */
  admit(sort: "set" | "chain"): void;
}

/** A closed formula in the compiler's terms. Each definition is lowered once for each choice of arguments. */
export function lower<P>(whole: Mso<P>, f: Formulas, signature: Signature<P>): Formula {
  const calls = new Map<Definition<P>, Map<string, Formula>>();
  const visit = (part: Mso<P>, names: ReadonlyMap<string, number>, free: number): Formula => {
    const inner = (one: Mso<P>): Formula => visit(one, names, free);
    f.meter.tick();
    switch (part.kind) {
      case "not":
        return f.not(inner(part.operand));
      case "and":
      case "or":
        return f[part.kind](part.operands.map(inner));
      case "iff":
        return f.iff(inner(part.left), inner(part.right));
      case "most":
        throw new Undecidable("`most` counts, which no finite automaton can");
      case "exists": {
        if (part.sort !== "position") signature.admit(part.sort);
        const body = visit(part.body, new Map(names).set(part.variable, free), free + 1);
        return f.exists(free, part.sort === "position" ? "position" : "set", body);
      }
      case "call": {
        const { definition } = part;
        const operands = part.operands.map((name) => names.get(name)!);
        const own = new Map(definition.parameters.map((name, at) => [name, operands[at]]));
        return getOrCreate(
          getOrCreate(calls, definition, () => new Map()),
          `${operands}`,
          () => visit(definition.body, own, Math.max(-1, ...operands) + 1),
        );
      }
      default:
        return signature.atom(part, (name) => names.get(name)!, free);
    }
  };
  return visit(whole, new Map(), 0);
}

export function foreign(name: string, structures: string): InputError {
  return new InputError(`\`${name}\` has no meaning on ${structures}`);
}

/** A forest is the binary tree in which a node's left child is its first, and its right one its next sibling. */
function treeRelation(
  f: Formulas,
  name: RelationName,
  x: number,
  y: number,
  free: number,
): Formula {
  const child = TREES.below("0", "1");
  switch (name) {
    case "child":
      return f.relate(child, x, y);
    case "descendant":
      return f.relate(TREES.below("0", "01"), x, y);
    case "nextSibling":
      return f.offset(x, "1", y);
    case "laterSibling":
      return f.relate(TREES.below("1", "1"), x, y);
    case "sibling":
      return f.exists(
        free,
        "position",
        f.and([f.relate(child, free, x), f.relate(child, free, y)]),
      );
    case "sameLevel":
      throw new Undecidable("`sameLevel` is undecidable on finite trees");
    default:
      throw foreign(name, "trees");
  }
}

/** The atoms on words, or on finite trees, as the arity of the structures says. */
export function letterSignature<P>(f: Formulas, letters: Letters<P>): Signature<P> {
  const isWord = f.structures.arity === 1;
  return {
    admit(sort) {
      if (sort === "chain") throw foreign("chain", isWord ? "words" : "finite trees");
    },
    atom(atom, variable, free) {
      switch (atom.kind) {
        case "label":
          return f.at(variable(atom.position), letters.encode({ kind: "label", name: atom.name }));
        case "member":
          return f.at(variable(atom.position), f.bit(variable(atom.set)));
        case "test": {
          const positions = new Set(atom.values.map(({ position }) => variable(position)));
          if (positions.size > 1)
            throw new Undecidable("an atom relates the values of different positions");
          const slots = atom.values.map(({ index }) => index);
          const guard = letters.encode({ kind: "test", predicate: atom.predicate, slots });
          return positions.size === 0 ? f.everywhere(guard) : f.at([...positions][0], guard);
        }
        case "relation": {
          const [x, y] = [variable(atom.left), variable(atom.right)];
          if (atom.name === "==") return f.offset(x, "", y);
          if (!isWord) return treeRelation(f, atom.name, x, y, free);
          if (atom.name !== "<" && atom.name !== "next") throw foreign(atom.name, "words");
          return f.relate(atom.name === "<" ? WORDS.less : WORDS.offset(1), x, y);
        }
      }
    },
  };
}
