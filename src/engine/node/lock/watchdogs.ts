import { LockFolder } from './lock-folder.js';
import { LockWatchdog, type Notice } from './lock-watchdog.js';

const watchdogs = new Map<string, LockWatchdog>();

/** Passes a notice to the watchdog of its lock, in this thread. */
export function deliver({ id, folder, state }: Notice): void {
  if (!state) {
    watchdogs.get(id)?.stop();
    watchdogs.delete(id);
    return;
  }
  if (!watchdogs.has(id)) watchdogs.set(id, new LockWatchdog(new LockFolder(folder, id), state));
  watchdogs.get(id)!.watch();
}
