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
import type { Direction } from "@myriad/data-words";
import type { Term } from "../ltl/formula.js";
import type { Atom, Formula } from "../mso/formula.js";
import type { ConstraintAtom, Predicate, Term as ValueTerm } from "../mso/predicate.js";
import { SAME_VALUE } from "../mso/resolve.js";
import { treeComparison } from "./comparisons.js";
import { type PathOperator, type TreeAtom, type TreeFormula } from "./formula.js";

const REGISTER: Term = { kind: "variable", name: "x" };
const DATA: Term = { kind: "data" };
const HAS_VALUE: TreeAtom = { kind: "equal", left: DATA, right: DATA };

/** A formula about one position, or about none. */
type Unary = { readonly kind: "unary"; readonly position?: number; readonly formula: TreeFormula };

/** What the body of a quantifier is made of. Positions are numbered by the depth of their quantifier. */
type Piece =
  | Unary
  | { readonly kind: "relation"; readonly name: string; readonly positions: readonly number[] }
  | {
      readonly kind: "test";
      readonly positions: readonly number[];
      formula(terms: readonly Term[]): TreeFormula;
    };

type Body = Combination<Piece>;

const step = (direction: Direction, operand: TreeFormula): TreeFormula =>
  constantTruth(operand) === false ? FALSE : { kind: "step", direction, isBox: false, operand };
const path = (operator: PathOperator, operand: TreeFormula): TreeFormula =>
  constantTruth(operand) === false ? FALSE : { kind: "path", operator, operand };
const beyond = (direction: Direction, operand: TreeFormula): TreeFormula =>
  step(direction, path(`<${direction}*>` as PathOperator, operand));
const below = (operand: TreeFormula): TreeFormula => path("EX", path("EF", operand));
const beside = (operand: TreeFormula): TreeFormula =>
  or([beyond("left", operand), beyond("right", operand)]);

/** Where y can be, seen from x: the relations that then hold from x and from y, and the way there. */
const PLACES: readonly [string[], string[], (operand: TreeFormula) => TreeFormula][] = [
  [["=="], ["=="], (there) => there],
  [["child", "descendant"], [], (there) => path("EX", there)],
  [["descendant"], [], (there) => path("EX", below(there))],
  [[], ["child", "descendant"], (there) => step("up", there)],
  [[], ["descendant"], (there) => step("up", beyond("up", there))],
  [["nextSibling", "laterSibling"], [], (there) => step("right", there)],
  [["laterSibling"], [], (there) => step("right", beyond("right", there))],
  [[], ["nextSibling", "laterSibling"], (there) => step("left", there)],
  [[], ["laterSibling"], (there) => step("left", beyond("left", there))],
  // Nephews and cousins, which no relation reaches.
  [[], [], (there) => or([beside(below(there)), beyond("up", beside(path("EF", there)))])],
];

function refuse(what: string): never {
  throw new InputError(
    `\`toCtl\` needs a formula with two variables on trees, and this has ${what}`,
  );
}

function testOf({ parameters, body }: Predicate, terms: readonly Term[]): TreeFormula {
  const termOf = (term: ValueTerm): Term => {
    if (term.kind === "arithmetic") refuse("arithmetic");
    return term.kind === "value"
      ? { kind: "literal", value: term.value }
      : terms[parameters.indexOf(term.name)];
  };
  return mapAtoms<ConstraintAtom, TreeAtom>(body, (atom) => {
    if (atom.kind === "call") return testOf(atom.predicate, atom.operands.map(termOf));
    if (atom.kind !== "compare") refuse("a predicate that does more than compare values");
    return treeComparison(termOf(atom.left), atom.comparator, termOf(atom.right));
  });
}

class Translation {
  constructor(private readonly meter: Meter) {}

