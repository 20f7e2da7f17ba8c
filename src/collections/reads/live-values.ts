import type { ValueCodec } from '../../codec/codec.js';
import { CollectionStorage } from '../../connection/storage/collection-storage.js';
import { cellSize, type Cell } from '../../model/cell.js';
import type { Table } from '../../tables/table.js';
import { LiveValue, type RowFinder } from './live-value.js';

// Not WeakRefs, which would hold every value of a long loop until the event loop turns.
const MAX_VALUES = 1000;
const MAX_BYTES = 4 * 1024 * 1024;

/** The live values of one collection. Reading a row again soon gives the same object. */
export class LiveValues<T extends Table> {
  readonly #recent = new Map<number, { live: LiveValue<T>; bytes: number }>();
  #bytes = 0;

  constructor(
    private readonly storage: CollectionStorage<T>,
    private readonly codec: ValueCodec,
  ) {}

  read(id: number, cell: Cell, decode: () => unknown, find: RowFinder<T>): unknown {
    let live = this.#forget(id);
    if (!live?.standsFor(id)) {
      const value = decode();
      if (Object(value) !== value) return value;
      live = new LiveValue(this.storage, this.codec, value, id, cell, find);
    }
    this.#recent.set(id, { live, bytes: cellSize(cell) });
    this.#bytes += cellSize(cell);
    while (this.#recent.size > MAX_VALUES || (this.#bytes > MAX_BYTES && this.#recent.size > 1)) {
      this.#forget(this.#recent.keys().next().value!);
    }
    return live.root;
  }

  #forget(id: number): LiveValue<T> | undefined {
    const known = this.#recent.get(id);
    this.#recent.delete(id);
    this.#bytes -= known?.bytes ?? 0;
    return known?.live;
  }
}
