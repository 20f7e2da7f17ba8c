import type { StatusObject } from '@grpc/grpc-js';
import { loadGrpc } from '#grpc';
import { messageOf, StorageError } from '../../support/errors.js';
import { settlesWithin } from '../../support/timers.js';
import { ERROR_HEADER, errorOf } from '../wire.js';
import { Connection } from './connection.js';
import { pack, pathOf, unpack, type Operation } from './envelope.js';

/** Sends each call once. After a failure it cannot know whether a write was done, so it never retries. */
export class GrpcClient {
  #library: ReturnType<typeof loadGrpc> | undefined;
  #connection: Connection | undefined;

  constructor(
    private readonly url: URL,
    private readonly token: string | undefined,
    private readonly timeout: number,
  ) {}

  /** The values of each message of the answer. */
  async *pages(operation: Operation, args: unknown[], isWrite: boolean): AsyncGenerator<unknown[]> {
    const request = pack(args);
    const library = await (this.#library ??= loadGrpc());
    if (!this.#connection?.isFit) this.disconnect();
    const connection = (this.#connection ??= new Connection(library, this.url));
    const call = connection.send(pathOf(operation), request, this.token);
    const ended = new Promise<StatusObject>((resolve) => call.on('status', resolve));
    // The status tells of every failure.
    call.on('error', () => {});
    const messages = call[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
    try {
      for (;;) {
        // The time limit is for each wait, so a long list or a slow reader does not run into it.
        const next = messages.next().then(
          async ({ value }) => value ?? (await ended),
          () => ended,
        );
        if (!(await settlesWithin(next, this.timeout))) {
          // The connection may be dead without a word, and would take every later call with it.
          connection.retire();
          throw this.#lost(`no answer in ${this.timeout} ms`, isWrite);
        }
        const part = await next;
        if (!('code' in part)) yield this.#read(part, isWrite);
        else if (part.code === 0) return;
        else throw await this.#failure(part, isWrite);
      }
    } finally {
      call.cancel();
    }
  }

  async one(operation: Operation, args: unknown[], isWrite: boolean): Promise<unknown> {
    const values: unknown[] = [];
    for await (const page of this.pages(operation, args, isWrite)) values.push(...page);
    if (values.length === 1) return values[0];
    throw this.#lost(`${values.length} results came in place of one`, isWrite);
  }

  /** Calls that are under way go on to their end. */
  disconnect(): void {
    this.#connection?.retire();
    this.#connection = undefined;
  }

  #read(message: Uint8Array, isWrite: boolean): unknown[] {
    try {
      return unpack(message);
    } catch (cause) {
      throw this.#lost(messageOf(cause), isWrite);
    }
  }

  async #failure({ code, details, metadata }: StatusObject, isWrite: boolean): Promise<Error> {
    const { status } = (await this.#library!).grpc;
    const [type] = metadata.get(ERROR_HEADER);
    if (type !== undefined) return errorOf(String(type), details);
    if (code === status.RESOURCE_EXHAUSTED && /larger than/.test(details))
      return new StorageError(
        'TOO_BIG',
        `The call is too large for ${this.url.host} (${details}).`,
      );
    if (code !== status.UNIMPLEMENTED) return this.#lost(`${status[code]}: ${details}`, isWrite);
    return new StorageError(
      'UNSUPPORTED',
      `${this.url.host} does not have this method. Is it a server of sqlite-collections, and as new as this client?`,
    );
  }

  #lost(reason: string, isWrite: boolean): Error {
    const advice = isWrite ? ' It may or may not have been carried out.' : '';
    return new StorageError('IO', `A call to ${this.url.host} failed (${reason}).${advice}`);
  }
}
