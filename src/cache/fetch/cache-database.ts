import { Database, databaseLink, findDamage } from '../../library.js';
import { StorageError } from '../../support/errors.js';
import { isUnwritable } from '../unwritable.js';
import { isBookkeeping } from './shrink.js';

/** What the entry for Node fills in. */
export const files: { tableNamesIn?(path: string): string[] | undefined } = {};

const isDamage = (error: unknown): error is StorageError =>
  error instanceof StorageError && error.code === 'CORRUPT';

/** The database of a caching `fetch`, which is opened on first use. */
export class CacheDatabase {
  readonly #place: unknown;
  readonly #isOurs: boolean;
  readonly #isOwnTable: (name: string) => boolean;
  #opening: Promise<Database> | undefined;
  /** Why it could be opened only for reading. */
  #refusal: StorageError | undefined;
  #closed = false;

  constructor(source: unknown, tableNames: string[]) {
    this.#isOwnTable = (name) => tableNames.includes(name) || isBookkeeping(name);
    this.#place = source === undefined ? source : databaseLink.pin(source);
    this.#isOurs = this.#place !== source || !(source instanceof Database);
  }

  async open(toWrite: boolean): Promise<Database> {
    if (this.#closed)
      throw new StorageError('CLOSED', 'This cache has been closed. Create another to use it.');
    if (this.#place instanceof Database) return this.#place;
    const opening = (this.#opening ??= this.#connect());
    const db = await opening;
    // Another cache on the file has started it afresh, or there may be room for writes by now.
    const isOutdated = databaseLink.handleOf(db).closed || (toWrite && this.#refusal);
    if (!isOutdated) return db;
    if (this.#opening === opening) this.#opening = this.#connect(db);
    const renewed = await this.open(false);
    if (toWrite && this.#refusal) throw this.#refusal;
    return renewed;
  }

  /** Runs `empty`. If the file is damaged and holds nothing but the cache, deletes it instead. */
  async clear(empty: () => Promise<void>): Promise<void> {
    const path = typeof this.#place === 'string' ? this.#place : undefined;
    try {
      if (path && databaseLink.handleOf(await this.open(true)).connection.driver.isReplaced())
        await this.#release().catch(() => {});
      await empty();
      if (path) checkWhatIsLeft(await this.open(true), this.#isOwnTable);
    } catch (cause) {
      if (!isDamage(cause)) throw cause;
      const names = path === undefined ? path : files.tableNamesIn?.(path);
      if (!names?.length || !names.every(this.#isOwnTable)) {
        throw new StorageError(
          'CORRUPT',
          `${cause.message} It may hold more than this cache, so clear() leaves it. To start afresh, remove it with Database.delete().`,
          { cause },
        );
      }
      await this.#release().catch(() => {});
      await Database.delete(path!);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (this.#isOurs && this.#place instanceof Database) await this.#place.close();
    await this.#release();
  }

  async #release(): Promise<void> {
    const opening = this.#opening;
    this.#opening = undefined;
    await (await opening?.catch(() => undefined))?.close();
  }

  async #connect(former?: Database): Promise<Database> {
    const place = this.#place as string;
    try {
      await former?.close();
      this.#refusal = undefined;
      return await Database.open(place ?? ':temporary:').catch((error: unknown) => {
        if (!isUnwritable(error)) throw error;
        this.#refusal = error;
        return Database.open(place, { readOnly: true }).catch(() => Promise.reject(error));
      });
    } catch (error) {
      // A failure, such as a locked file, may pass.
      this.#opening = undefined;
      throw error;
    }
  }
}

/** Emptying the tables does not visit every page. With the app's own beside them, this would take long. */
function checkWhatIsLeft(db: Database, isOwnTable: (name: string) => boolean): void {
  if (!db.collections().every(({ name }) => isOwnTable(name))) return;
  const [problem] = findDamage(databaseLink.handleOf(db));
  if (problem) throw new StorageError('CORRUPT', `${db.location} is damaged (${problem}).`);
}
