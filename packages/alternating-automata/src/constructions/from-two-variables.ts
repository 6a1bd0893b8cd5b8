import {
  and,
  atomsOf,
  type Budget,
  type Combination,
  constantTruth,
  FALSE,
  InputError,
  mapAtoms,
  Meter,
  not,
  or,
  TRUE,
} from "@myriad/core";
import {
  type Atom,
  evaluatePredicate,
  type Formula,
  type Predicate,
  subconstraints,
} from "@myriad/logics/mso";
import type { Path, Pdl, PdlAtom } from "@myriad/logics/pdl";
import { NEXT, PREV, SELF, sequence, test } from "./paths.js";

/** Each quantifier has a number, and the variables stand for these. */
type Piece =
  /** Without `at` it is closed. */
  | { readonly kind: "unary"; readonly at?: number; readonly formula: Pdl }
  | { readonly kind: "relation"; readonly name: string; readonly at: readonly number[] }
  | { readonly kind: "values"; readonly predicate: Predicate; readonly at: readonly number[] };

type Matrix = Combination<Piece>;

const far = (step: Path): Path => sequence(step, step, { kind: "star", path: step });

/** Where a second position can be, with a distance that stands for all such. */
const PLACES: readonly (readonly [distance: number, path: Path])[] = [
  [-2, far(PREV)],
  [-1, PREV],
  [0, SELF],
  [1, NEXT],
  [2, far(NEXT)],
];

const HAS_VALUE: Pdl = { kind: "compare", comparator: "==", left: SELF, right: SELF };

const constant = (truth: boolean | undefined): Combination<never> => (truth ? TRUE : FALSE);

const refuse = (fault: string): never => {
  throw new InputError(`\`toPdl\` needs first-order logic with two variables, but ${fault}`);
};

const onlyCompares = ({ body }: Predicate): boolean =>
  [...subconstraints(body)].every((part) => {
    const terms =
      part.kind === "compare" ? [part.left, part.right] : part.kind === "call" ? part.operands : [];
    return part.kind !== "exists" && terms.every(({ kind }) => kind === "variable");
  });

function conjunctsOf(part: Formula): Formula[] {
  if (part.kind === "and") return part.operands.flatMap(conjunctsOf);
  if (part.kind !== "not" || part.operand.kind !== "or") return [part];
  return part.operand.operands.flatMap((one) => conjunctsOf(not(one)));
}

/** Some position at the end of the path meets a matrix that says nothing else of this one. */
function reaching(path: Path, matrix: Matrix, bound: number): Pdl {
  const goalIf = (order?: number): Pdl =>
    mapAtoms<Piece, PdlAtom>(matrix, (piece) => {
      if (piece.kind === "unary") return piece.formula;
      if (piece.kind !== "values" || order === undefined) return FALSE;
      return constant(
        evaluatePredicate(
          piece.predicate,
          piece.at.map((one) => (one === bound ? order : 0)),
        ),
      );
    });
  const diamond = (body: Pdl): Pdl =>
    constantTruth(body) === false ? FALSE : { kind: "diamond", path, body };
  if (atomsOf(matrix).every(({ kind }) => kind === "unary")) return diamond(goalIf());
  const comparing = (comparator: "<" | "==" | ">" | "!=", goal: Pdl): Pdl =>
    constantTruth(goal) === false
      ? FALSE
      : { kind: "compare", comparator, left: SELF, right: sequence(path, test(goal)) };
  const [lower, same, higher, missing] = [-1, 0, 1, undefined].map(goalIf);
  const different =
    JSON.stringify(lower) === JSON.stringify(higher)
      ? [and([HAS_VALUE, comparing("!=", and([lower, HAS_VALUE]))])]
      : [comparing(">", lower), comparing("<", higher)];
  return or([
    comparing("==", same),
    ...different,
    and([not(HAS_VALUE), diamond(missing)]),
    diamond(and([not(HAS_VALUE), missing])),
  ]);
}

/** `exists bound. matrix`, by cases: on what is true of the other variable, and on where `bound` is. */
function eliminate(matrix: Matrix, bound: number, meter: Meter, places = PLACES): Pdl {
  meter.tick();
  const outer = atomsOf(matrix).find((piece) => piece.kind === "unary" && piece.at !== bound);
  if (outer?.kind === "unary") {
    const [yes, no] = [TRUE, FALSE].map((truth) =>
      eliminate(
        mapAtoms<Piece, Piece>(matrix, (piece) => (piece === outer ? truth : piece)),
        bound,
        meter,
        places,
      ),
    );
    return or([and([outer.formula, yes]), and([not(outer.formula), no])]);
  }
  return or(
    places.map(([distance, path]) => {
      const placed = mapAtoms<Piece, Piece>(matrix, (piece) => {
        if (piece.kind !== "relation") return piece;
        const [left, right] = piece.at.map((one) => (one === bound ? distance : 0));
        return constant(
          { "==": left === right, "<": left < right, next: left + 1 === right }[piece.name],
        );
      });
      return reaching(path, placed, bound);
    }),
  );
}

