import { LockAttendant, type Notice } from './lock-attendant.js';
import { LockFolder } from './lock-folder.js';

const attendants = new Map<string, LockAttendant>();

/** Passes a notice to the attendant of its lock, in this thread. */
export function deliver({ id, folder, state }: Notice): void {
  if (!state) {
    attendants.get(id)?.stop();
    attendants.delete(id);
    return;
  }
  if (!attendants.has(id)) attendants.set(id, new LockAttendant(new LockFolder(folder, id), state));
  attendants.get(id)!.watch();
}
