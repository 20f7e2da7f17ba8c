import { isCollection, kindOf } from '../../codec/kind-of.js';
import { setField, type Fields } from '../../codec/parts.js';
import { defineMethod } from '../../support/symbols.js';

/** Decides what happens when a guarded value, or anything in it, is read or changed. */
export interface Owner {
  /** Runs `apply`, which makes the change, or throws. */
  change<R>(apply: () => R): R;
  beforeRead?(): void;
  /** Called on each container once it is filled. */
  seal?(container: object): void;
}

type Method = (this: object, ...args: unknown[]) => unknown;

const nodes = new WeakMap<object, { owner: Owner; raw: object }>();

/** The object behind a value that `owner` guards. */
export function rawOf(value: unknown, owner: Owner): object | undefined {
  const node = nodes.get(value as object);
  return node?.owner === owner ? node.raw : undefined;
}

/**
 * A deep copy of `value` whose changes go through `owner`. Objects and arrays become Proxies.
 * Maps, Sets and Dates stay real, which brand checks need, and get mutators of their own.
 * Anything else, and whatever `owner` guards already, is taken as it is.
 */
export function guard(value: unknown, owner: Owner, copies = new Map<unknown, object>()): unknown {
  if (typeof value !== 'object' || value === null || rawOf(value, owner)) return value;
  if (copies.has(value)) return copies.get(value);
  const raw = emptyLike(value);
  if (!raw) return value;
  const mutators = MUTATORS[kindOf(raw)];
  const node = mutators ? raw : new Proxy(raw, HANDLER);
  nodes.set(node, { owner, raw }).set(raw, { owner, raw });
  copies.set(value, node);

  const copy = (item: unknown) => guard(item, owner, copies);
  if (raw instanceof Map) (value as typeof raw).forEach((v, k) => raw.set(copy(k), copy(v)));
  else if (raw instanceof Set) (value as typeof raw).forEach((member) => raw.add(copy(member)));
  else for (const key of Object.keys(value)) setField(raw, key, copy((value as Fields)[key]));
  for (const [name, method] of mutators ?? []) defineMethod(raw, name, method);
  if (owner.beforeRead)
    for (const [key, reader] of READERS[kindOf(raw)] ?? []) Object.defineProperty(raw, key, reader);
  owner.seal?.(raw);
  return node;
}

function emptyLike(value: object): object | undefined {
  switch (kindOf(value)) {
    case 'Object':
      if (Object.getOwnPropertySymbols(value).length > 0) return undefined;
      return Object.getPrototypeOf(value) ? {} : (Object.create(null) as object);
    case 'Array':
      return new Array<unknown>((value as unknown[]).length);
    case 'Date':
      return new Date((value as Date).getTime());
    case 'Map':
      return isCollection(value) ? undefined : new Map();
    case 'Set':
      return isCollection(value) ? undefined : new Set();
  }
}

/** Wraps the named methods so that each call is one change. Those in `storing` keep their arguments. */
function mutatorsOf(prototype: object, names: string[], storing: string[]): Map<string, Method> {
  const wrap = (name: string, method: Method): Method =>
    function (...args) {
      const owner = nodes.get(this)?.owner;
      if (!owner) return method.apply(this, args);
      return owner.change(() =>
        method.apply(this, storing.includes(name) ? args.map((arg) => guard(arg, owner)) : args),
      );
    };
  const methods = prototype as Record<string, Method>;
  const present = [...names, ...storing].filter((name) => name in prototype);
  return new Map(present.map((name) => [name, wrap(name, methods[name])]));
}

const DATE_SETTERS = Object.getOwnPropertyNames(Date.prototype).filter((n) => n.startsWith('set'));
const MUTATORS: Record<string, Map<string, Method> | undefined> = {
  Map: mutatorsOf(
    Map.prototype,
    ['delete', 'clear', 'getOrInsertComputed'],
    ['set', 'getOrInsert'],
  ),
  Set: mutatorsOf(Set.prototype, ['delete', 'clear'], ['add']),
  Date: mutatorsOf(Date.prototype, DATE_SETTERS, []),
};
const ARRAY_MUTATORS = mutatorsOf(
  Array.prototype,
  ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'],
  [],
);

/** The members that read a Map, a Set or a Date, each made to let its owner catch up first. */
function readersOf(
  prototype: object,
  mutators = new Map<PropertyKey, unknown>(),
): [PropertyKey, PropertyDescriptor][] {
  const wrap = (read: Method): Method =>
    function (...args) {
      nodes.get(this)?.owner.beforeRead?.();
      return read.apply(this, args);
    };
  return Reflect.ownKeys(prototype).flatMap((key): [PropertyKey, PropertyDescriptor][] => {
    const found = Object.getOwnPropertyDescriptor(prototype, key)!;
    if (
      key === 'constructor' ||
      mutators.has(key) ||
      (typeof key === 'symbol' && key !== Symbol.iterator)
    )
      return [];
    return [
      [
        key,
        found.get
          ? { ...found, get: wrap(found.get) }
          : { ...found, value: wrap(found.value as Method) },
      ],
    ];
  });
}

const READERS: Record<string, ReturnType<typeof readersOf> | undefined> = {
  Map: readersOf(Map.prototype, MUTATORS.Map),
  Set: readersOf(Set.prototype, MUTATORS.Set),
  Date: readersOf(Date.prototype, MUTATORS.Date),
};

const ownerOf = (raw: object) => nodes.get(raw)!.owner;

const HANDLER: ProxyHandler<object> = {
  get(raw, key, receiver) {
    ownerOf(raw).beforeRead?.();
    const mutator =
      Array.isArray(raw) && !Object.hasOwn(raw, key) && ARRAY_MUTATORS.get(key as string);
    return mutator || (Reflect.get(raw, key, receiver) as unknown);
  },
  has: (raw, key) => (ownerOf(raw).beforeRead?.(), Reflect.has(raw, key)),
  ownKeys: (raw) => (ownerOf(raw).beforeRead?.(), Reflect.ownKeys(raw)),
  getOwnPropertyDescriptor: (raw, key) => (
    ownerOf(raw).beforeRead?.(),
    Reflect.getOwnPropertyDescriptor(raw, key)
  ),
  set: (raw, key, value, receiver) =>
    ownerOf(raw).change(() => Reflect.set(raw, key, value, receiver)),
  defineProperty(raw, key, descriptor) {
    const owner = ownerOf(raw);
    return owner.change(() => {
      if ('value' in descriptor) descriptor.value = guard(descriptor.value, owner);
      return Reflect.defineProperty(raw, key, descriptor);
    });
  },
  deleteProperty: (raw, key) => ownerOf(raw).change(() => Reflect.deleteProperty(raw, key)),
};
