import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { fetchBytes, type Platform } from '../platform.js';
import { eventLoop } from './event-loop.js';
import { IndexedDbStorage } from './indexed-db-storage.js';
import { deleteDatabase } from './indexed-db.js';
import { removeEntries, slotsOf } from './local-journal.js';

export const platform: Platform = {
  resolveLocation: (name) => name,
  openStorage(name) {
    throw new StorageError(
      'UNSUPPORTED',
      `Here a database lives in IndexedDB, which cannot be opened synchronously. ` +
        `Call \`await Database.open(${describe(name)})\` first; after that its name works too.`,
    );
  },
  loadStorage: (name, readOnly, timeout) => IndexedDbStorage.load(name, readOnly, timeout),
  async deleteStorage(name, timeout) {
    const slots = slotsOf(name);
    await deleteDatabase(name, timeout);
    removeEntries(slots);
  },
  eventLoop,
  loadBytes: fetchBytes,
};
