// A snapshot records what each object inside a value holds, one level deep and by reference. So
// comparing needs no recursion, and restoring puts back the very objects that were there.
import { isCollection, kindOf } from '../../codec/kind-of.js';
import { hasSymbolKeys, isIrregular, type Fields } from '../../codec/parts.js';
import { viewedBytes } from '../../support/bytes.js';
import { setFields } from '../reads/reconcile.js';

/** One flat array, for speed. For each part: the object, its form, where the next starts, its contents. */
export type Snapshot = readonly unknown[];

const HEAD = 3;

/** Keys and values in turn. */
const FIELDS = 0;
const ITEMS = 1;
const MEMBERS = 2;
/** Keys and values in turn. */
const ENTRIES = 3;
const TIME = 4;
const BYTES = 5;
const HREF = 6;
/** An Error's message, which is not enumerable. */
const MESSAGE = 7;
/** As `FIELDS`, for an object that may have state besides. */
const OPAQUE = 8;
/** An array with holes or properties has its length here, and the rest as `FIELDS`. */
const LENGTH = 9;

/** Up to this many objects, searching an array is faster than keeping a Set. */
const FEW = 16;

/** `isPlain` says whether an instance of a class is stored as its properties and no more. */
export function takeSnapshot(root: object, isPlain: (instance: object) => boolean): Snapshot {
  const flat = snapshotIfFlat(root);
  if (flat) return flat;
  const snapshot: unknown[] = [];
  const parts = [root];
  let seen: Set<unknown> | undefined;
  for (let next = 0; next < parts.length; next++) {
    let i = snapshot.length + HEAD;
    record(snapshot, parts[next], isPlain);
    if (snapshot[i - 2] === BYTES) continue;
    for (; i < snapshot.length; i++) {
      const item = snapshot[i];
      if (typeof item !== 'object' || item === null) continue;
      if (seen ? seen.has(item) : parts.includes(item)) continue;
      if (parts.push(item) > FEW) (seen ??= new Set(parts)).add(item);
    }
  }
  // A copy has no room to spare.
  return snapshot.slice();
}

/** Most values are one plain object of primitives, which needs no walk and no array that grows. */
function snapshotIfFlat(root: object): Snapshot | undefined {
  if (Object.getPrototypeOf(root) !== Object.prototype) return undefined;
  let end = HEAD;
  for (const key in root) {
    if (typeof (root as Fields)[key] === 'object') return undefined;
    end += 2;
  }
  const snapshot = new Array<unknown>(end);
  snapshot[0] = root;
  snapshot[1] = FIELDS;
  snapshot[2] = end;
  let i = HEAD;
  for (const key in root) {
    snapshot[i++] = key;
    snapshot[i++] = (root as Fields)[key];
  }
  return snapshot;
}

function record(snapshot: unknown[], part: object, isPlain: (instance: object) => boolean): void {
  const kind = kindOf(part);
  if (kind === 'Object') return write(snapshot, part, FIELDS);
  if (isCollection(part)) return void snapshot.push(part, OPAQUE, snapshot.length + HEAD);
  if (kind === 'unknown') return write(snapshot, part, isPlain(part) ? FIELDS : OPAQUE);
  if (kind === 'Array' && !isIrregular(part as unknown[])) return write(snapshot, part, ITEMS);
  for (const form of FORMS[kind]) write(snapshot, part, form);
}

const FORMS = {
  Array: [LENGTH, FIELDS],
  Set: [MEMBERS],
  Map: [ENTRIES],
  Date: [TIME],
  RegExp: [FIELDS],
  URL: [HREF],
  Error: [MESSAGE, FIELDS],
  binary: [BYTES],
};

function write(snapshot: unknown[], part: object, form: number): void {
  const end = snapshot.push(part, form, 0) - 1;
  if (form === FIELDS || form === OPAQUE) {
    for (const key in part) snapshot.push(key, (part as Fields)[key]);
  } else if (form === ITEMS || form === MEMBERS) {
    for (const item of part as Iterable<unknown>) snapshot.push(item);
  } else if (form === ENTRIES) {
    for (const [key, value] of part as Map<unknown, unknown>) snapshot.push(key, value);
  } else {
    snapshot.push(form === BYTES ? viewedBytes(part).slice() : scalarOf(part, form));
  }
  snapshot[end] = snapshot.length;
}

function scalarOf(part: object, form: number): unknown {
  if (form === TIME) return (part as Date).getTime();
  return (part as Fields)[SCALARS[form]];
}

