import { MAX_DEPTH, MAX_VALUE_SIZE } from '../support/limits.js';
import { isCollection, kindOf } from './kind-of.js';
import { hasSymbolKeys, isIrregular, type Fields } from './parts.js';

/** Up to this many objects, searching an array is faster than keeping a Set. */
const FEW = 16;

/** Whether `JSON.parse(JSON.stringify(value))` is an exact copy, shared objects included. */
export function isPlainJson(value: unknown): boolean {
  try {
    return check(value, { few: [], many: undefined, size: 0 }, 0);
  } catch {
    // The slow path meets the same getter or Proxy, and knows the path to it.
    return false;
  }
}

interface Seen {
  few: object[];
  many: Set<object> | undefined;
  /** Counted on the way, since one string can stand many times in a small value. */
  size: number;
}

function check(value: unknown, seen: Seen, depth: number): boolean {
  switch (typeof value) {
    case 'string':
      return (seen.size += value.length) <= MAX_VALUE_SIZE;
    case 'boolean':
      return true;
    case 'number':
      return Number.isFinite(value) && (value !== 0 || 1 / value > 0);
    case 'object':
      return value === null || (depth < MAX_DEPTH && checkObject(value, seen, depth + 1));
    default:
      return false;
  }
}

function checkObject(value: object, seen: Seen, depth: number): boolean {
  if (!isFirstVisit(value, seen)) return false;
  const kind = kindOf(value);
  if (kind === 'Array' && Array.isArray(value)) {
    if (isCollection(value) || isIrregular(value)) return false;
    for (let i = 0; i < value.length; i++) if (!check(value[i], seen, depth)) return false;
  } else if (kind === 'Object' && Object.getPrototypeOf(value) !== null) {
    for (const key in value) if (!check((value as Fields)[key], seen, depth)) return false;
  } else {
    return false;
  }
  return typeof (value as Fields).toJSON !== 'function' && !hasSymbolKeys(value);
}

function isFirstVisit(value: object, seen: Seen): boolean {
  if (seen.few.includes(value) || seen.many?.has(value)) return false;
  if (seen.few.length < FEW) seen.few.push(value);
  else (seen.many ??= new Set()).add(value);
  return true;
}