/**
 * A PDL formula with the words of a first-order sentence with two variables and comparisons of values.
 * Tests in paths can nest, so it needs no further events. It can be exponentially larger.
 *
 * @throws InputError for a set, a third variable, a literal, arithmetic or a second value.
 */
export function fromTwoVariables(sentence: Formula, budget?: Budget | Meter): Pdl {
  const meter = Meter.of(budget);
  let quantifiers = 0;
  const ofAtom = (atom: Atom, numbers: ReadonlyMap<string, number>): Matrix => {
    meter.tick();
    const numberOf = (name: string): number => numbers.get(name) ?? refuse(`\`${name}\` is free`);
    switch (atom.kind) {
      case "label":
        return {
          kind: "unary",
          at: numberOf(atom.position),
          formula: { kind: "label", name: atom.name },
        };
      case "relation": {
        if (!["==", "<", "next"].includes(atom.name))
          refuse(`\`${atom.name}\` is no relation of words`);
        const at = [atom.left, atom.right].map(numberOf);
        return at[0] === at[1]
          ? constant(atom.name === "==")
          : { kind: "relation", name: atom.name, at };
      }
      case "test": {
        const { predicate, values } = atom;
        if (!onlyCompares(predicate) || values.some(({ index }) => index > 0))
          refuse("a test does more than compare the first values of positions");
        const at = values.map(({ position }) => numberOf(position));
        if (new Set(at).size > 1) return { kind: "values", predicate, at };
        const truth = constant(
          evaluatePredicate(
            predicate,
            at.map(() => 0),
          ),
        );
        return at.length === 0
          ? truth
          : and<Piece>([truth, { kind: "unary", at: at[0], formula: HAS_VALUE }]);
      }
      case "iff": {
        const [left, right] = [atom.left, atom.right].map((side) => of(side, numbers));
        return or([and([left, right]), and([not(left), not(right)])]);
      }
      case "call": {
        const { parameters, body } = atom.definition;
        return of(body, new Map(parameters.map((name, at) => [name, numberOf(atom.operands[at])])));
      }
      case "exists": {
        if (atom.sort !== "position") refuse(`\`${atom.variable}\` is a ${atom.sort}`);
        const pair = numbers.size === 0 ? ofPair(atom.variable, atom.body) : undefined;
        if (pair !== undefined)
          return { kind: "unary", formula: { kind: "somewhere", body: pair } };
        const bound = quantifiers++;
        const matrix = of(atom.body, new Map(numbers).set(atom.variable, bound));
        const [at, third] = new Set(
          atomsOf(matrix)
            .flatMap((piece) => piece.at ?? [])
            .filter((one) => one !== bound),
        );
        if (third !== undefined)
          refuse(`two others are in use where \`${atom.variable}\` is bound`);
        if (at !== undefined)
          return { kind: "unary", at, formula: eliminate(matrix, bound, meter) };
        return { kind: "unary", formula: { kind: "somewhere", body: unary(matrix) } };
      }
      default:
        return refuse(`it has \`${atom.kind}\``);
    }
  };
  /** Of two positions that exist, either may be called the first. Then no path has to look back. */
  const ofPair = (variable: string, body: Formula): Pdl | undefined => {
    const parts = conjunctsOf(body);
    const inner = parts.find((part) => part.kind === "exists" && part.sort === "position");
    if (inner?.kind !== "exists") return undefined;
    const [first, second] = [quantifiers++, quantifiers++];
    const matrixOf = (own: number, other: number): Matrix => {
      const numbers = new Map([[variable, own]]);
      const outside = parts.filter((part) => part !== inner).map((part) => of(part, numbers));
      return and([...outside, of(inner.body, numbers.set(inner.variable, other))]);
    };
    const ahead = PLACES.filter(([distance]) => distance >= 0);
    return or(
      [matrixOf(first, second), matrixOf(second, first)].map((matrix) =>
        eliminate(matrix, second, meter, ahead),
      ),
    );
  };
  const of = (part: Formula, numbers: ReadonlyMap<string, number>): Matrix =>
    mapAtoms<Atom, Piece>(part, (atom) => ofAtom(atom, numbers));
  const unary = (matrix: Matrix): Pdl =>
    mapAtoms<Piece, PdlAtom>(matrix, (piece) => (piece as Piece & { kind: "unary" }).formula);
  return unary(of(sentence, new Map()));
}
