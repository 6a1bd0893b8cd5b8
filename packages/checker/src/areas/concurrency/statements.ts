import { InputError, Interner, type Span, unknownName } from "@myriad/core";
import type { Channel, Medium } from "@myriad/underapproximation/messages/model";
import type { Architecture, Atom } from "@myriad/underapproximation/model";
import type { Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import { parseTransfer, type Transfer } from "../../syntax/automata.js";
import { parseBlock, parseRepeatedList, type Repeated } from "../../syntax/blocks.js";
import {
  atName,
  type Expression,
  type Name,
  parseExpression,
  parseName,
} from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import {
  checkUse,
  needCharts,
  parseStructures,
  type StructureLine,
  structuresIn,
  unknownStructure,
} from "../channels/structures.js";
import { matchedBySearch } from "../messages/matching.js";
import type { ChartsModel } from "../messages/model.js";
import { matched, type WrittenEvent } from "./matching.js";
import type { CographModel, GraphsModel } from "./model.js";

const VERBS = ["recv", "pop", "send", "push"];

interface StepSyntax {
  readonly label?: Name;
  readonly transfers: readonly Transfer[];
  readonly span: Span;
}

type Item =
  | StructureLine
  | { readonly kind: "serial" }
  | { readonly kind: "processes"; readonly names: Repeated<Name> }
  | { readonly kind: "line"; readonly process: Name; readonly steps: Repeated<StepSyntax> };

type Items = readonly (readonly [Item, Scope])[];

function parseStep(parser: Parser): StepSyntax {
  const first = parser.peek();
  if (parser.accept("_")) return { transfers: [], span: first };
  const label = parser.accept("on") ? parseName(parser, "an event") : undefined;
  const transfers: Transfer[] = [];
  while (!parser.atStatementEnd && !parser.at(",")) {
    parser.accept("do");
    transfers.push(
      parseTransfer(parser, VERBS) ?? parser.fail("`on`, `send`, `recv`, `push` or `pop`", VERBS),
    );
  }
  if (label === undefined && transfers.length === 0)
    parser.fail("an event such as `on a send c m`");
  return { label, transfers, span: parser.since(first) };
}

function parseItem(parser: Parser, hasLines: boolean): Item {
  if (!parser.at(":", 1)) {
    const structures = parseStructures(parser);
    if (structures !== undefined) return structures;
    if (parser.accept("serial")) return { kind: "serial" };
    if (parser.accept("process"))
      return {
        kind: "processes",
        names: parseRepeatedList(parser, () => parseName(parser, "a process's name")),
      };
  }
  if (!hasLines || !atName(parser))
    parser.fail("`process`, `stack`, `queue`, `bag` or `serial`", [
      "process",
      "stack",
      "queue",
      "bag",
    ]);
  const process = parseName(parser);
  parser.expect(":");
  return {
    kind: "line",
    process,
    steps: parser.atStatementEnd ? [] : parseRepeatedList(parser, () => parseStep(parser)),
  };
}

/** Processes are declared by use, unless the block has a line `process`. */
function architectureIn(items: Items, span: Span): Medium {
  const listed = items.flatMap(([item, outer]) =>
    item.kind === "processes"
      ? unrolled(item.names, outer).map(([name, scope]) => scope.spell(name))
      : [],
  );
  const processes = new Interner(new Set(listed));
  const numberOf = (name: Name, scope: Scope): number => {
    const spelled = scope.spell(name);
    if (listed.length > 0 && !listed.includes(spelled))
      throw unknownName("process", spelled, listed, name.span);
    return processes.intern(spelled);
  };
  const structures = new Map<string, Channel>();
  for (const [item, outer] of items) {
    if (item.kind === "line") numberOf(item.process, outer);
    if (item.kind !== "structures") continue;
    for (const { name: subject, kind, lossy, capacity, ends, scope } of structuresIn(item, outer)) {
      const name = scope.spell(subject);
      if (structures.has(name)) throw new InputError(`\`${name}\` is declared twice`, subject.span);
      const [writer, reader] = ends.map((end) => numberOf(end, scope));
      structures.set(name, {
        name,
        kind,
        writer,
        reader,
        ...(lossy && { lossy }),
        ...(capacity !== undefined && { capacity }),
      });
    }
  }
  if (processes.keys.length === 0)
    throw new InputError("this has no process", span, "add a line such as `process p`");
  const serial =
    processes.keys.length === 1 ||
    items.some(([{ kind }]) => kind === "serial") ||
    [...structures.values()].some(({ writer }) => writer === undefined);
  return { processes: processes.keys, structures: [...structures.values()], serial };
}

function labelOf(name: Name, context: Context, scope: Scope): string {
  const label = scope.spell(name);
  context.findEvents(label, 0, name.span);
  return label;
}

function symbolOf({ message, values = [] }: Transfer, scope: Scope): string | undefined {
  const valueOf = (value: Expression): string | number =>
    value.kind === "name" && /^(true|false)$/.test(value.word ?? "")
      ? value.word!
      : scope.integer(value);
  if (message.word === "_") return undefined;
  return scope.spell(message) + (values.length > 0 ? `(${values.map(valueOf).join(", ")})` : "");
}

function eventsIn(
  items: Items,
  { processes, structures }: Architecture,
  context: Context,
): WrittenEvent[] {
  const names = structures.map(({ name }) => name);
  const declared = items.flatMap(([item, scope]) =>
    item.kind === "structures" ? structuresIn(item, scope) : [],
  );
  const useOf = (transfer: Transfer, process: number, scope: Scope): WrittenEvent => {
    const name = scope.spell(transfer.channel);
    const structure = names.indexOf(name);
    if (structure < 0) throw unknownStructure(transfer, name, names);
    const { kind, writer = process, reader = process } = structures[structure];
    const writes = transfer.verb === "send" || transfer.verb === "push";
    checkUse(
      transfer,
      name,
      declared[structure],
      processes[process],
      processes[writes ? writer : reader],
    );
    const symbol = symbolOf(transfer, scope);
    if (symbol === undefined && kind === "bag")
      throw new InputError("the items of a bag need names to be matched by", transfer.span);
    return { process, structure, writes, symbol, span: transfer.span };
  };
  return items.flatMap(([item, outer]) => {
    if (item.kind !== "line") return [];
    const process = processes.indexOf(outer.spell(item.process));
    return unrolled(item.steps, outer).flatMap(([{ label, transfers, span }, scope]) => {
      const [first = { process, span }, ...rest] = transfers.map((one) =>
        useOf(one, process, scope),
      );
      return [{ ...first, label: label && labelOf(label, context, scope) }, ...rest];
    });
  });
}

function definition(
  target: Name,
  modelOf: (
    context: Context,
    scope: Scope,
  ) => Omit<GraphsModel | ChartsModel | CographModel, "name" | "events">,
): Statement {
  return {
    phase: "definitions",
    run(context, scope) {
      if (context.props.size > 0)
        throw new InputError("graphs are labelled with `events`, not `props`", target.span);
      const name = scope.spell(target);
      const behaviours = { ...modelOf(context, scope), name, events: context.events };
      context.define(name, { kind: "behaviours", behaviours }, target.span);
    },
  };
}

function blockStatement(parser: Parser, isSpecimen: boolean): Statement {
  const target = parseName(parser);
  const body = parseBlock(parser, () => parseItem(parser, isSpecimen));
  return definition(target, (context, scope) => {
    const items = unrolled(body, scope);
    const architecture = architectureIn(items, target.span);
    const { structures } = architecture;
    const isChart = needCharts(structures) || structures.some(({ lossy }) => lossy);
    const written = eventsIn(items, architecture, context);
    const atom: Atom = isSpecimen
      ? {
          kind: "behaviour",
          events: isChart
            ? matchedBySearch(written, architecture, target.span)
            : matched(written, architecture),
        }
      : { kind: "architecture" };
    return {
      kind: isChart ? "charts" : "graphs",
      architecture,
      atom: () => atom,
      ...(isSpecimen && { isSpecimen }),
    };
  });
}

export const architectureStatement = (parser: Parser): Statement => blockStatement(parser, false);
export const behaviourStatement = (parser: Parser): Statement => blockStatement(parser, true);

type Cograph = CographModel["graph"];

function cographOf(expression: Expression, context: Context, scope: Scope): Cograph {
  const { span } = expression;
  if (expression.kind === "name") {
    const named = context.entities.get(scope.spell(expression));
    if (named?.kind === "behaviours" && named.behaviours.kind === "cograph")
      return (named.behaviours as CographModel).graph;
    return { labels: [labelOf(expression, context, scope)], edges: [] };
  }
  if (
    expression.kind !== "call" ||
    !/^(union|join)$/.test(expression.callee.word ?? "") ||
    expression.operands.length !== 2
  )
    throw new InputError("expected a label, `union(g, h)` or `join(g, h)`", span);
  const [left, right] = expression.operands.map((operand) => cographOf(operand, context, scope));
  const shift = left.labels.length;
  const joined = expression.callee.word === "join" ? left.labels : [];
  scope.expansion.spend(
    [left, right].reduce(
      (sum, { labels, edges }) => sum + labels.length + edges.length,
      joined.length * right.labels.length,
    ),
    span,
  );
  return {
    labels: [...left.labels, ...right.labels],
    edges: [
      ...left.edges,
      ...right.edges.map(([one, other]) => [one + shift, other + shift] as const),
      ...joined.flatMap((_, one) => right.labels.map((_, other) => [one, other + shift] as const)),
    ],
  };
}

export function cographStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("=");
  const expression = parseExpression(parser);
  return definition(target, (context, scope) => ({
    kind: "cograph",
    isSpecimen: true,
    graph: cographOf(expression, context, scope),
  }));
}
