import { setField, type Fields } from '../codec/parts.js';
import { showThroughProxy } from '../collections/base/show-through-proxy.js';
import type { Collection } from '../collections/collection.js';
import { findCore } from '../collections/core/core.js';
import type { PDict } from '../collections/dict/p-dict.js';
import { toIndex } from '../collections/numbers.js';
import { describe } from '../support/describe.js';

/** A key, where a WeakMap would not find the dict through a framework's Proxy. */
const DICT = Symbol('dict');

/** An object whose own properties are the entries of `dict`, and that has no others. */
export function objectOver(dict: PDict<string>, prototype: object | null): object {
  const target = Object.create(prototype) as Fields;
  const proxy = new Proxy(target, new ObjectHandler(dict));
  showThroughProxy(target, () => {
    for (const key of Object.keys(target)) delete target[key];
    for (const [key, value] of Object.entries(proxy)) setField(target, key, value);
  });
  return proxy;
}

/**
 * Returns the dict behind an object that {@link persistent} made, so that you can use its
 * `subscribe`, `save` or `database`. Given a collection, it returns that collection.
 *
 * @throws {TypeError} when `object` is neither a collection nor a result of `persistent()`.
 * @example
 * ```ts
 * const settings = persistent({ theme: 'light' }, 'app.db', 'settings');
 * collectionOf(settings).tableName; // => 'settings'
 * ```
 */
export function collectionOf<T extends object>(
  object: T,
): T extends Collection ? T : PDict<Extract<keyof T, string>, T[keyof T]>;
export function collectionOf(object: object): unknown {
  const dict = (object as { [DICT]?: () => unknown } | undefined)?.[DICT]?.();
  const found = dict ?? (findCore(object) && object);
  if (found) return found;
  throw new TypeError(`collectionOf() needs what persistent() returned, not ${describe(object)}.`);
}

const MISSING = {};

/** The target is only ever a picture for the console, so nothing is read from it. */
class ObjectHandler implements ProxyHandler<Fields> {
  constructor(private readonly dict: PDict<string>) {}

  get(target: Fields, key: string | symbol, receiver: unknown): unknown {
    const value = typeof key === 'string' ? this.dict.get(key, MISSING) : MISSING;
    if (value !== MISSING) return value;
    return key === DICT ? () => this.dict : Reflect.get(inheritedBy(target), key, receiver);
  }

  has(target: Fields, key: string | symbol): boolean {
    return (typeof key === 'string' && this.dict.has(key)) || key in inheritedBy(target);
  }

  set(_target: Fields, key: string | symbol, value: unknown): boolean {
    this.dict.set(checkKey(key), value);
    return true;
  }

  deleteProperty(_target: Fields, key: string | symbol): boolean {
    if (typeof key === 'string') this.dict.delete(key);
    return true;
  }

  defineProperty(target: Fields, key: string | symbol, wanted: PropertyDescriptor): boolean {
    const exists = this.dict.has(checkKey(key));
    const { writable = exists, enumerable = exists, configurable = exists } = wanted;
    if ('get' in wanted || 'set' in wanted || !(writable && enumerable && configurable)) {
      throw new TypeError(
        `The property ${describe(key)} of a persistent object must be an ordinary one. Assign it.`,
      );
    }
    return (exists && !('value' in wanted)) || this.set(target, key, wanted.value);
  }

  getOwnPropertyDescriptor(_target: Fields, key: string | symbol): PropertyDescriptor | undefined {
    const value = typeof key === 'string' ? this.dict.get(key, MISSING) : MISSING;
    if (value === MISSING) return undefined;
    return { value, writable: true, enumerable: true, configurable: true };
  }

  /** As for any object, the keys that are indexes come first, in their order. */
  ownKeys(): string[] {
    const keys = [...this.dict.keys()].filter((key) => typeof key === 'string');
    const indexes = keys.filter((key) => toIndex(key) >= 0).sort((a, b) => toIndex(a) - toIndex(b));
    return indexes.concat(keys.filter((key) => toIndex(key) < 0));
  }

  preventExtensions(): boolean {
    throw new TypeError('A persistent object cannot be frozen or sealed. Freeze a copy of it.');
  }

  setPrototypeOf(): boolean {
    throw new TypeError('The prototype of a persistent object would not be stored.');
  }
}

const NOTHING = Object.create(null) as object;
const inheritedBy = (target: object) => (Object.getPrototypeOf(target) as object | null) ?? NOTHING;

function checkKey(key: string | symbol): string {
  if (typeof key === 'string') return key;
  throw new TypeError(`${String(key)} would not be stored as a key. Use a string.`);
}
