import * as library from 'sqlite-collections';
import { PCache } from 'sqlite-collections/cache';
import { describe, test } from 'vitest';
import { tempFile } from '../support/files.js';
import { conformance } from './suite.js';

const { Database } = library;
const options = { numRuns: Number(process.env.RUNS ?? 40), seed: Number(process.env.SEED ?? 1) };

const PLACES = {
  'a file'() {
    const file = tempFile();
    const open = () => new Database(file, { synchronous: 'off' });
    return { open, reopen: (db) => db.close().then(open) };
  },
  'memory, reopened from its export': () => ({
    open: () => new Database(':memory:'),
    async reopen(db) {
      const bytes = db.export();
      await db.close();
      return new Database(bytes);
    },
  }),
};

describe.each(Object.entries(PLACES))('on %s', (_name, newPlace) => {
  test.each(conformance({ ...library, PCache }, newPlace, options))('%s', (_title, check) =>
    check(),
  );
});
