import type { Backing } from '../../connection/backing.js';
import type { TableState } from '../../tables/table-state.js';
import type { Table } from '../../tables/table.js';
import type { Setup } from '../setup.js';
import type { Tracker } from './tracker.js';

const byTable = new WeakMap<TableState, Tracker[]>();

/** The tracker of a new collection. Those that open one table in the same way share one, and so their objects. */
export function trackerFor<T extends Table, Place, K extends Tracker<T, Place>>(
  Class: new (backing: Backing<T>, setup: Setup) => K,
  backing: Backing<T>,
  setup: Setup,
): K {
  const open = (byTable.get(backing.state) ?? []).filter((each) => each.backing.isOpen);
  let tracker = open.find(
    (each) =>
      each.backing.handle.options.readOnly === backing.handle.options.readOnly &&
      each.setup.keys.identity === setup.keys.identity &&
      each.setup.values.identity === setup.values.identity,
  ) as K | undefined;
  if (!tracker) {
    tracker = new Class(backing.outlasting(), setup);
    byTable.set(backing.state, [...open, tracker as unknown as Tracker]);
  }
  tracker.share(backing.outlasting());
  tracker.users++;
  tracker.onError = setup.onError ?? tracker.onError;
  backing.observer = tracker;
  return tracker;
}
