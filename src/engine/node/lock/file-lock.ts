import { StorageError } from '../../../support/errors.js';
import { fs } from '../../../support/node/fs.js';
import { attempt } from '../attempt.js';
import type { Deadline } from './deadline.js';
import { clearIfDead, hasGone, isDead } from './liveness.js';
import { LockFolder, ownerOf } from './lock-folder.js';
import { BUSY, FREE, IDLE, PHASE, RELEASING } from './lock-state.js';
import * as state from './lock-state.js';
import { findNativeUser } from './native-locks.js';
import { notifyWatchdog } from './notify-watchdog.js';
import { hasProcess, isRunning, newIdentity, pidOf } from './thread-identity.js';

/** Asking the system whether someone lives costs more than a look at the queue. */
const LIVENESS_EVERY_MS = 25;

/** The states of this thread's locks, by id, which all copies of the package share. */
const locksOfThread = ((globalThis as Record<symbol, Map<string, Int32Array> | undefined>)[
  Symbol.for('sqlite-collections.locks')
] ??= new Map<string, Int32Array>());

/** The lock on one database file. It is kept between calls until someone else asks for it. */
export class FileLock {
  readonly folder: LockFolder;
  readonly #file: string;
  readonly #state = state.newLockState();
  #attended = false;
  #livenessCheckedAt = 0;
  #beatAt = 0;
  #leaps = 0;

  constructor(file: string) {
    this.#file = file;
    this.folder = new LockFolder(`${file}-shm`, newIdentity());
  }