const SCALARS: Record<number, string> = {
  [HREF]: 'href',
  [MESSAGE]: 'message',
  [LENGTH]: 'length',
};

export function differs(snapshot: Snapshot): boolean {
  for (let at = 0; at < snapshot.length; at = snapshot[at + 2] as number) {
    if (partDiffers(snapshot, at)) return true;
  }
  return false;
}

function partDiffers(snapshot: Snapshot, at: number): boolean {
  const part = snapshot[at] as object;
  const form = snapshot[at + 1] as number;
  const end = snapshot[at + 2] as number;
  let i = at + HEAD;
  if (form === FIELDS || (form === OPAQUE && !isCollection(part))) {
    for (const key in part) {
      if (i === end || snapshot[i] !== key) return true;
      if (!Object.is(snapshot[i + 1], (part as Fields)[key])) return true;
      i += 2;
    }
  } else if (form === ITEMS) {
    const items = part as unknown[];
    if (items.length !== end - i) return true;
    for (let n = 0; i < end; n++, i++) if (!Object.is(snapshot[i], items[n])) return true;
  } else if (form === MEMBERS) {
    for (const member of part as Set<unknown>) if (!Object.is(snapshot[i++], member)) return true;
  } else if (form === ENTRIES) {
    for (const [key, value] of part as Map<unknown, unknown>) {
      if (!Object.is(snapshot[i++], key) || !Object.is(snapshot[i++], value)) return true;
    }
  } else if (form === BYTES) {
    return !sameBytes(viewedBytes(part), snapshot[i] as Uint8Array);
  } else if (form !== OPAQUE) {
    return !Object.is(snapshot[i], scalarOf(part, form));
  }
  return i !== end;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (typeof Buffer === 'function') return Buffer.compare(a, b) === 0;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Finds the edits that are rare and dear to look for: a symbol as a key, or a property on an array. */
export function hasOddEdit(snapshot: Snapshot): boolean {
  for (let at = 0; at < snapshot.length; at = snapshot[at + 2] as number) {
    const [part, form] = [snapshot[at] as object, snapshot[at + 1] as number];
    if (form <= TIME && hasSymbolKeys(part)) return true;
    if (form === ITEMS && isIrregular(part as unknown[])) return true;
    if (form > ITEMS && form <= TIME && Object.keys(part).length > 0) return true;
  }
  return false;
}

/** Whether the value may have changed although nothing in the snapshot has. */
export function isOpaque(snapshot: Snapshot): boolean {
  for (let at = 0; at < snapshot.length; at = snapshot[at + 2] as number) {
    if (snapshot[at + 1] === OPAQUE) return true;
  }
  return false;
}

export function* partsOf(snapshot: Snapshot): Generator<object> {
  for (let at = 0; at < snapshot.length; at = snapshot[at + 2] as number) {
    yield snapshot[at] as object;
  }
}

export function restore(snapshot: Snapshot): void {
  for (let at = 0; at < snapshot.length; at = snapshot[at + 2] as number) {
    if (!partDiffers(snapshot, at)) continue;
    const contents = snapshot.slice(at + HEAD, snapshot[at + 2] as number);
    restorePart(snapshot[at] as never, snapshot[at + 1] as number, contents);
  }
}

function restorePart(
  part: Fields & unknown[] & Set<unknown> & Map<unknown, unknown> & Date,
  form: number,
  contents: unknown[],
): void {
  const pairs = () =>
    Array.from({ length: contents.length / 2 }, (_, i) => contents.slice(2 * i, 2 * i + 2));
  if (form === FIELDS || form === OPAQUE) {
    const isInherited = ([key, value]: unknown[]) =>
      (key as string) in Object(Object.getPrototypeOf(part)) &&
      (Object.getPrototypeOf(part) as Fields)[key as string] === value;
    setFields(part, pairs().filter((pair) => !isInherited(pair)) as [string, unknown][]);
  } else if (form === ITEMS) {
    part.length = contents.length;
    contents.forEach((item, i) => (part[i] = item));
  } else if (form === MEMBERS || form === ENTRIES) {
    part.clear();
    if (form === MEMBERS) contents.forEach((member) => part.add(member));
    else for (const [key, value] of pairs()) part.set(key, value);
  } else if (form === BYTES) {
    viewedBytes(part).set(contents[0] as Uint8Array);
  } else if (form === TIME) {
    part.setTime(contents[0] as number);
  } else {
    part[SCALARS[form]] = contents[0];
  }
}
