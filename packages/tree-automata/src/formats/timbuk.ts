import { InputError, Lookahead, type Source, type Span, uniqueNamer } from "@myriad/core";
import { AutomatonBuilder } from "../model/builder.js";
import type { SharedTree, TreeAutomaton } from "../model/ranked.js";

const TOKEN = /#.*|->|[(),:]|(?:[^\s(),:#-]+|-(?!>))+/g;
const PUNCTUATION = /^(?:->|[(),:]|)$/;
const SECTIONS = ["Ops", "Automaton", "States", "Final", "Transitions"];
const MAX_ARITY = 1000;

function* tokensOf(text: string): Generator<RegExpExecArray, void> {
  for (const match of text.matchAll(TOKEN)) if (match[0][0] !== "#") yield match;
}

export function looksLikeTimbuk(text: string): boolean {
  return tokensOf(text).next().value?.[0] === "Ops";
}

/**
 * Reads a tree automaton in Timbuk's format. Symbols and states need not be declared.
 *
 * @throws InputError
 */
export function readTimbuk(input: Source | string): TreeAutomaton {
  const source = typeof input === "string" ? { name: "<text>", text: input } : input;
  const tokens = Lookahead.of(tokensOf(source.text));
  const builder = new AutomatonBuilder();
  const declared = new Map<string, number[]>();
  let position = 0;
  const peek = (ahead = 0): string => tokens.at(position + ahead)?.[0] ?? "";
  const spanOf = (at: number): Span => {
    const start = tokens.at(at)?.index ?? source.text.trimEnd().length;
    return { source, start, end: start + (tokens.at(at)?.[0].length ?? 0) };
  };
  const fail = (expected: string): never => {
    const found = peek() === "" ? "the end" : `\`${peek().slice(0, 40)}\``;
    throw new InputError(`expected ${expected}, found ${found}`, spanOf(position));
  };
  const accept = (text: string): boolean => peek() === text && ++position > 0;
  const expect = (text: string): unknown => accept(text) || fail(`\`${text}\``);
  const name = (what: string): string => {
    if (PUNCTUATION.test(peek())) fail(what);
    if (source.flaw && peek().includes("\uFFFD")) throw source.flaw;
    return tokens.at(position++)![0];
  };
  const arity = (): number =>
    /^\d+$/.test(peek()) && Number(peek()) <= MAX_ARITY
      ? Number(name("an arity"))
      : fail(`an arity from 0 to ${MAX_ARITY}`);
  const inSection = (): boolean => peek() !== "" && (!SECTIONS.includes(peek()) || peek(1) === ":");
  const states = (visit: (state: string) => unknown): void => {
    while (inSection()) {
      visit(name("a state"));
      if (accept(":")) arity();
    }
  };

  expect("Ops");
  while (inSection()) {
    const symbol = name("a symbol");
    expect(":");
    const rank = arity();
    builder.symbol({ name: symbol, arity: rank });
    declared.set(symbol, [...(declared.get(symbol) ?? []), rank]);
  }
  expect("Automaton");
  if (inSection()) name("a name");
  expect("States");
  states((state) => builder.state(state));
  expect("Final");
  expect("States");
  states((state) => builder.accept(state));
  expect("Transitions");
  while (peek() !== "") {
    const start = position;
    const symbol = name("a rule such as `f(p, q) -> r`");
    const children: string[] = [];
    if (accept("(") && !accept(")")) {
      do children.push(name("a state"));
      while (accept(","));
      expect(")");
    }
    if (symbol === "Automaton" && peek() !== "->") {
      throw new InputError("a file may hold only one automaton", spanOf(start));
    }
    expect("->");
    const ranks = declared.get(symbol);
    if (ranks ? !ranks.includes(children.length) : children.length > MAX_ARITY) {
      const allowed = ranks?.[0] ?? `at most ${MAX_ARITY}`;
      throw new InputError(
        `\`${symbol}\` has arity ${allowed}, not ${children.length}`,
        spanOf(start),
      );
    }
    builder.rule(symbol, children, name("a state"));
  }
  return builder.build();
}

const plain = (name: string): string =>
  name === "" || SECTIONS.includes(name) ? `${name}_` : name.replace(/->|[\s(),:#\p{Cc}]/gu, "_");

/**
 * The automaton in Timbuk's format. States get other names where the format needs it.
 *
 * @throws InputError if it cannot spell a symbol.
 */
export function writeTimbuk(automaton: TreeAutomaton, name = "A"): string {
  const { symbols, final, rules } = automaton;
  const odd = symbols.find((symbol) => plain(symbol.name) !== symbol.name);
  if (odd) throw new InputError(`Timbuk cannot spell the symbol ${JSON.stringify(odd.name)}`);
  const unique = uniqueNamer();
  const states = automaton.states.map((state) => unique(plain(state)));
  const lines = [
    ["Ops", ...symbols.map((symbol) => `${symbol.name}:${symbol.arity}`)].join(" "),
    `Automaton ${plain(name)}`,
    ["States", ...states].join(" "),
    ["Final States", ...final.map((state) => states[state])].join(" "),
    "Transitions",
    ...rules.map(({ symbol, children, target }) => {
      const below = children.length === 0 ? "" : `(${children.map((child) => states[child])})`;
      return `${symbols[symbol].name}${below} -> ${states[target]}`;
    }),
  ];
  return `${lines.join("\n")}\n`;
}

const LONGEST_INLINE = 200;

/** A term such as `f(a, g(a))`. Long subterms are named: `f(#1, #1) where #1 = …`. */
export function formatTerm(tree: SharedTree): string {
  const texts: string[] = [];
  const named: string[] = [];
  for (const { symbol, children } of tree) {
    const below = children.map((at) => {
      if (texts[at].length > LONGEST_INLINE) {
        texts[at] = `#${named.push(`#${named.length + 1} = ${texts[at]}`)}`;
      }
      return texts[at];
    });
    texts.push(below.length === 0 ? symbol : `${symbol}(${below.join(", ")})`);
  }
  return texts.at(-1) + (named.length === 0 ? "" : ` where ${named.reverse().join("; ")}`);
}
