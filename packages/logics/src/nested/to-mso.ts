import { and, type Budget, FALSE, InputError, mapAtoms, Meter, not, or, TRUE } from "@myriad/core";
import type { Nesting } from "@myriad/data-words";
import type { Atom, Formula } from "../mso/formula.js";
import type { Expression } from "./expressions.js";

type Property = (position: string) => Formula;

/** A well-nested part of the word: its positions, and the call whose body is its hole. */
interface Part {
  readonly has: Property;
  readonly hole: Property;
}

const same = (left: string, right: string): Formula => ({
  kind: "relation",
  name: "==",
  left,
  right,
});
const less = (left: string, right: string): Formula => ({
  kind: "relation",
  name: "<",
  left,
  right,
});
const label = (name: string, position: string): Formula => ({ kind: "label", name, position });
const member = (position: string, set: string): Formula => ({ kind: "member", position, set });

class Translation<Other> {
  private variables = 0;

  constructor(
    private readonly nesting: Nesting,
    private readonly formulaOf: (words: Other) => Formula,
    private readonly meter: Meter,
  ) {}

  whole(expression: Expression<Other>): Formula {
    const matched: Property = (x) => this.some((y) => [or([this.edge(x, y), this.edge(y, x)])]);
    return and([
      this.none((x) => [this.isBracket(x), not(matched(x))]),
      this.of(expression, { has: () => TRUE, hole: () => FALSE }),
    ]);
  }

  private some(
    parts: (variable: string) => Formula[],
    sort: "position" | "set" = "position",
  ): Formula {
    this.meter.tick();
    const variable = `${sort === "set" ? "S" : "x"}${++this.variables}`;
    const body = and(parts(variable));
    return body === FALSE ? body : { kind: "exists", sort, variable, body };
  }

  private someSet(body: (set: string) => Formula): Formula {
    return this.some((set) => [body(set)], "set");
  }

  private none(parts: (variable: string) => Formula[]): Formula {
    return not(this.some(parts));
  }

  private edge(left: string, right: string): Formula {
    return { kind: "relation", name: "edge", of: this.nesting.name, left, right };
  }

  private isBracket(
    x: string,
    names: readonly string[] = [...this.nesting.calls, ...this.nesting.returns],
  ): Formula {
    return or(names.map((name) => label(name, x)));
  }

  private inBody(call: string, x: string): Formula {
    return and([less(call, x), this.some((ret) => [this.edge(call, ret), less(x, ret)])]);
  }

  private narrowed({ has, hole }: Part, keeps: Property): Part {
    return { has: (x) => and([has(x), keeps(x)]), hole: (x) => and([hole(x), keeps(x)]) };
  }

  private of(expression: Expression<Other>, part: Part): Formula {
    const { has, hole } = part;
    const only = (...positions: string[]): Formula =>
      this.none((y) => [has(y), ...positions.map((x) => not(same(x, y)))]);
    return mapAtoms(expression, (atom): Formula => {
      switch (atom.kind) {
        case "empty":
          return only();
        case "event":
          return this.some((x) => [has(x), label(atom.name, x), only(x)]);
        case "wrap":
          return this.some((x) => [
            hole(x),
            label(atom.call, x),
            this.some((y) => [this.edge(x, y), label(atom.return, y), only(x, y)]),
          ]);
        case "concat":
          return this.concat(atom.left, atom.right, part);
        case "fill":
          return this.some((call) => [
            has(call),
            this.isBracket(call, this.nesting.calls),
            this.none((x) => [hole(x), not(this.inBody(call, x))]),
            this.of(atom.left, {
              has: (x) => and([has(x), not(this.inBody(call, x))]),
              hole: (x) => same(x, call),
            }),
            this.of(
              atom.right,
              this.narrowed(part, (x) => this.inBody(call, x)),
            ),
          ]);
        case "star":
          return this.someSet((ends) => this.star(atom.body, part, ends));
        case "other":
          return and([
            this.none((x) => [hole(x)]),
            not(only()),
            this.relativised(this.formulaOf(atom.words), has, new Map()),
          ]);
      }
    });
  }

  private concat(left: Expression<Other>, right: Expression<Other>, part: Part): Formula {
    const cut = this.some((last) => [
      part.has(last),
      this.none((x) => [
        part.has(x),
        not(less(last, x)),
        this.some((y) => [this.edge(x, y), less(last, y)]),
      ]),
      this.of(
        left,
        this.narrowed(part, (x) => not(less(last, x))),
      ),
      this.of(
        right,
        this.narrowed(part, (x) => less(last, x)),
      ),
    ]);
    return hasEmptyWord(left) ? or([this.of(right, part), cut]) : cut;
  }

