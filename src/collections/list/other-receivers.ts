// A list's methods go straight to its rows. This is for when `this` is not the list itself.
import { defineMethod } from '../../support/symbols.js';
import { warnOnce } from '../../support/warn.js';
import { findCore } from '../core/core.js';
import type { ListCore } from './list-core.js';
import { isListProxy, SameLength } from './list-proxy.js';

type Method = (this: object, ...args: unknown[]) => unknown;

const WRITING = new Set<PropertyKey>(
  (
    'push pop shift unshift splice fill copyWithin reverse sort clear extend insert setAt modify ' +
    'remove deleteWhere setSlice deleteSlice repeatInPlace'
  ).split(' '),
);

/** A draft of immer shows a list's members, but must not change the list. */
const DRAFT = Symbol.for('immer-state');

/**
 * On anything that is no list, Array's methods are Array's own. Through a Proxy such as Vue's, which
 * learns of changes from assignments, a method that writes ends with an assignment to `length`.
 */
export function serveOtherReceivers(prototype: object): void {
  const builtIns = Array.prototype as unknown as Record<PropertyKey, Method | undefined>;
  for (const key of new Set([...Reflect.ownKeys(builtIns), ...WRITING])) {
    const [own, builtIn] = [Reflect.get(prototype, key) as Method, builtIns[key]];
    if (own === builtIn || typeof own !== 'function' || key === 'constructor') continue;
    const method: Method = function (...args) {
      if (isListProxy(this)) return own.apply(this, args);
      // Anything else must see no access that Array's own method would not make.
      const mayBeList =
        Object(this) === this && Object.prototype.isPrototypeOf.call(prototype, this);
      const list = mayBeList ? (findCore(this) as ListCore | undefined) : undefined;
      if (builtIn && (!list || Reflect.get(this, DRAFT))) return builtIn.apply(this, args);
      if (key === 'pop' && Reflect.get(this, '__v_raw')) warnOfPop();
      const result = own.apply(this, args);
      if (WRITING.has(key)) Reflect.set(this, 'length', new SameLength(list!.size));
      return result;
    };
    const { name, length } = builtIn ?? own;
    Object.defineProperties(method, { name: { value: name }, length: { value: length } });
    defineMethod(prototype, key, method);
  }
}

/** Vue calls it with no argument, whatever it was given, and there is no way to tell. */
function warnOfPop(): void {
  warnOnce(
    "Inside Vue's reactive() or ref(), pop() ignores an index and takes the last item. " +
      "Use splice(), or useCollection() from 'sqlite-collections/vue'.",
  );
}
