import { checkSynchronous, runSynchronously } from '../collections/callbacks/synchronous.js';
import { openCore } from '../collections/core/open-core.js';
import type { LinkedDatabase as Database } from '../collections/database-type.js';
import { DICT } from '../collections/dict/dict-type.js';
import type { Handle } from '../connection/handles/handle.js';
import { checkBetweenTransactions } from '../connection/maintenance/maintenance.js';
import { describe } from '../support/describe.js';
import { StorageError } from '../support/errors.js';
import { MIGRATIONS } from '../tables/names.js';

type Step = (db: Database) => unknown;

const KEY = 'steps';

/** Not an async function: where it can, it throws, which stops even a caller who does not await. */
export function migrate(db: Database, handle: Handle, given: readonly Step[]): Promise<void> {
  if (!Array.isArray(given)) {
    throw new TypeError(`migrate() needs an array of functions, not ${describe(given)}.`);
  }
  const steps = [...(given as readonly Step[])];
  for (const step of steps) checkSynchronous('migrate', step);
  checkBetweenTransactions(handle, 'migrate');
  const { catalogue, driver } = handle.connection;
  const notes = () => openCore(DICT, { connection: db, tableName: MIGRATIONS });

  function countDone(): number {
    const done = catalogue.has(MIGRATIONS) ? notes().get(KEY) : 0;
    if (typeof done !== 'number' || !Number.isInteger(done) || done < 0) {
      throw new StorageError(
        'CORRUPT',
        `The count in the table ${MIGRATIONS} of ${db.location} is ${describe(done)}. Undo any edit of it, or restore a backup.`,
      );
    }
    if (done <= steps.length) return done;
    throw new StorageError(
      'NEWER_FORMAT',
      `${db.location} has had ${done} migration step${done === 1 ? '' : 's'}, and this program knows only ${steps.length}. ` +
        'Run the newer program, and never remove a step from the list.',
    );
  }

  /** Counts anew, since another process or tab may have gone first. Returns whether more are due. */
  function runNext(): boolean {
    const done = countDone();
    if (done === steps.length) return false;
    const step = steps[done];
    runSynchronously('migrate', handle, () => step(db));
    notes().set(KEY, done + 1);
    return done + 1 < steps.length;
  }

  async function inTurns(): Promise<void> {
    while (await db.exclusive(runNext));
  }

  // Most starts have nothing to do, and need not write.
  if (handle.read(countDone) === steps.length) return Promise.resolve();
  handle.checkWritable();
  if (driver.background) return inTurns();
  while (db.transaction(runNext));
  return db.flush();
}
