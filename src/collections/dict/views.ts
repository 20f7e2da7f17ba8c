// What keys(), values() and entries() of a dict return.
import { DefaultKeyCodec } from '../../codec/default-key-codec.js';
import { registryOf, type Registry } from '../../codec/registry.js';
import { mapLazily } from '../../support/iterables.js';
import { defineMethod } from '../../support/symbols.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import { AS_OPERAND, CollectionIterator } from '../core/iterator.js';
import type { Setup } from '../core/setup.js';
import { PSet } from '../set/p-set.js';
import { SetCore } from '../set/set-core.js';
import { SET } from '../set/set-type.js';
import { holds } from './bulk.js';
import type { DictCore } from './dict-core.js';

const TAG = 'Map Iterator';

type Scan = (dict: DictCore, backwards: boolean) => Iterator<unknown>;

class View extends CollectionIterator<unknown> {
  readonly #dict: DictCore;
  readonly #scan: Scan;

  constructor(dict: DictCore, scan: Scan) {
    super(TAG, scan(dict, false));
    this.#dict = dict;
    this.#scan = scan;
  }

  protected get dict(): DictCore {
    return this.#dict;
  }

  get size(): number {
    return this.#dict.size;
  }

  /** With this it is a set-like, for the methods of a built-in Set. */
  keys(): Iterator<unknown> {
    return this.#scan(this.#dict, false);
  }

  /** Like any iterator, one that has been advanced counts as what is left of it. */
  [AS_OPERAND](): Iterator<unknown> {
    return CollectionIterator.isStarted(this) ? this : this.keys();
  }

  reversed(): Iterator<unknown> {
    return this.#scan(this.#dict, true);
  }
}

const scanKeys: Scan = (dict, backwards) =>
  dict.scan(TAG, { backwards }, (row) => dict.keyOf(row[1]));
const scanValues: Scan = (dict, backwards) => dict.scanValues(TAG, backwards, (_, value) => value);
const scanEntries: Scan = (dict, backwards) =>
  dict.scanValues(TAG, backwards, (key, value) => [dict.keyOf(key), value]);

export class ValuesView extends View {
  constructor(dict: DictCore) {
    super(dict, scanValues);
  }

  has(value: unknown): boolean {
    const { dict } = this;
    const matches = dict.setup.values.matcher([value]);
    for (const [key, cell] of dict.rows()) if (holds(dict, key!, cell, matches)) return true;
    return false;
  }
}

export class KeysView extends View {
  constructor(dict: DictCore) {
    super(dict, scanKeys);
  }

  has(key: unknown): boolean {
    return this.dict.has(key);
  }

  /** A dict's table can be read as that of a set, so nothing is copied. */
  protected withSet<R>(use: (set: SetCore) => R): R {
    return use(setOver(this.dict, this.dict.setup.codec === 'custom' ? 'custom' : 'default'));
  }
}

export class EntriesView extends View {
  constructor(dict: DictCore) {
    super(dict, scanEntries);
  }

  has(entry: unknown): boolean {
    const { dict } = this;
    if (!Array.isArray(entry) || entry.length !== 2) return false;
    dict.saveEdits();
    const key = dict.lookupCell(entry[0]);
    const cell = dict.cellAt(key);
    return cell !== undefined && holds(dict, key!, cell, dict.setup.values.matcher([entry[1]]));
  }

  /** A serializer of the user's knows nothing of pairs. */
  protected withSet<R>(use: (set: SetCore) => R): R {
    const { dict } = this;
    const { codec, keys } = dict.setup;
    const pairs = new DefaultKeyCodec(
      codec === 'custom' ? registryOf(undefined) : (keys.identity as Registry),
    );
    const rows = mapLazily(dict.contents(), (entry) => [pairs.encode(entry)]);
    const set = setOver(dict, 'default', pairs).derive((result) => fillInBatches(result, rows));
    try {
      return use(set);
    } finally {
      set.storage.dispose();
    }
  }
}

function setOver(dict: DictCore, codec: Setup['codec'], keys = dict.setup.keys): SetCore {
  const { storage, setup, database } = dict;
  const reads = setup.reads === 'frozen' ? 'frozen' : 'copy';
  const pair = codec === 'custom' ? setup.keyPair : undefined;
  const asSet = {
    kind: SET.kind,
    className: SET.className,
    holds: SET.holds,
    codec,
    keys,
    reads,
    keyPair: pair,
    valuePair: pair,
  } as const;
  return new SetCore(storage, { ...setup, ...asSet }, database);
}

type Method = (...others: unknown[]) => unknown;

const ALGEBRA =
  'union intersection difference symmetricDifference isSubsetOf isSupersetOf ' +
  'isProperSubsetOf isProperSupersetOf isDisjointFrom';

for (const name of ALGEBRA.split(' ')) {
  function method(
    this: { withSet(use: (set: SetCore) => unknown): unknown },
    ...others: unknown[]
  ) {
    return this.withSet((set) =>
      (new PSet(set as never) as unknown as Record<string, Method>)[name](...others),
    );
  }
  for (const { prototype } of [KeysView, EntriesView]) defineMethod(prototype, name, method);
}
