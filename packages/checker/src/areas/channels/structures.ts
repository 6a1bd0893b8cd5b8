import { InputError, unknownName } from "@myriad/core";
import type { Channel } from "@myriad/underapproximation/messages/model";
import type { Structure } from "@myriad/underapproximation/model";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import type { Transfer } from "../../syntax/automata.js";
import { parseRepeatedList, type Repeated } from "../../syntax/blocks.js";
import { type Expression, type Name, parseName, parseSum } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

const KEYWORDS = ["queue", "lossy queue", "stack", "lossy stack", "bag", "lossy bag"] as const;
const USES: Readonly<Record<string, string>> = {
  send: "send to",
  recv: "receive from",
  push: "push on",
  pop: "pop from",
};

interface StructureSyntax {
  readonly name: Name;
  /** The process that writes and the one that reads, or none if any may. */
  readonly ends: readonly Name[];
  /** Whether it takes `push` and `pop`, as a stack without `->` does. */
  readonly isPushed: boolean;
  readonly capacity?: Expression;
}

/** A line such as `queue c: p -> q` or `stack s: p`. */
export interface StructureLine {
  readonly kind: "structures";
  readonly keyword: (typeof KEYWORDS)[number];
  readonly items: Repeated<StructureSyntax>;
}

export interface DeclaredStructure extends Omit<StructureSyntax, "capacity"> {
  readonly kind: Structure["kind"];
  readonly lossy: boolean;
  readonly capacity?: number;
  readonly scope: Scope;
}

function parseStructure(parser: Parser, isStack: boolean): StructureSyntax {
  const name = parseName(parser, isStack ? "a stack's name" : "a channel's name");
  const ends: Name[] = [];
  let isPushed = isStack;
  if (parser.accept(":")) {
    ends.push(parseName(parser, isStack ? "the process that owns it" : "the process that sends"));
    isPushed &&= !parser.at("->");
    if (!isPushed) parser.expect("->");
    ends.push(isPushed ? ends[0] : parseName(parser, "the process that receives"));
  }
  const hasCapacity = !parser.atStatementEnd && parser.accept("capacity");
  return { name, ends, isPushed, capacity: hasCapacity ? parseSum(parser) : undefined };
}

export function parseStructures(parser: Parser): StructureLine | undefined {
  const keyword = KEYWORDS.find((words) => parser.acceptWords(words));
  if (keyword === undefined) return undefined;
  const items = parseRepeatedList(parser, () => parseStructure(parser, keyword.endsWith("stack")));
  return { kind: "structures", keyword, items };
}

export function structuresIn({ keyword, items }: StructureLine, outer: Scope): DeclaredStructure[] {
  const kind = keyword.replace("lossy ", "") as Structure["kind"];
  return unrolled(items, outer).map(([item, scope]) => {
    const capacity = item.capacity && scope.integer(item.capacity);
    if (capacity! < 0) throw new InputError("a capacity cannot be negative", item.capacity!.span);
    return { ...item, kind, lossy: kind !== keyword, capacity, scope };
  });
}

/** Whether only the procedures for message-passing automata know such channels. */
export function needCharts(channels: readonly Channel[]): boolean {
  const hasOnlyQueues = channels.every(({ kind }) => kind === "queue");
  return channels.some(
    ({ kind, lossy, capacity, writer, reader }) =>
      capacity !== undefined ||
      (lossy && !hasOnlyQueues) ||
      (kind === "stack" && writer !== reader),
  );
}

const isForStacks = ({ verb }: Transfer): boolean => verb === "push" || verb === "pop";

export function unknownStructure(
  transfer: Transfer,
  name: string,
  known: Iterable<string>,
): InputError {
  return unknownName(
    isForStacks(transfer) ? "stack" : "channel",
    name,
    known,
    transfer.channel.span,
  );
}

/** Refuses a transfer with the wrong verb for its structure, or by another process than the `owner` of that end. */
export function checkUse(
  transfer: Transfer,
  name: string,
  { kind, isPushed }: Pick<DeclaredStructure, "kind" | "isPushed">,
  user: string,
  owner: string,
): void {
  const { verb, span } = transfer;
  if (isForStacks(transfer) !== isPushed) {
    const verbs = isPushed ? "`push` and `pop`" : "`send` and `recv`";
    const noun = kind === "stack" && !isPushed ? "channel" : kind;
    throw new InputError(`\`${name}\` is a ${noun}, which takes ${verbs}`, span);
  }
  if (user !== owner)
    throw new InputError(`only \`${owner}\` may ${USES[verb]} \`${name}\`, not \`${user}\``, span);
}
