import type { Driver, Inspector } from '../drivers/driver.js';
import * as drivers from '../drivers/open-driver.js';
import { StorageError } from '../errors.js';
import { CatalogueTable } from '../tables/catalogue-table.js';
import { Connection } from './connection.js';
import { DEFAULT_OPTIONS, Handle, type HandleOptions } from './handle.js';

export { MEMORY, resolveLocation, TEMPORARY } from '../drivers/open-driver.js';

const checkFormat: Inspector = (sql, location) => new CatalogueTable(sql, location).checkFormat();

const byLocation = new Map<string, Connection>();
let temporary: Connection | undefined;
let closesAtExit = false;

/** Nothing else would free the wasm memory of an in-memory database that is never closed. */
const abandoned = new FinalizationRegistry<Driver>((driver) => void driver.close(0));

/** Opens a location as `resolveLocation` gives it. */
export function openLocation(location: string, options: HandleOptions): Handle {
  let connection = liveConnection(location);
  if (!connection) {
    const driver = drivers.openLocation(location, options.readOnly, checkFormat);
    connection = new Connection(driver, () => byLocation.delete(location));
    byLocation.set(location, connection);
    if (!closesAtExit) drivers.onExit(closeAtExit);
    closesAtExit = true;
  }
  return new Handle(connection, options);
}

export function openMemory(bytes: Uint8Array | undefined, options: HandleOptions): Handle {
  const driver = drivers.openMemory(bytes, checkFormat);
  const connection = new Connection(driver, () => abandoned.unregister(driver));
  abandoned.register(connection, driver, driver);
  return new Handle(connection, options);
}

/** Opens this thread's temporary database. */
export function openTemporary(options: HandleOptions): Handle {
  temporary ??= new Connection(drivers.openTemporary(checkFormat), () => (temporary = undefined));
  return new Handle(temporary, options);
}

/** A temporary database that no user's transaction reaches. */
export function openScratch(cacheSize: number): Handle {
  const connection = new Connection(drivers.openTemporary(checkFormat), () => {});
  return new Handle(connection, { ...DEFAULT_OPTIONS, synchronous: 'off', cacheSize });
}

/** Closes this thread's handles on a location and removes its database. */
export async function deleteLocation(location: string): Promise<void> {
  const closing = [...(liveConnection(location)?.handles ?? [])].map((handle) => handle.close());
  if (closing.some(Boolean)) await Promise.allSettled(closing);
  return drivers.deleteStorage(location);
}

/** A connection whose file was deleted or replaced would write where no one can read, so it ends. */
export function liveConnection(location: string): Connection | undefined {
  const connection = byLocation.get(location);
  if (!connection?.driver.isReplaced()) return connection;
  for (const handle of [...connection.handles]) void handle.close();
  return undefined;
}

/** The handles stay usable, for exit listeners that run after this one. */
function closeAtExit(): void {
  for (const { driver, gate, handles } of byLocation.values()) {
    const [{ options }] = handles;
    try {
      if (!gate.inCall) handles.forEach((handle) => handle.cleanUp());
      void driver.close(options.busyTimeout);
    } catch (error) {
      // Every commit is in the WAL, and the next open finishes the job.
      if (error instanceof StorageError) options.onError?.(error);
    }
  }
}
