import { InputError, type Span } from "@myriad/core";
import { parseRepeatedList, parseStatements, type Repeated } from "./blocks.js";
import {
  atName,
  type Expression,
  type Name,
  parseCell,
  parseExpression,
  parseLabel,
  parseName,
  parseSum,
  parseTuple,
  textOf,
  withIndex,
} from "./expressions.js";
import type { Parser } from "./parser.js";
import { stepAhead } from "./steps.js";

/** One item of a line such as `registers x = 0, y` or `var k: 0..3 = 0`. */
export interface Declared {
  readonly subject: Expression;
  readonly type?: "bool" | { readonly low: Expression; readonly high: Expression };
  readonly value?: Expression;
  /** The locations of an item `{p, q}` of `muller`, whose `subject` is only its text, or the states of a `memory`. */
  readonly members?: Repeated<Expression>;
}

export interface Declaration {
  readonly kind: "declaration";
  readonly keyword: string;
  readonly items: Repeated<Declared>;
  /** The `if` of a `final` line, which only an automaton with a stack or counters can have. */
  readonly condition?: Expression;
  /** What follows the locations of an `output` line. */
  readonly results?: readonly Expression[];
  readonly span: Span;
}

/** The event of `on (a, #)`, which reads a column of tapes. */
export const COLUMN = "(…)";

export interface Pattern {
  /** For `on {φ}` it is that text, which names no event. */
  readonly event: Name;
  /** The φ of `on {φ}`. */
  readonly label?: Expression;
  /** Absent if the event has no parentheses, and so matches any values. */
  readonly values?: readonly { readonly term: Expression; readonly fresh: boolean }[];
  readonly span: Span;
}

export interface Action {
  readonly target: Name;
  readonly operator: string;
  readonly value: Expression;
}

/** A `send` or `recv` or, in a process, a `push` or `pop`. */
export interface Transfer {
  readonly verb: string;
  readonly channel: Name;
  readonly message: Name;
  /** Absent if the message has no parentheses. */
  readonly values?: readonly Expression[];
  readonly span: Span;
}

/** A `pop`, `peek` or `push`. */
export interface StackUse {
  readonly operation: string;
  readonly stack: Name;
  readonly cell: Expression;
  readonly span: Span;
}

/** `move n to {m, k}` */
interface Move {
  readonly source: Name;
  readonly targets: Repeated<Name>;
}

export interface TransitionSyntax {
  readonly kind: "transition";
  readonly from: Expression;
  readonly to: Expression;
  /** In an alternating automaton and on trees, what stands after `->`. Then `to` only repeats `from`. */
  readonly target?: Expression;
  readonly pattern?: Pattern;
  readonly guard?: Expression;
  readonly actions: Repeated<Action>;
  /** Like `sends`, empty unless the automaton has channels. */
  readonly receives?: readonly Transfer[];
  readonly sends?: Repeated<Transfer>;
  /** Like `pushes`, absent or empty unless the automaton has a stack. */
  readonly top?: StackUse;
  readonly pushes?: Repeated<StackUse>;
  /** Absent or empty unless all the automaton's memory is gainy counters. */
  readonly moves?: Repeated<Move>;
  /** Like `emit` and `move`, absent unless the automaton is of a kind that `readsExtras`. */
  readonly picks?: Repeated<Name>;
  readonly emit?: Name;
  /** The word `back` or `stay`. */
  readonly move?: Name;
}

export type AutomatonItem = Declaration | TransitionSyntax;

export function parseDeclared(parser: Parser): Declared {
  const subject = parseExpression(parser);
  let type: Declared["type"];
  if (parser.accept(":")) {
    if (parser.accept("bool")) type = "bool";
    else {
      const low = parseSum(parser);
      if (!parser.accept("..")) parser.fail("`bool` or a range such as `0..3`");
      type = { low, high: parseSum(parser) };
    }
  }
  const takesValue = subject.kind === "name" && parser.accept("=");
  return { subject, type, value: takesValue ? parseExpression(parser) : undefined };
}