  body(formula: Formula, positions: ReadonlyMap<string, number>, depth: number): Body {
    const inner = (part: Formula): Body => this.body(part, positions, depth);
    const at = (name: string): number => positions.get(name) ?? refuse("a free variable");
    return mapAtoms<Atom, Piece>(formula, (atom): Body => {
      this.meter.tick();
      switch (atom.kind) {
        case "label":
          return unary(at(atom.position), { kind: "label", name: atom.name });
        case "relation": {
          const { name, left, right } = atom;
          if (!PLACES.some(([names]) => names.includes(name))) refuse(`the relation \`${name}\``);
          if (at(left) === at(right)) return name === "==" ? TRUE : FALSE;
          return { kind: "relation", name, positions: [at(left), at(right)] };
        }
        case "test": {
          if (atom.values.some(({ index }) => index > 0)) refuse("a second value of an event");
          const read = atom.values.map(({ position }) => at(position));
          const formula = (terms: readonly Term[]): TreeFormula => testOf(atom.predicate, terms);
          if (new Set(read).size < 2)
            return unary(
              read[0],
              and([...read.map(() => HAS_VALUE), formula(read.map(() => DATA))]),
            );
          const test: Piece = { kind: "test", positions: read, formula };
          if (atom.predicate === SAME_VALUE) return test;
          return and<Piece>([...read.map((position) => unary(position, HAS_VALUE)), test]);
        }
        case "iff": {
          const [left, right] = [atom.left, atom.right].map(inner);
          return or([and([left, right]), and([not(left), not(right)])]);
        }
        case "call": {
          const { parameters, body } = atom.definition;
          const passed = parameters.map((name, index) => [name, at(atom.operands[index])] as const);
          return this.body(body, new Map(passed), depth);
        }
        case "exists":
          if (atom.sort !== "position") refuse("a set");
          return this.exists(
            this.body(atom.body, new Map(positions).set(atom.variable, depth), depth + 1),
            depth,
          );
        default:
          return refuse(atom.kind === "most" ? "`most`" : "a set");
      }
    });
  }

  private exists(body: Body, own: number): Body {
    const pieces = atomsOf(body);
    const isOuter = (piece: Piece): boolean =>
      piece.kind === "unary" ? piece.position !== own : !piece.positions.includes(own);
    // What does not speak of the new position is settled first, by cases.
    const outer = pieces.find(isOuter);
    this.meter.tick(pieces.length);
    if (outer !== undefined) {
      const [yes, no] = [TRUE, FALSE].map((truth) =>
        this.exists(
          mapAtoms<Piece, Piece>(body, (piece) => (piece === outer ? truth : piece)),
          own,
        ),
      );
      return or([and([outer, yes]), and([not(outer), no])]);
    }
    if (pieces.length === 0) return body;
    const named = pieces.flatMap((piece) => (piece.kind === "unary" ? [] : piece.positions));
    const others = [...new Set(named)].filter((position) => position !== own);
    if (others.length > 1) refuse("three variables in one subformula");
    const at = ([fromOther, fromOwn]: (typeof PLACES)[number]): TreeFormula =>
      mapAtoms<Piece, TreeAtom>(body, (piece) => {
        if (piece.kind === "unary") return piece.formula;
        if (piece.kind === "test")
          return piece.formula(piece.positions.map((one) => (one === own ? DATA : REGISTER)));
        return (piece.positions[0] === own ? fromOwn : fromOther).includes(piece.name)
          ? TRUE
          : FALSE;
      });
    if (others.length === 0) {
      const fromFirstRoot = path("<right*>", path("EF", at(PLACES[0])));
      const isOutermost = own === 0;
      return unary(
        undefined,
        isOutermost ? fromFirstRoot : path("<up*>", path("<left*>", fromFirstRoot)),
      );
    }
    const operand = or(PLACES.map((place) => place[2](at(place))));
    const compares = pieces.some(({ kind }) => kind === "test");
    return unary(others[0], compares ? { kind: "freeze", register: "x", operand } : operand);
  }
}

const unary = (position: number | undefined, formula: TreeFormula): Unary => ({
  kind: "unary",
  position,
  formula,
});

/**
 * One-register CTL with the trees of a first-order sentence in which no subformula has three free
 * variables. It can be exponentially larger.
 *
 * Jurdziński and Lazić, Alternation-free modal mu-calculus for data trees, 2007, Theorem 17, with a
 * further case for nodes that no relation connects.
 *
 * @throws InputError for any other sentence.
 */
export function toCtl(sentence: Formula, budget?: Budget | Meter): TreeFormula {
  const body = new Translation(Meter.of(budget)).body(sentence, new Map(), 0);
  return mapAtoms<Piece, TreeAtom>(body, (piece) => (piece as Unary).formula);
}
