import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';
import type { JournalEntry } from '../journal-entry.js';
import type { Replayer } from '../storage.js';
import { openDatabase } from './indexed-db.js';
import { Journal } from './journal.js';
import { createStores, readHead, rebuildHead, Records, type Head } from './records.js';
import type { TrackedFile } from './tracked-file.js';
import { transact, type Then } from './transact.js';

const LEAST_TIMEOUT_MS = 1000;
const MAX_TRIES = 4;
const RECONNECT_MS = 100;

/** Whether a new connection may cure this. iOS drops them in a tab that was in the background. */
function isConnectionLost(error: unknown): boolean {
  const { name } = Object(error instanceof StorageError ? error.cause : error) as Error;
  return name === 'InvalidStateError' || name === 'UnknownError' || name === 'AbortError';
}

/** What the saver tells its storage. */
export interface SaverEvents {
  /** The file has been changed under SQLite. */
  reloaded(): void;
  saved(): void;
  /** The browser has closed the connection, as it does when site data is cleared. */
  disconnected(): void;
  deleted(error: StorageError): void;
}

export interface Round {
  /** Whether to take up other tabs' entries. */
  adopts: boolean;
  /** Whether to save what there then is to save. */
  saves: boolean;
  /** Runs on the newest data, just before the save. */
  body?: () => void;
  signal: AbortSignal;
}

/** A save under way, and what to call when its transaction has ended. */
interface Save {
  head: Head;
  end(saved: boolean): void;
}

/** Keeps a file in step with its IndexedDB database. One call at a time. */
export class Saver {
  readonly journal: Journal;
  replayer: Replayer | undefined;
  readonly #records: Records;
  readonly #timeout: number;
  #db: IDBDatabase | undefined;
  /** The stored state that the file is based on. */
  #head: Head | undefined;
  /** It is one that we made up, since the stored one is lost. */
  #isHeadMissing = false;
  /** Set while the file has been reloaded but the unsaved entries are not yet back on it. */
  #unreplayed: JournalEntry[] | undefined;