function parseSet(parser: Parser): Declared {
  const first = parser.next();
  const members = parser.at("}")
    ? []
    : parseRepeatedList(parser, () => parseLabel(parser, "a location"));
  parser.expect("}");
  const span = parser.since(first);
  return { subject: { kind: "name", parts: [textOf(span)], span }, members };
}

function parseMemory(parser: Parser): Declared {
  const subject = parseExpression(parser);
  if (!parser.accept(":")) parser.fail("`:` and the states, as in `memory st[]: closed, open`");
  return { subject, members: parseRepeatedList(parser, () => parseLabel(parser, "a state")) };
}

function parseEventOrLabel(parser: Parser): Pick<Pattern, "event" | "label"> {
  const first = parser.peek();
  if (parser.at("(")) return { event: { kind: "name", parts: [COLUMN], span: first } };
  if (!parser.accept("{")) return { event: parseName(parser, "an event") };
  const label = parseExpression(parser);
  if (!parser.accept("}")) parser.fail("`&`, `|` or `}`");
  const span = parser.since(first);
  return { event: { kind: "name", parts: [textOf(span)], span }, label };
}

function parsePattern(parser: Parser): Pattern {
  const { event, label } = parseEventOrLabel(parser);
  const values = parser.optionalArguments(() => ({
    fresh: atName(parser, 1) && parser.accept("fresh"),
    term: parser.at("#")
      ? ({ kind: "name", parts: ["#"], word: "#", span: parser.next() } as const)
      : parseSum(parser),
  }));
  return { event, label, values, span: parser.since(event.span) };
}

export function parseAction(parser: Parser): Action {
  const target = withIndex(parser, parseName(parser, "something to assign"));
  const operator =
    [":=", "+=", "-="].find((symbol) => parser.accept(symbol)) ?? parser.fail("`:=`");
  return { target, operator, value: parseExpression(parser) };
}

/** Whether the next word begins a transition, and so is a location whatever it is called. */
function atTransition(parser: Parser): boolean {
  return parser.at("->", 1) || (parser.at("{", 1) && parser.touches(1));
}

export function parseTransfer(parser: Parser, verbs: readonly string[]): Transfer | undefined {
  const verb = verbs.find((word) => parser.at(word));
  if (verb === undefined || !atName(parser, 1)) return undefined;
  const first = parser.next();
  const channel = parseName(parser, "a channel");
  if (parser.atStatementEnd)
    parser.fail(`a message after \`${verb}\` and its ${verb[0] === "p" ? "stack" : "channel"}`);
  const message = parseLabel(parser, "a message");
  const values = parser.optionalArguments(() => parseExpression(parser));
  return { verb, channel, message, values, span: parser.since(first) };
}

function parseReceives(parser: Parser, verbs: readonly string[]): Transfer[] {
  const receives: Transfer[] = [];
  for (let next; (next = parseTransfer(parser, verbs));) {
    receives.push(next);
    if (verbs.some((verb) => parser.at(verb, 1))) parser.accept(",");
  }
  return receives;
}

function parseStackUse(parser: Parser, operations: readonly string[]): StackUse | undefined {
  if (!operations.some((word) => parser.at(word)) || !atName(parser, 1)) return undefined;
  const first = parser.next();
  return {
    operation: first.text,
    stack: parseName(parser),
    cell: parseCell(parser),
    span: parser.since(first),
  };
}

function parseMove(parser: Parser): Move | undefined {
  if (!parser.at("move") || !atName(parser, 1)) return undefined;
  parser.next();
  const source = parseName(parser);
  parser.expect("to");
  parser.expect("{");
  const targets = parseRepeatedList(parser, () => parseName(parser, "a counter"));
  parser.expect("}");
  return { source, targets };
}

/** `emit t`, `back` or `stay`. The words are names wherever something is assigned to them. */
function parseExtra(parser: Parser): { extra: "emit" | "move"; name: Name } | undefined {
  if (parser.at("emit") && atName(parser, 1) && parser.accept("emit"))
    return { extra: "emit", name: parseName(parser, "the name of an event") };
  const isAssigned = [":=", "+=", "-=", "[", "{"].some((symbol) => parser.at(symbol, 1));
  if (isAssigned || !(parser.at("back") || parser.at("stay"))) return undefined;
  return { extra: "move", name: parseName(parser) };
}

