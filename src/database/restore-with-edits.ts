import { UnitOfWork } from '../collections/tracking/unit-of-work.js';
import type { Handle } from '../connection/handles/handle.js';
import { restore } from '../connection/maintenance/backups.js';
import { isDamage } from '../support/errors.js';

/** Edits from before a restore must not be stored after it, even if the old file cannot take them. */
export function restoreWithEdits(handle: Handle, backup: string): void {
  handle.checkOpen();
  const edits = UnitOfWork.find(handle);
  let areStored = true;
  try {
    edits?.saveWhatCanBe();
  } catch (error) {
    if (!isDamage(error)) throw error;
    areStored = false;
  }
  restore(handle, backup);
  if (!areStored) edits!.afterRollback();
}
