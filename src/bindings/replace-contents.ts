import { collectionOf, findCore, PDict, PList, PSet } from '../library.js';
import { isRecord } from '../support/check-options.js';
import { describe } from '../support/describe.js';

/** Gives a collection or a persistent object the contents of the built-in that it stands for. */
export function replaceContents(source: object, next: unknown): void {
  collectionOf(source).database.transaction(() => {
    if (source instanceof PList && Array.isArray(next)) {
      replaceItems(source, [...next]);
    } else if (source instanceof PSet && next instanceof Set) {
      const members = [...next];
      source.clear();
      source.update(members);
    } else if (source instanceof PDict && next instanceof Map) {
      const entries = [...next];
      source.clear();
      source.update(entries);
    } else if (!findCore(source) && isRecord(next)) {
      replaceFields(source, next);
    } else {
      throw new TypeError(
        `${describe(next)} cannot replace the contents of ${describe(collectionOf(source).tableName)}. ` +
          'A list takes an array, a set a Set, a dict a Map, and a persistent object a plain object.',
      );
    }
  });
}

/** Items that stay at either end keep their rows, so that `[...list, item]` merges with other tabs as a push. */
function replaceItems(list: PList, items: unknown[]): void {
  let [start, stop, end] = [0, list.length, items.length];
  while (start < stop && start < end && Object.is(list[start], items[start])) start++;
  while (start < stop && start < end && Object.is(list[stop - 1], items[end - 1])) {
    stop--;
    end--;
  }
  list.setSlice({ start, stop }, items.slice(start, end));
}

function replaceFields(object: object, fields: object): void {
  for (const key of Object.keys(object))
    if (!Object.hasOwn(fields, key)) Reflect.deleteProperty(object, key);
  for (const [key, value] of Object.entries(fields)) {
    if (!Object.hasOwn(object, key) || !Object.is(Reflect.get(object, key), value))
      Reflect.set(object, key, value);
  }
}

export function notOpen(): never {
  throw new TypeError('The data cannot be replaced before it is open. Wait until it is defined.');
}
