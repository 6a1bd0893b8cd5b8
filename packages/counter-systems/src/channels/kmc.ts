import { InputError, Interner, Lookahead, range, type Source, type Span } from "@myriad/core";
import type { ChannelSystem, Process, Transition } from "./model/index.js";

interface Token extends Span {
  readonly text: string;
}

function* tokensOf(source: Source): Generator<Token, void> {
  for (const { 0: text, index } of source.text.matchAll(/--.*|[!?]|(?:[^\s!?-]+|-(?!-))+/g)) {
    if (!text.startsWith("--")) yield { source, start: index, end: index + text.length, text };
  }
}

export function isKmc(text: string): boolean {
  return tokensOf({ name: "", text }).next().value?.text === ".outputs";
}

const NAME = /^[^.!?]/;

class Reader {
  private readonly tokens: Lookahead<Token>;
  private position = 0;
  private readonly processes: Process[] = [];
  private readonly transitions: Transition[] = [];
  private readonly peers: Token[] = [];
  /** As "sender receiver". */
  private readonly channels = new Interner<string>();

  constructor(private readonly source: Source) {
    this.tokens = Lookahead.of(tokensOf(source));
  }

  read(): ChannelSystem {
    do this.machine();
    while (this.tokens.at(this.position) !== undefined);
    const { processes, transitions } = this;
    const stray = this.peers.find(({ text }) => Number(text) >= processes.length);
    if (stray !== undefined) {
      const hint = `machines are numbered from 0 to ${processes.length - 1}, in file order`;
      throw new InputError(`there is no machine ${stray.text}`, stray, hint);
    }
    const channels = this.channels.keys.map((ends) => {
      const [sender, receiver] = ends.split(" ").map(Number);
      return { name: `m${sender}_m${receiver}`, lossy: false, receiver };
    });
    return { processes, channels, variables: [], transitions };
  }

  private machine(): void {
    const process = this.processes.length;
    const locations = new Interner<string>();
    const state = (what: string): number => locations.intern(this.next(what, NAME).text);
    const busy = new Set<number>();
    for (const keyword of [".outputs", ".state", "graph"]) this.keyword(keyword);
    while (this.tokens.at(this.position)?.text !== ".marking") {
      const from = state("a transition or `.marking`");
      const peer = this.next("the number of a machine", /^\d+$/);
      const isSend = this.next("`!` or `?`", /^[!?]$/).text === "!";
      const name = this.next("a message", NAME).text;
      const to = state("the state that the transition leads to");
      const ends = isSend ? [process, Number(peer.text)] : [Number(peer.text), process];
      const channel = this.channels.intern(ends.join(" "));
      const action = isSend
        ? { sends: [{ channel, name, values: [] }] }
        : { receives: [{ channel, name }] };
      this.transitions.push({ process, from, to, ...action });
      this.peers.push(peer);
      busy.add(from);
    }
    this.keyword(".marking");
    const initial = [state("the initial state")];
    this.keyword(".end");
    const final = range(locations.keys.length).filter((location) => !busy.has(location));
    this.processes.push({ name: `m${process}`, locations: locations.keys, initial, final });
  }

  private keyword(word: string): void {
    this.next(`\`${word}\``, { test: (text) => text === word });
  }

  private next(expected: string, shape: Pick<RegExp, "test">): Token {
    const token = this.tokens.at(this.position++);
    if (token !== undefined && shape.test(token.text)) return token;
    const end = (token ?? this.tokens.last)?.end ?? 0;
    const found = token === undefined ? "the end" : `\`${token.text.slice(0, 40)}\``;
    throw new InputError(
      `expected ${expected}, found ${found}`,
      token ?? { source: this.source, start: end, end },
    );
  }
}

/**
 * Reads communicating machines in the format of the KMC checker. They are called `m0`, `m1`, …, and
 * each ordered pair has its own reliable channel.
 *
 * @throws InputError
 */
export function readKmc(source: Source): ChannelSystem {
  return new Reader(source).read();
}
