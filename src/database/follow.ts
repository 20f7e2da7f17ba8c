import type { Reference } from '../collections/collection.js';
import type { Handle } from '../connection/handles/handle.js';
import { describe } from '../support/describe.js';
import { StorageError } from '../support/errors.js';

const KINDS = ['list', 'set', 'dict', 'sortedSet', 'timeSeries'] as const;

/** Gives `open` the kind and the present name of the table, with others held off so that it stays that. */
export function follow<R>(
  handle: Handle,
  reference: unknown,
  open: (kind: (typeof KINDS)[number], name: string) => R,
): R {
  const { collectionId, kind: given } = Object(reference) as Partial<Reference>;
  const kind = KINDS.find((each) => each === given);
  if (!kind || !Number.isSafeInteger(collectionId)) {
    throw new TypeError(
      `follow() needs the result of reference(), not ${describe(reference)}. A collection that is put in a value itself is stored as a copy.`,
    );
  }
  return handle.read(() => {
    const table = handle.connection.catalogue.byId(collectionId!);
    if (table) return open(kind, table.entry.name);
    throw new StorageError(
      'CLOSED',
      `The ${kind} that this reference stands for has been dropped, or is in another database than ${handle.location}.`,
    );
  });
}
