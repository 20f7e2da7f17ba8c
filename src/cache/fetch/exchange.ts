import { after } from '../../support/timers.js';
import { answer, freshnessOfFound, passesFilter } from './answers.js';
import type { CachedResponse } from './api/responses.js';
import { Arguments, Call, withoutFragment } from './call.js';
import { discard } from './download.js';
import { isTimeout, unlessAborted, type Flight, type Landed } from './flight.js';
import { Flights } from './flights.js';
import { OriginRequest } from './origin-request.js';
import { Parts } from './parts.js';
import { coversFailure, isStillAllowable, mustConfirm, verdictOn } from './policy.js';
import { getAnsweredBy } from './posted.js';
import { suits, type Repository } from './repository.js';
import { urlPrefix } from './request-record.js';
import { describeResponse, notCached } from './responses.js';
import { report, type Settings } from './settings.js';
import { unpack, type Found } from './unpack.js';
import { asksInPart, asksOrigin } from './validation.js';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE'];

/** No caller can end a request in the background, and it keeps the process alive. */
const BACKGROUND_MS = 30_000;
const CLOSING_MS = 2000;

/** Answers one request: from the store, from another caller's request, or from the origin. */
export class Exchange {
  readonly flights = new Flights();
  readonly #background = new Map<Promise<unknown>, AbortController>();

  constructor(
    readonly repository: Repository,
    readonly settings: Settings,
  ) {}

  async run(args: Arguments): Promise<CachedResponse> {
    if (!this.#allows(args.method)) return this.#runUncached(args);
    if (args.streamsBody) return this.#passThrough(args, true);
    const call = await Call.read(args, this.settings);
    if (!(call instanceof Call)) {
      return this.#passThrough(
        new Arguments(call, { ...args.own, ...args.init, body: undefined, headers: call.headers }),
        true,
      );
    }
    const { request } = call;
    request.signal.throwIfAborted();
    if (call.skipsCache || asksOrigin(request) || !/^https?:/.test(call.url)) {
      if (args.onlyIfCached) return notCached(call.url);
      const init = { ...args.init, headers: request.headers, body: call.body as BodyInit };
      return this.#passThrough(new Arguments(args.input, init), true);
    }

    // It may land while a slow store is being asked.
    const underWay = this.flights.joinable(call);
    const found = call.forcesRefresh
      ? undefined
      : await unlessAborted(this.#find(call), request.signal);
    const verdict = found && verdictOn(call, found.head, freshnessOfFound(found));
    if (verdict === 'meanwhile' && !args.onlyIfCached) this.#renewInBackground(call, found!);
    if (found && verdict !== 'validate') return answer(call, found);
    const part =
      request.headers.has('range') &&
      (await unlessAborted(this.#findPart(call, found), request.signal));
    if (part) return answer(call, part);

    const covers = (status?: number) =>
      found !== undefined && coversFailure(call, found.head, freshnessOfFound(found), status);
    if (args.onlyIfCached) return covers() ? answer(call, found!) : notCached(call.url);
    try {
      const response = await this.#fromOrigin(call, found, underWay);
      if (!covers(response.status)) return response;
      discard(response);
    } catch (error) {
      // To a caller who set a time limit, running out of it is a failure like any other.
      const isCancelled = request.signal.aborted && !isTimeout(request.signal);
      if (isCancelled || !covers()) throw error;
    }
    return answer(call, found!);
  }

  /** Neither reads nor stores. What the request changes at the origin is still invalidated. */
  bypass(args: Arguments): Promise<CachedResponse> {
    return this.#passThrough(args, this.#allows(args.method));
  }

  /** Deletes all that is stored for a URL, and keeps what is on its way from being stored. */
  async forget(url: string, headers?: HeadersInit): Promise<number> {
    const calls = ['GET', 'HEAD'].map((method) => {
      const args = new Arguments(url, { method, headers });
      return new Call(args, new Request(url, args.init), undefined, this.settings);
    });
    const keys = calls.map((call) => call.key);
    const prefix = this.settings.key
      ? keys[0].slice(0, keys[0].indexOf('-') + 1)
      : urlPrefix(calls[0].url, this.settings);
    this.flights.outdate(prefix);
    return this.repository.deletePrefix(prefix, keys);
  }

  /** Gives the requests in the background a moment to finish, and ends the rest. */
  async settle(): Promise<void> {
    const cancel = after(CLOSING_MS, () =>
      this.#background.forEach((controller) => controller.abort()),
    );
    await Promise.all(this.#background.keys());
    cancel();
  }

  #allows(method: string): boolean {
    return this.settings.allowableMethods.some((allowed) => allowed.toUpperCase() === method);
  }

  async #runUncached(args: Arguments): Promise<CachedResponse> {
    const { settings, repository, flights } = this;
    const sentAt = Date.now();
    const response = await this.#passThrough(args, false);
    const mayReuse = settings.cacheControl && settings.reusePostResponses && this.#allows('GET');
    const get = mayReuse && getAnsweredBy(args, response, settings);
    if (!get) return response;
    const originRequest = new OriginRequest(
      repository,
      get,
      flights.start(get, false),
      undefined,
      get.request.signal,
    );
    return originRequest.adopt(response, sentAt);
  }

  /** A store that fails has missed. */
  async #find(call: Call): Promise<Found | undefined> {
    try {
      const found = await this.repository.find(call, true);
      if (!found || !isStillAllowable(call, found)) return undefined;
      if (await passesFilter(call, found)) return found;
      await this.repository.entries.records.delete(found.entry.key);
    } catch (error) {
      report(this.settings, error);
    }
  }

  /** A whole response outdates the parts from before it. */
  async #findPart(call: Call, whole: Found | undefined): Promise<Found | undefined> {
    if (call.forcesRefresh || !this.settings.cacheControl) return undefined;
    try {
      return await new Parts(this.repository, call).find(whole?.entry.createdAt);
    } catch (error) {
      report(this.settings, error);
    }
  }