  /**
   * The set `ends` has positions up to which their body, or the top level, is a word of the star. Each
   * ends an item: a word of the operand, where what comes before it and what fills its hole end likewise.
   */
  private star(operand: Expression<Other>, part: Part, ends: string): Formula {
    const isItem = (last: string, { has, hole }: Part): Formula => {
      const isCall: Property = (x) => this.isBracket(x, this.nesting.calls);
      const isFirst: Property = (x) => this.none((y) => [has(y), less(y, x)]);
      const closesHole: Property = (x) => this.some((call) => [hole(call), this.edge(call, x)]);
      return and([
        has(last),
        this.none((x) => [
          has(x),
          or([less(last, x), not(part.has(x)), and([part.hole(x), not(hole(x))])]),
        ]),
        this.none((x) => [
          this.some((y) => [
            this.edge(x, y),
            not<Atom>({ kind: "iff", left: has(x), right: has(y) }),
          ]),
        ]),
        this.none((x) => [
          hole(x),
          or([
            not(has(x)),
            not(isCall(x)),
            this.some((y) => [or([and([hole(y), less(x, y)]), and([has(y), this.inBody(x, y)])])]),
          ]),
        ]),
        this.none((x) => [
          has(x),
          this.some((before) => [
            { kind: "relation", name: "next", left: before, right: x },
            part.has(before),
            not(has(before)),
            not(and([isFirst(x), isCall(before)])),
            not(and([member(before, ends), or([isFirst(x), closesHole(x)])])),
          ]),
        ]),
        this.of(operand, { has, hole }),
      ]);
    };
    const endsItem: Property = (last) =>
      this.someSet((own) =>
        this.someSet((hole) =>
          isItem(last, { has: (x) => member(x, own), hole: (x) => member(x, hole) }),
        ),
      );
    return and([
      this.none((x) => [
        part.has(x),
        not(member(x, ends)),
        this.none((y) => [part.has(y), less(x, y)]),
      ]),
      this.none((x) => [member(x, ends), not(endsItem(x))]),
    ]);
  }

  /** A part without a hole is an interval, so only the quantifiers change. */
  private relativised(
    formula: Formula,
    has: Property,
    names: ReadonlyMap<string, string>,
  ): Formula {
    const own = (name: string): string => names.get(name)!;
    const inner = (part: Formula, renamed = names): Formula => this.relativised(part, has, renamed);
    return mapAtoms(formula, (atom): Formula => {
      switch (atom.kind) {
        case "label":
          return label(atom.name, own(atom.position));
        case "member":
          return member(own(atom.position), own(atom.set));
        case "relation":
          return { ...atom, left: own(atom.left), right: own(atom.right) };
        case "test":
          return {
            ...atom,
            values: atom.values.map((one) => ({ ...one, position: own(one.position) })),
          };
        case "iff":
          return { kind: "iff", left: inner(atom.left), right: inner(atom.right) };
        case "call": {
          const { parameters, body } = atom.definition;
          return inner(body, new Map(parameters.map((name, at) => [name, own(atom.operands[at])])));
        }
        case "exists":
          return this.some(
            (x) => [
              atom.sort === "position" ? has(x) : TRUE,
              inner(atom.body, new Map(names).set(atom.variable, x)),
            ],
            atom.sort === "position" ? "position" : "set",
          );
        case "most":
          throw new InputError("`most` has no meaning on nested words");
      }
    });
  }
}

function hasEmptyWord<Other>(part: Expression<Other>): boolean {
  if (part.kind === "not") return !hasEmptyWord(part.operand);
  if (part.kind === "and") return part.operands.every(hasEmptyWord);
  if (part.kind === "or") return part.operands.some(hasEmptyWord);
  if (part.kind === "concat") return hasEmptyWord(part.left) && hasEmptyWord(part.right);
  return part.kind === "empty" || part.kind === "star";
}

/**
 * A formula with the expression's non-empty words without a hole. Only a star needs set quantifiers.
 *
 * @param options `formulaOf` gives a formula for a set of non-empty words within the expression.
 * @throws BudgetExhausted
 */
export function toMso<Other = never>(
  expression: Expression<Other>,
  nesting: Nesting,
  options: { readonly budget?: Budget | Meter; formulaOf?(words: Other): Formula } = {},
): Formula {
  return new Translation(nesting, options.formulaOf!, Meter.of(options.budget)).whole(expression);
}
