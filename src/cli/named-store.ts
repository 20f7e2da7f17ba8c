import type { Store } from '../store/api/store.js';
import { openStore } from '../store/local/open-store.js';
import { messageOf } from '../support/errors.js';
import { withHome } from '../support/node/paths.js';
import { UsageError } from './command.js';

export const STORE = 'SQLITE_COLLECTIONS_STORE';

/** Opens the store that the operand names, or else the environment, whose value may hold a password. */
export async function openNamedStore(operand: string | undefined): Promise<Store> {
  if (operand !== undefined) return openStore(operand);
  const location = process.env[STORE];
  if (!location) throw new UsageError(`The location is missing. Give a folder, or set ${STORE}.`);
  // A URL that is misspelt, or in quotes, would become a folder with the password in its name.
  if (/^(?!mysql:\/\/|file:\/\/)(.*:\/\/|(?![a-z]:[\\/]).*:.*@)/is.test(location))
    throw new UsageError(`${STORE} must be a folder or a mysql:// URL.`);
  return openStore(withHome(location)).catch((cause: unknown) => {
    const mention = new RegExp(`(?<!\\w)${location.replace(/[^\w]/g, '\\$&')}(?!\\w)`, 'g');
    throw new Error(
      messageOf(cause).replace(mention, () => `$${STORE}`),
      { cause },
    );
  });
}
