import { and, InputError, type Source, type Span } from "@myriad/core";
import type { Transition } from "@myriad/counter-systems/channels/model";
import type { System, Target } from "../model/system.js";

interface Token extends Span {
  readonly text: string;
}

/** Each line that is not blank ends with a token without text. */
function* tokensOf(source: Source): Generator<Token, undefined> {
  let lineEnd: Token | undefined;
  const pattern = /[\r\n]|#[^\r\n]*|->|[-|,]|[^\s#|,-]+/g;
  for (const { 0: text, index: start } of source.text.matchAll(pattern)) {
    if (!/^[\r\n#]/.test(text)) {
      const end = start + text.length;
      yield { source, start, end, text };
      lineEnd = { source, start: end, end, text: "" };
    } else if (lineEnd !== undefined) {
      yield lineEnd;
      lineEnd = undefined;
    }
  }
  if (lineEnd !== undefined) yield lineEnd;
}

/** Whether a text starts like a `.pds` file: a number, then a line `PDA`. */
export function isCuba(text: string): boolean {
  const [count, lineEnd, thread] = tokensOf({ name: "", text });
  return /^\d+$/.test(count?.text) && lineEnd.text === "" && thread?.text === "PDA";
}

class Cursor {
  private readonly tokens: Generator<Token, undefined>;
  token: Token | undefined;

  constructor(private readonly source: Source) {
    this.tokens = tokensOf(source);
    this.token = this.tokens.next().value;
  }

  get atLineEnd(): boolean {
    return this.token?.text === "";
  }

  accept(text: string): boolean {
    if (this.token?.text !== text) return false;
    this.token = this.tokens.next().value;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``);
  }

  number(what: string, limit = Number.MAX_SAFE_INTEGER): number {
    const text = this.token?.text ?? "";
    if (!/^\d+$/.test(text) || Number(text) >= limit) this.fail(what);
    this.accept(text);
    return Number(text);
  }

  state(count: number): number {
    return this.number(`a shared state from 0 to ${count - 1}`, count);
  }

  symbol(): string {
    return `${this.number("a stack symbol")}`;
  }

  finish(): void {
    if (!this.accept("")) this.fail("the end of the line");
  }

  fail(expected: string): never {
    const { token } = this;
    throw new InputError(
      `expected ${expected}, found ${token?.text ? `\`${token.text.slice(0, 40)}\`` : "nothing"}`,
      token ?? { source: this.source, start: 0, end: 0 },
    );
  }
}

const inState = (state: number) =>
  ({ kind: "variables", test: { operator: "==", left: { variable: 0 }, right: state } }) as const;

function readRule(cursor: Cursor, thread: number, states: number): Transition {
  const [from, top] = [cursor.state(states), cursor.symbol()];
  cursor.expect("->");
  const to = cursor.state(states);
  const written = cursor.accept("-") ? [] : [cursor.symbol()];
  if (written.length > 0 && !cursor.atLineEnd) written.unshift(cursor.symbol());
  return {
    process: thread,
    from: 0,
    to: 0,
    receives: [{ channel: thread, name: top }],
    guard: inState(from),
    sends: written.map((name) => ({ channel: thread, name, values: [] })),
    updates: [{ variable: 0, value: to }],
  };
}

/** `s|a,b,c` */
function readVisible<Top>(
  source: Source,
  states: number,
  threads: number,
  readTop: (cursor: Cursor) => Top,
): [state: number, tops: Top[]] {
  const cursor = new Cursor(source);
  const state = cursor.state(states);
  cursor.expect("|");
  const tops = [readTop(cursor)];
  while (tops.length < threads) {
    if (!cursor.accept(",")) cursor.fail(`\`,\` and a symbol for each of ${threads} threads`);
    tops.push(readTop(cursor));
  }
  if (!cursor.accept("")) cursor.fail(`the end of the line after ${threads} thread(s)`);
  if (cursor.token) cursor.fail("only one state");
  return [state, tops];
}

/**
 * Reads a concurrent pushdown system in the format of CUBA. The shared state is the variable `state`.
 * The threads are `t1`, `t2`, …, and each has a stack of its own name.
 *
 * @param initial Fetches the `.init` file.
 * @throws InputError
 */
export function readCuba(source: Source, initial: () => Source): System {
  const cursor = new Cursor(source);
  const first = cursor.token;
  const states = cursor.number("the number of shared states");
  cursor.finish();
  if (states === 0) throw new InputError("there must be at least one shared state", first);
  const names: string[] = [];
  const transitions: Transition[] = [];
  while (cursor.token) {
    if (cursor.accept("PDA")) {
      // Published files use symbols outside the range that they state.
      for (const end of ["lowest", "highest"]) cursor.number(`the ${end} stack symbol`);
      names.push(`t${names.length + 1}`);
    } else if (names.length === 0) cursor.fail("`PDA`");
    else transitions.push(readRule(cursor, names.length - 1, states));
    cursor.finish();
  }
  if (names.length === 0) throw new InputError("there is no line `PDA`", source.name);
  const [state, bottoms] = readVisible(
    initial(),
    states,
    names.length,
    (one) => `${one.symbol()}()`,
  );
  return {
    processes: names.map((name) => ({ name, locations: ["run"], initial: [0], final: [0] })),
    structures: names.map((name, at) => ({ name, kind: "stack", writer: at, reader: at })),
    variables: [{ name: "state", type: "integer", low: 0, high: states - 1, initial: state }],
    transitions,
    bottoms,
  };
}

/** The condition in the `.spec` file of a system from `readCuba`. @throws InputError */
export function readCubaTarget(source: Source, { variables, processes }: System): Target {
  const [state, tops] = readVisible(source, variables[0].high + 1, processes.length, (one) =>
    one.accept("-") ? undefined : `${one.symbol()}()`,
  );
  return and([
    inState(state),
    ...tops.map((message, structure): Target => ({ kind: "top", structure, message })),
  ]);
}
