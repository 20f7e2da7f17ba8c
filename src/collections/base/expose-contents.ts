import { coreOf } from '../core/core.js';

/** Its source is what the error of `structuredClone` shows. */
const uncloneable = () => 'Send pickle() or toJSON() instead: a collection';

const CONTENTS: PropertyDescriptor = {
  get(this: object) {
    const core = coreOf(this);
    const contents = core.contents() as Iterable<[unknown, unknown]>;
    const { holds } = core.setup;
    if (holds === 'items') return [[...contents], uncloneable];
    return [holds === 'entries' ? new Map(contents) : new Set(contents), uncloneable];
  },
  // A deep cloner makes a new collection, then assigns it a copy of each property.
  set(this: object, [contents]: [unknown]) {
    const core = coreOf(this);
    if (core.size > 0 || core.storage.persist) {
      throw new TypeError('A collection cannot be assigned to property by property. Use update().');
    }
    core.extend(contents);
  },
  enumerable: true,
  configurable: true,
};

/**
 * Deep comparison and cloning see only the own properties of a set or dict, and would call any two
 * equal and copy one as empty. This property shows them the contents, and makes `structuredClone` throw.
 */
export function exposeContents(collection: object): void {
  Object.defineProperty(collection, '[[Entries]]', CONTENTS);
}

/** The same for a Map that is no collection, and cannot be cloned. */
export function exposeEntries(map: object, read: () => unknown): void {
  Object.defineProperty(map, '[[Entries]]', { get: () => [read(), uncloneable], enumerable: true });
}
