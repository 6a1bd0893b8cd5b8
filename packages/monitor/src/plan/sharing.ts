import { getOrCreate, Interner } from "@myriad/core";
import { type Node, type Operand, type Read, type Store, read } from "./nodes.js";

/** Lets subformulas that differ only in the names of their variables use one store. */
export class SharedStores {
  private readonly byShape = new Map<string, Store>();
  private readonly numbers = new Interner<Store>();
  /** The stores whose leaves may name variables or cells, which cannot be renamed. */
  private readonly symbolic = new Set<Store>();

  /** A read of the store, or of an earlier one with the same meaning. */
  read(kind: Read["kind"], store: Store): Read {
    const bound = new Interner<number>();
    let symbolic = false;
    // Columns count by their rank, so a use that wants them in another order gets its own trie.
    const operand = (one: Operand | undefined): unknown => {
      if (typeof one !== "number") return [one];
      return store.columns.includes(one) ? store.columns.indexOf(one) : -1 - bound.intern(one);
    };
    const shapeOf = (node: Node): unknown => {
      if (typeof node === "boolean" || node.kind === "first") return node;
      if ("parts" in node) return [node.kind, node.parts.map(shapeOf)];
      if (node.kind === "not") return [node.kind, shapeOf(node.body)];
      if (node.kind === "exists") return [node.kind, operand(node.variable), shapeOf(node.body)];
      if (node.kind === "event") return [node.kind, node.name, node.operands.map(operand)];
      if (!("store" in node) || node.store.window || this.symbolic.has(node.store)) {
        return (symbolic = true);
      }
      const number = node.store === store ? -1 : this.numbers.intern(node.store);
      return [node.kind, number, node.variables.map(operand)];
    };
    const shape = JSON.stringify([store.columns.length, shapeOf(store.definition)]);
    if (symbolic) this.symbolic.add(store);
    const shared = symbolic ? store : getOrCreate(this.byShape, shape, () => store);
    return { ...read(kind, shared), variables: store.columns };
  }
}
