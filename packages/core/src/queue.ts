/** A binary heap. Among equal priorities the earliest comes first, so searches are repeatable. */
export class PriorityQueue<Item> {
  private readonly heap: { item: Item; priority: number; ticket: number }[] = [];
  private tickets = 0;

  push(item: Item, priority: number): void {
    const { heap } = this;
    const entry = { item, priority, ticket: this.tickets++ };
    let at = heap.length;
    for (; at > 0 && priority < heap[(at - 1) >> 1].priority; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
    }
    heap[at] = entry;
  }

  /** The item with the least priority. */
  pop(): Item | undefined {
    const { heap } = this;
    const [top] = heap;
    const last = heap.pop();
    if (last === undefined || heap.length === 0) return last?.item;
    const before = (a: typeof last, b: typeof last): boolean =>
      a.priority < b.priority || (a.priority === b.priority && a.ticket < b.ticket);
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && before(heap[child + 1], heap[child])) child++;
      if (!before(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return top.item;
  }
}
