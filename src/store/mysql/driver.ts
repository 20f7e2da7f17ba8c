import type { Pool } from 'mysql2';
import { messageOf, StorageError } from '../../support/errors.js';
import type { Settings } from './url.js';

async function load(): Promise<Pick<typeof import('mysql2'), 'createPool'>> {
  // In a `try`, a bundler accepts that the package is missing.
  try {
    const loaded = await import('mysql2');
    return loaded.default ?? loaded;
  } catch (cause) {
    const isMissing = /Cannot find (module|package) ['"]mysql2['"]/.test(messageOf(cause));
    throw new StorageError(
      'UNSUPPORTED',
      `A store on MySQL needs the package mysql2${isMissing ? '' : `, which failed to load (${messageOf(cause)})`}. ` +
        'Install it with: npm install mysql2',
      { cause },
    );
  }
}

export async function driverPool(settings: Settings): Promise<Pool> {
  const { host, port, user, password, database, connections, timeout, tls } = settings;
  return (await load()).createPool({
    host,
    port,
    user,
    password,
    database,
    ssl: tls ? { rejectUnauthorized: true, verifyIdentity: true } : undefined,
    // Older drivers always allow it, and warn of an option that they do not know.
    ...(settings.allowPublicKeyRetrieval && { allowPublicKeyRetrieval: true }),
    connectionLimit: connections,
    connectTimeout: Math.min(timeout, 10_000),
    // A server allows about 16,000 among all its clients.
    maxPreparedStatements: 64,
    rowsAsArray: true,
    flags: ['-LOCAL_FILES'],
  });
}