/** The place of a step's first `pick`, `emit`, `back` or `stay`. */
export function extrasOf({ picks = [], emit, move }: TransitionSyntax): Span | undefined {
  return (itemsOf(picks).at(0) ?? emit ?? move)?.span;
}

/** The items that pass a test, in the loops that they were in. */
function select<Item, Kept extends Item>(
  entries: Repeated<Item>,
  keeps: (item: Item) => item is Kept,
): Repeated<Kept> {
  return entries.flatMap((entry): Repeated<Kept> => {
    if ("item" in entry) return keeps(entry.item) ? [{ item: entry.item }] : [];
    const body = select(entry.body, keeps);
    return body.length === 0 ? [] : [{ loop: entry.loop, body }];
  });
}

function itemsOf<Item>(entries: Repeated<Item>): Item[] {
  return entries.flatMap((entry) => ("item" in entry ? [entry.item] : itemsOf(entry.body)));
}

/** One line of an automaton or process. A process uses its stacks as it does its channels. */
export function parseItem(
  parser: Parser,
  keywords: readonly string[],
  inProcess = false,
  parseTarget?: (parser: Parser) => Expression,
): AutomatonItem {
  const first = parser.peek();
  const hasStacks = keywords.includes("stack");
  const stackUse = (...operations: string[]): StackUse | undefined =>
    hasStacks ? parseStackUse(parser, operations) : undefined;
  if (first.kind === "name" && !atTransition(parser)) {
    const keyword = keywords.find((words) => parser.acceptWords(words));
    if (keyword === undefined) parser.fail("a declaration or a transition `FROM -> TO`", keywords);
    if (keyword === "output") {
      const items = parseRepeatedList(parser, () => ({
        subject: parseLabel(parser, "a location"),
      }));
      parser.expect(":");
      return { kind: "declaration", keyword, items, results: parseTuple(parser), span: first };
    }
    const items = parser.atStatementEnd
      ? []
      : parseRepeatedList(parser, () =>
          keyword === "memory"
            ? parseMemory(parser)
            : keyword === "muller" && parser.at("{")
              ? parseSet(parser)
              : parseDeclared(parser),
        );
    const takesCondition = keyword === "final" && (hasStacks || keywords.includes("memory"));
    const isConditional = takesCondition && !atTransition(parser) && parser.accept("if");
    const condition = isConditional ? parseExpression(parser) : undefined;
    return { kind: "declaration", keyword, items, condition, span: first };
  }
  const clause = (word: string): boolean => !atTransition(parser) && parser.accept(word);
  const from = parseLabel(parser, "a location");
  parser.expect("->");
  const isOnTrees = !inProcess && stepAhead(parser, Number(parser.at("(")));
  const target = (parseTarget ?? (isOnTrees ? parseExpression : undefined))?.(parser);
  const to = target ? from : parseLabel(parser, "a location");
  const pattern = clause("on") ? parsePattern(parser) : undefined;
  const hasExtras = keywords.includes("memory");
  const picks =
    hasExtras && clause("pick")
      ? parseRepeatedList(parser, () => parseName(parser, "a name for the value"))
      : undefined;
  const receives = parseReceives(parser, inProcess ? ["recv", "pop"] : ["recv"]);
  const top = stackUse("pop", "peek");
  const second = top && stackUse("pop", "peek");
  if (second) throw new InputError("a step can look at only one cell of the stack", second.span);
  const guard = clause("if") ? parseExpression(parser) : undefined;
  const effects = clause("do")
    ? parseRepeatedList(
        parser,
        () =>
          parseTransfer(parser, inProcess ? ["send", "push"] : ["send"]) ??
          stackUse("push") ??
          (keywords.includes("gainy counters") ? parseMove(parser) : undefined) ??
          (hasExtras ? parseExtra(parser) : undefined) ??
          parseAction(parser),
      )
    : [];
  const actions = select(effects, (effect) => "target" in effect);
  const sends = select(effects, (effect) => "channel" in effect);
  const pushes = select(effects, (effect) => "stack" in effect);
  const moves = select(effects, (effect) => "source" in effect);
  const extras = select(effects, (effect) => "extra" in effect);
  const [emit, move] = ["emit", "move"].map((wanted) => {
    const [one, second] = itemsOf(extras).filter(({ extra }) => extra === wanted);
    const stray = second ?? (extras.every((entry) => "item" in entry) ? undefined : one);
    if (stray) throw new InputError("a step emits once and moves once", stray.name.span);
    return one?.name;
  });
  return {
    kind: "transition",
    from,
    to,
    target,
    pattern,
    receives,
    top,
    guard,
    actions,
    sends,
    pushes,
    moves,
    picks,
    emit,
    move,
  };
}

