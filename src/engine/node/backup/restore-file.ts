import { isDamage } from '../../../support/errors.js';
import type { Hold } from '../../draft.js';
import type { Sqlite } from '../../sqlite.js';
import { exists } from '../attempt.js';
import { checkFile } from '../file-location.js';
import { Deadline } from '../lock/deadline.js';
import type { OpenFile } from '../open-file.js';
import { emptyWal } from '../wal/checkpoint.js';
import type { DraftFile } from './draft-file.js';
import { keepAside, replaceDamaged, whenAlone } from './replace-file.js';

/** One transaction if the file can take one, so that all who have it open go on. Otherwise a new file. */
export function restoreFile(
  file: OpenFile,
  draft: DraftFile,
  hold: Hold,
  busyTimeout: number,
  copy: () => void,
): void {
  const { location, lock } = file;
  let isKept = false;
  // Cached pages would hide damage.
  file.endTurn();
  try {
    if (exists(location)) {
      return hold(() => {
        if ((isKept = !isSound(file.turn!.sqlite))) keepAside(location);
        copy();
        emptyWal(file.turn!.sqlite);
        file.flush();
      });
    }
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  file.endTurn();
  if (lock.resume()) lock.release();
  whenAlone(location, lock, new Deadline(location, busyTimeout), () => {
    if (!isKept) keepAside(location);
    replaceDamaged(location, lock, draft);
    file.identity = checkFile(location);
  });
  hold(() => {});
}

function isSound(sqlite: Sqlite): boolean {
  try {
    return sqlite.value('PRAGMA quick_check(1)') === 'ok';
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}
