import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { isKind, type Kind } from '../../tables/kinds.js';
import type { Table } from '../../tables/table.js';
import type { CollectionType } from '../core/collection-type.js';
import type { Core } from '../core/core.js';
import { databaseLink } from '../core/database-link.js';
import { openCore } from '../core/open-core.js';
import { readOptions, setupOf, type AnyOptions } from '../core/setup.js';
import type { Pickled } from '../pickled.js';

export function pickle(core: Core): Pickled {
  const { storage, setup } = core;
  const { kind, codec, reads, picklingStrategy, sortingStrategy } = setup;
  core.saveEdits();
  return storage.read(() => {
    const common = {
      kind,
      codec,
      reads,
      picklingStrategy,
      sortingStrategy,
      tableName: storage.name,
    };
    if (picklingStrategy === 'wholeTable') {
      // Bytes are copied, since the caller may transfer them.
      const own = <C>(cell: C) => (cell instanceof Uint8Array ? cell.slice() : cell);
      return { ...common, rows: Array.from(core.rows(), (row) => row.map(own)) };
    }
    const { location } = storage.handle;
    if (storage.isDerived || /^:.+:$/.test(location)) {
      throw new StorageError(
        'UNSUPPORTED',
        `${describe(storage.name)} is not a table of a file, so 'onlyFileName' has nothing to point ` +
          "to. Use picklingStrategy: 'wholeTable', or persist it in a file.",
      );
    }
    storage.state.named = true;
    return { ...common, location, readOnly: storage.handle.options.readOnly };
  });
}

export function unpickle<T extends Table, C extends Core<T>>(
  type: CollectionType<T, C>,
  pickled: Pickled,
  given: unknown,
): C {
  const { kind, className: name } = type;
  if (pickled?.kind !== kind || !(pickled.location || areRows(pickled.rows))) {
    const isOther = pickled?.kind !== kind && isKind(pickled?.kind);
    const got = isOther ? `one of a ${classOf(pickled.kind)}` : describe(pickled);
    throw new TypeError(`${name}.unpickle() needs the result of a ${name}'s pickle(), not ${got}.`);
  }
  const { reads, picklingStrategy, sortingStrategy, rows, location, tableName } = pickled;
  const options: AnyOptions = { reads, picklingStrategy, sortingStrategy };
  Object.assign(options, readOptions(type, given));
  if (setupOf(type, options).codec !== pickled.codec) {
    throw new StorageError(
      'MISMATCH',
      `${describe(tableName)} was pickled with other serializers. Pass the same ones to unpickle().`,
    );
  }
  if (rows) return openCore(type, options, () => rows);

  options.tableName ??= tableName;
  const database = databaseLink.resolve(
    (options.connection ??= pickled.readOnly ? databaseLink.reader(location!) : location),
  );
  if (!database.collections().some((each) => each.name === options.tableName)) {
    throw new StorageError(
      'MISMATCH',
      `${database.location} no longer has the pickled table ${describe(options.tableName)}. ` +
        'It was dropped or renamed, or was volatile.',
    );
  }
  return openCore(type, options);
}

const classOf = (kind: Kind) => `P${kind[0].toUpperCase()}${kind.slice(1)}`;

/** JSON, say, would have turned bytes into plain objects. */
function areRows(rows: unknown): boolean {
  const isCell = (cell: unknown) =>
    cell === null || typeof cell === 'string' || Number.isFinite(cell) || ArrayBuffer.isView(cell);
  return Array.isArray(rows) && rows.every((row) => Array.isArray(row) && row.every(isCell));
}
