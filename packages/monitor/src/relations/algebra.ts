import { Rational } from "@myriad/core";
import { compareNumerals, detach, newSpelling, numberIn } from "@myriad/data-words/logs";
import { hasCells, join, negate, valuesIn, variablesIn } from "./leaves.js";
import { type Comparison, type Leaf, type Relation, type Residual, Split } from "./relation.js";

const NONE: ReadonlySet<string> = new Set();

function keysOf(relation: Relation, variable: number, keys?: Set<string>): Set<string> | undefined {
  if (!(relation instanceof Split)) return keys;
  const here = relation.variable === variable;
  relation.forEach((branch, key) => {
    keys = here ? (keys ?? new Set()).add(key) : keysOf(branch, variable, keys);
  });
  return here ? keys : keysOf(relation.otherwise, variable, keys);
}

/** The relation for a value of the variable that it does not list. */
function forOthers(relation: Relation, variable: number): Relation {
  if (!(relation instanceof Split)) return relation;
  if (relation.variable === variable) return relation.otherwise;
  const result = new Split(relation.variable, forOthers(relation.otherwise, variable));
  relation.forEach((branch, key) => {
    const rest = forOthers(branch, variable);
    if (rest !== result.otherwise) result.add(key, rest);
  });
  return result.trimmed();
}

/**
 * Operations on relations under a partial valuation. Their results speak only of the variables that
 * have no value, so when an event has fixed them all, a formula costs a few look-ups.
 */
export class Algebra {
  readonly valuation: (string | undefined)[] = [];
  /** For each variable, whether it ranges over numbers. */
  private readonly ordered: boolean[] = [];
  now = 0n;

  newVariable(ordered = false): number {
    this.ordered.push(ordered);
    return this.valuation.push(undefined) - 1;
  }

  compare(kind: Comparison["kind"], left: number | string, right: number | string): Relation {
    if (typeof left === "number") left = this.valuation[left] ?? left;
    if (typeof right === "number") right = this.valuation[right] ?? right;
    if (typeof left === "string" && typeof right === "string") {
      if (kind === "==") return left === right;
      const sign = compareNumerals(left, right);
      return sign < 0 || (sign === 0 && kind === "<=");
    }
    if (typeof left === "number" && typeof right === "number") {
      return left === right && kind !== "<=" ? kind === "==" : { kind, left, right };
    }
    const [variable, value] = (typeof left === "number" ? [left, right] : [right, left]) as [
      number,
      string,
    ];
    if (kind === "==") return new Split(variable, false).add(value, true);
    if (numberIn(value) === undefined) return false;
    const kept = detach(value);
    return left === variable ? { kind, left, right: kept } : { kind, left: kept, right };
  }

  /** Maps each branch while `variable` has the branch's value. */
  private branchwise(
    split: Split,
    variable: number,
    map: (branch: Relation) => Relation,
  ): Relation {
    const { valuation } = this;
    const others = map(split.otherwise);
    const extra = keysOf(others, variable);
    const result = new Split(variable, extra ? forOthers(others, variable) : others);
    split.forEach((branch, key) => {
      valuation[variable] = key;
      const mapped = map(branch);
      if (mapped !== result.otherwise) result.add(key, mapped);
    });
    for (const key of extra ?? NONE) {
      if (split.get(key) !== undefined) continue;
      valuation[variable] = key;
      const mapped = this.reduce(others);
      if (mapped !== result.otherwise) result.add(key, mapped);
    }
    valuation[variable] = undefined;
    return result.trimmed();
  }

  /** `relation | next()` if `stop` is true, else `relation & next()`. It asks only where needed. */
  chain(relation: Relation, stop: boolean, next: () => Relation): Relation {
    if (typeof relation === "boolean") return relation === stop ? stop : next();
    if (relation instanceof Split) {
      return this.branchwise(relation, relation.variable, (branch) =>
        this.chain(branch, stop, next),
      );
    }
    const other = next();
    if (other instanceof Split) return this.chain(other, stop, () => this.reduce(relation));
    return other === !stop ? relation : join(stop, [relation, other]);
  }

  /**
   * Brings a relation up to date with the valuation, the clock and the cells.
   *
   * @param timed Whether deadlines that lie ahead become truth values too.
   * @param renaming For each variable of a split, the variable that it stands for.
   */
  reduce(relation: Relation, timed = false, renaming?: readonly number[]): Relation {
    const { valuation } = this;
    while (relation instanceof Split) {
      const variable = renaming === undefined ? relation.variable : renaming[relation.variable];
      const key = valuation[variable];
      if (key === undefined) {
        return this.branchwise(relation, variable, (branch) =>
          this.reduce(branch, timed, renaming),
        );
      }
      relation = relation.get(key) ?? relation.otherwise;
    }
    return typeof relation === "boolean" ? relation : this.reduceResidual(relation, timed);
  }

