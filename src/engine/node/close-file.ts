// What the last users of a file do as they leave.
import { fs } from '../../support/node/fs.js';
import { Deadline } from './lock/deadline.js';
import { hasGone } from './lock/liveness.js';
import type { OpenFile } from './open-file.js';

const BRIEFLY_MS = 200;

/** The last writer to leave makes the database one self-contained file, wherever that is by now. */
export function finalCheckpoint(file: OpenFile, busyTimeout: number): void {
  const { lock, guard } = file;
  // Resigning before looking means that of two who close at once, one sees no other.
  lock.folder.unmark(`writer.${file.owner}`);
  if (lock.hasSureWriters()) return;
  // A run that could only read for want of room has nothing to put away.
  if (file.turn?.volume.readOnly && !file.turn.volume.exists('-wal')) return guard.forget();
  if (file.isReplaced()) {
    if (!mayFollowFile(file)) return;
  } else {
    if (file.turn?.volume.main.isOverwritten()) file.endTurn();
    // A writer in another container may be dead, so we do not count on it, nor wait long for it.
    const isAlone = lock.folder.others('writer').every((id) => hasGone(lock.folder, id));
    file.enter(isAlone ? busyTimeout : Math.min(busyTimeout, BRIEFLY_MS), () => {}, 'write');
  }
  const { sqlite, volume } = file.turn!;
  sqlite.keepReading(false);
  guard.lower(sqlite, volume);
  file.turn = undefined;
  sqlite.close();
}

/** The last writer leaves an empty one while others have it open, and the last of those removes it. */
export function removeEmptyWal({ location, lock, owner }: OpenFile): void {
  const wal = `${location}-wal`;
  const isEmpty = () => fs.statSync(wal, { throwIfNoEntry: false })?.size === 0;
  try {
    if (!isEmpty() || !lock.folder.has(`member.${owner}`) || lock.isShared()) return;
    if (!lock.resume()) lock.acquire(new Deadline(location, 0), false);
    if (isEmpty()) fs.unlinkSync(wal);
  } catch {
    // It does no harm.
  }
}

/** The WAL stays behind when its file is renamed. It can still be moved in if no one has had either since. */
function mayFollowFile({ turn, lock }: OpenFile): boolean {
  const volume = turn?.volume;
  if (!volume || volume.readOnly || volume.watch.isDisturbed) return false;
  if (!lock.resume() || !lock.folder.isHeld()) return false;
  return (volume.watch.isLeaving = !volume.main.isOverwritten());
}
