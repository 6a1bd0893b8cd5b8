import { InputError, unknownName } from "@myriad/core";
import type { Structure } from "@myriad/underapproximation/model";
import { type Scope, unrolled } from "../../elaboration/scope.js";
import type { Transfer } from "../../syntax/automata.js";
import { parseRepeatedList, type Repeated } from "../../syntax/blocks.js";
import { type Name, parseName } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

const KEYWORDS = ["queue", "lossy queue", "stack", "bag"] as const;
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
}

/** A line such as `queue c: p -> q` or `stack s: p`. */
export interface StructureLine {
  readonly kind: "structures";
  readonly keyword: (typeof KEYWORDS)[number];
  readonly items: Repeated<StructureSyntax>;
}

export interface DeclaredStructure extends StructureSyntax {
  readonly kind: Structure["kind"];
  readonly lossy: boolean;
  readonly scope: Scope;
}

function parseStructure(parser: Parser, isStack: boolean): StructureSyntax {
  const name = parseName(parser, isStack ? "a stack's name" : "a channel's name");
  if (!parser.accept(":")) return { name, ends: [] };
  const writer = parseName(parser, isStack ? "the process that owns it" : "the process that sends");
  if (isStack) return { name, ends: [writer, writer] };
  parser.expect("->");
  return { name, ends: [writer, parseName(parser, "the process that receives")] };
}

export function parseStructures(parser: Parser): StructureLine | undefined {
  const keyword = KEYWORDS.find((words) => parser.acceptWords(words));
  if (keyword === undefined) return undefined;
  const items = parseRepeatedList(parser, () => parseStructure(parser, keyword === "stack"));
  return { kind: "structures", keyword, items };
}

export function structuresIn({ keyword, items }: StructureLine, outer: Scope): DeclaredStructure[] {
  const lossy = keyword === "lossy queue";
  return unrolled(items, outer).map(([item, scope]) => ({
    ...item,
    kind: lossy ? "queue" : keyword,
    lossy,
    scope,
  }));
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
  kind: Structure["kind"],
  user: string,
  owner: string,
): void {
  const { verb, span } = transfer;
  if (isForStacks(transfer) !== (kind === "stack")) {
    const verbs = kind === "stack" ? "`push` and `pop`" : "`send` and `recv`";
    throw new InputError(`\`${name}\` is a ${kind}, which takes ${verbs}`, span);
  }
  if (user !== owner)
    throw new InputError(`only \`${owner}\` may ${USES[verb]} \`${name}\`, not \`${user}\``, span);
}
