import type { CollectionKind } from '../../core.js';
import { Database, Spool, type DictCore, type Setup, type TableInfo } from '../../library.js';
import type { Cell, KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { cellsOf, escaped, readable, widthOf } from '../lines.js';
import { counted, type Progress } from '../progress.js';
import { openTable } from '../tables.js';
import { keyOf } from './key-of.js';
import type { Options } from './options.js';

type Target = Omit<TableInfo, 'size'>;

/** Collects the rows that a reader finds, encoded for their table. Values come as parsed from a line. */
export class RowCollector {
  /** What the user should know of how the input was read. */
  readonly notes: string[] = [];
  table!: Target;
  #setup!: Setup;
  readonly #rows = new Spool();
  /** Whether each row has a key that must be its own, and after its cells the number of its place. */
  #isKeyed = false;
  #unit = '';
  #number = 0;

  constructor(
    readonly name: string,
    readonly known: TableInfo | undefined,
    private readonly options: Options,
    private readonly progress: Progress,
  ) {}

  /** The kind, if the table or the user has settled it. */
  get kind(): CollectionKind | undefined {
    const { kind, key } = this.options;
    return this.known?.kind ?? kind ?? (key === undefined ? undefined : 'dict');
  }

  get count(): number {
    return this.#rows.count;
  }

  get bytes(): number {
    return this.#rows.bytes;
  }

  /** Where reading has got to, as the start of a phrase. */
  get place(): string {
    return this.#number > 0 ? `${this.#unit} ${this.#number} of ` : '';
  }

  /** Says where the next row, or failure, is from. With 0 that is the input as a whole. */
  at(unit: string, number: number): void {
    this.#unit = unit;
    this.#number = number;
  }

  /** Comes before any row, with what would suit the input. */
  begin(kind: CollectionKind, codec: Target['codec'] = 'default'): void {
    this.table = this.known ?? { name: this.name, kind: this.kind ?? kind, codec };
    this.#setup = openTable(new Database(':memory:'), this.table).setup;
    if (this.options.key !== undefined && !['dict', 'cache'].includes(this.table.kind))
      throw new TypeError(`--key is for a dict or a cache, not a ${this.table.kind}`);
  }

  /** Adds a row as `dump` writes it, or with `--key` a record. */
  add(parsed: unknown): void {
    const { key } = this.options;
    if (key === undefined) this.#push(cellsOf(parsed, this.#setup));
    else this.#pushKeyed(escaped(keyOf(readable(parsed), key)), parsed, null);
  }

  /** Comes instead of `begin`, for input that has keys of its own. */
  beginEntries(what: string, kind: CollectionKind, advice: string): void {
    this.begin(kind);
    if (this.options.key !== undefined)
      throw new TypeError(
        `it is ${what}, which has its keys already. Leave --key out, or ${advice}`,
      );
    if (widthOf(this.table.kind) === 1)
      throw new TypeError(
        `it is ${what}, which suits a dict and not a ${this.table.kind}. Load it into one, or ${advice}`,
      );
  }

  addEntry(key: string, parsed: unknown, expires: number | null = null): void {
    this.#pushKeyed(key, parsed, expires);
  }

  /** Refuses a key that came twice, since one of its values would be lost. */
  async checkKeys(): Promise<void> {
    if (!this.#isKeyed) return;
    // On disk, as there may be more keys than fit in memory.
    const db = new Database();
    const seen = openTable(db, { name: 'keys', kind: 'dict', codec: 'default' }) as DictCore;
    let twice: [key: KeyCell, first: Cell | undefined, second: Cell] | undefined;
    seen.storage.write((table) => {
      for (const row of this.#rows) {
        const [key, number] = [row[0] as KeyCell, row.at(-1)!];
        if (table.add(key, String(number))) continue;
        twice = [key, table.get(key), number];
        return;
      }
    }, this.bytes);
    seen.storage.drop();
    await db.close();
    if (!twice) return;
    this.#number = Number(twice[2]);
    const key = describe(this.#setup.keys.decode(twice[0]));
    throw new Error(`the key ${key} is a duplicate of that in ${this.#unit} ${String(twice[1])}`);
  }

  *[Symbol.iterator](): Generator<Cell[]> {
    for (const row of this.#rows) yield this.#isKeyed ? row.slice(0, -1) : row;
  }

  #pushKeyed(key: unknown, parsed: unknown, expires: number | null): void {
    this.#isKeyed = true;
    const parts = [key, parsed, expires].slice(0, widthOf(this.table.kind));
    this.#push([...cellsOf(parts, this.#setup), this.#number]);
  }

  #push(row: Cell[]): void {
    this.#rows.push(row);
    if (this.count % 1000 === 0) this.progress.show(() => `Read ${counted(this.count, 'row')}`);
  }
}
