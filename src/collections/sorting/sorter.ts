import { DefaultKeyCodec } from '../../codec/default-key-codec.js';
import { registryOf } from '../../codec/registry.js';
import { hasScratch, SpillArea } from '../../connection/scratch/scratch.js';
import { Spool } from '../../connection/scratch/spool.js';
import { cellSize, type Cell, type KeyCell } from '../../model/cell.js';
import { mapLazily } from '../../support/iterables.js';
import { merge } from '../../support/merge.js';
import type { SortingStrategy } from '../options.js';
import type { Ordering } from './ordering.js';

const MB = 1024 * 1024;

/** How many bytes one sorted run may take, and how many runs are merged at once. */
const BUDGETS: Record<SortingStrategy, { run: number; fanIn: number }> = {
  fastest: { run: Infinity, fanIn: 2 },
  balanced: { run: 40 * MB, fanIn: 256 },
  memorySaving: { run: 3 * MB, fanIn: 48 },
};

/** Even `fastest` holds only keys past this, and puts the items aside. */
const MAX_ITEM_BYTES = 256 * MB;
const ENTRY_OVERHEAD = 80;
/** A decoded object takes about this many times the memory of its JSON. */
const DECODED_FACTOR = 3;

interface SortItem {
  key: unknown;
  id: number;
  value: Cell;
  /** The number under which `value` is in the spill area instead. */
  spilled?: number;
}

/** A stable merge sort of rows, in memory while they fit the strategy's budget. */
export class Sorter {
  readonly #budget;
  readonly #keyCodec = new DefaultKeyCodec(registryOf(undefined));
  readonly #spillArea = new SpillArea();
  readonly #spools = new Set<Spool>();
  #runs: Spool[] = [];
  #entries: SortItem[] = [];
  #bytes = 0;
  #itemBytes = 0;

  constructor(
    strategy: SortingStrategy,
    private readonly ordering: Ordering,
    private readonly decode: (cell: Cell) => unknown,
  ) {
    this.#budget = BUDGETS[strategy];
  }

  /** `stored` is what the item was decoded from. */
  add(id: number, value: Cell, item: unknown, stored = value): void {
    const key = this.ordering.keyOf(item);
    const size = cellSize(value);
    if ((this.#itemBytes += size) > MAX_ITEM_BYTES && size > ENTRY_OVERHEAD && hasScratch()) {
      this.#entries.push({ key, id, value: null, spilled: this.#spillArea.put(value) });
    } else {
      this.#entries.push({ key, id, value });
    }
    this.#bytes +=
      ENTRY_OVERHEAD + size + (key === item ? cellSize(stored) * DECODED_FACTOR : keySize(key));
    if (this.#bytes > this.#budget.run && hasScratch()) this.#endRun();
  }

  /** Does all comparing, and returns `[id, value]` rows that can be read with no user code run. */
  finish(): Iterable<Cell[]> {
    if (this.#runs.length === 0) {
      return mapLazily(this.#entries.sort(this.#compare), ({ id, value, spilled }) => [
        id,
        spilled === undefined ? value : this.#spillArea.get(spilled),
      ]);
    }
    this.#endRun();
    const { fanIn } = this.#budget;
    while (this.#runs.length > fanIn) {
      const runs = this.#runs;
      this.#runs = [];
      while (runs.length > 0) this.#runs.push(this.#merge(runs.splice(0, fanIn), true));
    }
    return this.#merge(this.#runs, false);
  }

  dispose(): void {
    this.#spillArea.clear();
    for (const spool of this.#spools) spool.dispose();
  }

  readonly #compare = (a: SortItem, b: SortItem): number => this.ordering.compare(a.key, b.key);

  #endRun(): void {
    this.#runs.push(this.#write(this.#entries.sort(this.#compare), true));
    this.#entries = [];
    this.#bytes = this.#itemBytes = 0;
  }

  #merge(runs: Spool[], withKeys: boolean): Spool {
    const sequences = runs.map((run) => mapLazily(run, (row) => this.#read(row)));
    const merged = this.#write(merge(sequences, this.#compare), withKeys);
    for (const run of runs) {
      run.dispose();
      this.#spools.delete(run);
    }
    return merged;
  }

  #write(entries: Iterable<SortItem>, withKeys: boolean): Spool {
    const spool = new Spool(0);
    this.#spools.add(spool);
    const keepKeys = withKeys && this.ordering.natural;
    for (const { id, value, key } of entries) {
      spool.push(keepKeys ? [id, value, this.#keyCodec.encode(key)] : [id, value]);
    }
    spool.spill();
    return spool;
  }

  #read([id, value, stored]: Cell[]): SortItem {
    const key = this.ordering.natural
      ? this.#keyCodec.decode(stored as KeyCell)
      : this.ordering.keyOf(this.decode(value));
    return { key, id: id as number, value };
  }
}

function keySize(key: unknown): number {
  if (typeof key === 'string') return 16 + key.length;
  if (Array.isArray(key)) return key.reduce((sum: number, part) => sum + keySize(part), 48);
  return typeof key === 'object' ? 96 : 16;
}
