interface Head<T> {
  item: T;
  source: Iterator<T>;
  rank: number;
}

/** Merges sorted sequences. Of equal items, those of an earlier sequence come first. */
export function* merge<T>(sequences: Iterable<T>[], compare: (a: T, b: T) => number): Generator<T> {
  const precedes = (a: Head<T>, b: Head<T>) => (compare(a.item, b.item) || a.rank - b.rank) < 0;
  const heap: Head<T>[] = [];

  function sink(at: number): void {
    const head = heap[at];
    for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], head)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = head;
  }

  sequences.forEach((sequence, rank) => {
    const source = sequence[Symbol.iterator]();
    const first = source.next();
    if (!first.done) heap.push({ item: first.value, source, rank });
  });
  for (let at = (heap.length >> 1) - 1; at >= 0; at--) sink(at);

  while (heap.length > 0) {
    const head = heap[0];
    yield head.item;
    const next = head.source.next();
    if (!next.done) head.item = next.value;
    else if (heap.length > 1) heap[0] = heap.pop()!;
    else return;
    sink(0);
  }
}
