import { after, settlesWithin } from '../../support/timers.js';
import { endOf, NEVER_EXPIRE } from '../duration.js';
import { answer, freshnessOfFound, passesFilter } from './answers.js';
import type { CachedResponse } from './api/responses.js';
import type { Call } from './call.js';
import { discard, Download } from './download.js';
import { unlessAborted, type Flight } from './flight.js';
import { Parts } from './parts.js';
import { coversFailure, freshnessOf, isWhole } from './policy.js';
import type { Repository } from './repository.js';
import { entryOf, type Freshness, type Head, type ResponseRecord } from './response-record.js';
import { decodedHead, describeResponse, hasBody, responseOf } from './responses.js';
import { report } from './settings.js';
import type { Found } from './unpack.js';
import { asksInPart, confirms, describes, updated, validatorsOf } from './validation.js';

/** A response waits this long for its body, so that most are stored by the time they are returned. */
const GRACE_MS = 100;

/** Others wait this long for a body of unknown length, which may never end. */
const PATIENCE_MS = 2000;

const EMPTY = new Uint8Array();

/** Goes to the origin for one call, and stores what comes back. */
export class OriginRequest {
  /** Settles when nothing more will be stored. */
  finished: Promise<unknown> = Promise.resolve();
  readonly #leave: () => void;
  #sentAt = 0;

  constructor(
    private readonly repository: Repository,
    private readonly call: Call,
    private readonly flight: Flight,
    private readonly stale: Found | undefined,
    private readonly signal: AbortSignal,
  ) {
    this.#leave = flight.join(signal);
  }

