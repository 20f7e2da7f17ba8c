import type { CollectionStorage } from '../../connection/storage/collection-storage.js';
import type { TableState } from '../../tables/table-state.js';
import type { Table } from '../../tables/table.js';
import type { Setup } from '../core/setup.js';
import type { Tracker } from './tracker.js';

const byTable = new WeakMap<TableState, Tracker[]>();

/** The tracker of a new collection. Those that open one table in the same way share one, and so their objects. */
export function trackerFor<T extends Table, Locator, K extends Tracker<T, Locator>>(
  Class: new (storage: CollectionStorage<T>, setup: Setup) => K,
  storage: CollectionStorage<T>,
  setup: Setup,
): K {
  const open = (byTable.get(storage.state) ?? []).filter((each) => each.storage.isOpen);
  let tracker = open.find(
    (each) =>
      each.storage.handle.options.readOnly === storage.handle.options.readOnly &&
      each.setup.keys.identity === setup.keys.identity &&
      each.setup.values.identity === setup.values.identity,
  ) as K | undefined;
  if (!tracker) {
    tracker = new Class(storage.outlasting(), setup);
    byTable.set(storage.state, [...open, tracker as unknown as Tracker]);
  }
  tracker.share(storage.outlasting());
  tracker.users++;
  tracker.onError = setup.onError ?? tracker.onError;
  storage.observer = tracker;
  return tracker;
}
