import type { Cell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import type { Table } from '../../tables/table.js';
import type { TableSpec } from '../catalogue/catalogue.js';
import type { Handle } from '../handles/handle.js';
import { TEMPORARY } from '../handles/open-handle.js';
import { Spool } from '../scratch/spool.js';
import { CollectionStorage } from './collection-storage.js';
import { DeferredTableRef } from './deferred-table-ref.js';
import { generateName } from './generate-name.js';
import { StoredTableRef } from './stored-table-ref.js';

const MOST_KEPT = 8 * 1024 * 1024;

export interface StorageRequest<T extends Table> {
  name: string | undefined;
  /** Left out, a table that exists stays as it is, and a new one is as `volatileByDefault` says. */
  persist: boolean | undefined;
  volatileByDefault: boolean;
  /** Whether its rows could do without a table for a while. */
  mayDefer: boolean;
  /** Replaces what is stored. */
  data: Spool | undefined;
  /** Read only if the table does not exist. */
  defaults: Iterable<Cell[]> | undefined;
  fill(table: T, rows: Spool): void;
}

/** Opens or makes the table of a collection, and fills it, all or nothing. */
export function openCollectionStorage<T extends Table>(
  handle: Handle,
  spec: TableSpec,
  request: StorageRequest<T>,
): CollectionStorage<T> {
  const { name, persist, data, defaults, fill } = request;
  const { gate, driver, catalogue } = handle.connection;
  if (isDeferrable(handle, request)) return openDeferred(handle, spec, request);
  if (name !== undefined) catalogue.deferred.get(name)?.make();
  const table = new StoredTableRef<T>(handle, spec, name ?? generateName(spec.kind));

  const create = (rows: Spool) => {
    const mayBeUndone = gate.inTransaction || driver.inOuterTransaction;
    handle.transaction(() => {
      table.create(persist === undefined ? request.volatileByDefault : !persist);
      if (rows.count === 0) return;
      // No one else can have a table with a new name, so its data, if small, serves as its defaults.
      const isDefaults = rows !== data || (name === undefined && rows.bytes < MOST_KEPT);
      if (!isDefaults) return table.write((target) => fill(target, rows));
      const lasting = mayBeUndone ? rows.inMemory() : rows;
      table.fillWithDefaults((target) => fill(target, lasting));
    });
  };

  const reuse = () => {
    if (persist === false && !table.volatile) throw alreadyPersistent(table);
    if (persist === false) table.volatile = true;
    if (!data && !(persist && table.volatile)) return;
    handle.transaction(() => {
      if (persist) table.volatile = false;
      if (!data) return;
      table.write((target) => {
        target.clear();
        fill(target, data);
      });
    });
  };

  const open = () => {
    if (name !== undefined && table.isPresent()) reuse();
    else if (handle.options.readOnly) throw missing(table);
    else if (data) create(data);
    else Spool.with(defaults ?? [], create);
  };
  // Most opens only read, and need not wait for a writer on a borrowed connection.
  const isPlain = name !== undefined && !data && persist === undefined && table.isPresent();
  if (!isPlain) handle.read(open, handle.options.readOnly ? 'read' : 'write');

  const storage = new CollectionStorage(handle, spec, table);
  if (name === undefined) storage.removeWhenCollected();
  else table.state.named = true;
  return storage;
}

function isDeferrable(handle: Handle, request: StorageRequest<Table>): boolean {
  const { name, persist, volatileByDefault, mayDefer, defaults } = request;
  return (
    mayDefer &&
    name === undefined &&
    defaults === undefined &&
    (persist === undefined ? volatileByDefault : !persist) &&
    handle.location === TEMPORARY &&
    !handle.options.readOnly &&
    !handle.connection.gate.inTransaction
  );
}

function openDeferred<T extends Table>(
  handle: Handle,
  spec: TableSpec,
  { data, fill }: StorageRequest<T>,
): CollectionStorage<T> {
  handle.checkOpen();
  const table = new DeferredTableRef<T>(handle, spec, generateName(spec.kind));
  const storage = new CollectionStorage(handle, spec, table);
  storage.removeWhenCollected();
  if (data) table.write((target) => fill(target, data), data.bytes);
  return storage;
}

function alreadyPersistent({ name, handle }: StoredTableRef<Table>): StorageError {
  return new StorageError(
    'MISMATCH',
    `The table ${describe(name)} in ${handle.location} is persistent, and persist: false would ` +
      'delete it. Open it without that option, then set .persist = false or call drop().',
  );
}

function missing({ name, handle }: StoredTableRef<Table>): StorageError {
  return new StorageError(
    'READ_ONLY',
    `${handle.location} has no collection ${describe(name)}, and is open with readOnly, so none ` +
      'can be made. Check the name against collections().',
  );
}
