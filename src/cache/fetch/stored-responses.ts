import {
  aBoolean,
  badOption,
  checkFunction,
  checkOptions,
  type OptionCheck,
} from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { isIterable } from '../../support/iterables.js';
import { readUpTo } from '../../support/read-up-to.js';
import { readSorted } from '../check-listing.js';
import {
  checkDuration,
  DO_NOT_CACHE,
  endOf,
  NEVER_EXPIRE,
  startOf,
  type Duration,
} from '../duration.js';
import type { SortedOptions } from '../options.js';
import { wholeAnswer } from './answers.js';
import type { DeleteOptions, HttpCache, ListingOptions } from './api/http-cache.js';
import type { FetchInput } from './api/options.js';
import type { CachedResponse } from './api/responses.js';
import { Arguments, Call, withoutFragment } from './call.js';
import type { Exchange } from './exchange.js';
import { Parts } from './parts.js';
import type { Repository } from './repository.js';
import { baseKey, isKey, keyOfRecord, redactRecord, urlPrefix } from './request-record.js';
import { entryOf, type ResponseRecord } from './response-record.js';
import { decodedHead } from './responses.js';
import { INVALID } from './sealed-records.js';
import { Secrets, withoutMasks } from './secrets.js';
import { anAge, readListing, selector } from './selection.js';
import { unpack, type Found } from './unpack.js';

type Sorting = Required<SortedOptions> & ListingOptions;

const aList: OptionCheck = (value, name) => {
  if (typeof value === 'string' || !isIterable(value))
    throw new TypeError(badOption(name, 'an array', value));
};
const DELETE_CHECKS = {
  keys: aList,
  urls: aList,
  requests: aList,
  expired: aBoolean,
  invalid: aBoolean,
  olderThan: anAge,
};

/** With no request at hand, there are no credentials to put back. */
function unpackAlone(entry: ResponseRecord | undefined): Found | undefined {
  return entry && unpack({ ...entry, url: withoutMasks(entry.url) }, new Secrets());
}

