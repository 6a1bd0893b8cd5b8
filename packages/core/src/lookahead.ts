/**
 * The tokens of a text, each made when it is first asked for. A parser that refuses the start of a
 * huge text then never pays for the rest.
 */
export class Lookahead<Token> {
  private readonly tokens: Token[] = [];
  private isComplete = false;

  /** @param produce The next token, or `undefined` after the last. If it throws, it is asked again. */
  constructor(private readonly produce: () => Token | undefined) {}

  /** For a sequence that cannot throw. */
  static of<Token>(sequence: Iterator<Token, unknown>): Lookahead<Token> {
    return new Lookahead(() => {
      const { done, value } = sequence.next();
      return done ? undefined : value;
    });
  }

  at(index: number): Token | undefined {
    while (index >= this.tokens.length && !this.isComplete) {
      const token = this.produce();
      if (token === undefined) this.isComplete = true;
      else this.tokens.push(token);
    }
    return this.tokens[index];
  }

  /** Reads the whole text. */
  get last(): Token | undefined {
    this.at(Infinity);
    return this.tokens.at(-1);
  }
}
