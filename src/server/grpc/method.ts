// The forms that a method of a service has.
import type { Store as StoreOf } from '../../store/api/store.js';
import {
  decode,
  encode,
  Writer,
  type FieldType,
  type Message,
  type Schema,
  type ValueOf,
} from '../../store/grpc/protobuf.js';
import { StorageError } from '../../support/errors.js';

export type Store = StoreOf<number | bigint>;

/** From a request to the messages of its answer. On the wire, a stream of one is a plain answer. */
export type Method = (store: Store, request: Uint8Array) => AsyncIterable<Uint8Array>;

type Items<T> = Iterable<T> | AsyncIterable<T>;

/** Cantor's client takes no more, and without a limit one call could use up the server's memory. */
const MAX_ANSWER_BYTES = 64 * 1024 * 1024;

/** A method whose one answer `handle` encodes. */
export function unary<S extends Schema>(
  request: S,
  handle: (store: Store, request: Message<S>) => Promise<Uint8Array>,
): Method {
  return async function* (store, bytes) {
    yield await handle(store, decode(request, bytes));
  };
}

/** A method whose answer is empty. */
export function command<S extends Schema>(
  request: S,
  handle: (store: Store, request: Message<S>) => Promise<unknown>,
): Method {
  return unary(request, (...args) => handle(...args).then(() => new Uint8Array()));
}

/** An answer whose field 1 is `value`. */
export const single = <T extends FieldType>(type: T, value: ValueOf<T> | undefined): Uint8Array =>
  encode<Schema>({ value: [1, type] }, { value } as Message<Schema>);

/** An answer whose field 1 is repeated. */
export async function repeated<const T extends FieldType, I>(
  type: T,
  items: Items<I>,
  toValue: (item: I) => Partial<ValueOf<T>>,
): Promise<Uint8Array> {
  const writer = new Writer();
  for await (const item of items) {
    writer.field(1, type, toValue(item));
    if (writer.length <= MAX_ANSWER_BYTES) continue;
    throw new StorageError(
      'TOO_BIG',
      `The answer would be larger than the limit of ${MAX_ANSWER_BYTES} bytes. Ask for it in parts.`,
    );
  }
  return writer.bytes;
}

export const strings = (items: Items<string>): Promise<Uint8Array> =>
  repeated('string', items, (text) => text);
