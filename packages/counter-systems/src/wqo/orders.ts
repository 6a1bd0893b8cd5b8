/** A quasi-order. Searches over it end if it is a well-quasi-order, as all those built here are. */
export interface Order<Item> {
  leq(smaller: Item, larger: Item): boolean;
  /** Equal for any two comparable items. Antichains keep one list for each key. */
  key?(item: Item): string;
  /** Never falls along the order. It rules out most comparisons, and small items are expanded first. */
  size?(item: Item): number;
}

export const naturals: Order<number> = { leq: (a, b) => a <= b, size: (n) => n };

/** Equality, which is a well-quasi-order on a finite set. */
export function finite<Item>(key: (item: Item) => string = String): Order<Item> {
  return { leq: (a, b) => key(a) === key(b), key };
}

function totalSize<Item>({ size }: Order<Item>, items: readonly Item[]): number {
  return size === undefined ? 0 : items.reduce((sum, item) => sum + size(item), 0);
}

/** Lists of one length, position by position (Dickson's lemma). */
export function dickson<Item>(order: Order<Item>): Order<readonly Item[]> {
  const { key } = order;
  return {
    leq: (a, b) => a.length === b.length && a.every((item, at) => order.leq(item, b[at])),
    key: key && ((items) => items.map((item) => key(item)).join()),
    size: (items) => totalSize(order, items),
  };
}

/** Records, field by field. */
export function product<Item extends object>(fields: {
  readonly [Field in keyof Item]: Order<Item[Field]>;
}): Order<Item> {
  const names = Object.keys(fields) as (keyof Item)[];
  return {
    leq: (a, b) => names.every((name) => fields[name].leq(a[name], b[name])),
    key: (item) => names.map((name) => fields[name].key?.(item[name])).join(";"),
    size: (item) => names.reduce((sum, name) => sum + (fields[name].size?.(item[name]) ?? 0), 0),
  };
}

/** Sequences, where the smaller embeds in the larger in order (Higman's lemma). */
export function higman<Item>(order: Order<Item>): Order<readonly Item[]> {
  return {
    leq(smaller, larger) {
      let matched = 0;
      for (let at = 0; matched < smaller.length; at++) {
        if (larger.length - at < smaller.length - matched) return false;
        if (order.leq(smaller[matched], larger[at])) matched++;
      }
      return true;
    },
    size: (items) => items.length + totalSize(order, items),
  };
}

/** Lists read as multisets. The embedding needs a bipartite matching, since greedy choices can fail. */
export function multisets<Item>(order: Order<Item>): Order<readonly Item[]> {
  return {
    leq(smaller, larger) {
      const owner: number[] = [];
      const place = (item: number, tried: Set<number>): boolean =>
        larger.some((candidate, at) => {
          if (tried.has(at) || !order.leq(smaller[item], candidate)) return false;
          tried.add(at);
          if (owner[at] !== undefined && !place(owner[at], tried)) return false;
          owner[at] = item;
          return true;
        });
      return smaller.length <= larger.length && smaller.every((_, item) => place(item, new Set()));
    },
    size: (items) => items.length + totalSize(order, items),
  };
}
