import { fs } from '../../../support/node/fs.js';
import type { LockFolder } from './lock-folder.js';

// A lock's state lives in shared memory, so that a call takes and returns it with one atomic
// operation each, and the lock thread can give it away while the owning thread is blocked.

/** The index of the phase. */
export const PHASE = 0;
/** The index of the `clock()` reading from when the lock was last known to be ours. */
export const CONFIRMED = 1;
/** The index of the `clock()` reading before which the holder keeps the lock. */
export const TURN_ENDS = 2;

/** Not held. */
export const FREE = 0;
/** Held, between calls. */
export const IDLE = 1;
/** Held, in a call. */
export const BUSY = 2;
/** In a call, and to be released when that ends. */
export const WANTED = 3;
/** Being released by the lock thread. */
export const RELEASING = 4;

export const MIN_TURN_MS = 10;
export const MAX_TURN_MS = 50;
/** The turns of all who wait add up to no more than this, or the last would wait long. */
export const ROUND_MS = 50;
export const HEARTBEAT_MS = 1000;
/** One whom the system cannot vouch for is dead once it has been watched this long without a heartbeat. */
export const PRESUMED_DEAD_MS = 3500;
/** A holder trusts its lock this long after a heartbeat, well short of being presumed dead. */
export const LEASE_MS = 1750;

// Reading the wall clock is cheaper, so it says when to read the other, unless it is a fake.
const { now } = Date;
const isReal = String(now).includes('[native code]');
let [wall, reading] = [0, 0];

/** Counts leaps of the wall clock. The other may have stood still meanwhile, as in a paused virtual machine. */
export let leaps = 0;

/** Milliseconds that never go back and that all threads of a process share, wrapped to 32 bits. */
export function clock(): number {
  const time = now();
  if (isReal && time === wall) return reading;
  if (Math.abs(time - wall) > LEASE_MS) leaps++;
  wall = time;
  return (reading = (process.uptime() * 1000) | 0);
}

/** Milliseconds from a `clock()` reading until now. */
export const since = (reading: number): number => (clock() - reading) | 0;

export function newLockState(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(12));
}

/** Shows life and renews the lease. Returns false if the lock is not ours. */
export function renew(folder: LockFolder, state: Int32Array): boolean {
  const started = clock();
  const isMember = folder.beat();
  if (!folder.isHeld()) return false;
  // The first release removes the member file of a holder that has been paused.
  if (!isMember) folder.enrol(false);
  Atomics.store(state, CONFIRMED, started);
  return true;
}

/** Releases the lock now if no call is under way, and otherwise when that call ends. */
export function giveUp(folder: LockFolder, state: Int32Array): void {
  // A busy holder flips between the two phases, so try until one of them is caught.
  for (;;) {
    const phase = Atomics.compareExchange(state, PHASE, BUSY, WANTED);
    if (phase !== IDLE) return;
    if (Atomics.compareExchange(state, PHASE, IDLE, RELEASING) === IDLE) break;
  }
  try {
    folder.release();
  } finally {
    // If that failed with the lock still ours, the next heartbeat tries again.
    Atomics.store(state, PHASE, fs.existsSync(folder.heldPath) ? IDLE : FREE);
    Atomics.notify(state, PHASE);
  }
}
