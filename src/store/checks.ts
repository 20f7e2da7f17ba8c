// The same refusals for every store, before any request or write.
import { describe } from '../support/describe.js';
import { toBytes } from '../support/digest.js';
import { StorageError } from '../support/errors.js';
import { checkIterable } from '../support/iterables.js';
import type { Family } from './family.js';

/** In bytes of UTF-8. With all of them escaped, a request line still fits in 16 KB. */
const LONGEST = {
  namespace: 255,
  'set name': 1024,
  key: 2048,
  entry: 2048,
  prefix: 2048,
  'key of an event': 2048,
};

export const MAX_BATCH = 100_000;

/** These would shadow a route of the server. */
const RESERVED: Record<Family, string[]> = {
  objects: ['keys', 'size'],
  sets: ['size', 'pop', 'union', 'intersect', 'entries', 'weight'],
  events: ['expire'],
};

export function checkName(what: keyof typeof LONGEST, name: unknown): string {
  const refusal = (problem: string) => `The ${what} ${describe(name)} ${problem}.`;
  if (typeof name !== 'string') throw new TypeError(refusal('must be a string'));
  if (what !== 'prefix' && /^\.{0,2}$/.test(name))
    throw new TypeError(refusal('cannot be used, since a URL would drop it'));
  if (/[\0\p{Surrogate}]/u.test(name))
    throw new TypeError(refusal('has a NUL or a lone surrogate in it'));
  if (name.length * 3 > LONGEST[what] && toBytes(name).length > LONGEST[what]) {
    throw new RangeError(refusal(`is longer than ${LONGEST[what]} bytes`));
  }
  return name;
}

export function checkNamespace(family: Family, namespace: unknown): string {
  const name = checkName('namespace', namespace);
  if (!RESERVED[family].includes(name)) return name;
  throw new TypeError(
    `The namespace ${describe(name)} is reserved for ${family}, since it would shadow a route. Choose another name.`,
  );
}

export function checkBatch<T>(what: string, items: unknown, check: (item: unknown) => T): T[] {
  if (typeof items === 'string')
    throw new TypeError(`${what} must be a list, not ${describe(items)}.`);
  checkIterable(what, items);
  const batch: T[] = [];
  for (const item of items) {
    if (batch.push(check(item)) <= MAX_BATCH) continue;
    throw new StorageError(
      'TOO_BIG',
      `${what} are more than the limit of ${MAX_BATCH} for a batch. Send them in parts.`,
    );
  }
  return batch;
}

/** The message leaves the value out, as it is a secret. */
export function checkToken(token: unknown): void {
  if (typeof token === 'string' && /^[!-~]([ -~]*[!-~])?$/.test(token)) return;
  throw new TypeError(
    'The token must be a string of printable ASCII, with no space at either end.',
  );
}
