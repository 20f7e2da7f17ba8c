// No two clocks are compared here. Where the system cannot vouch for someone, we watch their heartbeat ourselves.
import { ownerOf, type LockFolder } from './lock-folder.js';
import { clock, HEARTBEAT_MS, PRESUMED_DEAD_MS, since } from './lock-state.js';
import { hasProcess, isRunning, stateOf } from './thread-identity.js';

/** After a longer gap between two looks we were paused ourselves, and so may they have been. */
const LONGEST_GAP_MS = 1500;
/** Those who keep no one waiting get much longer. */
const FORGOTTEN_MS = 30_000;
const MOST_WATCHED = 100;

interface Watch {
  beat: number | undefined;
  from: number;
  lookedAt: number;
  askedAt?: number;
}

/** It outlasts a handle, so that tries with a short `busyTimeout` add up. */
const watches = new Map<string, Watch>();

/** Whether `id` has surely gone. Anyone else keeps their volatile tables. */
export function hasGone(folder: LockFolder, id: string): boolean {
  return isRunning(id) === false || !folder.has(`member.${id}`);
}

/** For one who is waiting for `id`, and asks again and again. */
export function isDead(folder: LockFolder, id: string): boolean {
  const running = isRunning(id);
  return running === undefined ? isSilent(folder, id) : !running;
}

export function clearIfDead(folder: LockFolder, id: string): boolean {
  if (!isDead(folder, id)) return false;
  clear(folder, id);
  return true;
}

/** For one who looks about once a second, and clears away the dead of other containers. */
export function clearTheForgotten(folder: LockFolder): void {
  for (const id of folder.others('member')) {
    if (isRunning(id) !== undefined || hasProcess(id)) continue;
    if (since(look(folder, id).from) > FORGOTTEN_MS) clear(folder, id);
  }
}

function isSilent(folder: LockFolder, id: string): boolean {
  const watch = look(folder, id);
  const silence = since(watch.from);
  if (silence < 1.25 * HEARTBEAT_MS) return false;
  const isDue = silence >= PRESUMED_DEAD_MS;
  if (hasProcess(id) && (isDue || watch.askedAt === undefined)) {
    // A process with that id is stopped, or dead and not yet waited for, or else it is another program.
    const state = stateOf(id);
    watch.askedAt = clock();
    if (state === 'zombie') return true;
    if (state === 'stopped') return !watches.delete(id);
  }
  // It may have woken while we asked.
  return isDue && look(folder, id) === watch;
}

function look(folder: LockFolder, id: string): Watch {
  const beat = folder.lastBeat(id);
  const now = clock();
  let watch = watches.get(id);
  if (!watch || watch.beat !== beat || since(watch.lookedAt) > LONGEST_GAP_MS) {
    if (watches.size > MOST_WATCHED) watches.clear();
    watches.set(id, (watch = { beat, from: now, lookedAt: now }));
  }
  watch.lookedAt = now;
  return watch;
}

function clear(folder: LockFolder, id: string): void {
  for (const ticket of folder.queue()) if (ownerOf(ticket) === id) folder.withdraw(ticket);
  folder.release(id);
  folder.unmark(`writer.${id}`);
  // While its process exists, we may be wrong, and that must not cost it its volatile tables.
  if (isRunning(id) === false || !hasProcess(id)) folder.forget(id);
}
