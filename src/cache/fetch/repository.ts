import type { CachedFetchOptions } from './api/options.js';
import type { Call } from './call.js';
import { KeyedMutex } from './keyed-mutex.js';
import { suitsLanguages } from './languages.js';
import { isMapLike, mapStore } from './map-records.js';
import { verdictOn } from './policy.js';
import type { RecordStore } from './records.js';
import { baseKey } from './request-record.js';
import { isAlias, isEntry, varyHash, type Alias, type ResponseRecord } from './response-record.js';
import { isRedirect } from './responses.js';
import { SealedRecords } from './sealed-records.js';
import { sqliteStore } from './sqlite-records.js';
import { unpack, type Found } from './unpack.js';

export function suits({ vary }: ResponseRecord, { headers }: Request): boolean {
  try {
    return !vary || vary.hash === varyHash(vary.names, headers);
  } catch {
    // It names something that is no header.
    return false;
  }
}

/**
 * Files responses by key. The first variant of a response is under the key itself, and tells which
 * headers it varies by; the others are under the key and a hash of those headers.
 */
export class Repository {
  readonly entries: SealedRecords<ResponseRecord>;
  readonly aliases: SealedRecords<Alias>;
  readonly #store: RecordStore;
  readonly #turns = new KeyedMutex();

  constructor(options: CachedFetchOptions) {
    const { store } = options;
    // The storage of a Durable Object is both a Map-like and a connection.
    const isMap = isMapLike(store) && !('transactionSync' in store);
    this.#store = isMap ? mapStore(store, options) : sqliteStore(store, options);
    this.entries = new SealedRecords(this.#store.responses, isEntry, options);
    this.aliases = new SealedRecords(this.#store.redirects, isAlias, options);
  }

  async find(call: Call, use: boolean): Promise<Found | undefined> {
    const { redirect } = call.request;
    const direct = await this.#variant(call.key, call, use);
    // A redirect is stored as such only for a caller who does not follow it.
    if (direct && (redirect === 'manual' || !isRedirect(direct.head)))
      return { ...direct, url: call.url };
    if (redirect !== 'follow') return undefined;
    const alias = await this.aliases.get(call.key, use);
    const target = alias && (await this.#variant(alias.target, call, use));
    return target && { ...target, alias };
  }

  /** Returns the key that the entry is now under. */
  save(entry: ResponseRecord): Promise<string> {
    const base = baseKey(entry.key);
    return this.#turns.take(base, async () => {
      const { vary } = entry;
      const first = vary && (await this.entries.get(base))?.vary;
      const own = `${base}-${vary?.hash}`;
      const isOther =
        first && String(first.names) === String(vary.names) && first.hash !== vary.hash;
      await this.entries.put({ ...entry, key: isOther ? own : base });
      if (vary && !isOther) await this.entries.records.delete(own);
      return isOther ? own : base;
    });
  }

  /** Deletes the entries and aliases whose keys start so. `known` are tried where keys cannot be listed. */
  async deletePrefix(prefix: string, known: string[]): Promise<number> {
    const { responses, redirects } = this.#store;
    const keysIn = (records: typeof responses) => (records.canList ? records.keys(prefix) : known);
    for (const key of await keysIn(redirects)) await redirects.delete(key);
    let count = 0;
    for (const key of await keysIn(responses)) if (await responses.delete(key)) count++;
    return count;
  }

  /** Deletes the aliases that lead nowhere. */
  async pruneAliases(): Promise<void> {
    const { records } = this.aliases;
    for (const key of records.canList ? await records.keys('') : []) {
      const alias = await this.aliases.get(key);
      if (!alias || !(await this.entries.get(alias.target))) await records.delete(key);
    }
  }

  async byteSize(): Promise<number> {
    const { responses, redirects } = this.#store;
    return (await responses.byteSize()) + (await redirects.byteSize());
  }

  async shrink(): Promise<void> {
    await this.#store.shrink?.();
  }

  clear(): Promise<void> {
    return this.#store.clear();
  }

  close(): Promise<void> {
    return this.#store.close();
  }

  async #variant(key: string, call: Call, use: boolean): Promise<Found | undefined> {
    const { request, secrets, settings } = call;
    const first = await this.entries.get(key, use);
    if (!first || suits(first, request)) return first && unpack(first, secrets);
    const names = first.vary!.names.filter((name) => /^[\w!#$%&'+.^`|~-]+$/.test(name));
    const own = await this.entries.get(`${key}-${varyHash(names, request.headers)}`, use);
    if (own) return unpack(own, secrets);
    const near =
      settings.cacheControl && suitsLanguages(first, request.headers) && unpack(first, secrets);
    // It is never revalidated, since a 304 by date would not say that the language is right.
    return near && verdictOn(call, near.head, first) === 'use' ? near : undefined;
  }
}
