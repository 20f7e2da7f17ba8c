import { describe } from '../../describe.js';
import { attachCore, CORE } from '../core.js';
import type { ListCore } from './list-core.js';

/** An object for which `Array.isArray` holds, and whose indexes and length are the list's. */
export function createListProxy(list: ListCore, prototype: object): object {
  const target = Object.setPrototypeOf([], prototype) as unknown[];
  attachCore(target, list);
  return new Proxy(target, new ListHandler(list));
}

/** The array index that a property key stands for, or -1. */
function toIndex(key: string | symbol): number {
  if (typeof key !== 'string') return -1;
  let index = 0;
  for (let i = 0; i < key.length; i++) {
    const digit = key.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9 || (i > 0 && index === 0)) return -1;
    index = index * 10 + digit;
  }
  return key !== '' && index < 2 ** 32 - 1 ? index : -1;
}

class ListHandler implements ProxyHandler<unknown[]> {
  constructor(private readonly list: ListCore) {}

  get(target: unknown[], key: string | symbol, receiver: unknown): unknown {
    if (key === 'length') return this.list.size;
    const index = toIndex(key);
    return index < 0 ? Reflect.get(target, key, receiver) : this.list.get(index);
  }

  set(target: unknown[], key: string | symbol, value: unknown, receiver: unknown): boolean {
    return this.#store(key, value) || Reflect.set(target, key, value, receiver);
  }

  has(target: unknown[], key: string | symbol): boolean {
    const index = toIndex(key);
    return index < 0 ? key in target : index < this.list.size;
  }

  deleteProperty(target: unknown[], key: string | symbol): boolean {
    const index = toIndex(key);
    if (index < 0) return Reflect.deleteProperty(target, key);
    this.list.backing.write((table) => index < table.size && table.replace(index, null));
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
    return isOrdinary && (!('value' in wanted) || this.#store(key, wanted.value));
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
    return indexes.concat(Reflect.ownKeys(target).filter((key) => key !== CORE));
  }

  preventExtensions(): boolean {
    throw new TypeError("A PList cannot be frozen or sealed. See readOnly and reads: 'frozen'.");
  }

  /** Returns false if `key` is neither an index nor `length`. */
  #store(key: string | symbol, value: unknown): boolean {
    const index = toIndex(key);
    if (index >= 0) {
      this.list.set(index, value);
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
      return false;
    }
    return true;
  }
}
