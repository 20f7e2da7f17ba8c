import { coreOf } from '../library.js';
import { createView } from './originals.js';

/**
 * React's development build runs `for…in` over a prop, which asks for the descriptor of every item.
 * So those are lazy, and the target is empty, since a Proxy checks each answer against its target.
 */
export function createListView<T extends object>(list: T, handler: ProxyHandler<T>): T {
  const givesCopies = !coreOf(list).tracker;
  const traps: ProxyHandler<T> = {
    ...handler,
    // That build also compares two props tagged Array up to their 100th identical item. Copies have none.
    get: (target, key) =>
      key === Symbol.toStringTag && givesCopies ? 'PList' : handler.get!(target, key, view),
    getOwnPropertyDescriptor(_, key) {
      if (typeof key === 'symbol' || !/^\d+$/.test(key))
        return Reflect.getOwnPropertyDescriptor(list, key);
      if (!(key in list)) return undefined;
      return {
        get: () => Reflect.get(view, key),
        set: (item: unknown) => Reflect.set(view, key, item),
        enumerable: true,
        configurable: true,
      };
    },
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(list, key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(list, key),
    preventExtensions: () => Reflect.preventExtensions(list),
  };
  const view: T = createView(
    list,
    traps,
    Object.setPrototypeOf([], Object.getPrototypeOf(list)) as T,
  );
  return view;
}
