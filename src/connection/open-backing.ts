import type { Cell } from '../cell.js';
import { describe } from '../describe.js';
import { StorageError } from '../errors.js';
import type { Table } from '../tables/table.js';
import type { Shape } from './catalogue.js';
import { DeferredTable } from './deferred-table.js';
import { generateName } from './generate-name.js';
import type { Handle } from './handle.js';
import { TEMPORARY } from './open-handle.js';
import { Spool } from './spool.js';
import { Backing } from './backing.js';
import { TableRef } from './table-ref.js';

const MOST_KEPT = 8 * 1024 * 1024;

export interface BackingRequest<T extends Table> {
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
export function openBacking<T extends Table>(
  handle: Handle,
  shape: Shape,
  request: BackingRequest<T>,
): Backing<T> {
  const { name, persist, data, defaults, fill } = request;
  const { gate, driver, catalogue } = handle.connection;
  if (isDeferrable(handle, request)) return openDeferred(handle, shape, request);
  if (name !== undefined) catalogue.deferred.get(name)?.make();
  const table = new TableRef<T>(handle, shape, name ?? generateName(shape.kind));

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

  const backing = new Backing(handle, shape, table);
  if (name === undefined) backing.removeWhenCollected();
  else table.state.named = true;
  return backing;
}

function isDeferrable(handle: Handle, request: BackingRequest<Table>): boolean {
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
  shape: Shape,
  { data, fill }: BackingRequest<T>,
): Backing<T> {
  handle.checkOpen();
  const table = new DeferredTable<T>(handle, shape, generateName(shape.kind));
  const backing = new Backing(handle, shape, table);
  backing.removeWhenCollected();
  if (data) table.write((target) => fill(target, data), data.bytes);
  return backing;
}

function alreadyPersistent({ name, handle }: TableRef<Table>): StorageError {
  return new StorageError(
    'MISMATCH',
    `The table ${describe(name)} in ${handle.location} is persistent, and persist: false would ` +
      'delete it. Open it without that option, then set .persist = false or call drop().',
  );
}

function missing({ name, handle }: TableRef<Table>): StorageError {
  return new StorageError(
    'READ_ONLY',
    `${handle.location} has no collection ${describe(name)}, and is open with readOnly, so none ` +
      'can be made. Check the name against collections().',
  );
}
