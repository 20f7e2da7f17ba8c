import type { Handle } from '../../connection/handles/handle.js';
import { MEMORY, TEMPORARY } from '../../connection/handles/open-handle.js';
import { describe } from '../../support/describe.js';
import { warnOnce } from '../../support/warn.js';
import type { AnyOptions } from './setup.js';

/** A collection is found again only by both its place and its name. One alone is most likely a slip. */
export function warnIfUnfindable({ location }: Handle, options: AnyOptions): void {
  const { connection, tableName, persist } = options;
  if (persist === false) return;
  if (connection === undefined && (tableName !== undefined || persist)) {
    warnOnce(
      `The collection ${tableName === undefined ? '' : `${describe(tableName)} `}has no connection, so it is gone at exit. ` +
        `Give it a path, or if that is meant, connection: '${TEMPORARY}'.`,
      'no connection',
    );
  } else if (tableName === undefined && !persist && location !== MEMORY && location !== TEMPORARY) {
    warnOnce(
      `A collection in ${location} has no tableName, so each run starts an empty one and leaves it ` +
        'in the file. Give it a tableName, or if that is meant, persist: false or true.',
      'no tableName',
    );
  }
}
