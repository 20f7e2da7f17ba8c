// Our own service, for `connectStore`. It goes through the store's public methods, which check the arguments.
import { FAMILIES, type Family } from '../../store/family.js';
import { Envelope, pack, pathOf, unpack, type Operation } from '../../store/grpc/envelope.js';
import type { CallName, ListName } from '../../store/namespace/operations.js';
import { getInPages } from '../../store/served.js';
import { describe } from '../../support/describe.js';
import type { Method, Store } from './method.js';

type Handler<R> = (store: Store, ...args: never[]) => R;

const PAGE_BYTES = 256 * 1024;

function oneOf<T>(what: string, choices: T[], given: T): T {
  if (choices.includes(given)) return given;
  throw new TypeError(`The ${what} must be one of ${choices.join(', ')}, not ${describe(given)}.`);
}

const familyIn = (store: Store, family: Family) => store[oneOf('family', FAMILIES, family)];

/** An operation that takes the same arguments as a method of the store. */
const via =
  <F extends Family, R>(family: F, method: keyof Store[F]): Handler<R> =>
  (store, ...args) =>
    (store[family][method] as (...args: unknown[]) => R)(...args);

const CALLS: Record<Exclude<Operation, ListName | 'objects.get'>, Handler<Promise<unknown>>> = {
  create: (store, family, namespace) => familyIn(store, family).create(namespace),
  drop: (store, family, namespace) => familyIn(store, family).drop(namespace),
  namespaces: (store, family) => familyIn(store, family).namespaces(),
  'objects.store': via('objects', 'store'),
  'objects.delete': via('objects', 'delete'),
  'objects.size': via('objects', 'size'),
  'sets.add': via('sets', 'addMany'),
  'sets.weight': via('sets', 'weight'),
  'sets.delete': via('sets', 'delete'),
  'sets.deleteMany': via('sets', 'delete'),
  'sets.timestamp': via('sets', 'timestamp'),
  // A range that is left out must not stand for the whole set.
  'sets.deleteRange': ({ sets }, namespace, set, range) => sets.deleteRange(namespace, set, range),
  'sets.increment': via('sets', 'increment'),
  'sets.pop': via('sets', 'pop'),
  'sets.size': via('sets', 'size'),
  'events.add': via('events', 'addMany'),
  'events.metadataValues': via('events', 'metadataValues'),
  'events.aggregate': via('events', 'aggregate'),
  'events.delete': via('events', 'delete'),
  'events.size': via('events', 'size'),
};

const LISTS: Record<ListName, Handler<AsyncIterable<unknown>>> = {
  'objects.keys': via('objects', 'keys'),
  'objects.entries': ({ objects }, namespace, keys) => getInPages(objects, namespace, keys),
  'sets.sets': via('sets', 'sets'),
  'sets.range': via('sets', 'range'),
  'sets.combine': ({ sets }, namespace, method, names, aggregate, range: object, boundsPerSet) =>
    sets[oneOf<'union' | 'intersection'>('method', ['union', 'intersection'], method)](
      namespace,
      names,
      {
        ...range,
        aggregate,
        boundsPerSet,
      },
    ),
  'events.query': via('events', 'query'),
  'events.dimension': via('events', 'dimension'),
};

const call = (handle: Handler<Promise<unknown>>): Method =>
  async function* (store, request) {
    yield pack([await handle(store, ...(unpack(request) as never[]))]);
  };

const list = (handle: Handler<AsyncIterable<unknown>>): Method =>
  async function* (store, request) {
    let page = new Envelope();
    for await (const item of handle(store, ...(unpack(request) as never[]))) {
      page.add(item);
      if (page.size < PAGE_BYTES) continue;
      yield page.bytes;
      page = new Envelope();
    }
    yield page.bytes;
  };

export const storeService: [string, Method][] = [
  ...Object.entries(CALLS).map(([name, handle]): [string, Method] => [
    pathOf(name as CallName),
    call(handle),
  ]),
  ...Object.entries(LISTS).map(([name, handle]): [string, Method] => [
    pathOf(name as ListName),
    list(handle),
  ]),
];
