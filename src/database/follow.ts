import type { Reference } from '../collections/collection.js';
import type { Handle } from '../connection/handles/handle.js';
import { describe } from '../support/describe.js';
import { StorageError } from '../support/errors.js';
import { isKind } from '../tables/kinds.js';

type Opener = (name: string, options: unknown) => unknown;

/** Opens the table by its present name, with others held off so that it keeps that name. */
export function follow(db: object, handle: Handle, reference: unknown, options: unknown): unknown {
  const { collectionId, kind } = Object(reference) as Partial<Reference>;
  // A database opens each kind that can have a reference with the method of that name.
  const open = isKind(kind) && (db as Record<string, Opener | undefined>)[kind];
  if (!open || !Number.isSafeInteger(collectionId)) {
    throw new TypeError(
      `follow() needs the result of reference(), not ${describe(reference)}. A collection that is put in a value itself is stored as a copy.`,
    );
  }
  return handle.read(() => {
    const table = handle.connection.catalogue.byId(collectionId!);
    if (table) return open.call(db, table.entry.name, options);
    throw new StorageError(
      'CLOSED',
      `The ${kind} that this reference stands for has been dropped, or is in another database than ${handle.location}.`,
    );
  });
}
