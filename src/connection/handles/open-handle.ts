import type { Driver, Inspector } from '../../drivers/driver.js';
import * as drivers from '../../drivers/open-driver.js';
import { StorageError } from '../../support/errors.js';
import { CatalogueTable } from '../../tables/catalogue-table.js';
import { cancelCollection, whenCollected } from '../finalizer.js';
import { ConnectionReplayer } from '../replay/replayer.js';
import { Connection, type AttachedHandle, type HandleOptions } from './connection.js';
import { DEFAULT_OPTIONS, Handle } from './handle.js';

export { isBorrowable, MEMORY, TEMPORARY } from '../../drivers/open-driver.js';
export const { eventLoop, resolveLocation } = drivers.platform;

export const checkFormat: Inspector = (sql, location) =>
  new CatalogueTable(sql, location).checkFormat();

const byLocation = new Map<string, Connection>();
const borrowed = new WeakMap<object, Connection>();
const loading = new Map<string, Promise<unknown>>();
let temporary: Connection | undefined;
let cancelCloseAtExit: (() => void) | undefined;

/** Opens a location as `resolveLocation` gives it. */
export function openLocation(location: string, options: HandleOptions): Handle {
  const connection =
    liveConnection(location) ??
    register(drivers.openLocation(location, options.readOnly, checkFormat));
  return new Handle(connection, options);
}

/** Does whatever must be awaited before `openLocation` can work. */
export async function prepareLocation(location: string, options: HandleOptions): Promise<void> {
  while (drivers.platform.loadStorage && !liveConnection(location)) {
    const earlier = loading.get(location);
    if (earlier) {
      await earlier.catch(() => {});
      continue;
    }
    const load = drivers
      .loadLocation(location, options.readOnly, options.busyTimeout, checkFormat)
      .then(register)
      .finally(() => loading.delete(location));
    loading.set(location, load);
    await load;
  }
}

function register(driver: Driver): Connection {
  const connection = new Connection(driver, () => {
    byLocation.delete(driver.location);
    if (byLocation.size > 0) return;
    cancelCloseAtExit?.();
    cancelCloseAtExit = undefined;
  });
  driver.background?.replayWith(new ConnectionReplayer(connection));
  byLocation.set(driver.location, connection);
  cancelCloseAtExit ??= drivers.platform.onExit?.(closeAtExit);
  return connection;
}

export function openMemory(bytes: Uint8Array | undefined, options: HandleOptions): Handle {
  const driver = drivers.openMemory(bytes, checkFormat);
  const connection: Connection = new Connection(driver, () => cancelCollection(connection));
  // Nothing else would free the wasm memory of one that is never closed.
  whenCollected(connection, driver.close.bind(driver, 0));
  return new Handle(connection, options);
}

/** The connection is kept for as long as `source` is, so that its statements are prepared once. */
export function openBorrowed(source: object, options: HandleOptions): Handle {
  if (!borrowed.has(source)) {
    borrowed.set(
      source,
      new Connection(drivers.borrow(source, options.busyTimeout, checkFormat), () => {}),
    );
  }
  return new Handle(borrowed.get(source)!, options);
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
export async function deleteLocation(
  location: string,
  timeout = DEFAULT_OPTIONS.busyTimeout,
): Promise<void> {
  const connection = liveConnection(location);
  const closing = [...(connection?.handles ?? [])].map(closeDoomed);
  if (closing.some(Boolean)) await Promise.allSettled(closing);
  connection?.closeIfUnused(0);
  return drivers.platform.deleteStorage(location, timeout);
}

/** A connection whose file was deleted or replaced would write where no one can read, so it ends. */
export function liveConnection(location: string): Connection | undefined {
  const connection = byLocation.get(location);
  if (!connection?.driver.isReplaced()) return connection;
  for (const handle of [...connection.handles]) void closeDoomed(handle);
  connection.closeIfUnused(0);
  return undefined;
}

/** One of this thread's handles that may write the database at a location. */
export function writingHandle(location: string): Handle | undefined {
  const handles = [...(liveConnection(location)?.handles ?? [])];
  return handles.filter((each) => each instanceof Handle).find(({ options }) => !options.readOnly);
}

/** The database is about to go, so a failure to close it, as on a full disk, does not matter. */
function closeDoomed(handle: AttachedHandle): void | Promise<void> {
  try {
    return handle.close();
  } catch (error) {
    if (!(error instanceof StorageError)) throw error;
  }
}

/** The handles stay usable, for exit listeners that run after this one. */
function closeAtExit(): void {
  for (const { driver, gate, handles } of byLocation.values()) {
    const [{ options }] = handles;
    try {
      if (!gate.inCall) handles.forEach((handle) => handle.cleanUp());
      driver.close(options.busyTimeout);
    } catch (error) {
      // Every commit is in the WAL, and the next open finishes the job.
      if (error instanceof StorageError) options.onError?.(error);
    }
  }
}
