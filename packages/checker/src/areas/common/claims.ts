import {
  and,
  atomsOf,
  didYouMean,
  evaluateCombination,
  InputError,
  negateVerdict,
  not,
  unknownName,
} from "@myriad/core";
import { compareValues, dataValue, type DataValue } from "@myriad/data-words";
import { combine } from "../../elaboration/connectives.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import {
  type Behaviours,
  type Bound,
  type PosedProblem,
  type Question,
  type Structure,
  STRUCTURES,
  type Task,
} from "../../problem.js";
import {
  COMPARATORS,
  type Expression,
  parseExpression,
  parseSum,
  parseTuple,
} from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { piecewise } from "./membership.js";

export type Claim = (context: Context, scope: Scope) => Task;

const PREFIXES = ["satisfiable", "nonempty", "unsatisfiable", "empty", "valid"];
const INFIXES = [
  "satisfies",
  "implies",
  "equivalent",
  "accepts",
  "rejects",
  "maps",
  "reaches",
  "never",
  "is",
];

const BOUNDS = ["buffers", "phases", "contexts", "scope", "width", "splitWidth", "repeats"];

/** The words of claims, for editors. */
export const claimWords = (): string[] => [...PREFIXES, ...INFIXES, ...BOUNDS];

type BoundSyntax = Omit<Bound, "size"> & { readonly size: Expression };

/** The claims that say the opposite of their question. */
const NEGATED = ["satisfiable", "nonempty", "rejects", "reaches"];

export function taskOf(problem: PosedProblem, negated = false): Task {
  return {
    problems: [problem],
    conclude: ([{ verdict }]) => ({ verdict: negated ? negateVerdict(verdict) : verdict }),
  };
}

/** The part of a question that the words after the subject decide. */
type Predicate = Question extends infer Each
  ? Each extends Question
    ? Omit<Each, "subject" | "alphabet">
    : never
  : never;

function predicateOf(
  keyword: string,
  operand: Expression,
  context: Context,
  scope: Scope,
): Predicate {
  if (keyword === "reaches" || keyword === "never")
    return { kind: "never", condition: operand, scope };
  if (keyword === "accepts" || keyword === "rejects") {
    const named = operand.kind === "name" ? context.entities.get(scope.spell(operand)) : undefined;
    if (named?.kind === "tree")
      return { kind: "acceptsTree", tree: named.tree, on: "finite trees" };
    const { word, tapes } = context.expect("word", operand, scope);
    return "loop" in word
      ? { kind: "acceptsLasso", word, tapes, on: "infinite words" }
      : { kind: "accepts", word, tapes, on: "finite words" };
  }
  if (keyword === "is") {
    if (operand.kind !== "name")
      throw new InputError("expected one property after `is`", operand.span);
    const known = context.host.areas.flatMap((area) => area.properties ?? []);
    const name = scope.spell(operand);
    if (!known.includes(name)) throw unknownName("property", name, new Set(known), operand.span);
    return { kind: "property", name };
  }
  const kind = keyword === "equivalent" ? "equivalent" : "included";
  return { kind, other: context.behaviours(operand, scope) };
}

/** Whether two numbers stand as a comparator says. */
export function compares(left: DataValue, comparator: string, right: DataValue): boolean {
  const order = compareValues(left, right);
  if (comparator === "!=") return order !== 0;
  return comparator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");
}

function inapplicable({ name, span }: BoundSyntax): InputError {
  return new InputError(`no procedure takes this claim \`within ${name}\``, span);
}

function bounded(
  problem: PosedProblem,
  bound: BoundSyntax | undefined,
  scope: Scope,
): PosedProblem {
  if (bound === undefined) return problem;
  const size = scope.integer(bound.size);
  if (size < 0) throw new InputError("a bound cannot be negative", bound.size.span);
  const narrowed = problem.within?.({ ...bound, size });
  if (narrowed === undefined) throw inapplicable(bound);
  return narrowed;
}

type Quantity = Entity & { kind: "constant" | "measure" };

interface Comparison {
  readonly kind: "comparison";
  readonly comparator: string;
  readonly sides: readonly Quantity[];
}

function isComparison(expression: Expression): boolean {
  if (expression.kind === "junction") return expression.operands.some(isComparison);
  if (expression.kind === "prefix") return isComparison(expression.operand);
  if (expression.kind !== "binary") return false;
  return COMPARATORS.includes(expression.operator) || isComparison(expression.left);
}

function comparisonOf(expression: Expression, context: Context, scope: Scope): Comparison {
  if (expression.kind !== "binary" || !COMPARATORS.includes(expression.operator))
    throw new InputError("expected a comparison of numbers", expression.span);
  const sides = [expression.left, expression.right].map((side) => {
    const entity = context.evaluate(side, scope);
    if (entity.kind === "constant" && typeof entity.value !== "string") return entity;
    if (entity.kind === "measure" && entity.count !== undefined) return entity;
    throw new InputError("only numbers can be compared in a claim", side.span, "try count(...)");
  });
  return { kind: "comparison", comparator: expression.operator, sides };
}

