import { isRecord } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { findName, listed } from './names.js';

/** A name with a dot in it comes before a path. */
function fieldAt(record: unknown, path: string): unknown {
  if (!isRecord(record)) return undefined;
  const name = Object.hasOwn(record, path) ? path : findName(path, Object.keys(record));
  if (name !== undefined) return record[name];
  const dot = path.indexOf('.');
  return dot < 0 ? undefined : fieldAt(fieldAt(record, path.slice(0, dot)), path.slice(dot + 1));
}

export function keyOf(record: unknown, path: string): unknown {
  if (!isRecord(record)) throw new TypeError(`--key takes records, not ${describe(record)}`);
  const key = fieldAt(record, path);
  if (key === undefined)
    throw new TypeError(
      `it has no ${describe(path)} for a key, only ${listed(Object.keys(record))}`,
    );
  if (key === null || key === '') throw new TypeError(`its key ${describe(path)} is empty`);
  return key;
}
