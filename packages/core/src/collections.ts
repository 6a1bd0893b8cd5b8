/** Looks up `key`, first storing `create()` if it is absent. */
export function getOrCreate<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  create: () => NoInfer<Value>,
): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/** Numbers keys 0, 1, 2, … in order of first occurrence. */
export class Interner<Key> {
  readonly keys: Key[] = [];
  private readonly numbers = new Map<Key, number>();

  constructor(keys: Iterable<Key> = []) {
    for (const key of keys) this.intern(key);
  }

  intern(key: Key): number {
    return getOrCreate(this.numbers, key, () => this.keys.push(key) - 1);
  }

  find(key: Key): number | undefined {
    return this.numbers.get(key);
  }
}

/** `[0, 1, …, length - 1]` */
export function range(length: number): number[] {
  const numbers: number[] = [];
  for (let index = 0; index < length; index++) numbers.push(index);
  return numbers;
}

/** Hands out each wish unchanged if it is still free, and otherwise with `_2`, `_3`, … */
export function uniqueNamer(taken: Iterable<string> = []): (wish: string) => string {
  const used = new Set(taken);
  const suffixes = new Map<string, number>();
  return (wish) => {
    let name = wish;
    let suffix = suffixes.get(wish) ?? 1;
    while (used.has(name)) name = `${wish}_${++suffix}`;
    suffixes.set(wish, suffix);
    used.add(name);
    return name;
  };
}

/** Every way to pick one item from each list. The last list changes fastest. */
export function* choices<Item>(lists: readonly (readonly Item[])[]): Generator<Item[]> {
  if (lists.some((list) => list.length === 0)) return;
  const picks = lists.map(() => 0);
  for (let at = 0; at >= 0;) {
    yield picks.map((pick, index) => lists[index][pick]);
    for (at = lists.length - 1; at >= 0 && ++picks[at] === lists[at].length; at--) picks[at] = 0;
  }
}

/** The same array if it is long enough, and else a copy with at least twice the room. */
export function grown<Items extends Int8Array | Uint8Array | Int32Array>(
  items: Items,
  length: number,
): Items {
  if (length <= items.length) return items;
  const larger = new (items.constructor as new (length: number) => Items)(
    Math.max(length, 2 * items.length),
  );
  larger.set(items);
  return larger;
}