  private reduceResidual(residual: Residual, timed: boolean): Relation {
    const { valuation } = this;
    switch (residual.kind) {
      case "until":
      case "after":
        if (this.now > residual.time) return residual.kind === "after";
        return timed ? residual.kind === "until" : residual;
      case "not":
        return negate(this.reduce(residual.operand));
      case "and":
      case "or":
        return this.combine(
          residual.kind === "or",
          residual.parts.map((part) => this.reduce(part, timed)),
        );
      case "exists": {
        const { variable, body, excluded } = residual;
        const outer = valuation[variable];
        valuation[variable] = undefined;
        const result = this.exists(variable, this.reduce(body), excluded);
        valuation[variable] = outer;
        return result;
      }
      case "cell": {
        const { owner, values, value } = residual;
        if (value !== undefined) return this.reduce(value);
        const known = owner.columns.map((variable, at) => values[at] ?? valuation[variable]);
        const unchanged = known.every((one, at) => one === values[at]);
        return unchanged ? residual : owner.cell(known, residual.deadline);
      }
      default:
        return this.compare(residual.kind, residual.left, residual.right);
    }
  }

  /** Joins in halves, so that many small splits do not cost a copy each. */
  private combine(stop: boolean, relations: readonly Relation[]): Relation {
    if (!relations.some((one) => one instanceof Split)) return join(stop, relations as Leaf[]);
    if (relations.length === 1) return relations[0];
    const middle = relations.length >> 1;
    const right = this.combine(stop, relations.slice(middle));
    return this.chain(this.combine(stop, relations.slice(0, middle)), stop, () =>
      this.reduce(right),
    );
  }

  /** Whether the relation holds for some value of the variable outside `excluded`. */
  exists(variable: number, relation: Relation, excluded = NONE): Relation {
    if (typeof relation === "boolean") return relation;
    if (!(relation instanceof Split)) return this.existsInLeaf(variable, relation, excluded);
    if (relation.variable !== variable) {
      return this.branchwise(relation, relation.variable, (branch) =>
        this.exists(variable, branch, excluded),
      );
    }
    const { otherwise } = relation;
    const open: Relation[] = [];
    const found =
      otherwise === true ||
      relation.some((branch, key) => {
        if (branch === false || excluded.has(key)) return false;
        return branch === true || open.push(branch) < 0;
      });
    if (found) return true;
    if (otherwise !== false) {
      open.push(this.exists(variable, otherwise, keysOf(relation, variable, new Set(excluded))));
    }
    return open.length > 0 && this.combine(true, open);
  }

  private existsInLeaf(variable: number, body: Residual, excluded: ReadonlySet<string>): Relation {
    const variables = variablesIn(body);
    if (!variables.includes(variable)) return body;
    if (variables.some((other) => other !== variable) || hasCells(body)) {
      return { kind: "exists", variable, excluded, body };
    }
    const found = this.samples(variable, valuesIn(body), excluded).some((value) => {
      this.valuation[variable] = value;
      return this.reduce(body) === true;
    });
    this.valuation[variable] = undefined;
    return found;
  }

  /** One value of each kind that comparisons with the known values can tell apart. */
  private samples(variable: number, known: Set<string>, excluded: ReadonlySet<string>): string[] {
    const isNew = (text: string): boolean => !known.has(text) && !excluded.has(text);
    const [one, two] = [Rational.of(1), Rational.of(2)];
    const ordered = this.ordered[variable];
    const points = [one, ...[...(ordered ? known : [])].flatMap((text) => numberIn(text) ?? [])];
    points.sort((left, right) => left.compare(right));
    const above = points.map((point, at) =>
      point.plus(points[at + 1] ?? point.plus(two)).dividedBy(two),
    );
    const numbers = ordered ? [points[0].minus(one), ...points, ...above] : points;
    return [
      ...numbers.map((number) => newSpelling(number, isNew)),
      ...[...known].filter((text) => !excluded.has(text) && (!ordered || numberIn(text))),
    ];
  }

  /** A copy whose splits follow `order`. */
  arrange(relation: Relation, order: readonly number[]): Relation {
    if (!(relation instanceof Split)) return relation;
    for (const variable of order) {
      const keys = this.valuation[variable] === undefined && keysOf(relation, variable);
      if (!keys) continue;
      const result = new Split(variable, this.arrange(forOthers(relation, variable), order));
      for (const key of keys) {
        this.valuation[variable] = key;
        const branch = this.arrange(this.reduce(relation), order);
        if (branch !== result.otherwise) result.add(detach(key), branch);
      }
      this.valuation[variable] = undefined;
      return result.trimmed();
    }
    throw new Error("the relation splits on a variable that is not in the order");
  }
}
