import type { GainyAutomaton } from "@myriad/alternating-automata/model";
import type { Branch, GainyTreeAutomaton } from "@myriad/alternating-automata/trees/model";
import { getOrCreate, InputError, type Span } from "@myriad/core";
import type { AutomatonKind, AutomatonText, Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { AutomatonItem, TransitionSyntax } from "../../syntax/automata.js";
import type { Expression, Name } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { stepOf } from "../../syntax/steps.js";
import { buildAlternating, parseAlternating } from "../alternation/automaton.js";
import { transferAutomata } from "../alternation/gainy.js";
import type { GainyModel } from "../alternation/models.js";
import type { TreeMachineModel } from "./models.js";
import { branchesOf, hasStep, refuseMisplacedSteps } from "./targets.js";

type Items = AutomatonText["items"][number][];

const named = (text: string, span: Span): Name => ({ kind: "name", parts: [text], span });

const silent = (from: Expression, to: Expression): TransitionSyntax => ({
  kind: "transition",
  from,
  to,
  actions: [],
});

const head = (
  { name }: AutomatonText,
  { events, props }: Context,
): Omit<TreeMachineModel, "sort" | "build"> => ({
  kind: "treeMachine",
  name,
  events,
  props: props.size > 0 ? [...props] : undefined,
  constructions: [],
});

const readsTrees = ({ items }: AutomatonText): boolean =>
  items.some(([item]) => item.kind === "transition" && item.target && hasStep(item.target));

/** `<down> true` goes to a location that ends the thread, and `[down] false` to one without steps. */
function alternatingOnTrees(text: AutomatonText, context: Context): TreeMachineModel {
  const { span } = text;
  const constants = new Map<string, Name>();
  const withLocations = (target: Expression, isBeyondStep: boolean): Expression => {
    const inner = (part: Expression): Expression => withLocations(part, isBeyondStep);
    if (target.kind === "junction") return { ...target, operands: target.operands.map(inner) };
    if (target.kind === "for") return { ...target, body: inner(target.body) };
    if (target.kind === "call" && stepOf(target.operator))
      return { ...target, operands: [withLocations(target.operands[0], true)] };
    const word = target.kind === "name" && isBeyondStep ? target.word : undefined;
    if (word !== "true" && word !== "false") return target;
    return getOrCreate(constants, word, () => named(`(${word})`, span));
  };
  const items: Items = text.items.map(([item, scope]) => {
    if (item.kind !== "transition") return [item, scope];
    refuseMisplacedSteps(item);
    return [{ ...item, target: withLocations(item.target!, false) }, scope];
  });
  const end = constants.get("true");
  if (end) items.push([{ ...silent(end, end), target: { ...end, word: "true" } }, context.scope]);
  const { automaton } = buildAlternating({ ...text, items }, context);
  return {
    ...head(text, context),
    sort: "alternating",
    build: (_, meter) => ({ behaviour: { kind: "alternating", automaton: automaton(meter) } }),
  };
}

/** No name in a file can start so. */
const HIDDEN = "\0";

/**
 * The word automaton is built with a hidden location after each step on an event, and from there one
 * for each side. These are now folded back into branches.
 */
function withBranches(
  { transitions, final, ...rest }: GainyAutomaton,
  forks: readonly Partial<Record<"down" | "right", Branch>>[],
): GainyTreeAutomaton {
  const isHidden = (at: number): boolean => rest.locations[at].startsWith(HIDDEN);
  const visible = [...rest.locations.keys()].filter((at) => !isHidden(at));
  const numbers = new Map(visible.map((at, index) => [at, index]));
  const after = rest.locations.map((): number[] => []);
  for (const { from, to } of transitions) after[from].push(to);
  const branches = (fork: number): (typeof forks)[0] => {
    const own = { ...forks[parseInt(rest.locations[fork].slice(1))] };
    for (const at of after[fork]) {
      const side = /^\0\d+ down/.test(rest.locations[at]) ? "down" : "right";
      own[side] = { isBox: own[side]!.isBox, to: numbers.get(after[at][0])! };
    }
    return own;
  };
  return {
    ...rest,
    locations: visible.map((at) => rest.locations[at]),
    initial: rest.initial.map((at) => numbers.get(at)!),
    final: final.flatMap(({ location }) => numbers.get(location) ?? []),
    transitions: transitions
      .filter(({ from }) => !isHidden(from))
      .map(({ from, to, ...step }) => ({
        ...step,
        from: numbers.get(from)!,
        ...(isHidden(to) ? branches(to) : { to: numbers.get(to)! }),
      })),
  };
}

function gainyOnTrees(text: AutomatonText, context: Context): TreeMachineModel {
  const forks: Partial<Record<"down" | "right", Branch>>[] = [];
  const items = text.items.flatMap(([item, scope]): Items => {
    if (item.kind !== "transition") {
      if (item.condition === undefined) return [[item, scope]];
      throw new InputError(
        "on trees, `final` concerns endless threads, and has no `if`",
        item.condition.span,
      );
    }
    if (item.pattern === undefined) {
      if (item.target!.kind === "name" && /^(true|false)$/.test(item.target!.word ?? ""))
        throw new InputError("a silent step with counters leads to a location", item.target!.span);
      return [[{ ...item, to: item.target! }, scope]];
    }
    const sides = branchesOf(item.target!);
    if (sides === undefined) return [];
    const hidden = (suffix = ""): Name =>
      named(`${HIDDEN}${forks.length}${suffix}`, item.from.span);
    const lines = sides.flatMap(({ direction, to }) =>
      typeof to === "boolean"
        ? []
        : [silent(hidden(), hidden(` ${direction}`)), silent(hidden(` ${direction}`), to)],
    );
    lines.unshift({ ...item, to: hidden() });
    forks.push(
      Object.fromEntries(
        sides.map(({ direction, isBox, to }) => [direction, { isBox, to: to === true }]),
      ),
    );
    return lines.map((line) => [line, scope]);
  });
  const { automaton } = transferAutomata.build({ ...text, items }, context) as GainyModel;
  return {
    ...head(text, context),
    sort: "gainy",
    build: (_, meter) => ({
      behaviour: { kind: "gainy", automaton: withBranches(automaton(meter, "finite"), forks) },
    }),
  };
}

/** In an automaton that is not alternating, a bare `true` or `false` was read as a location. */
function withTargets(text: AutomatonText): AutomatonText {
  const items = text.items.map(([item, scope]): readonly [AutomatonItem, Scope] => {
    if (item.kind !== "transition") return [item, scope];
    const whole = { ...item, to: item.from, target: item.target ?? item.to };
    refuseMisplacedSteps(whole);
    if (item.pattern) branchesOf(whole.target);
    return [whole, scope];
  });
  return { ...text, items };
}

export const TREE_AUTOMATA: readonly AutomatonKind[] = [
  {
    declarations: ["initial", "final", "registers", "var", "initially"],
    readsProps: true,
    takes: readsTrees,
    build: (text, context) => alternatingOnTrees(withTargets(text), context),
  },
  {
    declarations: ["initial", "final", "var", "gainy counters"],
    takes: readsTrees,
    build: (text, context) => gainyOnTrees(withTargets(text), context),
  },
];

/** `alternating automaton`, which reads trees if some target has a step, and words otherwise. */
export const alternatingStatement = (parser: Parser): Statement =>
  parseAlternating(parser, (text, context) =>
    (readsTrees(text) ? alternatingOnTrees : buildAlternating)(text, context),
  );