  async run(): Promise<CachedResponse> {
    const trip = this.#travel().catch((error: unknown) => {
      this.flight.fail(error);
      throw error;
    });
    return unlessAborted(trip, this.signal);
  }

  /** Stores a response that another request has brought. */
  adopt(response: Response, sentAt: number): Promise<CachedResponse> {
    this.#sentAt = sentAt;
    return this.#receive(response);
  }

  async #travel(): Promise<CachedResponse> {
    const { call, stale } = this;
    const isOwnQuestion = asksInPart(call.request);
    const validators = stale && !isOwnQuestion ? validatorsOf(call, stale.head) : {};
    let response = await this.#send(validators);
    this.flight.isAnswered = true;
    if (response.status === 304 && stale) {
      const asked = isOwnQuestion ? call.request.headers : new Headers(validators);
      // After a redirect, it must come from where the stored response did.
      const isSamePlace = response.redirected
        ? this.#targetOf(response).key === stale.alias?.target
        : !stale.alias;
      if (isSamePlace && confirms(response.headers, stale.head.headers, asked)) {
        const renewed = await this.#renew(stale, response);
        if (!isOwnQuestion) return renewed;
      } else if (!isOwnQuestion) {
        discard(response);
        response = await this.#send({});
      }
    }
    if (call.request.method === 'HEAD' && call.settings.cacheControl && response.status === 200) {
      await this.#safely(() => this.#updateFromHead(response));
    }
    if (response.status === 206) await this.#safely(() => this.#dropOtherVersion(response));
    return this.#receive(response);
  }

  /** Otherwise the next range would be cut from the old whole, and a download would mix the two. */
  async #dropOtherVersion({ headers }: Response): Promise<void> {
    const whole = this.stale ?? (await this.repository.find(this.call, false));
    const differs = (name: string) => headers.get(name) !== whole!.head.headers.get(name);
    if (whole && ['etag', 'last-modified'].some(differs))
      await this.repository.entries.records.delete(whole.entry.key);
  }

  #send(validators: Record<string, string>): Promise<Response> {
    this.#sentAt = Date.now();
    return this.call.send(this.flight.signal, validators);
  }

  #targetOf(response: Response): Call {
    return response.redirected && response.url ? this.call.redirectedTo(response.url) : this.call;
  }

  async #renew(stale: Found, response: Response): Promise<CachedResponse> {
    const target = this.#targetOf(response);
    const head = this.#dated(updated(stale.head, response.headers));
    const freshness = freshnessOf(target, head, this.#sentAt);
    const entry = await this.#keep(target, head, stale.body, freshness, true);
    return answer(
      this.call,
      { ...stale, head, entry: entry ?? stale.entry },
      { revalidated: true, freshness },
    );
  }

  /** RFC 9111, 4.3.5 */
  async #updateFromHead(response: Response): Promise<void> {
    const get = this.call.as('GET');
    const found = await this.repository.find(get, false);
    if (!found || found.alias || response.redirected) return;
    const head = this.#dated(updated(found.head, response.headers));
    const freshness =
      describes(response.headers, found.head.headers) && freshnessOf(get, head, this.#sentAt);
    const entry = freshness && entryOf(get, head, found.body, freshness);
    await this.repository.save(
      entry || { ...found.entry, expires: Math.min(found.entry.expires, Date.now()) },
    );
  }

  async #receive(response: Response): Promise<CachedResponse> {
    const { call, flight, stale, signal } = this;
    const { settings } = call;
    const target = this.#targetOf(response);
    const isCovered =
      stale && coversFailure(call, stale.head, freshnessOfFound(stale), response.status);
    // Parts are found by listing keys, and have no aliases.
    const isLostPart =
      response.status === 206 && (response.redirected || !this.repository.entries.records.canList);
    const freshness =
      isCovered || isLostPart ? undefined : freshnessOf(target, response, this.#sentAt);
    const length = Number(response.headers.get('content-length') ?? NaN);
    const withBody = hasBody(call.request.method, response.status) && response.body !== null;
    const asking = { request: target.record, asked: call.url };
    // A cache that follows the RFC may hand on only what it may store.
    const isWanted = freshness || (flight.isShared && !settings.cacheControl && isWhole(response));
    if (!isWanted || (withBody && length > settings.maxBodyBytes)) {
      await this.#forget(response);
      flight.land(undefined);
      return this.#keepAlive(describeResponse(response, { ...asking, cacheKey: call.key }));
    }

    const facts = {
      ...asking,
      freshness,
      cacheKey: target.key,
      url: response.url || call.url,
      redirected: response.redirected,
    };
    const keep = async (body: Uint8Array) => {
      const head = this.#dated(withBody ? decodedHead(response, body) : response);
      const entry = await this.#keep(target, head, body, freshness, false);
      facts.cacheKey = entry?.key ?? facts.cacheKey;
    };
    if (!withBody) {
      await keep(EMPTY);
      return describeResponse(response, facts);
    }

    // The body of a custom `fetch` may be a stream of Node's.
    const source =
      typeof response.body!.getReader === 'function'
        ? response.body!
        : new Response(response.body).body!;
    const download = new Download(source, settings.maxBodyBytes, this.#leave);
    signal.addEventListener('abort', () => download.fail(signal.reason));
    flight.signal.addEventListener('abort', () => download.stop());
    const endPatience = Number.isNaN(length)
      ? after(PATIENCE_MS, () => flight.land(undefined))
      : undefined;
    const arrived = download.bytes.finally(endPatience);
    const finished = arrived.then(async (body) => {
      if (flight.signal.aborted && !body) return;
      if (!body) return this.#forget(response).then(() => flight.land(undefined));
      await keep(body);
      download.end();
    });
    this.finished = finished.catch((error: unknown) => {
      flight.fail(error);
      download.fail(error);
    });

    if (await settlesWithin(arrived, GRACE_MS)) {
      // A body that is cut off fails when it is read, as with plain `fetch`, unless we have a stand-in.
      await (stale && coversFailure(call, stale.head, freshnessOfFound(stale))
        ? finished
        : this.finished);
    }
    return this.#keepAlive(responseOf(decodedHead(response), download.stream, facts));
  }

  /** Stores a whole response if it may be, and hands it to those who wait. Returns the stored entry. */
  async #keep(
    target: Call,
    head: Head,
    body: Uint8Array,
    freshness: Freshness | undefined,
    revalidated: boolean,
  ): Promise<ResponseRecord | undefined> {
    const { call, flight } = this;
    const entry = entryOf(
      target,
      head,
      body,
      freshness ?? { createdAt: Date.now(), age: 0, expires: 0 },
      call,
    );
    const isRedirected = target !== call;
    const found = entry && { entry, head, body, url: target.url };
    const facts = {
      fromCache: revalidated,
      revalidated,
      redirected: isRedirected,
      asked: call.url,
    };
    const isKept =
      found && freshness && (await passesFilter(call, found, facts)) && !flight.isOutdated;
    const key = isKept
      ? await this.#safely(() => this.#save(target, found))
      : await this.#forget(head);
    const stored = entry && key ? { ...entry, key } : undefined;
    const mayShare = entry && (freshness || !call.settings.cacheControl);
    flight.land(
      mayShare
        ? { entry: stored ?? entry, isRedirected, isStored: stored !== undefined, revalidated }
        : undefined,
    );
    return stored;
  }

  async #save(target: Call, found: Found): Promise<string> {
    const { call, repository, stale } = this;
    const { entry } = found;
    if (entry.status === 206) return new Parts(repository, call).save(found);
    const key = await repository.save(entry);
    if (target.key === call.key) {
      if (stale?.alias) await repository.aliases.records.delete(call.key);
      return key;
    }
    await repository.entries.records.delete(stale && !stale.alias ? stale.entry.key : call.key);
    // Under the RFC, a redirect that we have not seen may not be stored.
    if (call.settings.cacheControl) return key;
    const expires = endOf(
      call.args.directives.time('max-age') ?? call.expireAfter ?? NEVER_EXPIRE,
      entry.createdAt,
    );
    await repository.aliases.put({
      key: call.key,
      request: call.record,
      target: target.key,
      expires,
    });
    return key;
  }

  /** A newer response that is not stored still outdates the stored one, unless it is a failure or a part. */
  async #forget({ status }: Head): Promise<undefined> {
    const { call, repository, stale } = this;
    if ((!stale && !call.forcesRefresh) || this.flight.isOutdated) return;
    const isPassing = status >= 500 || [206, 304, 408, 412, 416, 429].includes(status);
    if (isPassing || (stale && coversFailure(call, stale.head, freshnessOfFound(stale), status)))
      return;
    await this.#safely(async () => {
      const old = stale ?? (await repository.find(call, false));
      if (old)
        await (old.alias ? repository.aliases : repository.entries).records.delete(
          (old.alias ?? old.entry).key,
        );
    });
  }

  /** A response with no date gets that of its arrival (RFC 9110, 6.6.1). */
  #dated({ status, statusText, headers: given }: Head): Head {
    const headers = new Headers(given);
    if (this.call.settings.cacheControl && !headers.has('date'))
      headers.set('date', new Date().toUTCString());
    return { status, statusText, headers };
  }

  /** A Request that is garbage stops following the caller's signal, which must still end the body. */
  #keepAlive(response: CachedResponse): CachedResponse {
    if (response.body) requests.set(response.body, this.call.request);
    return response;
  }

  async #safely<R>(action: () => Promise<R>): Promise<R | undefined> {
    try {
      return await action();
    } catch (error) {
      report(this.call.settings, error);
    }
  }
}

const requests = new WeakMap<object, Request>();
