// What the guard against native SQLite notes in the lock folder.
import type { LockFolder } from './lock-folder.js';

/** No native SQLite has been able to write since we last looked. */
export const GUARDED = 'guarded';
/** The file was in rollback-journal mode before we came. */
export const WAS_ROLLBACK = 'was-rollback';

/** Whether the last writer was stopped after its last checkpoint, when the WAL may be gone before the stamp. */
export const wasCutOffInLeaving = (folder: LockFolder): boolean =>
  folder.has(WAS_ROLLBACK) && !folder.has(GUARDED);
