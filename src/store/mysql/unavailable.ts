// What `#mysql` is in a browser's build, which so never refers to the driver.
import { StorageError } from '../../support/errors.js';

export async function mysqlBackend(): Promise<never> {
  throw new StorageError(
    'UNSUPPORTED',
    'A store on MySQL needs Node. Serve it from there, and use connectStore() here.',
  );
}
