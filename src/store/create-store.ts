// The public face of a backend: it checks every argument, so that all stores refuse the same things.
import type { EventQuery, TimeSeriesEvent } from '../core.js';
import { checkEvent, entriesOf, readPair } from '../library.js';
import { checkAggregate } from '../model/aggregate-functions.js';
import { earlierThan, readQuery } from '../model/event-queries.js';
import type { Weight } from '../model/weight-cell.js';
import { checkRange, readCombine, toWeight } from '../model/weights.js';
import { isBytes, viewedBytes } from '../support/bytes.js';
import { aBoolean, checkOptions, wholeNumber } from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { ASYNC_DISPOSE } from '../support/symbols.js';
import type { EventStore } from './api/events.js';
import type { Namespaces, Results } from './api/namespaces.js';
import type { KeysOptions, ObjectStore } from './api/objects.js';
import type { SetStore } from './api/sets.js';
import type { Store } from './api/store.js';
import {
  closedStore,
  familyOf,
  type Backend,
  type CallArguments,
  type CallResult,
  type ListArguments,
  type ListItem,
} from './backend.js';
import { checkBatch, checkName, checkNamespace } from './checks.js';
import { queryToDelete, rangeToDelete, rangeToPop } from './deletions.js';
import type { Family } from './family.js';
import type { CallName, ListName } from './namespace/operations.js';
import { resultsOf } from './results.js';
import { offerPages, offerUnordered } from './served.js';

/** Arguments are given as a function, so that a refusal rejects like any other failure. */
interface Access {
  namespacesOf(family: Family): Namespaces;
  call<N extends CallName>(
    name: N,
    namespace: string,
    args: () => [...CallArguments<N>],
  ): Promise<CallResult<N>>;
  list<N extends ListName>(
    name: N,
    namespace: string,
    args: () => [...ListArguments<N>],
  ): Results<ListItem<N>>;
}

export function createStore<W extends Weight = number>(backend: Backend): Store<W> {
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= backend.close());
  const through = (target: Backend) =>
    storeOf(() => {
      if (closing) throw closedStore();
      return target;
    }, close);
  const store = through(backend);
  if (backend.unordered) offerUnordered(store, through(backend.unordered));
  return store as Store<Weight> as Store<W>;
}

function storeOf(open: () => Backend, close: Store['close']): Store {
  const access: Access = {
    namespacesOf: (family) => ({
      create: async (namespace) => open().create(family, checkNamespace(family, namespace)),
      async drop(namespace, ...more: unknown[]) {
        // The index that `map` passes names nothing.
        if (typeof more[0] === 'string') {
          throw new TypeError(
            `drop() removes a whole namespace, and cannot remove ${describe(more[0])} from it.`,
          );
        }
        return open().drop(family, checkNamespace(family, namespace));
      },
      namespaces: async () => open().namespaces(family),
    }),
    call: async (name, namespace, args) =>
      open().call(name, checkNamespace(familyOf(name), namespace), ...args()),
    list: (name, namespace, args) =>
      resultsOf(() => open().list(name, checkNamespace(familyOf(name), namespace), ...args())),
  };
  return {
    objects: objectsOf(access),
    sets: setsOf(access),
    events: eventsOf(access),
    close,
    [ASYNC_DISPOSE]: close,
  } as unknown as Store;
}

/** A call may be carried out later, and the caller may use its buffer or object again at once. */
const copyOf = (bytes: Uint8Array) => new Uint8Array(viewedBytes(bytes));

function copyOfEvent({
  timestampMillis,
  metadata,
  dimensions,
  payload,
}: TimeSeriesEvent): TimeSeriesEvent {
  return {
    timestampMillis,
    metadata: metadata && { ...metadata },
    dimensions: dimensions && { ...dimensions },
    payload: payload && copyOf(payload),
  };
}

function objectsOf({ namespacesOf, call, list }: Access): ObjectStore {
  const checkKey = (key: unknown) => checkName('key', key);
  const keysOf = (keys: unknown) =>
    Object(keys) === keys ? [...new Set(checkBatch('The keys', keys, checkKey))] : [checkKey(keys)];
  const checkEntry = (entry: unknown): [string, Uint8Array] => {
    const [key, value] = Array.isArray(entry) ? (entry as unknown[]) : [entry];
    if (isBytes(value)) return [checkKey(key), copyOf(value)];
    throw new TypeError(
      `The value of ${describe(checkKey(key))} must be a Uint8Array, not ${describe(value)}.`,
    );
  };
  const objects: ObjectStore = {
    ...namespacesOf('objects'),
    store: (namespace: string, first: unknown, value?: unknown) =>
      call('objects.store', namespace, () => [
        checkBatch(
          'The objects',
          Object(first) === first ? entriesOf(first) : [[first, value]],
          checkEntry,
        ),
      ]),
    async get(namespace: string, keys: unknown) {
      const found = await call('objects.get', namespace, () => [keysOf(keys)]);
      return (typeof keys === 'string' ? found[0]?.[1] : new Map(found)) as never;
    },
    async delete(namespace: string, keys: unknown) {
      const count = await call('objects.delete', namespace, () => [keysOf(keys)]);
      return (typeof keys === 'string' ? count > 0 : count) as never;
    },
    keys: (namespace, options) =>
      list('objects.keys', namespace, () => [
        checkOptions<KeysOptions>('keys()', options, {
          prefix: (text) => checkName('prefix', text),
          start: wholeNumber,
          count: wholeNumber,
        }),
      ]),
    size: (namespace) => call('objects.size', namespace, () => []),
  };
  offerPages(objects.get, (namespace, keys) =>
    list('objects.entries', namespace, () => [keysOf(keys)]),
  );
  return objects;
}

