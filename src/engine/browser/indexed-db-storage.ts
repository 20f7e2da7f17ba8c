import type { StorageError } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';
import { MemoryFile } from '../memory-file.js';
import { memoryVolume, openInMemory } from '../private-storage.js';
import type { Sqlite } from '../sqlite.js';
import type { BackgroundSaving, DatabaseStorage, Replayer } from '../storage.js';
import { indexedDbError } from './indexed-db.js';
import { Page } from './page.js';
import { Saver, type Round } from './saver.js';
import { TrackedFile } from './tracked-file.js';

/** How long another tab has to save its own entries before this one takes it for gone. */
const GRACE_MS = 400;
/** A save that failed in the background is tried again after this, and then after ever longer. */
const RETRY_MS = 1000;
const MAX_RETRY_MS = 60_000;

interface Save {
  done: Promise<void>;
  awaited: boolean;
  /** It is to look for other tabs' entries even if this tab has nothing to save. */
  seeks: boolean;
}

/** A database in memory that saves itself to IndexedDB, and shares it with other tabs. */
export class IndexedDbStorage implements DatabaseStorage, BackgroundSaving {
  readonly background = this;
  readonly owner = randomToken();
  readonly volatileSchema = 'unsaved';
  readonly #file = new TrackedFile();
  readonly #volatileFile = new MemoryFile();
  readonly #saver: Saver;
  readonly #page: Page;
  #sqlite: Sqlite | undefined;
  #deleted: StorageError | undefined;
  /** Settles when all the work asked for so far is over. */
  #queue: Promise<unknown> = Promise.resolve();
  /** The save that has not begun yet, which covers every write until it does. */
  #nextSave: Save | undefined;
  #catchUpIsQueued = false;
  #wrote = false;
  /** Set from a write until the code that made it yields. */
  #isInBurst = false;
  #isInExclusive = false;
  /** Aborted while the page is suspended, since a transaction that it kept would block every other tab. */
  #awake = new AbortController();
  #onResume: (() => void) | undefined;
  #isWatchingOthers = false;
  #retry: { delay: number; message: string } | undefined;

