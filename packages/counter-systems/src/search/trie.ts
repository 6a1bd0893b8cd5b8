import type { Meter } from "@myriad/core";
import type { Count, Vector } from "../model/net.js";
import type { UpwardSet } from "../wqo/antichain.js";

interface Node {
  readonly count: Count;
  /** The next node for the same place, with another count. */
  readonly sibling: Node | undefined;
  children: Map<number, Node> | undefined;
  vector: Vector | undefined;
}

/** Vectors by their entries. "Is one below this?" descends only along the places that it marks. */
export class VectorTrie implements UpwardSet<Vector> {
  private readonly root: Node = {
    count: 0,
    sibling: undefined,
    children: undefined,
    vector: undefined,
  };

  constructor(private readonly meter: Meter) {}

  /** Some stored vector at or below this one, other than `except`. */
  below(vector: Vector, except?: Vector): Vector | undefined {
    return this.descend(this.root, vector, 0, except);
  }

  add(vector: Vector): boolean {
    if (this.below(vector) !== undefined) return false;
    let node = this.root;
    for (let at = 0; at < vector.length; at += 2) {
      const children = (node.children ??= new Map());
      const sibling = children.get(vector[at] as number);
      let child = sibling;
      while (child !== undefined && child.count !== vector[at + 1]) child = child.sibling;
      if (child === undefined) {
        child = { count: vector[at + 1], sibling, children: undefined, vector: undefined };
        children.set(vector[at] as number, child);
      }
      node = child;
    }
    node.vector = vector;
    return true;
  }

  isMinimal(vector: Vector): boolean {
    return this.below(vector, vector) === undefined;
  }

  private descend(node: Node, vector: Vector, from: number, except?: Vector): Vector | undefined {
    if (node.vector !== undefined && node.vector !== except) return node.vector;
    const { children } = node;
    if (children === undefined) return undefined;
    this.meter.tick();
    for (let at = from; at < vector.length; at += 2) {
      for (
        let child = children.get(vector[at] as number);
        child !== undefined;
        child = child.sibling
      ) {
        this.meter.work += 0.2;
        const found =
          child.count <= vector[at + 1] ? this.descend(child, vector, at + 2, except) : undefined;
        if (found !== undefined) return found;
      }
    }
    return undefined;
  }
}