  /** Starts a call, if the lock has been ours since the last one. */
  resume(now = state.clock()): boolean {
    return Atomics.compareExchange(this.#state, PHASE, IDLE, BUSY) === IDLE && this.#isOurs(now);
  }

  /** Whether the lock has been ours since the last call, without starting another. */
  isKept(now: number): boolean {
    return Atomics.load(this.#state, PHASE) === IDLE && this.#isOurs(now);
  }

  /** Ends a call. */
  pause(): void {
    if (Atomics.compareExchange(this.#state, PHASE, BUSY, IDLE) !== state.WANTED) return;
    try {
      this.release();
    } catch {
      this.#stepAside();
    }
  }

  /** Waits in line for the lock and starts a call. */
  acquire(deadline: Deadline, writer: boolean): void {
    Atomics.wait(this.#state, PHASE, RELEASING, state.HEARTBEAT_MS);
    const { folder } = this;
    this.#livenessCheckedAt = state.clock() - LIVENESS_EVERY_MS;
    let ticket: string | undefined;
    try {
      while (!folder.isHeld()) {
        const queue = folder.queue();
        if (ticket === undefined || !queue.includes(ticket)) ticket = this.#join(deadline, writer);
        else this.#advance(ticket, queue, deadline);
      }
      if (ticket !== undefined) folder.withdraw(ticket);
      this.#renew();
    } catch (error) {
      this.#stepAside();
      throw error;
    }
    Atomics.store(this.#state, PHASE, BUSY);
  }

  /** The file is open, which took `cost` ms. Waiters wait a few times that, or hand-overs would crowd out work. */
  startTurn(cost: number): void {
    const share = state.ROUND_MS / this.folder.queue().length;
    const length = Math.min(Math.max(4 * cost, state.MIN_TURN_MS), state.MAX_TURN_MS, share);
    Atomics.store(this.#state, state.TURN_ENDS, state.clock() + length);
    Atomics.compareExchange(this.#state, PHASE, state.WANTED, BUSY);
    this.#notify();
  }

  /** Ends a call that could not open the file. */
  abandon(): void {
    Atomics.compareExchange(this.#state, PHASE, BUSY, state.WANTED);
    this.pause();
  }

  release(): void {
    this.folder.release();
    Atomics.store(this.#state, PHASE, FREE);
  }

  /** Throws if we were presumed dead and displaced, as after a long pause of a container. */
  readonly check = (): void => {
    if (this.#confirm(state.clock())) return;
    Atomics.store(this.#state, PHASE, state.WANTED);
    throw new StorageError(
      'LOCKED',
      `The lock on ${this.#file} was taken away during this call, which changed nothing. Try again.`,
    );
  };

  /** Whether anyone else may still have the file open in this role. One who waits for them asks again and again. */
  hasOthers(role: 'member' | 'writer'): boolean {
    const { folder } = this;
    return folder.others(role).filter((id) => !isDead(folder, id)).length > 0;
  }

  /** Whether someone else who may write surely has the file open, and so will tidy it up later. */
  hasSureWriters(): boolean {
    return this.folder.others('writer').some((id) => isRunning(id) ?? hasProcess(id));
  }

  /** Whether anyone else may have one of the database's files open. */
  isShared(): boolean {
    return this.folder.others('member').some((id) => !hasGone(this.folder, id));
  }

  /** Removes every trace of us, and of the dead. */
  close(): void {
    const { folder } = this;
    if (!this.#attended) return;
    locksOfThread.delete(folder.id);
    notifyWatchdog({ id: folder.id, folder: folder.path });
    this.#stepAside();
    folder.forget(folder.id);
    for (const id of folder.others('member')) if (hasGone(folder, id)) folder.forget(id);
    folder.removeIfEmpty();
  }

  /** A ticket or a lock left by a thread that lives would block everyone, so this tries hard. */
  #stepAside(): void {
    const { folder } = this;
    Atomics.store(this.#state, PHASE, FREE);
    for (let tries = 0; tries < 3; tries++) {
      try {
        for (const ticket of folder.queue())
          if (ownerOf(ticket) === folder.id) folder.withdraw(ticket);
        return folder.release();
      } catch {
        // Whatever made us step aside is the error to report.
      }
    }
  }

  #isOurs(now: number): boolean {
    try {
      return this.#confirm(now);
    } catch {
      // Locking anew meets the same fault, and reports it.
      return false;
    }
  }

  #confirm(now: number): boolean {
    const age = (now - this.#state[state.CONFIRMED]) | 0;
    return (age >= -2 && age < state.LEASE_MS && this.#leaps === state.leaps) || this.#renew();
  }

  #renew(): boolean {
    const { leaps } = state;
    if (!state.renew(this.folder, this.#state)) return false;
    this.#leaps = leaps;
    return true;
  }

  #notify(): void {
    this.#attended = true;
    locksOfThread.set(this.folder.id, this.#state);
    notifyWatchdog({ id: this.folder.id, folder: this.folder.path, state: this.#state });
  }

  #join(deadline: Deadline, writer: boolean): string | undefined {
    if (!this.folder.create()) return void this.#clearNativeIndex(deadline);
    if (!this.#attended) this.#notify();
    return this.folder.enqueue(writer);
  }

  /** A `-shm` that is a file is a native SQLite's WAL index, and can go once no one uses it. */
  #clearNativeIndex(deadline: Deadline): void {
    const index = this.folder.path;
    const user = findNativeUser(this.#file, index);
    if (user === false) attempt(() => fs.unlinkSync(index), 'ENOENT', 'EISDIR', 'EPERM', 'EBUSY');
    if (!fs.statSync(index, { throwIfNoEntry: false })?.isFile()) return;
    const remedy = `Close that program. If none is running, delete ${index} (never the -wal file).`;
    deadline.wait(user || 'another SQLite program', 5, remedy);
  }

  /** Its call could never end while this thread waits. */
  #takeFromTwin(id: string, shared: Int32Array, deadline: Deadline): void {
    const phase = Atomics.load(shared, PHASE);
    if (phase === BUSY || phase === state.WANTED) {
      throw new StorageError(
        'LOCKED',
        `${this.#file} is in a transaction of another copy of sqlite-collections in this thread. ` +
          'Use the file through one copy: `npm ls sqlite-collections` shows them.',
      );
    }
    if (phase === IDLE) state.giveUp(new LockFolder(this.folder.path, id), shared);
    else deadline.wait('another copy of sqlite-collections', 1);
  }

  /** One step towards the lock: take it, clear a dead one out of the way, or sleep. */
  #advance(ticket: string, queue: string[], deadline: Deadline): void {
    const { folder } = this;
    const [first] = queue;
    if (first === ticket && folder.take(ticket)) return;
    const holder = folder.holder();
    const twin = holder === undefined ? undefined : locksOfThread.get(holder);
    if (twin) return this.#takeFromTwin(holder!, twin, deadline);
    if (Math.abs(state.since(this.#livenessCheckedAt)) >= LIVENESS_EVERY_MS) {
      // All of them, so that several who died together are watched at the same time.
      const ahead = queue
        .slice(0, queue.indexOf(ticket))
        .map(ownerOf)
        .concat(holder ?? []);
      if (ahead.filter((id) => clearIfDead(folder, id)).length > 0) return;
      // Windows cannot rename onto an empty folder.
      if (holder === undefined) folder.release();
      this.#livenessCheckedAt = state.clock();
      if (Math.abs(state.since(this.#beatAt)) > state.HEARTBEAT_MS / 2) {
        this.#beatAt = state.clock();
        folder.beat();
      }
    }
    const ahead = queue.indexOf(ticket);
    deadline.wait(
      `process ${pidOf(holder ?? ownerOf(first))}`,
      1 + ahead * (state.MIN_TURN_MS / 2),
    );
  }
}
