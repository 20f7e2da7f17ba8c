import { passesFilter } from './answers.js';
import type { Call } from './call.js';
import { isStillAllowable, verdictOn } from './policy.js';
import { suits, type Repository } from './repository.js';
import { entryOf, type Head, type ResponseRecord } from './response-record.js';
import { cover, spanOf, spansIn, type Span } from './spans.js';
import { unpack, type Found } from './unpack.js';
import { rangeAnswer, rangeOf, updated } from './validation.js';

type Test = (part: Found) => boolean | Promise<boolean>;

/** These are true only of the bytes of one response. */
const OF_ONE_PART = ['content-range', 'content-digest', 'content-md5'];

/** The stored 206s of one call's key, each an entry of its own. RFC 9111, 3.3 and 3.4. */
export class Parts {
  constructor(
    private readonly repository: Repository,
    private readonly call: Call,
  ) {}

  /** The answer to the call's range, from parts that were fetched since a time. */
  async find(since = -Infinity): Promise<Found | undefined> {
    const { call } = this;
    const asked = call.request.headers;
    if (!asked.has('range') || asked.has('if-none-match') || asked.has('if-modified-since'))
      return undefined;
    const isUsable: Test = (part) =>
      part.entry.createdAt > since &&
      verdictOn(call, part.head, part.entry) === 'use' &&
      isStillAllowable(call, part) &&
      passesFilter(call, part);
    const all = await this.#spans();
    const spans = all.filter(({ version }) => version === all[0].version);
    if (spans.length === 0) return undefined;

    const { size } = spans[0];
    if (size === 0) {
      // What cannot be placed still answers the very same question.
      const part = await this.#read(spans[0], isUsable);
      const isSame = part?.entry.request.headers.range === asked.get('range');
      return isSame && !asked.has('if-range') ? part : undefined;
    }
    const range = rangeOf(new Headers({ range: asked.get('range')! }), new Headers(), size);
    const found = range && (await this.#join(spans, range.start, range.end, isUsable));
    // Only now are the validators at hand that `If-Range` is about.
    if (!found || !rangeOf(asked, found.head.headers, size)) return undefined;
    const [head, body] = rangeAnswer(found.head.headers, found.body, range.start, size);
    return { ...found, head, body };
  }

  /** Stores a part, and makes a whole response of the parts once none is missing. Returns its key. */
  async save(found: Found): Promise<string> {
    const { entries } = this.repository;
    const { text, base64, ...rest } = found.entry;
    const span = spanOf(found.entry, found.head, found.body.length);
    for (const old of await this.#spans()) {
      const isWithin = old.start >= span.start && old.end <= span.end;
      if (old.version !== span.version || isWithin) await entries.records.delete(old.key);
    }
    await entries.put({ ...rest, key: span.key, part: text === undefined ? { base64 } : { text } });
    // Listed again, since parts are often fetched side by side.
    const spans = (await this.#spans()).filter(({ version }) => version === span.version);
    const whole = await this.#whole(spans, span.size);
    if (!whole) return span.key;
    const key = await this.repository.save(whole);
    for (const each of spans) await entries.records.delete(each.key);
    return key;
  }

  /** Returns how many there were. */
  async delete(): Promise<number> {
    const spans = await this.#spans();
    for (const { key } of spans) await this.repository.entries.records.delete(key);
    return spans.length;
  }

  async #whole(spans: Span[], size: number): Promise<ResponseRecord | undefined> {
    const found = await this.#join(spans, 0, size, ({ entry }) => entry.expires > Date.now());
    if (!found) return undefined;
    const { headers } = found.head;
    headers.set('content-length', String(size));
    const { createdAt, age, expires } = found.entry;
    const head: Head = { status: 200, statusText: 'OK', headers };
    return entryOf(this.call, head, found.body, { createdAt, age, expires });
  }

  /** These bytes, under the headers of their parts, of which the newest prevail. */
  async #join(
    spans: Span[],
    start: number,
    end: number,
    isUsable: Test,
  ): Promise<Found | undefined> {
    const length = end - start;
    if (length <= 0 || length > this.call.settings.maxBodyBytes || !cover(spans, start, end))
      return undefined;
    const [body, used] = [new Uint8Array(length), [] as Found[]];
    for (let at = start; at < end;) {
      let part: Found | undefined;
      for (const span of spans) {
        if (span.start <= at && at < span.end) part = await this.#read(span, isUsable);
        if (!part) continue;
        const bytes = part.body.subarray(at - span.start, end - span.start);
        body.set(bytes, at - start);
        at += bytes.length;
        break;
      }
      if (!part) return undefined;
      used.push(part);
    }
    used.sort((a, b) => a.entry.createdAt - b.entry.createdAt);
    const head = used.map((part) => part.head).reduce((old, next) => updated(old, next.headers));
    for (const name of OF_ONE_PART) head.headers.delete(name);
    return { ...used.at(-1)!, head, body };
  }

  async #read({ key, start, end, size }: Span, isUsable: Test): Promise<Found | undefined> {
    const { request, secrets, url } = this.call;
    const entry = await this.repository.entries.get(key, true);
    const found = entry && suits(entry, request) && unpack(entry, secrets);
    if (!found || (size > 0 && found.body.length !== end - start)) return undefined;
    const part = { ...found, url };
    return (await isUsable(part)) ? part : undefined;
  }

  async #spans(): Promise<Span[]> {
    const { records } = this.repository.entries;
    return records.canList ? spansIn(await records.keys(`${this.call.key}-`)) : [];
  }
}