/** The `.cache` of a caching `fetch`. Unlike the `fetch`, it throws when the store fails. */
export class StoredResponses implements HttpCache {
  readonly #exchange: Exchange;
  readonly #repository: Repository;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
    this.#repository = exchange.repository;
  }

  async has(requestOrKey: FetchInput, init?: RequestInit): Promise<boolean> {
    return (await this.#find(requestOrKey, init)) !== undefined;
  }

  async get(requestOrKey: FetchInput, init?: RequestInit): Promise<CachedResponse | undefined> {
    const found = await this.#find(requestOrKey, init);
    return found && wholeAnswer(found);
  }

  async save(
    request: FetchInput,
    response: Response,
    options?: { expireAfter?: Duration },
  ): Promise<string> {
    const given = checkOptions<{ expireAfter?: Duration }>('save()', options, {
      expireAfter: checkDuration,
    });
    if (typeof response?.clone !== 'function') {
      throw new TypeError(`save() needs a request and then a Response, not ${describe(response)}.`);
    }
    const call = await this.#callOf(request, given);
    const stream = response.clone().body;
    const body = stream ? await readUpTo(stream, call.settings.maxBodyBytes) : new Uint8Array();
    if (!body) throw new StorageError('TOO_BIG', 'The body of this response is over maxBodyBytes.');
    const now = Date.now();
    const freshness = {
      createdAt: now,
      age: 0,
      expires: endOf(call.expireAfter ?? NEVER_EXPIRE, now),
    };
    const entry = entryOf(call, stream ? decodedHead(response, body) : response, body, freshness);
    if (!entry)
      throw new TypeError('This response cannot be stored, since its Location holds a secret.');
    return this.#repository.save({ ...entry, byHand: true });
  }

  createKey(input: FetchInput, init?: RequestInit): string {
    const args = new Arguments(input instanceof Request ? input.clone() : input, init);
    const request = new Request(args.input, args.init);
    return new Call(args, request, args.bodyNow(request), this.#exchange.settings).key;
  }

  async urls(options?: ListingOptions): Promise<string[]> {
    const urls = new Set<string>();
    for await (const { url } of this.#entries(readListing('urls', options)))
      urls.add(withoutMasks(url));
    return [...urls].sort();
  }

  async filter(
    predicate: (response: CachedResponse) => boolean | Promise<boolean> = () => true,
    options?: ListingOptions,
  ): Promise<CachedResponse[]> {
    checkFunction('filter', predicate);
    const responses: CachedResponse[] = [];
    for await (const entry of this.#entries(readListing('filter', options))) {
      const found = unpackAlone(entry);
      if (found && (await predicate(wholeAnswer(found)))) responses.push(wholeAnswer(found));
    }
    return responses;
  }

  async sorted(given?: SortedOptions & ListingOptions): Promise<CachedResponse[]> {
    const options: Sorting = readSorted(given, true, { olderThan: anAge });
    const { entries } = this.#repository;
    // No index has the time of fetching.
    const indexes = options.olderThan === undefined ? entries.records.indexes : undefined;
    const responses: CachedResponse[] = [];
    for (const key of await (indexes?.sortedKeys(options) ?? this.#sortKeys(options))) {
      const found = unpackAlone(await entries.get(key));
      if (found) responses.push(wholeAnswer(found));
    }
    return responses;
  }

  async count(options?: ListingOptions): Promise<number> {
    const { expired = true, olderThan } = readListing('count', options);
    const { records } = this.#repository.entries;
    if (olderThan === undefined && records.indexes) return records.indexes.count(expired);
    if (olderThan === undefined && expired) return (await records.keys('')).length;
    return (await this.#sortKeys({ ...readSorted({}, expired), olderThan })).length;
  }

  byteSize(): Promise<number> {
    return this.#repository.byteSize();
  }

  async delete(what: DeleteOptions): Promise<number> {
    const given = checkOptions<DeleteOptions>('delete()', what, DELETE_CHECKS);
    if (Object.keys(given).length === 0) {
      throw new TypeError(
        `delete() needs any of ${Object.keys(DELETE_CHECKS).join(', ')}. To delete everything, use clear().`,
      );
    }
    const { entries, aliases } = this.#repository;
    const urls = Array.from(given.urls ?? [], (url) => withoutFragment(new Request(url).url));
    const keys = [...(given.keys ?? [])].filter(isKey);
    const calls: Call[] = [];
    for (const request of given.requests ?? []) {
      const found = await this.#find(request);
      if (found) keys.push((found.alias ?? found.entry).key);
      if (this.#exchange.settings.cacheControl && !isKey(request))
        calls.push(await this.#callOf(request));
    }
    let count = await this.#sweep(given, urls);
    for (const call of calls) count += await new Parts(this.#repository, call).delete();
    for (const url of urls) count += await this.#exchange.forget(url);
    for (const key of keys) {
      await aliases.records.delete(key);
      if (await entries.records.delete(key)) count++;
    }
    if (count > 0 || given.invalid) await this.#repository.pruneAliases();
    if (count > 0) await this.#repository.shrink();
    return count;
  }

  async resetExpiration(expireAfter: Duration): Promise<void> {
    checkDuration(expireAfter, 'expireAfter');
    if (expireAfter === DO_NOT_CACHE) return this.clear();
    const { entries, aliases } = this.#repository;
    const expires = endOf(expireAfter, Date.now());
    for await (const entry of entries.all()) await entries.put({ ...entry, expires });
    for await (const alias of aliases.all()) await aliases.put({ ...alias, expires });
  }

  recreateKeys(): Promise<void> {
    return this.#refile(this.#repository);
  }

  async update(other: HttpCache): Promise<void> {
    if (other instanceof StoredResponses) return this.#refile(other.#repository);
    throw new TypeError(
      `update() needs the .cache of another caching fetch, not ${describe(other)}.`,
    );
  }

  async clear(): Promise<void> {
    this.#exchange.flights.outdate('');
    await this.#repository.clear();
  }

  async close(): Promise<void> {
    await this.#exchange.settle();
    await this.#repository.close();
  }

  async #callOf(input: FetchInput, init?: object): Promise<Call> {
    const args = new Arguments(input instanceof Request ? input.clone() : input, init);
    const call = await Call.read(args, this.#exchange.settings);
    if (call instanceof Call) return call;
    throw new StorageError('TOO_BIG', 'The body of this request is over maxBodyBytes.');
  }

  async #find(requestOrKey: FetchInput, init?: RequestInit): Promise<Found | undefined> {
    const { entries, aliases } = this.#repository;
    if (!isKey(requestOrKey))
      return this.#repository.find(await this.#callOf(requestOrKey, init), false);
    const entry = await entries.get(requestOrKey);
    const alias = entry ? undefined : await aliases.get(requestOrKey);
    const found = unpackAlone(alias ? await entries.get(alias.target) : entry);
    return found && { ...found, alias };
  }

  async *#entries(options: ListingOptions): AsyncGenerator<ResponseRecord> {
    const isListed = selector(options);
    for await (const entry of this.#repository.entries.all()) if (isListed(entry)) yield entry;
  }

  async #sortKeys({ by, reverse, limit, ...listing }: Sorting): Promise<string[]> {
    const ranked: [number | string, string][] = [];
    for await (const entry of this.#entries(listing)) {
      ranked.push([by === 'size' ? JSON.stringify(entry).length : entry[by], entry.key]);
    }
    ranked.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0) * (reverse ? -1 : 1));
    return ranked.slice(0, limit).map(([, key]) => key);
  }

  /** Deletes what can be told only by reading each entry. */
  async #sweep({ expired, invalid, olderThan }: DeleteOptions, urls: string[]): Promise<number> {
    const { entries } = this.#repository;
    const { records } = entries;
    const { settings } = this.#exchange;
    const now = Date.now();
    let count = expired && records.indexes ? await records.indexes.deleteExpired() : 0;
    // A custom key does not show its URL.
    const prefixes =
      settings.key && records.canList ? urls.map((url) => urlPrefix(url, settings)) : [];
    if (
      !invalid &&
      olderThan === undefined &&
      prefixes.length === 0 &&
      (!expired || records.indexes)
    )
      return count;
    const cutOff = olderThan === undefined ? -Infinity : startOf(olderThan, now);
    for (const key of await records.keys('')) {
      const entry = await entries.inspect(key);
      const isNamed =
        entry === INVALID || (entry && !unpackAlone(entry))
          ? invalid
          : entry &&
            ((expired && entry.expires <= now) ||
              entry.createdAt < cutOff ||
              prefixes.includes(urlPrefix(entry.request.url, settings)));
      if (isNamed && (await records.delete(key))) count++;
    }
    return count;
  }

  /** Files the entries of a repository, which may be our own, under the keys of our settings. */
  async #refile(source: Repository): Promise<void> {
    const { settings } = this.#exchange;
    const target = this.#repository;
    const moved = new Map<string, string>();
    for await (const entry of source.entries.all()) {
      // The parts of two old keys might meet under one new key.
      if (entry.part) {
        if (source === target) await source.entries.records.delete(entry.key);
        continue;
      }
      const request = redactRecord(entry.request, settings);
      const key = keyOfRecord(request, settings);
      moved.set(baseKey(entry.key), key);
      const url = redactRecord({ ...request, url: entry.url }, settings).url;
      const saved = await target.save({ ...entry, key, url, request });
      if (source === target && saved !== entry.key) await source.entries.records.delete(entry.key);
    }
    for await (const alias of source.aliases.all()) {
      const request = redactRecord(alias.request, settings);
      const [key, to] = [keyOfRecord(request, settings), moved.get(alias.target)];
      if (to) await target.aliases.put({ ...alias, key, request, target: to });
      if (source === target && (!to || key !== alias.key))
        await source.aliases.records.delete(alias.key);
    }
  }
}
