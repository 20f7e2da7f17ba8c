import type { StorageError } from '../../errors.js';
import { randomToken } from '../../random.js';
import { MemoryFile } from '../memory-file.js';
import { memoryVolume, openInMemory } from '../private-storage.js';
import type { Sqlite } from '../sqlite.js';
import type { BackgroundSaving, Replayer, Storage } from '../storage.js';
import { indexedDbError, prefixed } from './indexed-db.js';
import { Saver } from './saver.js';
import { TrackedFile } from './tracked-file.js';

/** From a tab that has sent a save off, and may be gone before it can announce the result. */
const LEAVING = 'leaving';

/** A database in memory that saves itself to IndexedDB, and shares it with other tabs. */
export class IndexedDbStorage implements Storage, BackgroundSaving {
  readonly background = this;
  readonly owner = randomToken();
  readonly volatileSchema = 'unsaved';
  readonly #file = new TrackedFile();
  readonly #volatileFile = new MemoryFile();
  readonly #saver: Saver;
  readonly #listening = new AbortController();
  #channel: BroadcastChannel | undefined;
  #sqlite: Sqlite | undefined;
  #deleted: StorageError | undefined;
  /** Settles when all the work asked for so far is over. */
  #queue: Promise<unknown> = Promise.resolve();
  /** The save that has not begun yet, which covers every write until it does. */
  #nextSave: { done: Promise<void>; awaited: boolean } | undefined;
  #catchUpIsQueued = false;
  #wrote = false;

  private constructor(
    readonly location: string,
    timeout: number,
  ) {
    this.#saver = new Saver(location, this.#file, timeout, {
      reloaded: () => this.#closeSqlite(),
      saved: () => this.#channel?.postMessage(null),
      deleted: (error) => this.#end(error),
    });
    this.#file.onChange = () => (this.#wrote = true);
  }

  static async load(name: string, readOnly: boolean, timeout: number): Promise<Storage> {
    const storage = new IndexedDbStorage(name, timeout);
    try {
      // Before loading, so that no save by another tab goes unheard.
      storage.#listen();
      await storage.#enqueue(() => storage.#saver.open(!readOnly));
      return storage;
    } catch (error) {
      storage.close();
      throw error;
    }
  }

  replayWith(replayer: Replayer): void {
    this.#saver.replayer = replayer;
  }

  enter(_busyTimeout: number, inspect: (sqlite: Sqlite) => void): Sqlite {
    if (this.#deleted) throw this.#deleted;
    if (this.#sqlite) return this.#sqlite;
    const sqlite = openInMemory(this.location, this.#file);
    try {
      inspect(sqlite);
      sqlite.attach(this.volatileSchema, memoryVolume(this.#volatileFile));
    } catch (error) {
      sqlite.close();
      throw error;
    }
    return (this.#sqlite = sqlite);
  }

  isUnchanged(): boolean {
    return this.#sqlite !== undefined;
  }

  leave(): void {
    if (this.#wrote) this.#scheduleSave();
    this.#wrote = false;
  }

  allowWrites(): void {}

  isAlive(owner: string): boolean {
    return owner === this.owner;
  }

  isReplaced(): boolean {
    return this.#deleted !== undefined;
  }

  flush(): Promise<void> {
    const save = this.#scheduleSave();
    save.awaited = true;
    return save.done;
  }

  /** The IndexedDB transaction itself holds other tabs off, so this needs no Web Lock. */
  async exclusive<R>(body: () => R): Promise<R> {
    let outcome!: () => R;
    const attempt = () => {
      try {
        const result = body();
        outcome = () => result;
      } catch (error) {
        outcome = () => {
          throw error;
        };
      }
    };
    await this.#enqueue(() => this.#saver.synchronize(attempt));
    return outcome();
  }

  close(): void {
    this.#listening.abort();
    this.#channel?.close();
    this.#channel = undefined;
    this.#saver.close();
    this.#closeSqlite();
  }

  /** A task starts in a microtask at the earliest, and so never in the middle of a call. */
  #enqueue(task: () => Promise<void>): Promise<void> {
    const done = this.#queue
      .then(() => {
        if (this.#deleted) throw this.#deleted;
        if (!this.#listening.signal.aborted) return task();
      })
      .catch((error) => Promise.reject(indexedDbError(this.location, error)));
    this.#queue = done.catch(() => {});
    return done;
  }

  #scheduleSave(): { done: Promise<void>; awaited: boolean } {
    if (this.#nextSave) return this.#nextSave;
    const done = this.#enqueue(() => {
      this.#nextSave = undefined;
      return this.#saver.save();
    });
    const save = { done, awaited: false };
    done.catch((error) => save.awaited || this.#report(error));
    return (this.#nextSave = save);
  }

  readonly #catchUp = (): void => {
    if (this.#catchUpIsQueued) return;
    this.#catchUpIsQueued = true;
    this.#enqueue(() => {
      this.#catchUpIsQueued = false;
      return this.#saver.synchronize();
    }).catch((error) => this.#report(error));
  };

  /** The page may be gone before a save under way has ended, so this one does not wait its turn. */
  readonly #saveBeforeHiding = (): void => {
    if (this.#file.isDirty) this.#channel?.postMessage(LEAVING);
    if (!this.#file.isAhead) return;
    const sent = this.#saver.saveAtOnce().catch(() => {});
    this.#queue = Promise.all([this.#queue, sent]);
    this.#scheduleSave();
  };

  #listen(): void {
    if (typeof BroadcastChannel === 'function') {
      this.#channel = new BroadcastChannel(prefixed(this.location));
      this.#channel.onmessage = ({ data }) => {
        if (data !== LEAVING) return this.#catchUp();
        for (const delay of [100, 1000]) setTimeout(this.#catchUp, delay);
      };
    }
    if (typeof document !== 'object') return;
    const options = { signal: this.#listening.signal };
    const onVisibility = () => (document.hidden ? this.#saveBeforeHiding() : this.#catchUp());
    document.addEventListener('visibilitychange', onVisibility, options);
    addEventListener('pagehide', this.#saveBeforeHiding, options);
  }

  #report(error: StorageError): void {
    // A deletion has been reported already, and a failed open is its caller's to hear of.
    if (error !== this.#deleted) this.#saver.replayer?.report(error);
  }

  #end(error: StorageError): void {
    if (this.#deleted) return;
    this.#deleted = error;
    this.close();
    this.#saver.replayer?.report(error);
  }

  #closeSqlite(): void {
    this.#sqlite?.close();
    this.#sqlite = undefined;
  }
}
