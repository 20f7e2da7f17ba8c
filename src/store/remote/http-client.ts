import { isRecord } from '../../support/check-options.js';
import { messageOf, StorageError } from '../../support/errors.js';
import { ERROR_HEADER, errorOf } from '../wire.js';

export interface ApiRequest {
  method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  /** The segments after `/api`, not yet escaped. */
  path: string[];
  query?: Record<string, string | string[] | undefined>;
  body?: string | Uint8Array;
  /** A 404 of the API's own is no error, and has an empty body. */
  mayBeAbsent?: boolean;
}

/** Sends each request once. After a failure it cannot know whether a write was done, so it never retries. */
export class HttpClient {
  constructor(
    private readonly base: string,
    private readonly token: string | undefined,
    private readonly timeout: number,
  ) {}

  async json<T>(
    request: ApiRequest,
    parse: (text: string) => unknown = JSON.parse,
  ): Promise<T | undefined> {
    let text = '';
    for await (const chunk of this.#chunks(request)) text += chunk;
    return text === '' ? undefined : this.#parse(() => parse(text) as T);
  }

  /**
   * The items of a JSON array or object, as they arrive. The server breaks lines only between items,
   * so `parse` is given a line of them without the brackets.
   */
  async *pages<T>(request: ApiRequest, parse: (items: string) => T[]): AsyncGenerator<T[]> {
    let rest = '';
    let start = 1;
    for await (const chunk of this.#chunks(request)) {
      const lines = chunk.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      for (const line of lines) {
        yield this.#parse(() => parse(line.slice(start, -1)));
        start = 0;
      }
    }
    yield this.#parse(() => {
      if (!/[\]}]$/.test(rest)) throw new SyntaxError('it ends early');
      return parse(rest.slice(start, -1));
    });
  }

  #parse<R>(parse: () => R): R {
    try {
      return parse();
    } catch (cause) {
      throw new StorageError(
        'IO',
        `The answer of ${this.base} cannot be read (${messageOf(cause)}). Is it a store's server?`,
        { cause },
      );
    }
  }

  async *#chunks({
    method,
    path,
    query = {},
    body,
    mayBeAbsent,
  }: ApiRequest): AsyncGenerator<string> {
    const search = new URLSearchParams(
      Object.entries(query).flatMap(([name, values = []]) =>
        [values].flat().map((value) => [name, value]),
      ),
    );
    const url = `${this.base}/api/${path.map(encodeURIComponent).join('/')}${`?${search}`.replace(/\?$/, '')}`;
    const headers = new Headers(
      this.token === undefined ? {} : { authorization: `Bearer ${this.token}` },
    );
    if (body !== undefined)
      headers.set(
        'content-type',
        typeof body === 'string' ? 'application/json' : 'application/octet-stream',
      );
    const controller = new AbortController();
    const wait = <T>(step: Promise<T>) => this.#wait(step, controller, method);

    const response = await wait(
      fetch(url, {
        method,
        headers,
        body: body as BodyInit,
        signal: controller.signal,
        redirect: 'manual',
      }),
    );
    if (!response.ok) {
      const text = await wait(response.text());
      if (
        mayBeAbsent &&
        response.status === 404 &&
        response.headers.get(ERROR_HEADER) === 'KeyError'
      )
        return;
      throw this.#failure(response, text);
    }
    const reader = response.body?.getReader();
    const decoder = new TextDecoder();
    try {
      for (let chunk; reader && !(chunk = await wait(reader.read())).done;)
        yield decoder.decode(chunk.value, { stream: true });
    } finally {
      reader?.cancel().catch(() => {});
    }
  }

  /** The time limit is for each wait, so a long list or a slow reader does not run into it. */
  async #wait<T>(step: Promise<T>, controller: AbortController, method: string): Promise<T> {
    const timer =
      this.timeout < 2 ** 31 ? setTimeout(() => controller.abort(), this.timeout) : undefined;
    try {
      return await step;
    } catch (cause) {
      const reason = controller.signal.aborted
        ? `no answer in ${this.timeout} ms`
        : messageOf((cause as Error).cause ?? cause);
      const advice = method === 'GET' ? '' : ' It may or may not have been carried out.';
      throw new StorageError('IO', `A request to ${this.base} failed (${reason}).${advice}`, {
        cause,
      });
    } finally {
      clearTimeout(timer);
    }
  }

  #failure({ status, headers }: Response, text: string): Error {
    if (status === 414 || status === 431) {
      return new StorageError(
        'TOO_BIG',
        `The request is too long for ${this.base}. Name fewer sets or conditions.`,
      );
    }
    let message = `${this.base} answered ${status}. Is it a store's server?`;
    try {
      const json: unknown = JSON.parse(text);
      if (isRecord(json) && typeof json.message === 'string') message = json.message;
    } catch {
      // A proxy's page says no more than its status.
    }
    return errorOf(headers.get(ERROR_HEADER) ?? (status === 413 ? 'TOO_BIG' : 'IO'), message);
  }
}
