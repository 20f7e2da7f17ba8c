import { isRecord } from '../check-options.js';
import type { Cell } from '../cell.js';
import type { ValueCodec } from '../codec/codec.js';
import type { Handle } from '../connection/handle.js';
import { describe } from '../describe.js';
import { runSynchronously } from './synchronous.js';

/** An assignment to a property, a `delete`, or a method that changes its object. */
const EDITS =
  /(\.[\w$]+|\])\s*([-+*/%&|^?]{0,2})=(?![=>])|\bdelete\b|\.(add|set|sort|reverse|fill|assign)\(/;

const ONLY_UNDEFINED = /^\(\)\s*=>\s*(undefined|void 0)$/;

const sourceOf = (callback: unknown) => Function.prototype.toString.call(callback);

/**
 * Runs the callback of `modify` on `old`, which is stored as `cell`, and returns what is to be stored.
 * It catches the slips of returning nothing, or what a short arrow's one expression happened to give.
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
    if (ONLY_UNDEFINED.test(sourceOf(change))) return value;
    const what = isChanged()
      ? 'changed the value but returned nothing. Return it'
      : 'returned nothing. Return the value to store';
    throw new TypeError(`modify(): the callback ${what}.`);
  }
  if (Object(old) !== old) return value;
  const isPart = Object(value) !== value || contains(old, value);
  // An assignment of what is there already changes nothing, and shows only in the source.
  const isSlip = isPart
    ? isChanged() || (value !== null && EDITS.test(sourceOf(change)))
    : isRecord(value) && Array.isArray(old) && !contains(value, old) && isChanged();
  if (!isSlip) return value;
  throw new TypeError(
    `modify(): the callback edited the value and returned ${describe(value)}, which would replace it. ` +
      'Return the value itself: (value) => { …; return value; }',
  );
}

function contains(whole: unknown, part: unknown): boolean {
  const seen = new Set([whole]);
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
