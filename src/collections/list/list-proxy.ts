import { describe } from '../../support/describe.js';
import { warnOnce } from '../../support/warn.js';
import { showThroughProxy } from '../base/show-through-proxy.js';
import { attachCore, CORE } from '../core/core.js';
import { toIndex } from '../numbers.js';
import type { ListCore } from './list-core.js';

/** `console.dir` and `assert` are shown this many items, and the length. */
const SHOWN = 1000;

/**
 * Assigned to `length` through another Proxy, it changes nothing. Once it has reached the list it
 * counts as 0, which makes the owner of that Proxy take every index for changed.
 */
export class SameLength {
  constructor(public length: number) {}

  valueOf(): number {
    return this.length;
  }
}

const proxies = new WeakSet<object>();

/** Whether it is a list itself, and not another Proxy around one. */
export const isListProxy = (value: object): boolean => proxies.has(value);

/** An object for which `Array.isArray` holds, and whose indexes and length are the list's. */
export function createListProxy(list: ListCore, prototype: object): object {
  const target = Object.setPrototypeOf([], prototype) as unknown[];
  attachCore(target, list);
  showThroughProxy(target, () => {
    const { size } = list;
    target.length = 0;
    for (let i = 0; i < Math.min(size, SHOWN); i++) target[i] = list.get(i);
    target.length = size;
  });
  const proxy = new Proxy(target, new ListHandler(list));
  proxies.add(proxy);
  return proxy;
}

class ListHandler implements ProxyHandler<unknown[]> {
  constructor(private readonly list: ListCore) {}

  get(target: unknown[], key: string | symbol, receiver: unknown): unknown {
    if (key === 'length') return this.list.size;
    const index = toIndex(key);
    return index < 0 ? Reflect.get(target, key, receiver) : this.list.get(index);
  }

  set(target: unknown[], key: string | symbol, value: unknown, receiver: unknown): boolean {
    return this.#store(target, key, value) || Reflect.set(target, key, value, receiver);
  }

  has(target: unknown[], key: string | symbol): boolean {
    const index = toIndex(key);
    return index < 0 ? key !== Symbol.toStringTag && key in target : index < this.list.size;
  }

  deleteProperty(target: unknown[], key: string | symbol): boolean {
    const index = toIndex(key);
    if (index < 0) return Reflect.deleteProperty(target, key);
    this.list.storage.write((table) => index < table.size && table.replace(index, null));
    return true;
  }

  defineProperty(target: unknown[], key: string | symbol, wanted: PropertyDescriptor): boolean {
    if (key !== 'length' && toIndex(key) < 0) return Reflect.defineProperty(target, key, wanted);
    const isItem = key !== 'length';
    const isOrdinary =
      !('get' in wanted || 'set' in wanted) &&
      wanted.writable !== false &&
      wanted.enumerable !== !isItem &&
      wanted.configurable !== !isItem;
    return isOrdinary && (!('value' in wanted) || this.#store(target, key, wanted.value));
  }

  getOwnPropertyDescriptor(target: unknown[], key: string | symbol) {
    const { list } = this;
    if (key === 'length') return { value: list.size, writable: true };
    const index = toIndex(key);
    if (index < 0) return Reflect.getOwnPropertyDescriptor(target, key);
    const row = list.rowAt(index);
    return (
      row && {
        value: list.itemOf(row, index),
        writable: true,
        enumerable: true,
        configurable: true,
      }
    );
  }

  ownKeys(target: unknown[]): (string | symbol)[] {
    const indexes: (string | symbol)[] = Array.from({ length: this.list.size }, (_, i) => `${i}`);
    // Leaving the core out keeps tools that copy every own property from sharing it.
    const isOwn = (key: string | symbol) =>
      key !== CORE && key !== Symbol.toStringTag && toIndex(key) < 0;
    return indexes.concat(Reflect.ownKeys(target).filter(isOwn));
  }

  preventExtensions(): boolean {
    throw new TypeError("A PList cannot be frozen or sealed. See readOnly and reads: 'frozen'.");
  }

  /** Returns false if `key` is neither an index nor `length`. */
  #store(target: unknown[], key: string | symbol, value: unknown): boolean {
    const index = toIndex(key);
    if (index >= 0) {
      this.list.set(index, value);
    } else if (value instanceof SameLength) {
      value.length = 0;
    } else if (key === 'length') {
      const length = (value as number) >>> 0;
      if (length !== +(value as number)) {
        throw new RangeError(`Invalid array length: ${describe(value)}.`);
      }
      this.list.resize(length);
    } else if (typeof key === 'string' && /^(-[1-9]\d*|[1-9]\d*)$/.test(key)) {
      const advice = key[0] === '-' ? `Use setAt(${key}, value).` : 'For sparse data, use a PDict.';
      throw new RangeError(`list[${key}] is no item, and would not be stored. ${advice}`);
    } else {
      if (
        this.list.tracker &&
        typeof key === 'string' &&
        !key.startsWith('__') &&
        !(key in target)
      ) {
        warnOnce(
          `The property ${describe(key)} of a list is not stored. Keep it in a persistent object.`,
        );
      }
      return false;
    }
    return true;
  }
}
