import { getOrCreate, InputError } from "@myriad/core";
import type { Scope } from "../../elaboration/scope.js";
import type { Transfer, TransitionSyntax } from "../../syntax/automata.js";
import { ARITHMETIC, type Expression } from "../../syntax/expressions.js";
import type { Variables } from "./model.js";

/** A transition, with what its names mean. */
export interface Line {
  readonly syntax: TransitionSyntax;
  readonly scope: Scope;
  readonly variables: Variables;
  readonly registers: ReadonlyMap<string, number>;
}

/** What a message has at one of its places. */
export type Sort = "integer" | "bool" | "data";

function isTruth(value: Expression, scope: Scope, isFlag: (name: string) => boolean): boolean {
  if (value.kind === "name") {
    return value.word === "true" || value.word === "false" || isFlag(scope.spell(value));
  }
  if (value.kind === "prefix") return value.operator === "!";
  if (value.kind === "binary") return !ARITHMETIC.includes(value.operator);
  return value.kind === "junction" || value.kind === "for";
}

/** The pairs that a condition compares for equality. */
function equationsIn(condition: Expression | undefined): (readonly Expression[])[] {
  if (condition?.kind === "junction") return condition.operands.flatMap(equationsIn);
  if (condition?.kind === "prefix") return equationsIn(condition.operand);
  if (condition?.kind !== "binary") return [];
  const sides = [condition.left, condition.right];
  return /^[=!]=$/.test(condition.operator) ? [sides] : sides.flatMap(equationsIn);
}

/** Messages are declared by use. This infers how many values each has, and of what sorts. */
export class MessageTypes {
  private readonly sorts = new Map<string, Sort[]>();
  private found = 0;

  constructor(lines: readonly Line[]) {
    // A received value may be sent on, so types spread until nothing changes.
    for (let before = -1; before < this.found;) {
      before = this.found;
      for (const line of lines) this.learn(line);
    }
  }

  of({ channel, message, values = [], span }: Transfer, scope: Scope): Sort[] {
    const name = scope.spell(message);
    const key = JSON.stringify([scope.spell(channel), name]);
    const sorts = getOrCreate(this.sorts, key, () => values.map((): Sort => "integer"));
    if (sorts.length === values.length) return sorts;
    const counts = `${values.length} value(s) here, but ${sorts.length} earlier`;
    throw new InputError(`message \`${name}\` carries ${counts}`, span);
  }

  /** The plain and the data values of a message, in the order in which they are written. */
  arrange(
    channel: string,
    name: string,
    plain: readonly string[],
    data: readonly string[],
  ): string[] {
    const sorts = this.sorts.get(JSON.stringify([channel, name])) ?? [];
    const [numbers, values] = [[...plain], [...data]];
    return sorts.flatMap((sort) => (sort === "data" ? values : numbers).shift() ?? []);
  }

  private learn({ syntax, scope, variables, registers }: Line): void {
    const { receives = [], sends = [], pattern, guard, actions } = syntax;
    const nameOf = (value: Expression, inner: Scope): string =>
      value.kind === "name" ? inner.spell(value) : "";
    const isNew = (name: string): boolean =>
      name !== "_" && !variables.has(name) && scope.lookup(name) === undefined;
    const ofEvent = pattern?.values
      ?.map(({ term }) => nameOf(term, scope))
      .filter((name) => name && isNew(name));
    /** For each name that a receive binds, its place in a message. */
    const bound = new Map<string, [Sort[], number]>();
    const sortOf = (name: string): Sort | undefined => {
      const [sorts, at] = bound.get(name) ?? [];
      return registers.has(name) || ofEvent?.includes(name)
        ? "data"
        : (variables.get(name)?.type ?? sorts?.[at!]);
    };
    const isData = (value: Expression, inner: Scope): boolean =>
      value.kind === "primed" ||
      (value.kind === "literal" && typeof value.value === "string") ||
      sortOf(nameOf(value, inner)) === "data";
    const settle = ([sorts, at]: [Sort[], number], sort: Sort): void => {
      if (sorts[at] !== "integer" || sort === "integer") return;
      sorts[at] = sort;
      this.found++;
    };
    const useAsData = (value: Expression, inner: Scope): void => {
      const place = bound.get(nameOf(value, inner));
      if (place !== undefined) settle(place, "data");
    };
    const note = (transfer: Transfer, inner: Scope): void => {
      const sorts = this.of(transfer, inner);
      transfer.values?.forEach((value, at) => {
        const isFlag = isTruth(value, inner, (name) => sortOf(name) === "bool");
        settle([sorts, at], isData(value, inner) ? "data" : isFlag ? "bool" : "integer");
        if (sorts[at] === "data") useAsData(value, inner);
        const name = nameOf(value, inner);
        const binds = transfer.verb === "recv" || transfer.verb === "pop";
        if (binds && name && isNew(name) && !bound.has(name)) bound.set(name, [sorts, at]);
      });
    };
    for (const receive of receives) if (receive.values !== undefined) note(receive, scope);
    scope.unroll(sends, note);
    if (bound.size === 0) return;
    for (const { term } of pattern?.values ?? []) useAsData(term, scope);
    for (const sides of equationsIn(guard))
      if (sides.some((side) => isData(side, scope)))
        sides.forEach((side) => useAsData(side, scope));
    if (registers.size === 0) return;
    scope.unroll(
      actions,
      ({ target, value }, inner) => registers.has(inner.spell(target)) && useAsData(value, inner),
    );
  }
}
