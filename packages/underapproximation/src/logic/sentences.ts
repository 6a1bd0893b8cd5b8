import {
  and,
  atomsOf,
  type Combination,
  constantTruth,
  getOrCreate,
  mapAtoms,
  not,
  or,
} from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import type { Pdl } from "@myriad/logics/pdl";
import type { Walk } from "../model/walks.js";
import type { Variable } from "../width/connectives.js";

/** A condition on one event. */
export type Test = Combination<
  | { readonly kind: "label"; readonly name: string }
  | { readonly kind: "at"; readonly process: string }
  | { readonly kind: "in"; readonly set: number }
>;

export type Primitive =
  | { readonly kind: "is"; readonly x: number; readonly test: Test }
  | {
      readonly kind: "related";
      readonly name: "==" | "<" | "next" | "edge" | "adjacent";
      readonly structure?: string;
      readonly x: number;
      readonly y: number;
    }
  /** Two events have equal data values, each at its place. */
  | {
      readonly kind: "same";
      readonly references: readonly (readonly [variable: number, place: number])[];
    }
  /** At most so many events pass the test. */
  | { readonly kind: "count"; readonly test: Test; readonly most: number }
  /** From each event in the set a walker can accept or, if that is not `wanted`, from none. */
  | {
      readonly kind: "walk";
      readonly set: number;
      readonly walk: Walk;
      readonly tests: ReadonlyMap<Pdl, Test>;
      readonly wanted: boolean;
      /** Whether it has to accept where it began. */
      readonly loops: boolean;
    }
  | { readonly kind: "exists"; readonly variable: Variable; readonly body: Sentence };

/** What MSO and PDL are both brought to. Each primitive has an automaton of its own. */
export type Sentence = Combination<Primitive>;

function setsIn(test: Test): number[] {
  return atomsOf(test).flatMap((atom) => (atom.kind === "in" ? [atom.set] : []));
}

export function everywhere(test: Test): Sentence {
  return { kind: "count", test: not(test), most: 0 };
}

/** Builds sentences about graphs with at least one vertex. */
export class Sentences {
  variableCount = 0;
  private readonly free = new Map<Sentence, ReadonlySet<number>>();

  variable(isSet: boolean): Variable {
    return { index: this.variableCount++, isSet };
  }

  /** Pushes the quantifier as far in as it goes, which keeps the sets of the subset construction small. */
  exists(variable: Variable, given: Sentence): Sentence {
    const { index } = variable;
    if (!this.freeIn(given).has(index)) return given;
    if (!variable.isSet && atomsOf(given).every((atom) => atom.kind === "is" && atom.x === index)) {
      const test = mapAtoms(given, (atom): Test => (atom as Primitive & { kind: "is" }).test);
      return not(everywhere(not(test)));
    }
    const body = opened(given);
    if (body.kind === "or") return or(body.operands.map((part) => this.exists(variable, part)));
    const parts = body.kind === "and" ? body.operands : [body];
    const inner = parts.filter((part) => this.freeIn(part).has(index));
    if (inner.length === parts.length) return { kind: "exists", variable, body };
    return and([
      ...parts.filter((part) => !inner.includes(part)),
      this.exists(variable, and(inner)),
    ]);
  }

  /** @param known The variable that each free name stands for. */
  ofMso(formula: Formula, known: Readonly<Record<string, number>>): Sentence {
    return mapAtoms(formula, (atom): Sentence => {
      switch (atom.kind) {
        case "label":
          return { kind: "is", x: known[atom.position], test: { kind: "label", name: atom.name } };
        case "member":
          return {
            kind: "is",
            x: known[atom.position],
            test: { kind: "in", set: known[atom.set] },
          };
        case "relation": {
          const [x, y] = [known[atom.left], known[atom.right]];
          if (atom.name === "at") return { kind: "is", x, test: { kind: "at", process: atom.of! } };
          if (x === y) return atom.name === "==" ? and([]) : or([]);
          return { kind: "related", name: atom.name as "==", structure: atom.of, x, y };
        }
        case "iff": {
          const [left, right] = [this.ofMso(atom.left, known), this.ofMso(atom.right, known)];
          return or([and([left, right]), and([not(left), not(right)])]);
        }
        case "call": {
          const { parameters, body } = atom.definition;
          return this.ofMso(
            body,
            Object.fromEntries(parameters.map((name, at) => [name, known[atom.operands[at]]])),
          );
        }
        case "exists": {
          const variable = this.variable(atom.sort !== "position");
          return this.exists(
            variable,
            this.ofMso(atom.body, { ...known, [atom.variable]: variable.index }),
          );
        }
        default:
          throw new RangeError(`\`${atom.kind}\` has no meaning on graphs`);
      }
    });
  }

  private freeIn(sentence: Sentence): ReadonlySet<number> {
    const list = (atom: Primitive): number[] => {
      if (atom.kind === "exists")
        return [...this.freeIn(atom.body)].filter((one) => one !== atom.variable.index);
      if (atom.kind === "walk") return [atom.set, ...[...atom.tests.values()].flatMap(setsIn)];
      if (atom.kind === "same") return atom.references.map(([variable]) => variable);
      if (atom.kind === "related") return [atom.x, atom.y];
      return atom.kind === "is" ? [atom.x, ...setsIn(atom.test)] : setsIn(atom.test);
    };
    return getOrCreate(this.free, sentence, () => new Set(atomsOf(sentence).flatMap(list)));
  }
}

/** The same sentence, with negations moved below its outermost junction. */
export function opened(sentence: Sentence): Sentence {
  const inner = sentence.kind === "not" ? sentence.operand : sentence;
  if ((inner.kind !== "and" && inner.kind !== "or") || constantTruth(inner) !== undefined)
    return sentence;
  const parts = inner.operands.map((part) => opened(inner === sentence ? part : not(part)));
  return (inner.kind === "and") === (inner === sentence) ? and(parts) : or(parts);
}
