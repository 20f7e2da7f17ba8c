// What is done to a database as a whole.
import { CatalogueTable } from '../../tables/catalogue-table.js';
import type { Kind } from '../../tables/kinds.js';
import { DEFAULTS, MIGRATIONS } from '../../tables/names.js';
import type { TableSpec } from '../catalogue/catalogue.js';
import type { Connection } from '../handles/connection.js';
import type { Handle } from '../handles/handle.js';

export interface TableInfo extends TableSpec {
  name: string;
  size: number;
}

export function describeTables(handle: Handle): TableInfo[] {
  makeDeferred(handle);
  return handle.read(() =>
    handle.connection.catalogue
      .list()
      .filter(({ entry }) => entry.name !== DEFAULTS && entry.name !== MIGRATIONS)
      .map(({ entry: { name, kind, codec }, size }) => ({ name, kind: kind as Kind, size, codec })),
  );
}

export function makeDeferred({ connection }: Handle): void {
  for (const table of connection.catalogue.deferred.values()) table.make();
}

/** What SQLite's own check finds, and the tables that do not have the rows that are counted for them. */
export function findDamage(handle: Handle): string[] {
  const { driver, catalogue } = handle.connection;
  return handle.read(() => [
    ...new CatalogueTable(driver, handle.location).checkIntegrity(),
    ...catalogue.list().flatMap((table) => (table.isCountRight() ? [] : table.damaged().message)),
  ]);
}

export function byteSize(handle: Handle): number {
  return handle.read(() => handle.connection.driver.byteSize());
}

export function flush(handle: Handle): void | Promise<void> {
  return handle.read(() => handle.connection.driver.flush(), 'maintain');
}

export function exportBytes(handle: Handle): Uint8Array<ArrayBuffer> {
  return betweenTransactions(handle, 'export', () =>
    handle.connection.driver.export((copy) =>
      new CatalogueTable(copy, handle.location).eraseVolatile(),
    ),
  );
}

export function importBytes(handle: Handle, bytes: Uint8Array): void {
  checkMayWrite(handle);
  makeDeferred(handle);
  betweenTransactions(handle, 'import', () => importInto(handle.connection, bytes));
}

export function importInto({ driver, catalogue, gate }: Connection, bytes: Uint8Array): void {
  driver.import(bytes);
  // Whatever was written before no longer matters.
  if (gate.log) gate.log.operations = [{ type: 'import', bytes: bytes.slice() }];
  catalogue.replaced();
}

/** Runs `body` on the newest data, and resolves when what it wrote is saved. */
export async function exclusive<R>(handle: Handle, body: () => R): Promise<R> {
  handle.checkOpen();
  const { background } = handle.connection.driver;
  if (background) return background.exclusive(body);
  const result = body();
  await flush(handle);
  return result;
}

export function vacuum(handle: Handle): void {
  checkMayWrite(handle);
  betweenTransactions(handle, 'vacuum', () => handle.connection.driver.vacuum());
}

/** Enters for writing once, so that a full disk is reported as `FULL`. Maintenance alone would open it read-only. */
function checkMayWrite(handle: Handle): void {
  handle.checkWritable();
  if (!handle.connection.driver.isBorrowed) handle.read(() => {}, 'write');
}

export function checkBetweenTransactions(handle: Handle, method: string): void {
  handle.checkOpen();
  if (handle.connection.gate.inCall) {
    throw new TypeError(`${method}() cannot run inside a transaction. Call it before or after.`);
  }
}

function betweenTransactions<R>(handle: Handle, method: string, body: () => R): R {
  checkBetweenTransactions(handle, method);
  return handle.read(body, 'maintain');
}
