import { InputError, refuseLongNumber, type Source, type Span, unknownName } from "@myriad/core";
import { type Count, toCount } from "../model/net.js";

export interface Dialect {
  /** For each ASCII code, whether it can be part of a name. */
  readonly isNamePart: Uint8Array;
  /** Where a comment that starts at `at` ends, or `at` if none does. */
  skipComment(text: string, at: number): number;
}

export function characterTable(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, code) =>
    Number(pattern.test(String.fromCharCode(code))),
  );
}

export function lineEnd(text: string, at: number): number {
  const end = text.indexOf("\n", at);
  return end < 0 ? text.length : end;
}

/** Reads a text code by code, with no tokens: on large nets, reading is most of the work. */
export class Scanner {
  readonly names: string[] = [];
  private readonly text: string;
  private at = 0;
  private tokenStart = 0;
  private hash = 0;
  /** Open addressing over `names`, so that a look-up needs no substring. Holds index + 1. */
  private table = new Int32Array(1024);
  private readonly hashes: number[] = [];

  constructor(
    private readonly source: Source,
    private readonly dialect: Dialect,
  ) {
    this.text = source.text;
    this.skipBlanks();
  }

  get atEnd(): boolean {
    return this.at === this.text.length;
  }

  get atDigit(): boolean {
    const code = this.text.charCodeAt(this.at);
    return code >= 48 && code <= 57;
  }

  /** The latest name or number. */
  get span(): Span {
    return { source: this.source, start: this.tokenStart, end: this.nameEnd(this.tokenStart) };
  }

  accept(symbol: string): boolean {
    if (this.text.charCodeAt(this.at) !== symbol.charCodeAt(0)) return false;
    if (symbol.length > 1 && !this.text.startsWith(symbol, this.at)) return false;
    this.at += symbol.length;
    this.skipBlanks();
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) this.fail(`\`${symbol}\``);
  }

  atWord(word: string): boolean {
    return this.text.startsWith(word, this.at) && this.nameEnd(this.at) === this.at + word.length;
  }

  acceptWord(word: string): boolean {
    return this.atWord(word) && this.accept(word);
  }

  expectWord(word: string): void {
    if (!this.acceptWord(word)) this.fail(`\`${word}\``);
  }

  name(): string {
    const end = this.scanName();
    return this.text.slice(this.tokenStart, end);
  }

  /** Reads the name of a new place. */
  declare(): void {
    const name = this.name();
    const { hash } = this;
    if (this.find(name.length) >= 0)
      throw new InputError(`\`${name}\` is declared twice`, this.span);
    this.names.push(name);
    this.hashes.push(hash);
    const grows = 2 * this.names.length > this.table.length;
    if (grows) this.table = new Int32Array(4 * this.table.length);
    for (let index = grows ? 0 : this.names.length - 1; index < this.names.length; index++) {
      let slot = this.hashes[index] & (this.table.length - 1);
      while (this.table[slot] !== 0) slot = (slot + 1) & (this.table.length - 1);
      this.table[slot] = index + 1;
    }
  }

  place(): number {
    const end = this.scanName();
    const index = this.find(end - this.tokenStart);
    if (index < 0)
      throw unknownName("place", this.text.slice(this.tokenStart, end), this.names, this.span);
    return index;
  }

  count(): Count {
    if (!this.atDigit) this.fail("a number");
    const start = (this.tokenStart = this.at);
    let value = 0;
    while (this.atDigit) value = 10 * value + this.text.charCodeAt(this.at++) - 48;
    const end = this.at;
    if (end - start > 15) refuseLongNumber(end - start, () => this.span);
    this.skipBlanks();
    return end - start <= 15 ? value : toCount(BigInt(this.text.slice(start, end)));
  }

  fail(expected: string): never {
    const { source, at: start } = this;
    const end = Math.max(start + 1, this.nameEnd(start));
    const found = this.atEnd ? "the end" : `\`${this.text.slice(start, end)}\``;
    throw new InputError(`expected ${expected}, found ${found}`, { source, start, end });
  }

  private nameEnd(start: number): number {
    const { text } = this;
    const { isNamePart } = this.dialect;
    let [at, hash] = [start, 0];
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      // U+FFFD stands for a byte of an unknown encoding, which only a comment may hold.
      if (code < 128 ? isNamePart[code] === 0 : code === 0xfffd || code === 0xa0) break;
      hash = (Math.imul(hash, 31) + code) | 0;
    }
    this.hash = Math.imul(hash, 0x9e3779b1) >>> 8;
    return at;
  }

  private scanName(): number {
    const end = this.nameEnd(this.at);
    if (end === this.at) this.fail("a name");
    this.tokenStart = this.at;
    this.at = end;
    this.skipBlanks();
    return end;
  }

  private find(length: number): number {
    const { table, names, hashes, hash, text, tokenStart } = this;
    for (
      let slot = hash & (table.length - 1);
      table[slot] !== 0;
      slot = (slot + 1) & (table.length - 1)
    ) {
      const index = table[slot] - 1;
      if (
        hashes[index] === hash &&
        names[index].length === length &&
        text.startsWith(names[index], tokenStart)
      )
        return index;
    }
    return -1;
  }

  private skipBlanks(): void {
    const { text } = this;
    let { at } = this;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code === 32 || (code >= 9 && code <= 13) || code === 0xa0) at++;
      else if (code !== 35 && code !== 47 && code !== 123) break;
      else if (at === (at = this.dialect.skipComment(text, at))) break;
    }
    this.at = at;
  }
}

/** Puts a count for a place into a vector under construction, combining it with an earlier one. */
export function insert(
  vector: Count[],
  place: number,
  count: Count,
  combine: (a: Count, b: Count) => Count,
): void {
  let at = vector.length;
  while (at > 0 && vector[at - 2] > place) at -= 2;
  if (at > 0 && vector[at - 2] === place) vector[at - 1] = combine(vector[at - 1], count);
  else if (count === 0) return;
  else if (at === vector.length) vector.push(place, count);
  else vector.splice(at, 0, place, count);
}
