import type { EventStore } from './events.js';
import type { ObjectStore } from './objects.js';
import type { SetStore } from './sets.js';

/**
 * A `Store` holds objects, sorted sets and events in namespaces, with the same interface wherever
 * the data is. Calls take effect in the order in which they were made.
 *
 * Any call on its `objects`, `sets` or `events` can reject with:
 *
 * - A `KeyError`, when it reads or writes a namespace that has not been created.
 * - A `TypeError`, when an argument has the wrong type, or a name is `''`, `.` or `..` or has a NUL
 *   in it.
 * - A `RangeError`, when a count is negative, or a name is too long. The limits in bytes of UTF-8
 *   are 255 for a namespace, 1,024 for a set and 2,048 for a key or an entry.
 * - A `StorageError`, when the storage or the connection fails. Its code is `TOO_BIG` for a batch
 *   of over 100,000 items, and `CLOSED` after `close()`.
 *
 * @typeParam W - The type of weights. If they may be integers that no number holds exactly, which
 *   come back as bigints, give `number | bigint`.
 */
export interface Store<W extends number | bigint = number> {
  /** The objects, which are bytes by string key. */
  readonly objects: ObjectStore;
  /** The sorted sets of strings. */
  readonly sets: SetStore<W>;
  /** The events, in order of time. */
  readonly events: EventStore;
  /**
   * Waits for the calls that are under way, and closes the store. Later calls reject with a
   * `StorageError` whose code is `CLOSED`. Closing again does nothing.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.close();
   * await store.sets.namespaces().catch((error) => error.code); // => 'CLOSED'
   * ```
   */
  close(): Promise<void>;
  /**
   * Closes the store at the end of the block that declared it with `await using`.
   *
   * @example
   * ```ts
   * await using store = await openStore(':memory:');
   * await store.sets.create('game');
   * ```
   */
  [Symbol.asyncDispose](): Promise<void>;
}