  constructor(
    private readonly name: string,
    private readonly file: TrackedFile,
    timeout: number,
    private readonly events: SaverEvents,
  ) {
    this.#timeout = Math.max(timeout, LEAST_TIMEOUT_MS);
    this.#records = new Records(file);
    this.journal = new Journal(name, () => [this.#db, this.#head!]);
  }

  get hasWork(): boolean {
    return (
      this.file.isDirty ||
      this.#isHeadMissing ||
      Boolean(this.#unreplayed || this.replayer?.hasUnsaved)
    );
  }

  /** Whether another tab has entries that no one has saved. */
  get seesOthers(): boolean {
    return this.#head !== undefined && this.journal.hasOthers(this.#head);
  }

  async open(create: boolean, signal: AbortSignal): Promise<void> {
    if (!(await this.#connect(create))) {
      throw new StorageError(
        'IO',
        `There is no database ${describe(this.name)} in IndexedDB, and readOnly does not make one.`,
      );
    }
    await this.synchronize({ adopts: true, saves: false, signal });
    // Before any entry is made, since entries go by the identity in the head.
    if (this.#isHeadMissing && create)
      await this.synchronize({ adopts: true, saves: true, signal });
  }

  /** Applies the entries that were found at opening, when there was nothing to apply them with. */
  start(replayer: Replayer): void {
    this.replayer = replayer;
    this.#replay([]);
  }

  /** Takes what other tabs have saved and does the rest of a round, all in one IndexedDB transaction. */
  async synchronize({ body, ...round }: Round): Promise<void> {
    let hasRun = false;
    const once = body && (() => ((hasRun = true), body()));
    for (let tries = 1; ; tries++) {
      try {
        if (!this.#db && !(await this.#connect(false))) throw this.#deleted();
        return await this.#synchronize({ ...round, body: once });
      } catch (error) {
        if (round.signal.aborted || !isConnectionLost(error)) throw error;
        this.close();
        // What `body` wrote stays pending, but others are no longer held off.
        if (hasRun || tries === MAX_TRIES) throw error;
        // While the browser clears a site's data, it refuses to say even that the database is gone.
        await new Promise((resolve) => setTimeout(resolve, (tries - 1) * RECONNECT_MS));
      }
    }
  }

  close(): void {
    this.#db?.close();
    this.#db = undefined;
  }

  async #synchronize({ adopts, saves, body, signal }: Round): Promise<void> {
    const { journal } = this;
    const mode = saves ? 'readwrite' : 'readonly';
    let save: Save | undefined;
    signal.throwIfAborted();
    try {
      await transact(
        this.#db!,
        { name: this.name, mode, timeout: this.#timeout, signal },
        (transaction, then) => {
          const keys = journal.keys(transaction);
          this.#readHead(transaction, then, (head) => {
            const proceed = (others: JournalEntry[]) =>
              this.#load(transaction, then, head, () => {
                this.#replay(others);
                body?.();
                if (saves && (this.replayer ? this.hasWork : this.#isHeadMissing))
                  save = this.#save(transaction);
                if (saves) journal.deleteRecords(transaction, keys.result, save?.head ?? head);
              });
            if (adopts) journal.read(transaction, then, head, keys.result, proceed);
            else proceed([]);
          });
        },
      );
    } catch (error) {
      save?.end(false);
      throw error;
    }
    save?.end(true);
    if (!this.#isHeadMissing) journal.tidy(this.#head!);
  }

  #readHead(transaction: IDBTransaction, then: Then, next: (head: Head) => void): void {
    const known = this.#head;
    readHead(transaction, then, (head) => {
      // One that we made up gives way to any that is stored.
      if (head && known && head.identity !== known.identity && !this.#isHeadMissing)
        throw this.#deleted();
      this.#isHeadMissing = !head;
      if (head) next(head);
      else rebuildHead(transaction, then, known, next);
    });
  }

  #load(transaction: IDBTransaction, then: Then, head: Head, next: () => void): void {
    const known = this.#head;
    if (head.token === known?.token && !this.#unreplayed) return next();
    this.#records.load(transaction, then, known?.revision ?? 0, head, () => {
      // Writes are named in terms of the file that they were made on.
      this.journal.add(this.replayer?.seal());
      this.#unreplayed ??= [];
      this.#head = head;
      this.events.reloaded();
      next();
    });
  }

  #replay(others: JournalEntry[]): void {
    const { replayer } = this;
    if (!replayer) return void (this.#unreplayed = others);
    this.journal.add(replayer.seal());
    replayer.replay([...(this.#unreplayed ?? []), ...others], this.#unreplayed && this.#head);
    this.#unreplayed = undefined;
  }

  #save(transaction: IDBTransaction): Save {
    const old = this.#head!;
    this.journal.add(this.replayer?.seal());
    const [state, forget] = this.replayer?.checkpoint() ?? [];
    const head = {
      ...old,
      ...state,
      token: randomToken(),
      revision: old.revision + 1,
      size: this.file.size(),
    };
    this.#records.save(transaction, old, head);
    const moment = this.file.beginSave();
    const end = (saved: boolean) => {
      this.file.endSave(moment, saved);
      if (!saved) return;
      this.#head = head;
      this.#isHeadMissing = false;
      forget?.();
      this.events.saved();
    };
    return { head, end };
  }

  async #connect(create: boolean): Promise<boolean> {
    const db = await openDatabase(this.name, this.#timeout, create ? createStores : undefined);
    if (!db) return false;
    db.onclose = () => {
      if (this.#db !== db) return;
      this.close();
      this.events.disconnected();
    };
    db.onversionchange = ({ newVersion }) => void this.#deleted(newVersion !== null);
    this.#db = db;
    return true;
  }

  #deleted(isUpgraded = false): StorageError {
    const error = new StorageError(
      'CLOSED',
      `The database ${describe(this.name)} was deleted or upgraded, by another tab or by the ` +
        'browser. Open it again to go on.',
    );
    this.close();
    if (this.#head && !isUpgraded) this.journal.discard(this.#head);
    this.events.deleted(error);
    return error;
  }
}
