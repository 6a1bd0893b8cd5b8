import { and, InputError, type Source, type Span } from "@myriad/core";
import type { Transition } from "@myriad/counter-systems/channels/model";
import type { System, Target } from "../model/system.js";

interface Token extends Span {
  readonly text: string;
}

function* linesOf(source: Source): Generator<Token[], void> {
  let line: Token[] = [];
  const pattern = /[\r\n]|#[^\r\n]*|->|[-|,]|[^\s#|,-]+/g;
  for (const { 0: text, index: start } of source.text.matchAll(pattern)) {
    if (!/^[\r\n#]/.test(text)) line.push({ source, start, end: start + text.length, text });
    else if (line.length > 0) {
      yield line;
      line = [];
    }
  }
  if (line.length > 0) yield line;
}

/** Whether a text starts like a `.pds` file: a number, then a line `PDA`. */
export function isCuba(text: string): boolean {
  const [count, thread] = linesOf({ name: "", text });
  return count?.length === 1 && /^\d+$/.test(count[0].text) && thread?.[0].text === "PDA";
}

class Cursor {
  private position = 0;

  constructor(
    private readonly source: Source,
    private readonly tokens: readonly Token[] = [],
  ) {}

  get isDone(): boolean {
    return this.position === this.tokens.length;
  }

  accept(text: string): boolean {
    return this.tokens[this.position]?.text === text && ++this.position > 0;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``);
  }

  number(what: string, limit = Number.MAX_SAFE_INTEGER): number {
    const text = this.tokens[this.position]?.text ?? "";
    if (!/^\d+$/.test(text) || Number(text) >= limit) this.fail(what);
    this.position++;
    return Number(text);
  }

  state(count: number): number {
    return this.number(`a shared state from 0 to ${count - 1}`, count);
  }

  symbol(): string {
    return `${this.number("a stack symbol")}`;
  }

  finish(): void {
    if (!this.isDone) this.fail("the end of the line");
  }

  fail(expected: string): never {
    const token = this.tokens[this.position];
    const end = this.tokens.at(-1)?.end ?? 0;
    throw new InputError(
      `expected ${expected}, found ${token ? `\`${token.text.slice(0, 40)}\`` : "nothing"}`,
      token ?? { source: this.source, start: end, end },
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
  if (written.length > 0 && !cursor.isDone) written.unshift(cursor.symbol());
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
  const [line, surplus] = linesOf(source);
  const cursor = new Cursor(source, line);
  const state = cursor.state(states);
  cursor.expect("|");
  const tops = [readTop(cursor)];
  while (tops.length < threads) {
    if (!cursor.accept(",")) cursor.fail(`\`,\` and a symbol for each of ${threads} threads`);
    tops.push(readTop(cursor));
  }
  if (!cursor.isDone) cursor.fail(`the end of the line after ${threads} thread(s)`);
  if (surplus) new Cursor(source, surplus).fail("only one state");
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
  const [first, ...rest] = linesOf(source);
  const head = new Cursor(source, first);
  const states = head.number("the number of shared states");
  head.finish();
  if (states === 0) throw new InputError("there must be at least one shared state", first[0]);
  const names: string[] = [];
  const transitions: Transition[] = [];
  for (const line of rest) {
    const cursor = new Cursor(source, line);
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