function setsOf({ namespacesOf, call, list }: Access): SetStore<Weight> {
  const name = (set: unknown) => checkName('set name', set);
  const member = (entry: unknown) => checkName('entry', entry);
  const checkPair = (pair: unknown): [string, Weight] => {
    const [entry, weight] = readPair(pair);
    return [member(entry), weight];
  };
  const weight: SetStore<Weight>['weight'] = (namespace, set, entry) =>
    call('sets.weight', namespace, () => [name(set), member(entry)]);
  const end =
    (ascending: boolean): SetStore<Weight>['first'] =>
    (namespace, set, bounds) =>
      list('sets.range', namespace, () => [
        name(set),
        { ...checkRange(bounds), count: 1, ascending },
      ]).then(([pair]) => pair);
  const combine =
    (method: 'union' | 'intersection'): SetStore<Weight>['union'] =>
    (namespace, sets, options) =>
      list('sets.combine', namespace, () => {
        const { aggregate = 'max', boundsPerSet = false, ...range } = options ?? {};
        aBoolean(boundsPerSet, 'boundsPerSet');
        readCombine(method, { aggregate });
        return [
          method,
          checkBatch('The sets', sets, name),
          aggregate,
          checkRange(range),
          boundsPerSet,
        ];
      });
  return {
    ...namespacesOf('sets'),
    sets: (namespace) => list('sets.sets', namespace, () => []),
    add: (namespace, set, entry, given = 0) =>
      call('sets.add', namespace, () => [name(set), [checkPair([entry, given])]]),
    addMany: (namespace, set, entries) =>
      call('sets.add', namespace, () => [name(set), checkBatch('The entries', entries, checkPair)]),
    weight,
    has: async (namespace, set, entry) => (await weight(namespace, set, entry)) !== undefined,
    delete: (namespace: string, set: string, entry: unknown) =>
      (Object(entry) === entry
        ? call('sets.deleteMany', namespace, () => [
            name(set),
            [...new Set(checkBatch('The entries', entry, member))],
          ])
        : call('sets.delete', namespace, () => [name(set), member(entry)])) as never,
    timestamp: (namespace, set, entry) =>
      call('sets.timestamp', namespace, () => [name(set), member(entry)]),
    deleteRange: (namespace, set, ...range) =>
      call('sets.deleteRange', namespace, () => [name(set), rangeToDelete(range)]),
    increment: (namespace, set, entry, by = 1) =>
      call('sets.increment', namespace, () => [name(set), member(entry), toWeight(by)]),
    range: (namespace, set, range) =>
      list('sets.range', namespace, () => [name(set), checkRange(range)]),
    first: end(true),
    last: end(false),
    pop: (namespace, set, range) =>
      call('sets.pop', namespace, () => [name(set), rangeToPop(range)]),
    size: (namespace, set) => call('sets.size', namespace, () => [name(set)]),
    union: combine('union'),
    intersection: combine('intersection'),
  };
}

function eventsOf({ namespacesOf, call, list }: Access): EventStore {
  const field = (key: unknown) => checkName('key of an event', key);
  const checked = (query: unknown): EventQuery => (readQuery(query), { ...(query as EventQuery) });
  const addMany = (namespace: string, events: unknown) =>
    call('events.add', namespace, () => [
      checkBatch(
        'The events',
        events,
        (event): TimeSeriesEvent => (checkEvent(event), copyOfEvent(event)),
      ),
    ]);
  return {
    ...namespacesOf('events'),
    add: (namespace, event) => addMany(namespace, [event]),
    addMany,
    query: (namespace, query) => list('events.query', namespace, () => [checked(query)]),
    metadataValues: (namespace, key, query) =>
      call('events.metadataValues', namespace, () => [field(key), checked(query)]),
    dimension: (namespace, key, query) =>
      list('events.dimension', namespace, () => [field(key), checked(query)]),
    aggregate: (namespace, key, options, query) =>
      call('events.aggregate', namespace, () => [
        field(key),
        checkAggregate(options),
        checked(query),
      ]),
    delete: (namespace, query) => call('events.delete', namespace, () => [queryToDelete(query)]),
    expire: (namespace, before) => call('events.delete', namespace, () => [earlierThan(before)]),
    size: (namespace) => call('events.size', namespace, () => []),
  };
}
