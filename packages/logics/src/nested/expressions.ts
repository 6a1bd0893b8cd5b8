import { type Budget, type Combination, getOrCreate, Meter, range } from "@myriad/core";
import { hasLabel, isWellNested, matchingOf, type Nesting, type Word } from "@myriad/data-words";

export type ExpressionAtom<Other> =
  /** One position that is no call or return. */
  | { readonly kind: "event"; readonly name: string }
  | { readonly kind: "empty" }
  | { readonly kind: "wrap"; readonly call: string; readonly return: string }
  | { readonly kind: "star"; readonly body: Expression<Other> }
  /** `left . right` and `left @ right` */
  | {
      readonly kind: "concat" | "fill";
      readonly left: Expression<Other>;
      readonly right: Expression<Other>;
    }
  /** The well-nested words of a set that is given in another way. */
  | { readonly kind: "other"; readonly words: Other };

/** A set of well-nested words with at most one hole, which is the whole body of a call. */
export type Expression<Other = never> = Combination<ExpressionAtom<Other>>;

export function operandsOf<Other>(part: Expression<Other>): readonly Expression<Other>[] {
  if ("operands" in part) return part.operands;
  if ("left" in part) return [part.left, part.right];
  return part.kind === "not" ? [part.operand] : part.kind === "star" ? [part.body] : [];
}

/** An expression and all within it. */
export function subexpressions<Other>(expression: Expression<Other>): Set<Expression<Other>> {
  const found = new Set([expression]);
  for (const one of found) for (const part of operandsOf(one)) found.add(part);
  return found;
}

const NO_HOLE = -1;

/**
 * Whether an expression has a word without a hole, by its definition. The time is polynomial.
 *
 * @throws BudgetExhausted
 */
export function matchesExpression<Other = never>(
  expression: Expression<Other>,
  word: Word,
  nesting: Nesting,
  options: { readonly budget?: Budget | Meter; has?(words: Other, word: Word): boolean } = {},
): boolean {
  const meter = Meter.of(options.budget);
  const matching = matchingOf(word, [nesting]);
  if (matching === undefined || !isWellNested(matching)) return false;
  const { partners } = matching;
  const known = new Map<Expression<Other>, Map<string, boolean>>();

  /** About the positions from `start` up to `end`, without the body of the call at `hole`. */
  const has = (part: Expression<Other>, start: number, end: number, hole: number): boolean => {
    meter.tick();
    const own = hole >= start && hole < end ? hole : NO_HOLE;
    const results = getOrCreate(known, part, () => new Map());
    return getOrCreate(results, `${start} ${end} ${own}`, () => decide(part, start, end, own));
  };
  const decide = (part: Expression<Other>, start: number, end: number, hole: number): boolean => {
    const cuts = (): number[] => {
      const places = [start];
      for (let at = start; at < end;) places.push((at = Math.max(at, partners[at]) + 1));
      return places;
    };
    const fills = (outer: Expression<Other>, inner: Expression<Other>, to: number): boolean =>
      range(to - start).some((offset) => {
        meter.tick();
        const [call, ret] = [start + offset, partners[start + offset]];
        const holdsHole = hole === NO_HOLE || hole >= to || (call < hole && hole < ret);
        return (
          call < ret && holdsHole && has(outer, start, to, call) && has(inner, call + 1, ret, hole)
        );
      });
    switch (part.kind) {
      case "not":
        return !has(part.operand, start, end, hole);
      case "and":
        return part.operands.every((operand) => has(operand, start, end, hole));
      case "or":
        return part.operands.some((operand) => has(operand, start, end, hole));
      case "empty":
        return start === end;
      case "event":
        return end === start + 1 && hasLabel(word[start], part.name);
      case "wrap":
        return (
          hole === start &&
          partners[start] === end - 1 &&
          hasLabel(word[start], part.call) &&
          hasLabel(word[end - 1], part.return)
        );
      case "other":
        return hole === NO_HOLE && options.has!(part.words, word.slice(start, end));
      case "concat":
        return cuts().some(
          (at) => has(part.left, start, at, hole) && has(part.right, at, end, hole),
        );
      case "fill":
        return fills(part.left, part.right, end);
      case "star": {
        const isItem = (to: number): boolean =>
          has(part.body, start, to, hole) || fills(part.body, part, to);
        return (
          start === end || cuts().some((at) => at > start && isItem(at) && has(part, at, end, hole))
        );
      }
    }
  };
  return has(expression, 0, word.length, NO_HOLE);
}
