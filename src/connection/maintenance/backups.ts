// Copying a database to a file, and back.
import { byteSizeOf, checkImage } from '../../drivers/common.js';
import type { Driver, Hold, Sql } from '../../drivers/driver.js';
import * as drivers from '../../drivers/open-driver.js';
import { StorageError } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';
import { CatalogueTable } from '../../tables/catalogue-table.js';
import { CATALOGUE } from '../../tables/names.js';
import { DEFAULT_OPTIONS, type Handle } from '../handles/handle.js';
import { checkFormat, liveConnection } from '../handles/open-handle.js';
import { checkBetweenTransactions, makeDeferred } from './maintenance.js';

/** SQLite's check cannot pause, so that of a larger copy would hold up the program. */
const CHECKED_SIZE = 8 * 1024 * 1024;

function backupsFor(method: string, instead: string) {
  if (drivers.platform.backups) return drivers.platform.backups;
  throw new StorageError(
    'UNSUPPORTED',
    `${method}() needs a file system, and there is none here. Use ${instead}() instead.`,
  );
}

export async function backUp(handle: Handle, target: string, mustCheck = false): Promise<void> {
  const { location, connection, options } = handle;
  checkBetweenTransactions(handle, 'backup');
  if (target !== location && liveConnection(target)) {
    throw new StorageError(
      'LOCKED',
      `${target} is open. Close it, or give the backup another path.`,
    );
  }
  const { driver } = connection;
  await backupsFor('backup', 'export').write(
    location,
    target,
    options.busyTimeout,
    async (draft) => {
      await driver.copyTo(draft, (body) => handle.read(body, 'maintain'), options.busyTimeout);
      draft.use((copy) => {
        // The app's own tables may need functions that only its connection has.
        if (!driver.isBorrowed && (mustCheck || byteSizeOf(copy) <= CHECKED_SIZE))
          checkImage(copy, location, checkFormat);
        dropVolatile(copy, location);
      });
    },
  );
}

export function restore(handle: Handle, backup: string): void {
  const { driver, catalogue } = handle.connection;
  handle.checkWritable();
  checkBetweenTransactions(handle, 'restore');
  if (!driver.restore) {
    throw new StorageError(
      'UNSUPPORTED',
      `restore() is not available on the borrowed connection to ${handle.location}. ` +
        'Close that, and call Database.restore() with its path.',
    );
  }
  makeDeferred(handle);
  const hold: Hold = (body) =>
    handle.read(() => {
      const result = body();
      catalogue.replaced();
      return result;
    }, 'write');
  restoreWith(() => driver, handle.location, backup, handle.options.busyTimeout, hold);
}

/** For a file that has no handle, and may be too damaged to get one. */
export function restoreClosed(location: string, backup: string): void {
  const { busyTimeout } = DEFAULT_OPTIONS;
  let driver: Driver | undefined;
  const open = () => (driver = drivers.openLocation(location, false, checkFormat));
  try {
    restoreWith(open, location, backup, busyTimeout, (body) => {
      driver!.enter(busyTimeout, 'write');
      try {
        return body();
      } finally {
        driver!.leave();
      }
    });
  } finally {
    driver?.close(busyTimeout);
  }
}

function restoreWith(
  open: () => Driver,
  location: string,
  backup: string,
  timeout: number,
  hold: Hold,
): void {
  backupsFor('restore', 'import').read(location, backup, timeout, (draft) => {
    const name = `The backup ${backup}`;
    draft.use((copy) => {
      checkImage(copy, name, checkFormat);
      checkIsOurs(copy, name);
      dropVolatile(copy, name);
      // A process that found a stamp of its own would take the table to be as it left it.
      const catalogue = new CatalogueTable(copy, name);
      for (const entry of catalogue.all()) catalogue.setOwner(entry, null, randomToken());
    });
    open().restore!(draft, hold, timeout);
  });
}

/** Another program's file would leave every collection empty. */
function checkIsOurs(copy: Sql, name: string): void {
  const tables = copy.rows("SELECT name FROM sqlite_master WHERE type = 'table'").flat();
  if (tables.length === 0 || tables.includes(CATALOGUE)) return;
  throw new StorageError(
    'MISMATCH',
    `${name} has tables of another program and no collections. To bring those in, use "sqlite-collections load".`,
  );
}

/** Takes time for the volatile tables alone, however large the rest is. */
function dropVolatile(copy: Sql, location: string): void {
  const catalogue = new CatalogueTable(copy, location);
  const entries = catalogue.volatile();
  if (entries.length === 0) return;
  copy.run('PRAGMA secure_delete = on');
  for (const entry of entries) catalogue.drop(entry);
  const isMostlyFree =
    2 * Number(copy.value('PRAGMA freelist_count')) > Number(copy.value('PRAGMA page_count'));
  if (isMostlyFree || byteSizeOf(copy) <= CHECKED_SIZE) copy.run('VACUUM');
}
