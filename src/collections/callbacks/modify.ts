import type { ValueCodec } from '../../codec/codec.js';
import type { Handle } from '../../connection/handles/handle.js';
import type { Cell } from '../../model/cell.js';
import { isRecord } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { endingOf } from './callback-ending.js';
import { runSynchronously } from './synchronous.js';

/**
 * Runs the callback of `modify` on `old`, which is stored as `cell`, and returns what is to be stored.
 * It catches the slips of returning nothing, or what an edit happened to give.
 */
export function modified<V>(
  codec: ValueCodec,
  old: V,
  cell: Cell | undefined,
  change: (old: V) => V,
  handle?: Handle,
): V {
  const value = runSynchronously('modify', handle, () => change(old));
  if (value === old && cell !== undefined) return value;
  const isChanged = () => Object(old) === old && !codec.matcher([old])(cell!);
  if (value === undefined) {
    if (endingOf(change) === 'only undefined') return value;
    const what = isChanged()
      ? 'changed the value but returned nothing. Return it'
      : 'returned nothing. Return the value to store';
    throw new TypeError(`modify(): the callback ${what}.`);
  }
  // For a missing key, the callback may have made a value of its own to edit.
  if ((old !== undefined && Object(old) !== old) || !isSlip(old, value, change, isChanged))
    return value;
  throw new TypeError(
    `modify(): the callback edited the value and returned ${describe(value)}, which would replace it. ` +
      'Return the value itself: (value) => { …; return value; }',
  );
}

function isSlip(old: unknown, value: unknown, change: object, isChanged: () => boolean): boolean {
  const isObject = Object(value) === value;
  switch (endingOf(change)) {
    case 'edit':
      return true;
    case 'edit that gives its object':
      return contains(old, value);
    case 'edit after a call':
      return isChanged();
    case 'method':
      return false;
    case 'return':
      // Some libraries want `true` or `false` here.
      return (
        (typeof value === 'boolean' || (!isObject && value !== null && contains(old, value))) &&
        isChanged()
      );
    default:
      return (
        (isObject
          ? contains(old, value) || (isRecord(value) && Array.isArray(old) && !contains(value, old))
          : value !== null) && isChanged()
      );
  }
}

function contains(whole: unknown, part: unknown): boolean {
  const seen = new Set(Object(whole) === whole ? [whole] : []);
  for (const each of seen) {
    if (ArrayBuffer.isView(each)) continue;
    const isKeyed = each instanceof Map || each instanceof Set;
    for (const inner of isKeyed ? each.values() : Object.values(each as object)) {
      if (inner === part) return true;
      if (typeof inner === 'object' && inner !== null) seen.add(inner);
    }
  }
  return false;
}
