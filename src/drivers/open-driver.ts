import { openStorage } from '#platform';
import { imageOf, PrivateStorage } from '../engine/private-storage.js';
import type { Driver, Inspector } from './driver.js';
import { EngineDriver } from './engine-driver.js';

export { deleteStorage, onExit, resolveLocation } from '#platform';
export { MEMORY, TEMPORARY } from '../engine/private-storage.js';

export function openLocation(location: string, readOnly: boolean, inspector: Inspector): Driver {
  return new EngineDriver(openStorage(location, readOnly), inspector);
}

/** A new database in memory: empty, or a copy of the SQLite file in `bytes`. */
export function openMemory(bytes: Uint8Array | undefined, inspector: Inspector): Driver {
  return new EngineDriver(PrivateStorage.inMemory(bytes && imageOf(bytes)), inspector);
}

export function openTemporary(inspector: Inspector): Driver {
  return new EngineDriver(PrivateStorage.temporary(), inspector);
}