  private constructor(
    readonly location: string,
    private readOnly: boolean,
    timeout: number,
  ) {
    this.#saver = new Saver(location, this.#file, timeout, {
      reloaded: () => this.#closeSqlite(),
      saved: () => this.#page.announceSave(),
      disconnected: this.#catchUp,
      deleted: (error) => this.#end(error),
    });
    this.#file.onChange = () => (this.#wrote = true);
    // Before loading, so that no save by another tab goes unheard.
    this.#page = new Page(location, {
      news: this.#catchUp,
      entry: () => this.#watchOthers(),
      left: () => [100, 1000].forEach((delay) => setTimeout(() => this.#scheduleSave(true), delay)),
      hidden: () => this.#journal(true),
      suspended: () => this.#suspend(),
      resumed: () => this.#resume(),
    });
  }

  static async load(name: string, readOnly: boolean, timeout: number): Promise<DatabaseStorage> {
    const storage = new IndexedDbStorage(name, readOnly, timeout);
    try {
      await storage.#enqueue((signal) => storage.#saver.open(!readOnly, signal));
      return storage;
    } catch (error) {
      storage.close();
      throw error;
    }
  }

  replayWith(replayer: Replayer): void {
    try {
      this.#saver.start(replayer);
    } catch {
      // The file cannot be used, which the first call on it says.
    }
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
    const hasWrites = this.#saver.replayer?.hasNewWrites;
    if (hasWrites && !this.#isInExclusive) this.#journalSoon();
    if (hasWrites || this.#wrote) this.#scheduleSave();
    this.#wrote = false;
  }

  allowWrites(): void {
    this.readOnly = false;
  }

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
    let outcome: (() => R) | undefined;
    const attempt = () => {
      // If the page left now, another tab would replay these writes with no one held off.
      this.#isInExclusive = true;
      try {
        const result = body();
        outcome = () => result;
      } catch (error) {
        outcome = () => {
          throw error;
        };
      }
      this.#isInExclusive = false;
      this.#saver.journal.add(this.#saver.replayer?.seal(), true);
    };
    const round = (signal: AbortSignal) =>
      this.#round({ adopts: true, saves: true, body: attempt, signal });
    await this.#enqueue(round, () => !outcome);
    return outcome!();
  }

  close(): void {
    this.#page.close();
    this.#saver.close();
    this.#closeSqlite();
    this.#onResume?.();
  }

  /** The first write of a burst is kept at once, and the rest together before anything else can happen. */
  #journalSoon(): void {
    if (this.#isInBurst && !this.#awake.signal.aborted) return;
    this.#journal(this.#awake.signal.aborted);
    this.#isInBurst = true;
    queueMicrotask(() => {
      this.#isInBurst = false;
      this.#journal();
    });
  }

  #journal(isUrgent = false): void {
    if (this.#page.isClosed) return;
    const { journal, replayer } = this.#saver;
    journal.add(replayer?.seal());
    journal.write(isUrgent);
  }

  #suspend(): void {
    this.#awake.abort(new DOMException('the page left in the middle of it', 'AbortError'));
    this.#journal(true);
    if (this.#saver.hasWork) this.#page.announceLeaving();
  }

  #resume(): void {
    if (!this.#awake.signal.aborted) return;
    this.#awake = new AbortController();
    this.#onResume?.();
    this.#catchUp();
  }

  /**
   * A task starts in a microtask at the earliest, and so never in the middle of a call. One that
   * the page's leaving cuts short runs again if the page comes back.
   */
  #enqueue(task: (signal: AbortSignal) => Promise<void>, mayRepeat = () => true): Promise<void> {
    const run = async (): Promise<void> => {
      while (this.#awake.signal.aborted && !this.#page.isClosed) {
        await new Promise<void>((resolve) => (this.#onResume = resolve));
      }
      if (this.#deleted) throw this.#deleted;
      if (this.#page.isClosed) return;
      const { signal } = this.#awake;
      try {
        await task(signal);
      } catch (error) {
        if (signal.aborted && mayRepeat()) return run();
        throw indexedDbError(this.location, error);
      }
    };
    const done = this.#queue.then(run);
    this.#queue = done.catch(() => {});
    return done;
  }

  #round(round: Round): Promise<void> {
    return this.#saver.synchronize({ ...round, saves: round.saves && !this.readOnly });
  }

  #scheduleSave(seeks = false): Save {
    if (this.#nextSave) {
      this.#nextSave.seeks ||= seeks;
      return this.#nextSave;
    }
    const done = this.#enqueue(async (signal) => {
      if (this.#nextSave === save) this.#nextSave = undefined;
      const isNeeded = save.seeks || (this.#saver.hasWork && !this.readOnly);
      if (isNeeded) await this.#round({ adopts: true, saves: true, signal });
      this.#retry = undefined;
    });
    const save: Save = { done, awaited: false, seeks };
    done.catch((error) => this.#saveFailed(error, save.awaited));
    return (this.#nextSave = save);
  }

  #saveFailed(error: StorageError, isHeard: boolean): void {
    const last = this.#retry;
    if (!isHeard && error.message !== last?.message) this.#report(error);
    if (this.#page.isClosed) return;
    this.#saver.journal.stopHolding();
    this.#journal();
    const retry = {
      delay: Math.min(last ? 2 * last.delay : RETRY_MS, MAX_RETRY_MS),
      message: error.message,
    };
    this.#retry = retry;
    setTimeout(() => this.#retry === retry && this.#scheduleSave(), retry.delay);
  }

  #watchOthers(): void {
    if (this.#isWatchingOthers) return;
    this.#isWatchingOthers = true;
    setTimeout(() => {
      this.#isWatchingOthers = false;
      if (!this.#page.isClosed && this.#saver.seesOthers) this.#scheduleSave(true);
    }, GRACE_MS);
  }

  readonly #catchUp = (): void => {
    this.#watchOthers();
    if (this.#catchUpIsQueued) return;
    this.#catchUpIsQueued = true;
    this.#enqueue((signal) => {
      this.#catchUpIsQueued = false;
      return this.#round({ adopts: false, saves: false, signal });
    }).catch((error) => this.#report(error));
  };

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