/** Only the kind of automaton that has queues looks at transfers, so no other may be given any. */
function refuseStrayTransfers(items: readonly AutomatonItem[]): void {
  if (items.some((item) => item.kind === "declaration" && item.keyword.endsWith("queue"))) return;
  for (const item of items) {
    if (item.kind !== "transition") continue;
    const stray = item.receives?.[0] ?? itemsOf(item.sends ?? []).at(0);
    if (stray === undefined) continue;
    const hint = "declare one with `queue NAME` or `lossy queue NAME`";
    throw new InputError("this automaton has no channel", stray.span, hint);
  }
}

function refuseStrayStackUses(items: readonly AutomatonItem[]): void {
  if (items.some((item) => item.kind === "declaration" && item.keyword === "stack")) return;
  const hasCounters = items.some(
    (item) => item.kind === "declaration" && /counters$|^memory$/.test(item.keyword),
  );
  const keywords = new Set(items.flatMap((item) => ("keyword" in item ? item.keyword : [])));
  const hasOnlyVariables =
    keywords.has("var") && [...keywords].every((word) => /^(var|initial|final)$/.test(word));
  for (const item of items) {
    if (item.kind === "declaration" && item.condition && !hasCounters && !hasOnlyVariables)
      throw new InputError(
        "only an automaton with a stack or counters can have `final … if`",
        item.condition.span,
      );
    const stray = item.kind === "transition" && (item.top ?? itemsOf(item.pushes ?? []).at(0));
    if (stray)
      throw new InputError(
        "this automaton has no stack",
        stray.span,
        "declare one with `stack NAME`",
      );
  }
}

function refuseStrayMoves(items: readonly AutomatonItem[]): void {
  const [stray] = items.flatMap((item) =>
    item.kind === "transition" ? itemsOf(item.moves ?? []) : [],
  );
  const memory = items.flatMap((item) =>
    item.kind === "declaration" && !["initial", "final", "var"].includes(item.keyword)
      ? item.keyword
      : [],
  );
  if (stray && (memory.length === 0 || memory.some((keyword) => keyword !== "gainy counters")))
    throw new InputError("`move` needs `gainy counters`, and no other memory", stray.source.span);
}

/** Only the kinds of automaton that read trees look at a target, so no other may be given one. */
function refuseStrayTargets(items: readonly AutomatonItem[]): void {
  const [stray] = items.flatMap((item) => (item.kind === "transition" ? (item.target ?? []) : []));
  const memory = new Set(
    items.flatMap((item) =>
      item.kind === "declaration" &&
      !["initial", "final", "var", "initially"].includes(item.keyword)
        ? item.keyword
        : [],
    ),
  );
  const fits = (keyword: string): boolean =>
    keyword === "registers" || keyword === "gainy counters";
  if (stray && (memory.size > 1 || ![...memory].every(fits)))
    throw new InputError(
      "on trees, an automaton has `registers` or `gainy counters`, and no other memory",
      stray.span,
    );
}

/** The block of an `automaton`. It has one shape for all kinds of memory, which `keywords` declare. */
export function parseAutomatonBody(
  parser: Parser,
  keywords: readonly string[],
  parseTarget?: (parser: Parser) => Expression,
): Repeated<AutomatonItem> {
  parser.expect("{");
  const items = parseStatements(parser, () => parseItem(parser, keywords, false, parseTarget));
  parser.expect("}");
  refuseStrayTransfers(itemsOf(items));
  refuseStrayStackUses(itemsOf(items));
  refuseStrayMoves(itemsOf(items));
  if (parseTarget === undefined) refuseStrayTargets(itemsOf(items));
  return items;
}
