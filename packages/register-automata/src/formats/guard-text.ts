import {
  and,
  InputError,
  Lookahead,
  MAX_NESTING,
  or,
  type Span,
  tooDeep,
  TRUE,
} from "@myriad/core";
import type { Guard, Term } from "../model/automaton.js";
import { type Comparator, compare } from "../model/guards.js";

const TOKEN =
  /&&|\|\||[=!<>]=|[<>()]|\[[^\]]*\]|"(?:[^"\\]|\\.)*"|-?[\p{L}\p{N}_$][\p{L}\p{N}_$./]*'?|\S/gu;
const OPERAND = /^-?[\p{L}\p{N}_$"]/u;
const COMPARATORS = ["==", "!=", "<", "<=", ">", ">="];

/**
 * Reads RALib's guards: comparisons under `&&` and `||`, with parentheses. A blank one is true.
 *
 * @param locate Maps a stretch of `text` to its place in the user's file.
 */
export function parseGuard(
  text: string,
  resolve: (operand: string, where: () => Span) => Term,
  locate: (start: number, end: number) => Span,
): Guard {
  const tokens = Lookahead.of(text.matchAll(TOKEN));
  let position = 0;
  const peek = (): string | undefined => tokens.at(position)?.[0];
  const accept = (token: string): boolean => peek() === token && ++position > 0;
  const spanOf = (at: number): Span => {
    const start = tokens.at(at)?.index ?? text.trimEnd().length;
    return locate(start, start + (tokens.at(at)?.[0].length ?? 0));
  };
  const fail = (expected: string): never => {
    const found = peek();
    const supported = `guards compare values with ${COMPARATORS.join(" ")}, under && and ||`;
    let message = `expected ${expected} in the guard, found ${found ? `\`${found}\`` : "its end"}`;
    if (found?.startsWith("[")) message = `unsupported relation \`${found}\``;
    else if (/^[-+*/%]/.test(found ?? ""))
      message = `unsupported arithmetic \`${found}\` in a guard`;
    throw new InputError(message, spanOf(position), supported);
  };
  const operand = (): Term => {
    if (!OPERAND.test(peek() ?? "")) fail("a name or a number");
    const at = position++;
    return resolve(tokens.at(at)![0], () => spanOf(at));
  };
  const atom = (depth: number): Guard => {
    if (depth > MAX_NESTING) throw tooDeep(spanOf(position));
    if (accept("(")) {
      const inner = disjunction(depth + 1);
      return accept(")") ? inner : fail("`)`");
    }
    const left = operand();
    const comparator = COMPARATORS.find(accept) ?? fail("a comparison");
    return compare(left, comparator as Comparator, operand());
  };
  const separated = (separator: string, item: () => Guard): Guard[] => {
    const items = [item()];
    while (accept(separator)) items.push(item());
    return items;
  };
  const disjunction = (depth: number): Guard =>
    or(separated("||", () => and(separated("&&", () => atom(depth)))));
  if (peek() === undefined) return TRUE;
  const guard = disjunction(0);
  return peek() === undefined ? guard : fail("`&&` or `||`");
}
