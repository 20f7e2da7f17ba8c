import type { Reference } from './collection.js';
import type { Core } from './core.js';

export function referenceTo({ backing, setup: { kind } }: Core): Reference {
  if (backing.isDerived)
    throw new TypeError(
      'reference() needs a table, which a derived collection has once its persist is true.',
    );
  if (kind === 'cache') throw new TypeError('reference() is not for a cache. Store its tableName.');
  return backing.read(() => {
    const collectionId = backing.tableId ?? backing.write(() => backing.tableId!);
    // It must stay, although no collection object may be left.
    backing.state.named = true;
    return { collectionId, kind };
  });
}
