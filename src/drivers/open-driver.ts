import { platform } from '#platform';
import { imageOf, PrivateStorage } from '../engine/private-storage.js';
import { ready } from '../engine/ready.js';
import { BorrowedDriver } from './borrowed/borrowed-driver.js';
import { clientFor } from './borrowed/client-for.js';
import type { Driver, Inspector } from './driver.js';
import { EngineDriver } from './engine-driver.js';

export { platform };
export { canStart as hasEngine } from '../engine/engine.js';
export { MEMORY, TEMPORARY } from '../engine/private-storage.js';

export function openLocation(location: string, readOnly: boolean, inspector: Inspector): Driver {
  return new EngineDriver(platform.openStorage(location, readOnly), inspector);
}

/** For a platform that has `loadStorage`. The engine starts while the data loads. */
export async function loadLocation(
  location: string,
  readOnly: boolean,
  timeout: number,
  inspector: Inspector,
): Promise<Driver> {
  const loading = platform.loadStorage!(location, readOnly, timeout);
  try {
    const [storage] = await Promise.all([loading, ready()]);
    return new EngineDriver(storage, inspector);
  } catch (error) {
    loading.then(
      (storage) => storage.close(0),
      () => {},
    );
    throw error;
  }
}

/** A new database in memory: empty, or a copy of the SQLite file in `bytes`. */
export function openMemory(bytes: Uint8Array | undefined, inspector: Inspector): Driver {
  return new EngineDriver(PrivateStorage.inMemory(bytes && imageOf(bytes)), inspector);
}

export function openTemporary(inspector: Inspector): Driver {
  return new EngineDriver(PrivateStorage.temporary(), inspector);
}

export function isBorrowable(source: unknown): source is object {
  return clientFor(source) !== undefined;
}

export function borrow(source: object, busyTimeout: number, inspector: Inspector): Driver {
  return new BorrowedDriver(clientFor(source)!(), inspector, busyTimeout);
}
