import { describe } from '../../describe.js';
import { StorageError } from '../../errors.js';
import { randomToken } from '../../random.js';
import type { Replayer } from '../storage.js';
import { openDatabase, transact } from './indexed-db.js';
import { createStores, readHead, Records, type Head } from './records.js';
import type { TrackedFile } from './tracked-file.js';

/** What the saver tells its storage. */
export interface SaverEvents {
  /** The file has been changed under SQLite. */
  reloaded(): void;
  saved(): void;
  deleted(error: StorageError): void;
}

/** Keeps a file in step with its IndexedDB database. Apart from `saveAtOnce`, one call at a time. */
export class Saver {
  replayer: Replayer | undefined;
  readonly #records: Records;
  #db: IDBDatabase | undefined;
  /** The stored state that the file is based on. */
  #head: Head | undefined;
  /** The heads of the saves under way. */
  readonly #sent = new Set<Head>();
  /** Set while the file has been reloaded but this tab's changes are not yet back on it. */
  #unreplayed: { imported: boolean } | undefined;

  constructor(
    private readonly name: string,
    private readonly file: TrackedFile,
    private readonly timeout: number,
    private readonly events: SaverEvents,
  ) {
    this.#records = new Records(file);
  }

  async open(create: boolean): Promise<void> {
    if (await this.#connect(create)) return this.synchronize();
    throw new StorageError(
      'IO',
      `There is no database ${describe(this.name)} in IndexedDB, and readOnly does not make one.`,
    );
  }

  async save(): Promise<void> {
    if (!this.file.isDirty && !this.#unreplayed) return;
    try {
      if (await this.saveAtOnce()) return;
    } catch (error) {
      // Another tab has saved first, or the connection is gone.
      if (!['ConstraintError', 'InvalidStateError'].includes((error as Error).name)) throw error;
    }
    await this.synchronize();
  }

  /** Sends the changes off before it returns, in the hope that no other tab has saved meanwhile. */
  async saveAtOnce(): Promise<boolean> {
    if (!this.#db || this.#unreplayed) return false;
    await this.#transact('readwrite', (transaction, _then, write) => {
      write();
      transaction.commit?.();
    });
    return true;
  }

  /** Takes what other tabs have saved, runs `body` and saves, all in one IndexedDB transaction. */
  async synchronize(body?: () => void): Promise<void> {
    try {
      await this.#synchronize(body);
    } catch (error) {
      // No transaction could be started, so `body` has not run.
      if ((error as Error).name !== 'InvalidStateError' || this.#db) throw error;
      await this.#synchronize(body);
    }
  }

  close(): void {
    this.#db?.close();
    this.#db = undefined;
  }

  async #synchronize(body?: () => void): Promise<void> {
    if (!this.#db && !(await this.#connect(false))) throw this.#deleted();
    const writes = body !== undefined || this.file.isDirty || this.#unreplayed !== undefined;
    await this.#transact(writes ? 'readwrite' : 'readonly', (transaction, then, write) => {
      const proceed = () => {
        if (this.#unreplayed) this.replayer?.replay(this.#unreplayed.imported);
        this.#unreplayed = undefined;
        body?.();
        if (writes && this.file.isDirty) write();
      };
      readHead(transaction, then, (head) => {
        const known = this.#head;
        if (!head || (known && head.identity !== known.identity)) throw this.#deleted();
        if (head.token === known?.token && !this.#unreplayed) return proceed();
        this.#records.load(transaction, then, known?.revision ?? 0, head, () => {
          const imported = this.#unreplayed?.imported || head.lineage !== known?.lineage;
          this.#unreplayed = { imported };
          this.#head = head;
          this.events.reloaded();
          proceed();
        });
      });
    });
  }

  /** `transact`, with a `write` that saves the file as it then is. */
  async #transact(
    mode: IDBTransactionMode,
    body: (...args: [...Parameters<Parameters<typeof transact>[2]>, write: () => void]) => void,
  ): Promise<void> {
    let finish: ((saved: boolean) => void) | undefined;
    let started = false;
    try {
      await transact(this.#db!, mode, (transaction, then) => {
        started = true;
        body(transaction, then, () => {
          const expected = [this.#head!, ...this.#sent];
          const head = this.#nextHead(expected[expected.length - 1]);
          finish = this.#begin(head);
          this.#records.save(transaction, expected, head);
        });
      });
    } catch (error) {
      if (!started) this.close();
      finish?.(false);
      throw error;
    }
    finish?.(true);
  }

  #nextHead(last: Head): Head {
    const token = randomToken();
    const lineage = this.replayer?.hasImport ? token : last.lineage;
    return { ...last, token, lineage, revision: last.revision + 1, size: this.file.size() };
  }

  /** Returns what to call when the save under `head` has ended. */
  #begin(head: Head): (saved: boolean) => void {
    const moment = this.file.beginSave();
    const forget = this.replayer?.checkpoint();
    this.#sent.add(head);
    return (saved) => {
      this.#sent.delete(head);
      this.file.endSave(moment, saved);
      if (!saved) return;
      this.#head = head;
      forget?.();
      this.events.saved();
    };
  }

  async #connect(create: boolean): Promise<boolean> {
    const db = await openDatabase(this.name, this.timeout, create ? createStores : undefined);
    if (!db) return false;
    db.onclose = () => this.#db === db && this.close();
    db.onversionchange = () => void this.#deleted();
    this.#db = db;
    return true;
  }

  #deleted(): StorageError {
    const error = new StorageError(
      'CLOSED',
      `The database ${describe(this.name)} was deleted or upgraded, by another tab or by the ` +
        'browser. Open it again to go on.',
    );
    this.close();
    this.events.deleted(error);
    return error;
  }
}
