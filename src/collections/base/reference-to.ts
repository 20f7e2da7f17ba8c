import type { Reference } from '../collection.js';
import type { Core } from '../core/core.js';

export function referenceTo({ storage, setup: { kind } }: Core): Reference {
  if (storage.isDerived)
    throw new TypeError(
      'reference() needs a table, which a derived collection has once its persist is true.',
    );
  if (kind === 'cache') throw new TypeError('reference() is not for a cache. Store its tableName.');
  return storage.read(() => {
    const collectionId = storage.tableId ?? storage.write(() => storage.tableId!);
    // It must stay, although no collection object may be left.
    storage.state.named = true;
    return { collectionId, kind };
  });
}