/** A Boolean combination of comparisons between numbers and measures. */
function comparisons(expression: Expression, bound?: BoundSyntax): Claim {
  return (context, scope) => {
    const whole = combine(expression, scope, (part, inner) => comparisonOf(part, context, inner));
    const measures = atomsOf(whole)
      .flatMap(({ sides }) => sides)
      .filter((entity) => entity.kind === "measure");
    if (bound !== undefined && measures.length === 0) throw inapplicable(bound);
    return {
      problems: measures.map(({ problem }) => bounded(problem, bound, scope)),
      conclude(findings) {
        const counts = measures.map(({ count }, at) => count!(findings[at].value!));
        const isTrue = evaluateCombination(whole, ({ comparator, sides }) => {
          const values = sides.map((entity) =>
            entity.kind === "constant" ? entity.value : counts[measures.indexOf(entity)],
          );
          const [left, right] = values.map((value) => {
            if (values.includes("unbounded")) return Number(value === "unbounded");
            return typeof value === "string" ? dataValue(BigInt(value)) : value;
          });
          return compares(left, comparator, right);
        });
        return {
          verdict: isTrue ? "holds" : "fails",
          value: counts.length === 1 ? counts[0] : undefined,
        };
      },
    };
  };
}

/** The one given graph that follows `accepts` or `rejects`, if it is one. */
function specimenOf(
  keyword: string,
  operand: Expression | undefined,
  context: Context,
  scope: Scope,
): Behaviours | undefined {
  if (operand?.kind !== "name" || (keyword !== "accepts" && keyword !== "rejects"))
    return undefined;
  const named = context.entities.get(scope.spell(operand));
  return named?.kind === "behaviours" && "isSpecimen" in named.behaviours
    ? named.behaviours
    : undefined;
}

/** The rest of `A maps w to …`: one output, or a set of them. */
function parseOutputs(parser: Parser): Expression[][] {
  parser.expect("to");
  if (!parser.accept("{")) return [parseTuple(parser)];
  const outputs = parser.at("}") ? [] : parser.list(() => parseTuple(parser));
  parser.expect("}");
  return outputs;
}

function mappingOf(
  operand: Expression,
  outputs: Expression[][],
  context: Context,
  scope: Scope,
): Predicate {
  const { word } = context.expect("word", operand, scope);
  if ("loop" in word) throw new InputError("only a finite word has outputs", operand.span);
  return { kind: "property", name: "maps", mapping: { word, outputs, scope } };
}

function parseStructure(parser: Parser): Structure | undefined {
  if (!parser.accept("on")) return undefined;
  return (
    STRUCTURES.find((words) => parser.acceptWords(words)) ??
    parser.fail(`one of ${STRUCTURES.map((words) => `\`${words}\``).join(", ")}`)
  );
}

function parseBound(parser: Parser): BoundSyntax | undefined {
  const keyword = parser.peek();
  if (!parser.accept("within")) return undefined;
  const name =
    BOUNDS.find((word) => parser.accept(word)) ??
    parser.fail("a bound such as `buffers 2`", BOUNDS);
  return { name, size: parseSum(parser), span: parser.since(keyword) };
}

export function parseClaim(parser: Parser): Claim {
  const first = parser.peek();
  const namesAModel = INFIXES.some((word) => parser.at(word, 1));
  const prefix = namesAModel ? undefined : PREFIXES.find((word) => parser.accept(word));
  const left = parseExpression(parser);
  const keyword = prefix ?? INFIXES.find((word) => parser.accept(word));
  if (keyword === undefined) {
    if (isComparison(left)) {
      const next = parser.peek();
      if ((parseStructure(parser) ?? "finite words") !== "finite words")
        throw new InputError("a comparison of numbers takes no `on`", next);
      return comparisons(left, parseBound(parser));
    }
    const slip = left.kind === "name" && left.word !== undefined && didYouMean(left.word, PREFIXES);
    if (slip && !parser.atStatementEnd)
      throw new InputError(`unknown claim \`${left.word}\``, left.span, slip);
    return parser.fail(`one of ${INFIXES.join(", ")}`, INFIXES);
  }
  const right = prefix === undefined ? parseExpression(parser) : undefined;
  const outputs = keyword === "maps" ? parseOutputs(parser) : undefined;
  const span = parser.since(first);
  const on = parseStructure(parser);
  const bound = parseBound(parser);
  return (context, scope) => {
    const named: Behaviours = context.behaviours(left, scope);
    // A graph is accepted if it has something in common with the subject.
    const specimen = specimenOf(keyword, right, context, scope);
    const subject = specimen ? and([named, specimen]) : keyword === "valid" ? not(named) : named;
    const predicate: Predicate = outputs
      ? mappingOf(right!, outputs, context, scope)
      : right && !specimen
        ? predicateOf(keyword, right, context, scope)
        : { kind: "empty" };
    if (on !== undefined && on !== (predicate.on ?? on))
      throw new InputError(`this is a claim on ${predicate.on}, not on ${on}`, span);
    const question = {
      on,
      ...predicate,
      subject,
      alphabet: context.events,
      span,
      within: bound?.name,
    };
    const isNegated = specimen ? keyword === "accepts" : NEGATED.includes(keyword);
    let problem: PosedProblem;
    try {
      problem = context.pose(question);
    } catch (error) {
      const isSplit = error instanceof InputError && bound === undefined;
      const task = isSplit ? piecewise(question, context, isNegated) : undefined;
      if (task === undefined) throw error;
      return task;
    }
    if (on === "graphs" && bound === undefined)
      throw new InputError("a claim on graphs needs a bound", span, "add `within width 2`");
    return taskOf(bounded(problem, bound, scope), isNegated);
  };
}
