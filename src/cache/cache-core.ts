import {
  DictCore,
  findCore,
  SKIP,
  type CacheRow,
  type CacheTable,
  type KeyedRow,
  type Rows,
  type Scan,
  type Setup,
} from '../library.js';
import type { Cell, KeyCell } from '../model/cell.js';
import { wholeNumber } from '../support/check-options.js';
import { mapLazily } from '../support/iterables.js';
import { PAGE_ROWS } from '../support/limits.js';
import { checkDuration, DO_NOT_CACHE, endOf, NEVER_EXPIRE, type Duration } from './duration.js';
import type { CacheOptions, SortedOptions } from './options.js';
import { ifWritable } from './unwritable.js';

export type Limits = Required<
  Pick<CacheOptions<unknown, unknown>, 'ttl' | 'maxEntries' | 'maxBytes'>
>;

type CacheSetup = Setup & { limits: Limits };

const isLive = (row: Cell[], now = Date.now()) => (row[3] as number) > now;

function outgrows(cell: Cell, maxBytes: number): boolean {
  if (typeof cell !== 'string') return cell instanceof Uint8Array && cell.length > maxBytes;
  return cell.length * 3 > maxBytes && new TextEncoder().encode(cell).length > maxBytes;
}

/** A dict whose reads do not see expired rows, and whose writes keep it within its limits. */
export class CacheCore extends DictCore<CacheTable> {
  static refine(setup: Setup, options: object): CacheSetup {
    const {
      ttl = NEVER_EXPIRE,
      maxEntries = Infinity,
      maxBytes = Infinity,
    } = options as Partial<Limits>;
    checkDuration(ttl, 'ttl');
    wholeNumber(maxEntries, 'maxEntries');
    wholeNumber(maxBytes, 'maxBytes');
    return { ...setup, limits: { ttl, maxEntries, maxBytes } };
  }

  /** Rows are a key, a value and an expiry. Those of another cache keep theirs. */
  static override rowsOf(setup: Setup, source: unknown): Iterable<Cell[]> {
    const other = findCore(source);
    if (other instanceof CacheCore && other.sharesCodecs(setup)) return other.rows();
    const expires = endOf((setup as CacheSetup).limits.ttl, Date.now());
    return mapLazily(super.rowsOf(setup, source), ([key, value]) => [key, value, expires]);
  }

  static override fill(table: CacheTable, rows: Rows): void {
    for (const [key, value, expires] of rows) {
      table.put(key as KeyCell, value);
      table.renew(key as KeyCell, expires as number, true);
    }
  }

  get limits(): Limits {
    return (this.setup as CacheSetup).limits;
  }

  override get size(): number {
    return this.count(false);
  }

  count(expired: boolean): number {
    return this.storage.read(
      (table) => table.size - (expired ? 0 : table.countExpired(Date.now())),
    );
  }

  override rows(): Iterable<Cell[]> {
    return this.scan('', { values: true }, (row) => row.slice(1));
  }

  override scan<R>(
    tag: string,
    scan: Scan,
    map: (row: KeyedRow) => R | typeof SKIP,
  ): ArrayIterator<R> {
    return super.scan(tag, scan, (row) => (isLive(row) ? map(row) : SKIP));
  }

  /** Looks without using. */
  peek(key: KeyCell | undefined, expired = false): CacheRow | undefined {
    const row = this.storage.read((table) => (key === undefined ? key : table.find(key)));
    return row && (expired || isLive(row)) ? row : undefined;
  }

  /** Only a cache with a limit needs the order of use, so only that pays a write for a read. */
  use(key: KeyCell | undefined, expired = false): CacheRow | undefined {
    const row = this.peek(key, expired);
    if (row && this.#keepsOrder)
      ifWritable(() => this.storage.write((table) => table.touch(row[1])));
    return row;
  }

  override hasCell(key: KeyCell | undefined): boolean {
    return this.peek(key) !== undefined;
  }

  override cellAt(key: KeyCell | undefined): Cell | undefined {
    return this.peek(key)?.[2];
  }

  override get(key: KeyCell | undefined, fallback?: unknown): unknown {
    const row = this.use(key);
    return row ? this.readValue(row[0], row[1], row[2]) : fallback;
  }

  store(key: KeyCell, value: unknown, ttl: Duration = this.limits.ttl): void {
    const cell = this.setup.values.encode(value);
    const isKept = ttl !== DO_NOT_CACHE && !outgrows(cell, this.limits.maxBytes);
    this.storage.write((table) => {
      if (!isKept) return void table.remove(key);
      table.put(key, cell);
      table.renew(key, endOf(ttl, Date.now()), true);
      this.#evict(table);
    });
  }

  override delete(key: unknown): boolean {
    const cell = this.lookupCell(key);
    return this.storage.write((table) => {
      const row = cell === undefined ? cell : table.find(cell);
      return row !== undefined && table.remove(row[1]) && isLive(row);
    });
  }

  /** For contents that came in by other means than `store`. */
  trim(): void {
    if (!this.#keepsOrder || !this.storage.read((table) => this.#isOverLimit(table))) return;
    ifWritable(() => this.storage.write((table) => this.#evict(table)));
  }

  deleteExpired(): number {
    return this.storage.write((table) => {
      const now = Date.now();
      const count = table.countExpired(now);
      for (let left = count; left > 0; left -= PAGE_ROWS) {
        for (const row of table.listing({ by: 'expires', limit: Math.min(left, PAGE_ROWS) }))
          table.remove(row[1]);
      }
      return count;
    });
  }

  resetExpiration(ttl: Duration): void {
    const expires = endOf(ttl, Date.now());
    this.storage.write((table) => {
      if (ttl === DO_NOT_CACHE) return table.clear();
      for (const [, key] of table.dump()) table.renew(key as KeyCell, expires, false);
    });
  }

  sorted({ by, reverse, limit, expired }: Required<SortedOptions>, values: boolean): CacheRow[] {
    const liveAt = expired ? undefined : Date.now();
    return this.storage.read((table) =>
      table.listing({ by, backwards: reverse, limit, liveAt, values }),
    );
  }

  get #keepsOrder(): boolean {
    const { storage, limits } = this;
    const isLimited = limits.maxEntries < Infinity || limits.maxBytes < Infinity;
    return isLimited && (storage.isDerived || !storage.handle.options.readOnly);
  }

  #isOverLimit(table: CacheTable): boolean {
    const { maxEntries, maxBytes } = this.limits;
    return (
      table.size > maxEntries ||
      (maxBytes < Infinity && table.size > 0 && table.valueBytes > maxBytes)
    );
  }

  #evict(table: CacheTable): void {
    while (this.#isOverLimit(table)) {
      const [soonest] = table.listing({ by: 'expires', limit: 1 });
      const [victim] = isLive(soonest) ? table.listing({ by: 'used', limit: 1 }) : [soonest];
      table.remove(victim[1]);
    }
  }
}
