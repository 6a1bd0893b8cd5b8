import { InputError, type Span, unknownName } from "@myriad/core";

/** Things that a file declares by name, each once. Spans are found only when there is an error. */
export class Declarations<Item> extends Map<string, Item> {
  constructor(private readonly what: string) {
    super();
  }

  declare(name: string, item: Item, where: () => Span): void {
    if (this.has(name)) throw new InputError(`${this.what} \`${name}\` is declared twice`, where());
    this.set(name, item);
  }

  require(name: string, where: () => Span): Item {
    const item = this.get(name);
    if (item === undefined) throw unknownName(this.what, name, this.keys(), where());
    return item;
  }
}