  async #fromOrigin(
    call: Call,
    stale: Found | undefined,
    earlier: Flight | undefined,
  ): Promise<CachedResponse> {
    const { request } = call;
    const sharesAnswer = !asksInPart(request);
    // A caller who wants to hear from the origin must not get what it said before the call.
    const wantsNews =
      call.forcesRefresh || call.needsValidation || (stale && mustConfirm(call, stale.head));
    const theirs =
      sharesAnswer && !wantsNews ? (this.flights.joinable(call) ?? earlier) : undefined;
    if (theirs) {
      const leave = theirs.join(request.signal);
      const landed = await unlessAborted(theirs.outcome, request.signal).finally(leave);
      const shared = sharedAnswer(call, landed);
      if (shared) return shared;
      if (!landed) this.flights.noteUnshared(call);
    }
    // Nor may that arrive later, and take the place of what it says now.
    if (wantsNews) this.flights.outdate(call.key);
    const flight = this.flights.start(call, sharesAnswer && !theirs);
    return new OriginRequest(this.repository, call, flight, stale, request.signal).run();
  }

  #renewInBackground(call: Call, stale: Found): void {
    if (this.flights.joinable(call) || asksInPart(call.request)) return;
    const controller = new AbortController();
    const timeout = new DOMException(
      `Renewing ${call.record.url} in the background took too long.`,
      'TimeoutError',
    );
    const timer = setTimeout(() => controller.abort(timeout), BACKGROUND_MS);
    const originRequest = new OriginRequest(
      this.repository,
      call,
      this.flights.start(call, true),
      stale,
      controller.signal,
    );
    const task: Promise<unknown> = originRequest
      .run()
      .then((response) => originRequest.finished.then(() => discard(response)))
      .catch(
        (error: unknown) =>
          (error === timeout || !controller.signal.aborted) && report(this.settings, error),
      )
      .finally(() => {
        clearTimeout(timer);
        this.#background.delete(task);
      });
    this.#background.set(task, controller);
  }

  /** `isLookup` says that the app counts the method as one that changes nothing. */
  async #passThrough(args: Arguments, isLookup: boolean): Promise<CachedResponse> {
    if (args.onlyIfCached) return notCached(args.url);
    const { fetch, cacheControl } = this.settings;
    const response = await fetch(args.input, args.init);
    // A redirect was a success, whatever it led to.
    const hasSucceeded = response.status < 400 || response.redirected;
    if (cacheControl && !isLookup && !SAFE_METHODS.includes(args.method) && hasSucceeded) {
      await this.#invalidate(args, response).catch((error: unknown) =>
        report(this.settings, error),
      );
    }
    return describeResponse(response, response.redirected ? { asked: args.urlAsGiven } : {});
  }

  /** RFC 9111, 4.4. A response can only speak for its own origin. */
  async #invalidate(args: Arguments, response: Response): Promise<void> {
    const target = new URL(args.url);
    const base = response.url || target.href;
    const named = [base, response.headers.get('location'), response.headers.get('content-location')]
      .filter((url) => url !== null && URL.canParse(url, base))
      .map((url) => new URL(url!, base))
      .filter((url) => url.origin === target.origin);
    const headers = args.init.headers ?? (args.input as Partial<Request>).headers;
    for (const url of new Set([target, ...named].map(({ href }) => withoutFragment(href))))
      await this.forget(url, headers);
  }
}

function sharedAnswer(call: Call, landed: Landed | undefined): CachedResponse | undefined {
  const found = landed && suits(landed.entry, call.request) && unpack(landed.entry, call.secrets);
  if (!found) return undefined;
  const { isRedirected, isStored, revalidated } = landed;
  // Under the RFC, even a response of a moment ago is reused only while it is fresh.
  if (call.settings.cacheControl && verdictOn(call, found.head, found.entry) !== 'use')
    return undefined;
  const facts = {
    fromCache: isStored,
    revalidated,
    redirected: isRedirected,
    url: isRedirected ? found.url : call.url,
  };
  return answer(call, found, isStored ? facts : { ...facts, freshness: undefined });
}
