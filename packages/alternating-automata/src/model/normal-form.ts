import { getOrCreate, InputError, type Meter } from "@myriad/core";
import { type Argument, type Formula, isCounting, partsOf, subformulas } from "@myriad/logics";

export type Atom = Extract<Formula, { readonly kind: "event" | "compare" }>;

type Shape =
  | { readonly kind: "atom"; readonly atom: Atom; readonly isPositive: boolean }
  /** "X" and "WX" have one part, and "U" and "R" two. */
  | { readonly kind: "and" | "or" | "X" | "WX" | "U" | "R" | "past" }
  | { readonly kind: "forall" | "exists" | "freeze"; readonly variable: string };

/** Future LTL with negations on atoms only. Equal parts are one object. */
export type Normal = Shape & {
  readonly id: number;
  readonly parts: readonly Normal[];
  readonly free: readonly string[];
};

export const argumentsOf = (atom: Formula): readonly Argument[] =>
  atom.kind === "compare"
    ? [atom.left, atom.right]
    : (atom.kind === "event" && atom.arguments) || [];

/** Pushes negations inward, and each quantifier as far as it goes, so that an event may guard it. */
export class Normalizer {
  private readonly nodes = new Map<string, Normal>();
  private readonly known = [new Map<Formula, Normal>(), new Map<Formula, Normal>()];

  constructor(private readonly meter: Meter) {}

  of(formula: Formula, isPositive = true): Normal {
    return getOrCreate(this.known[Number(isPositive)], formula, () =>
      this.convert(formula, isPositive),
    );
  }

  node(shape: Shape, parts: readonly Normal[] = []): Normal {
    this.meter.tick();
    if ((shape.kind === "and" || shape.kind === "or") && parts.length === 1) return parts[0];
    return getOrCreate(this.nodes, JSON.stringify([shape, parts.map(({ id }) => id)]), () => {
      const used =
        shape.kind === "atom"
          ? argumentsOf(shape.atom).flatMap((term) => (term.kind === "variable" ? term.name : []))
          : parts.flatMap(({ free }) => free);
      const free = [...new Set(used)].filter((x) => !("variable" in shape) || x !== shape.variable);
      return { ...shape, id: this.nodes.size, parts, free };
    });
  }

  private convert(formula: Formula, isPositive: boolean): Normal {
    if (("bound" in formula && formula.bound) || formula.kind === "rule")
      throw new InputError("time bounds and rules need a log, and can only be monitored");
    const either = <Kind extends string>(plain: Kind, negated: Kind): { kind: Kind } => ({
      kind: isPositive ? plain : negated,
    });
    const [all, some] = [either("and", "or"), either("or", "and")] as const;
    const [until, release] = [either("U", "R"), either("R", "U")] as const;
    const same = (part: Formula): Normal => this.of(part, isPositive);
    const opposite = (part: Formula): Normal => this.of(part, !isPositive);
    switch (formula.kind) {
      case "truth":
        return this.node(formula.value ? all : some);
      case "event":
      case "compare":
        return this.node({ kind: "atom", atom: formula, isPositive });
      case "not":
        return opposite(formula.operand);
      case "and":
      case "or":
        return this.node(formula.kind === "and" ? all : some, formula.operands.map(same));
      case "implies":
        return this.node(some, [opposite(formula.left), same(formula.right)]);
      case "iff": {
        const { left, right } = formula;
        return this.node({ kind: "or" }, [
          this.node({ kind: "and" }, [this.of(left), same(right)]),
          this.node({ kind: "and" }, [this.of(left, false), opposite(right)]),
        ]);
      }
      case "X":
        return this.node(either("X", "WX"), [same(formula.operand)]);
      case "WX":
        return this.node(either("WX", "X"), [same(formula.operand)]);
      case "F":
        return this.node(until, [this.node(all), same(formula.operand)]);
      case "G":
        return this.node(release, [this.node(some), same(formula.operand)]);
      case "U":
      case "R":
        return this.node(formula.kind === "U" ? until : release, partsOf(formula).map(same));
      case "W": {
        const [left, right] = partsOf(formula).map(same);
        return this.node(release, [right, this.node(some, [left, right])]);
      }
      case "freeze":
        return this.bind("freeze", formula.variable, same(formula.operand));
      case "forall":
      case "exists": {
        const kind = (formula.kind === "forall") === isPositive ? "forall" : "exists";
        return this.bind(kind, formula.variable, same(formula.operand));
      }
      default:
        if (isCounting(formula))
          throw new InputError("a formula that counts needs `@myriad/arithmetic`");
        return this.node({ kind: "past" });
    }
  }

  private bind(kind: "forall" | "exists" | "freeze", variable: string, body: Normal): Normal {
    if (!body.free.includes(variable)) return body;
    const inner = (part: Normal): Normal => this.bind(kind, variable, part);
    const [users, others] = [true, false].map((uses) =>
      body.parts.filter(({ free }) => free.includes(variable) === uses),
    );
    const spreadsOver = kind === "forall" ? "and" : "or";
    if (kind !== "freeze" && body.kind !== "atom" && !("variable" in body)) {
      const isJunction = body.kind === "and" || body.kind === "or";
      const staysWith = (body.kind === "R") === (kind === "forall") ? 1 : 0;
      const passes =
        /X/.test(body.kind) || (users.length === 1 && users[0] === body.parts[staysWith]);
      if (isJunction ? body.kind === spreadsOver || users.length === 1 : passes)
        return this.node({ kind: body.kind }, body.parts.map(inner));
      if (isJunction && others.length > 0) {
        const shape = { kind: body.kind };
        return this.node(shape, [...others, inner(this.node(shape, users))]);
      }
    }
    return this.node({ kind, variable }, [body]);
  }
}

/** An operator that becomes `U` or `F` once negations are pushed inward. Safety formulas have none. */
export function unsafeOperator(formula: Formula, isPositive = true): Formula | undefined {
  const { kind } = formula;
  if ((isPositive ? /^[UF]$/ : /^[RGW]$/).test(kind)) return formula;
  if (kind === "iff") return subformulas(formula).find((part) => /^[UFRGW]$/.test(part.kind));
  for (const [at, part] of partsOf(formula).entries()) {
    const flips = kind === "not" || (kind === "implies" && at === 0);
    const found = unsafeOperator(part, isPositive !== flips);
    if (found !== undefined) return found;
  }
  return undefined;
}
