import {
  atomsOf,
  type Combination,
  InputError,
  type Meter,
  range,
  unknownName,
} from "@myriad/core";
import { type RankedSymbol, symbolKey, type TreeAutomaton } from "@myriad/tree-automata/model";
import type { Area, Call, Overload } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Behaviours, Model } from "../../problem.js";
import { textOf } from "../../syntax/expressions.js";
import { onlyOperand } from "../common/checks.js";

type Engine = typeof import("@myriad/tree-automata");

interface Construction {
  readonly source: Trees;
  build(engine: Engine, source: TreeAutomaton, meter: Meter): TreeAutomaton;
}

/** A tree automaton from a file, or one that is built when a claim needs it. */
export type TimbukModel = Model & {
  readonly kind: "timbuk";
  readonly symbols: readonly RankedSymbol[];
} & ({ readonly automaton: TreeAutomaton } | Construction);

export type Trees = Combination<TimbukModel>;

export function isTrees(behaviours: Behaviours): behaviours is Trees {
  return atomsOf(behaviours).every(({ kind }) => kind === "timbuk");
}

export const distinct = (symbols: readonly RankedSymbol[]): RankedSymbol[] => [
  ...new Map(symbols.map((symbol) => [symbolKey(symbol), symbol])).values(),
];

export function symbolsOf(...sides: readonly Trees[]): RankedSymbol[] {
  return distinct(sides.flatMap((side) => atomsOf(side)).flatMap(({ symbols }) => symbols));
}

/** Its symbols are also events, so that a `tree` can use them. */
export function timbukModel(
  name: string,
  symbols: readonly RankedSymbol[],
  content: { readonly automaton: TreeAutomaton } | Construction,
): TimbukModel {
  const names = new Set(symbols.map((symbol) => symbol.name));
  const events = [...names].map((event) => ({ name: event, parameters: [] }));
  return { kind: "timbuk", name, events, shownAs: "timbuk", symbols, ...content };
}

/** Builds combinations and constructions, and each model only once. `!` ranges over `symbols`. */
export async function treeBuilder(
  meter: Meter,
): Promise<(trees: Trees, symbols: readonly RankedSymbol[]) => TreeAutomaton> {
  const engine = await import("@myriad/tree-automata");
  const built = new Map<TimbukModel, TreeAutomaton>();
  const build = (part: Trees, symbols: readonly RankedSymbol[]): TreeAutomaton => {
    if (part.kind === "timbuk") {
      if ("automaton" in part) return part.automaton;
      if (!built.has(part)) {
        built.set(part, part.build(engine, build(part.source, symbolsOf(part.source)), meter));
      }
      return built.get(part)!;
    }
    if (part.kind === "not") {
      return engine.complement(build(part.operand, symbols), { symbols, budget: meter });
    }
    const operands = part.operands.map((operand) => build(operand, symbols));
    if (part.kind === "or") return engine.union(...operands);
    if (operands.length > 0)
      return operands.reduce((left, right) => engine.intersection(left, right, meter));
    const rules = symbols.map(({ arity }, symbol) => ({
      symbol,
      children: range(arity).fill(0),
      target: 0,
    }));
    return { symbols, states: ["any"], final: [0], rules };
  };
  return build;
}

/** The first operand, if it consists of tree automata. */
function sourceOf({ operands }: Call, context: Context, scope: Scope): Trees | undefined {
  const hasTrees = [...context.entities.values()].some(
    (entity) => entity.kind === "behaviours" && entity.behaviours.kind === "timbuk",
  );
  if (!hasTrees || operands.length === 0) return undefined;
  const source = context.behaviours(operands[0], scope);
  return atomsOf(source).length > 0 && isTrees(source) ? source : undefined;
}

function unary(build: Construction["build"]): Overload {
  return (call, context, scope) => {
    const source = sourceOf(call, context, scope);
    if (source === undefined) return undefined;
    onlyOperand(call);
    const behaviours = timbukModel(call.name, symbolsOf(source), { source, build });
    return { kind: "behaviours", behaviours };
  };
}

/** `project(A, f, g, h)` writes h in the place of f and of g. */
function project(call: Call, context: Context, scope: Scope): Entity | undefined {
  const source = sourceOf(call, context, scope);
  if (source === undefined) return undefined;
  if (call.operands.length < 3) {
    throw new InputError("this takes an automaton, some symbols and their new name", call.span);
  }
  const known = new Set(symbolsOf(source).map(({ name }) => name));
  const merged = call.operands.slice(1).map((operand, at, all) => {
    const { span } = operand;
    if (operand.kind !== "name")
      throw new InputError(`expected a symbol, found \`${textOf(span)}\``, span);
    const name = scope.spell(operand);
    if (at < all.length - 1 && !known.has(name)) throw unknownName("symbol", name, known, span);
    return name;
  });
  const image = merged.pop()!;
  const rename = ({ name }: RankedSymbol): string => (merged.includes(name) ? image : name);
  const symbols = distinct(symbolsOf(source).map((one) => ({ ...one, name: rename(one) })));
  const build: Construction["build"] = (engine, automaton, meter) =>
    engine.project(automaton, rename, meter);
  context.addEvent({ name: image, parameters: [] });
  return { kind: "behaviours", behaviours: timbukModel(call.name, symbols, { source, build }) };
}

export const OVERLOADS: Area["overloads"] = {
  complement: unary((engine, source, budget) => engine.complement(source, { budget })),
  determinize: unary((engine, source, meter) => engine.determinize(source, meter)),
  project,
};

const minimize = unary((engine, source, meter) => engine.minimize(source, meter));

export const FUNCTIONS: Area["functions"] = {
  minimize(call, context, scope) {
    const result = minimize(call, context, scope);
    if (result !== undefined) return result;
    const hint = "on words, `determinize` gives the minimal automaton";
    throw new InputError("this takes a tree automaton", call.span, hint);
  },
};
