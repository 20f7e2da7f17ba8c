import type { StoredEvent } from '../core.js';
import { aBoolean, aFunction, checkOptions } from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { ValueError } from '../support/errors.js';
import { randomToken } from '../support/random.js';
import type { Store } from './api/store.js';
import { FAMILIES, type Family } from './family.js';
import { describeLocation } from './locations.js';
import { getInPages } from './served.js';

/** How much {@link copyStore} has written. */
export interface CopyProgress {
  /**
   * How many namespaces are complete. Those of one name for objects, sets and events count as
   * three.
   */
  namespaces: number;
  /** How many namespaces there are to copy. */
  totalNamespaces: number;
  /** How many objects have been written. */
  objects: number;
  /** How many entries of sets have been written. */
  entries: number;
  /** How many events have been written. */
  events: number;
}

/** The options of {@link copyStore}. */
export interface CopyOptions {
  /**
   * Is called after each batch and each namespace. If it throws or rejects, the copy stops. The
   * default is none.
   */
  onProgress?: (progress: CopyProgress) => unknown;
  /** First drops those namespaces of the target that the source has too. The default is `false`. */
  replace?: boolean;
}

type AnyStore = Store<number | bigint>;

const BATCH_ITEMS = 2000;
const BATCH_BYTES = 4 * 1024 * 1024;

async function* batchesOf<T>(items: AsyncIterable<T>, sizeOf: (item: T) => number) {
  let [batch, bytes]: [T[], number] = [[], 0];
  for await (const item of items) {
    const size = sizeOf(item);
    if (batch.length === BATCH_ITEMS || (batch.length > 0 && bytes + size > BATCH_BYTES)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(item);
    bytes += size;
  }
  if (batch.length > 0) yield batch;
}

const sizeOfEvent = ({ metadata, dimensions, payload }: StoredEvent) =>
  JSON.stringify([metadata, dimensions]).length + (payload?.length ?? 0);

/** Each copies a namespace, and yields the size of each batch that it has written. */
const COPIES: Record<
  Family,
  (from: AnyStore, to: AnyStore, name: string) => AsyncIterable<number>
> = {
  async *objects(from, to, name) {
    for await (const keys of batchesOf(from.objects.keys(name), (key) => key.length)) {
      const entries = getInPages(from.objects, name, keys);
      for await (const batch of batchesOf(entries, ([key, value]) => key.length + value.length)) {
        await to.objects.store(name, batch);
        yield batch.length;
      }
    }
  },
  async *sets(from, to, name) {
    for await (const set of from.sets.sets(name)) {
      for await (const batch of batchesOf(from.sets.range(name, set), ([entry]) => entry.length)) {
        await to.sets.addMany(name, set, batch);
        yield batch.length;
      }
    }
  },
  async *events(from, to, name) {
    const events = from.events.query(name, { includePayloads: true });
    for await (const batch of batchesOf(events, sizeOfEvent)) {
      await to.events.addMany(name, batch);
      yield batch.length;
    }
  },
};

async function hasData(store: AnyStore, family: Family, name: string): Promise<boolean> {
  if (family !== 'sets') return (await store[family].size(name)) > 0;
  for await (const _ of store.sets.sets(name)) return true;
  return false;
}

/** Two locations can name one store, so only a write shows it. */
async function areOne(from: AnyStore, to: AnyStore): Promise<boolean> {
  const probe = `copy-probe-${randomToken()}`;
  await to.objects.create(probe);
  try {
    return (await from.objects.namespaces()).includes(probe);
  } finally {
    await to.objects.drop(probe);
  }
}

/** Refuses, or with `replace` drops, the namespaces of the target that are in the way. */
async function makeRoom(from: AnyStore, to: AnyStore, all: [Family, string][], replace: boolean) {
  const taken: [Family, string][] = [];
  for (const family of FAMILIES) {
    const present = new Set(await to[family].namespaces());
    for (const each of all) if (each[0] === family && present.has(each[1])) taken.push(each);
  }
  if (taken.length > 0 && (await areOne(from, to)))
    throw new ValueError('The source and the target of the copy are the same store.');
  for (const [family, name] of taken) {
    if (replace) await to[family].drop(name);
    else if (await hasData(to, family, name)) {
      throw new ValueError(
        `The target already has ${family} in the namespace ${describe(name)}, so nothing was copied. ` +
          'Drop that namespace, or use the option replace.',
      );
    }
  }
}

/**
 * Copies every namespace of one store to another, a batch at a time, and resolves to how much it
 * wrote. A copy that is interrupted leaves a part in the target: run it again with `replace`. It is
 * no snapshot, so stop other writers first.
 *
 * @throws {ValueError} when the two are the same store, or a namespace already has data in the
 *   target and `replace` is not set. Nothing is copied then.
 * @throws {TypeError} when `from` or `to` is not a store.
 * @throws {StorageError} when either store fails or is closed.
 * @example
 * ```ts
 * const [from, to] = [await openStore(':memory:'), await openStore(':memory:')];
 * await from.sets.create('game');
 * await from.sets.add('game', 'scores', 'Ann', 30);
 * (await copyStore(from, to)).entries; // => 1
 * await Promise.all([from.close(), to.close()]);
 * ```
 */
export async function copyStore(
  from: Store<number | bigint>,
  to: Store<number | bigint>,
  options?: CopyOptions,
): Promise<CopyProgress> {
  for (const store of [from, to]) {
    if (FAMILIES.every((family) => typeof store?.[family]?.namespaces === 'function')) continue;
    throw new TypeError(`copyStore() needs two open stores, not ${describeLocation(store)}.`);
  }
  const checks = { onProgress: aFunction, replace: aBoolean };
  const { onProgress, replace = false } = checkOptions<CopyOptions>('copyStore()', options, checks);
  const all: [Family, string][] = [];
  for (const family of FAMILIES)
    for (const name of await from[family].namespaces()) all.push([family, name]);
  await makeRoom(from, to, all, replace);

  const done = { namespaces: 0, totalNamespaces: all.length, objects: 0, entries: 0, events: 0 };
  for (const [family, name] of all) {
    await to[family].create(name);
    for await (const count of COPIES[family](from, to, name)) {
      done[family === 'sets' ? 'entries' : family] += count;
      await onProgress?.({ ...done });
    }
    done.namespaces++;
    await onProgress?.({ ...done });
  }
  return done;
}
