type Entry<Item> = readonly [time: bigint, item: Item];

/**
 * Items by the time after which they are due. Nearly all come in order and join a queue, and a
 * binary heap takes the rest.
 */
export class Timers<Item> {
  private queue: Entry<Item>[] = [];
  private head = 0;
  private heap: Entry<Item>[] = [];

  get size(): number {
    return this.queue.length - this.head + this.heap.length;
  }

  add(time: bigint, item: Item): void {
    const { queue, heap } = this;
    if (queue.length === 0 || queue[queue.length - 1][0] <= time)
      return void queue.push([time, item]);
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1][0] > time; at = (at - 1) >> 1)
      heap[at] = heap[(at - 1) >> 1];
    heap[at] = [time, item];
  }

  /** Removes and returns an item whose time lies before `now`. */
  take(now: bigint): Item | undefined {
    const { queue, heap } = this;
    if (this.head < queue.length && queue[this.head][0] < now) {
      const item = queue[this.head++][1];
      if (2 * this.head >= queue.length) {
        this.queue = queue.slice(this.head);
        this.head = 0;
      }
      return item;
    }
    if (heap.length === 0 || heap[0][0] >= now) return undefined;
    const item = heap[0][1];
    const last = heap.pop()!;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1][0] < heap[child][0]) child++;
      if (heap[child][0] >= last[0]) break;
      heap[at] = heap[child];
    }
    if (heap.length > 0) heap[at] = last;
    return item;
  }

  keep(wanted: (item: Item) => boolean): void {
    const kept = [...this.queue.slice(this.head), ...this.heap].filter(([, item]) => wanted(item));
    this.queue = kept.sort(([left], [right]) => Number(left > right) - Number(left < right));
    this.head = 0;
    this.heap = [];
  }
}
