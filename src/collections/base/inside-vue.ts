// Vue's Proxy of a Map or a Set has methods of its own. Its `get` and `set` drop any further
// argument, and it learns nothing from the methods that the built-ins lack.
import { defineMethod } from '../../support/symbols.js';
import { coreOf, findCore } from '../core/core.js';

type Method = (this: object, ...args: unknown[]) => unknown;
type Methods = Record<PropertyKey, Method>;

const prepared = new WeakSet<object>();

/** Vue asks for `__v_skip` before it wraps something. Collections that it never sees pay nothing. */
export function prepareForVue(prototype: object): void {
  Object.defineProperty(prototype, '__v_skip', {
    configurable: true,
    get(this: object) {
      const core = findCore(this);
      if (!core || prepared.has(core) || !Object.isExtensible(this)) return;
      prepared.add(core);
      Object.setPrototypeOf(this, prototypeFor(Object.getPrototypeOf(this) as object));
    },
    // As `markRaw` sets it.
    set(this: object, value: unknown) {
      defineMethod(this, '__v_skip', value);
    },
  });
}

function prototypeFor(prototype: object): object {
  return new Proxy(Object.create(prototype) as object, {
    // Vue takes its own method only where `in` finds one.
    has: (target, key) => key !== 'get' && key !== 'set' && key in target,
    get(target, key, receiver: { __v_raw?: object }) {
      const value: unknown = Reflect.get(target, key, receiver);
      if (typeof value !== 'function' || typeof key === 'symbol' || key === 'constructor')
        return value;
      if (!receiver.__v_raw) return value;
      return function (this: object, ...args: unknown[]) {
        const call = key === 'get' || key === 'set' ? withAllArguments : inSight;
        return call(this, key, value as Method, args);
      };
    },
  });
}

function rawOf(view: object): object {
  const inner = (view as { __v_raw?: object }).__v_raw;
  return inner ? rawOf(inner) : view;
}

/** Calls Vue's own method `name`, while the collection has these members instead of its own. */
function callVue(
  view: object,
  name: string,
  args: unknown[],
  members: (undo: () => void) => object,
): unknown {
  const raw = rawOf(view);
  const own = members(() => undo()) as Methods;
  const undo = () => Reflect.ownKeys(own).forEach((key) => Reflect.deleteProperty(raw, key));
  for (const key of Reflect.ownKeys(own)) defineMethod(raw, key, own[key]);
  try {
    return (view as Methods)[name](...args);
  } finally {
    undo();
  }
}

function withAllArguments(view: object, name: string, method: Method, args: unknown[]): unknown {
  const raw = rawOf(view);
  const result = callVue(view, name, args, (undo) => ({
    [name]: (...first: unknown[]) => (
      undo(),
      method.apply(raw, [...first, ...args.slice(first.length)])
    ),
  }));
  const mayFallBack = name === 'get' && result === undefined && args.length > 1;
  return mayFallBack ? method.apply(raw, args) : result;
}

/** Vue is to take a call that changed nothing for a read of everything, and any other for a change of everything. */
function inSight(view: object, _name: string, method: Method, args: unknown[]): unknown {
  const { storage } = coreOf(view);
  const { revision, changes } = storage.state;
  const result = method.apply(view, args);
  const isSame = storage.state.revision === revision && storage.state.changes === changes;
  const standIns = () => ({
    size: 1,
    clear() {},
    forEach() {},
    [Symbol.iterator]: () => [].values(),
  });
  callVue(view, isSame ? 'forEach' : 'clear', [], standIns);
  return result;
}
