import { and, InputError, unknownName } from "@myriad/core";
import type { AutomatonKind, AutomatonText, Statement } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import { type AutomatonItem, type Declaration, parseItem } from "../../syntax/automata.js";
import { parseBlock, type Repeated } from "../../syntax/blocks.js";
import {
  type Expression,
  type Name,
  parseExpression,
  parseName,
} from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { Declarations } from "../common/memory.js";
import type { MessageModel } from "../messages/model.js";
import { SystemBuilder } from "./builder.js";
import {
  type ChannelModel,
  conditionOf,
  type DataModel,
  indexed,
  type SystemModel,
} from "./model.js";
import { needCharts, parseStructures, type StructureLine, structuresIn } from "./structures.js";

const QUEUES = ["queue", "lossy queue"];
const MEMORY = ["var", "registers", "initially"];

type SystemItem =
  | Declaration
  | StructureLine
  | { readonly kind: "process"; readonly name: Name; readonly body: Repeated<AutomatonItem> }
  | { readonly kind: "final"; readonly condition: Expression };

function parseSystemItem(parser: Parser): SystemItem {
  const structures = parseStructures(parser);
  if (structures !== undefined) return structures;
  if (parser.accept("process")) {
    const name = parseName(parser, "a process's name");
    const keywords = ["initial", "final", "recurring", ...MEMORY];
    return {
      kind: "process",
      name,
      body: parseBlock(parser, () => parseItem(parser, keywords, true)),
    };
  }
  if (parser.acceptWords("final if")) return { kind: "final", condition: parseExpression(parser) };
  const first = parser.peek();
  if (!MEMORY.some((word) => parser.at(word))) {
    parser.fail("`process`, `queue`, `lossy queue`, `stack`, `bag`, `var` or `final if`", [
      "process",
      "queue",
      "lossy",
      "stack",
      "bag",
      "var",
    ]);
  }
  const item = parseItem(parser, MEMORY);
  if (item.kind === "declaration") return item;
  throw new InputError("a transition belongs in a process", first);
}

function buildSystem(
  { name, span }: Omit<AutomatonText, "items">,
  items: readonly (readonly [SystemItem, Scope])[],
  context: Context,
): ChannelModel | SystemModel | MessageModel | DataModel {
  const each = <Kind extends SystemItem["kind"]>(
    kind: Kind,
  ): (readonly [SystemItem & { kind: Kind }, Scope])[] =>
    items.filter((pair): pair is [SystemItem & { kind: Kind }, Scope] => pair[0].kind === kind);
  const builder = new SystemBuilder(context);
  const shared = builder.addMemory({ name, span, items: each("declaration") });
  for (const [process, scope] of each("process")) {
    const own = scope.spell(process.name);
    const text = { name: own, span: process.name.span, items: unrolled(process.body, scope) };
    builder.addProcess(text, builder.addMemory(text, `${own}.`, shared));
  }
  const names = builder.processes.map((process) => process.name);
  if (names.length === 0) throw new InputError(`system \`${name}\` has no process`, span);
  const declared = each("structures").flatMap(([line, scope]) => structuresIn(line, scope));
  const plain = declared.find(({ kind }) => kind !== "queue");
  for (const { name: subject, scope, ends, ...channel } of declared) {
    const [sender, receiver] = ends.map((end) => {
      const process = names.indexOf(scope.spell(end));
      if (process < 0) throw unknownName("process", scope.spell(end), names, end.span);
      return process;
    });
    builder.addQueue(subject, scope, { ...channel, sender, receiver });
  }
  const system = builder.build();
  const finalIf = and(
    each("final").map(([{ condition }, scope]) =>
      conditionOf(condition, scope, indexed(system.variables), { system, qualified: true }),
    ),
  );
  const { events } = context;
  const whole = { ...system, finalIf };
  const passing = builder.withStructures(whole);
  const data = builder.withData(whole);
  if (data !== undefined) {
    const other = declared.find(({ kind, capacity }) => kind !== "queue" || capacity !== undefined);
    if (other === undefined) return { ...data, name, events, qualified: true };
    const hint = "write `within buffers k` for a capacity, and an `automaton` for stacks with data";
    throw new InputError(
      "in a system with registers, every structure must be a queue without a capacity",
      other.name.span,
      hint,
    );
  }
  if (needCharts(passing.structures)) return { kind: "messages", name, events, passing };
  if (plain) return { kind: "system", name, events, concurrent: passing };
  const concurrent = declared.some(({ lossy }) => lossy) ? undefined : passing;
  return { kind: "channels", name, events, system: whole, qualified: true, concurrent, passing };
}

export function systemStatement(parser: Parser): Statement {
  const target = parseName(parser);
  const body = parseBlock(parser, () => parseSystemItem(parser));
  return {
    phase: "definitions",
    run(context, scope) {
      const [name, span] = [scope.spell(target), target.span];
      context.defineModel(name, buildSystem({ name, span }, unrolled(body, scope), context), span);
    },
  };
}

/** One process that talks to itself. As with any automaton, its location alone decides acceptance. */
export const channelAutomata: AutomatonKind = {
  declarations: ["initial", "final", "var", "registers", "initially", "queue", "lossy queue"],
  build(text, context): ChannelModel | DataModel {
    const builder = new SystemBuilder(context);
    builder.addProcess(text, builder.addMemory(text));
    for (const keyword of QUEUES) {
      new Declarations(text).eachPlain(keyword, (subject, scope) =>
        builder.addQueue(subject, scope, {
          kind: "queue",
          isPushed: false,
          lossy: keyword !== "queue",
        }),
      );
    }
    const system = { ...builder.build(), acceptsLeftovers: true };
    const common = { name: text.name, events: context.events, qualified: false };
    return { ...common, ...(builder.withData(system) ?? { kind: "channels", system }) };
  },
};
