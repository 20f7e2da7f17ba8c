// How weights, events and errors are written in HTTP, for the server and its client alike.
import type { StorageErrorCode, TimeSeriesEvent } from '../core.js';
import type { Weight } from '../model/weight-cell.js';
import { toWeight } from '../model/weights.js';
import { fromBase64, toBase64 } from '../support/base64.js';
import { isRecord } from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { CodecError, KeyError, StorageError } from '../support/errors.js';
import { mapJsonNumbers } from '../support/json-numbers.js';

/** In full: the shortest form of a large integer would read as another integer. */
export function numberText(number: number | bigint): string {
  return String(
    typeof number === 'number' && Number.isInteger(number) && Math.abs(number) < 1e21
      ? BigInt(number)
      : number,
  );
}

/** An integer keeps all its digits, so that it can be refused where it would be rounded. */
export function numberOf(text: string): number | bigint {
  return /^[+-]?\d+$/.test(text) && !Number.isSafeInteger(Number(text))
    ? BigInt(text)
    : Number(text);
}

/** JSON whose integers are weights. A long one becomes a string, for `weightOfJson`, where it would be rounded. */
export function parseWeights(text: string): unknown {
  const quoted = (token: string) => (typeof numberOf(token) === 'bigint' ? `"${token}"` : token);
  return JSON.parse(/\d{16}/.test(text) ? mapJsonNumbers(text, quoted) : text);
}

export const weightOfJson = (json: unknown): Weight =>
  toWeight(typeof json === 'string' ? BigInt(json) : json);

/** One property of a JSON object of weights. */
export const pairText = ([entry, weight]: [string, Weight]): string =>
  `${JSON.stringify(entry)}:${numberText(weight)}`;

export const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

export function bytesOfBase64(what: string, text: unknown): Uint8Array {
  const isWhole =
    typeof text === 'string' &&
    (text.endsWith('=') ? text.length % 4 === 0 : text.length % 4 !== 1);
  if (isWhole && BASE64.test(text)) return fromBase64(text);
  throw new TypeError(`${what} must be base64, not ${describe(text)}.`);
}

export function eventToJson({ payload, ...event }: TimeSeriesEvent): object {
  return payload ? { ...event, payload: toBase64(payload) } : event;
}

/** Null counts as absent. What is no event is left for the time series to refuse. */
export function eventOfJson(json: unknown): TimeSeriesEvent {
  if (!isRecord(json)) return json as TimeSeriesEvent;
  const event = { ...json };
  for (const name of ['metadata', 'dimensions', 'payload'])
    if (event[name] === null) delete event[name];
  if (event.payload !== undefined)
    event.payload = bytesOfBase64("An event's payload", event.payload);
  return event as unknown as TimeSeriesEvent;
}

/** The header that names the class of an error, so that a client can throw the same. */
export const ERROR_HEADER = 'x-error-type';

const CLASSES: Record<string, new (message: string) => Error> = {
  TypeError,
  RangeError,
  KeyError,
  CodecError,
};

export function errorType(error: unknown): string {
  const { name, code } = Object(error) as Partial<StorageError>;
  return name === 'StorageError' ? code! : name && Object.hasOwn(CLASSES, name) ? name : 'IO';
}

export function errorOf(type: string, message: string): Error {
  return Object.hasOwn(CLASSES, type)
    ? new CLASSES[type](message)
    : new StorageError(type as StorageErrorCode, message);
}
