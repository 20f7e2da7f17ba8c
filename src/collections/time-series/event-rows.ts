// An event to its row and back.
import { fromBlob, toBlob } from '../../codec/binary.js';
import { checkSize } from '../../codec/refusal.js';
import type { Cell } from '../../model/cell.js';
import type { StoredEvent, TimeSeriesEvent } from '../../model/event-arguments.js';
import { isBytes, viewedBytes } from '../../support/bytes.js';
import { isRecord } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { MAX_EVENT_KEYS, MAX_VALUE_SIZE } from '../../support/limits.js';
import type { EventRow } from '../../tables/events/event-table.js';

const PROPERTIES = ['timestampMillis', 'metadata', 'dimensions', 'payload'];

export function checkEvent(event: unknown): asserts event is TimeSeriesEvent {
  if (!isRecord(event))
    throw new TypeError(`An event must be a plain object, not ${describe(event)}.`);
  for (const name in event) {
    if (PROPERTIES.includes(name)) continue;
    throw new TypeError(
      `An event has no property ${describe(name)}. It has ${PROPERTIES.join(', ')}.`,
    );
  }
  const { timestampMillis, payload } = event;
  if (!Number.isSafeInteger(timestampMillis)) {
    const Class = typeof timestampMillis === 'number' ? RangeError : TypeError;
    throw new Class(
      `An event's timestampMillis must be whole milliseconds, not ${describe(timestampMillis)}.`,
    );
  }
  checkFields('metadata', event.metadata, (value) => typeof value === 'string', 'a string');
  checkFields('dimensions', event.dimensions, Number.isFinite, 'a finite number');
  if (payload !== undefined && !isBytes(payload)) {
    throw new TypeError(`An event's payload must be a Uint8Array, not ${describe(payload)}.`);
  }
}

function checkFields(
  of: 'metadata' | 'dimensions',
  fields: unknown,
  isRight: (value: unknown) => boolean,
  expected: string,
): void {
  if (fields === undefined) return;
  if (!isRecord(fields))
    throw new TypeError(`An event's ${of} must be a plain object, not ${describe(fields)}.`);
  const keys = Object.keys(fields);
  if (keys.length > MAX_EVENT_KEYS[of]) {
    throw new RangeError(
      `An event's ${of} may have ${MAX_EVENT_KEYS[of]} keys, not ${keys.length}.`,
    );
  }
  for (const key of keys) {
    if (isRight(fields[key])) continue;
    throw new TypeError(
      `An event's ${of} ${describe(key)} must be ${expected}, not ${describe(fields[key])}.`,
    );
  }
}

/** A row with no id. */
export function rowOfEvent(event: unknown): Cell[] {
  checkEvent(event);
  const { timestampMillis, metadata = {}, dimensions = {}, payload } = event;
  const texts = [JSON.stringify(metadata), JSON.stringify(dimensions)];
  checkSize('event', texts[0].length + texts[1].length + (payload?.length ?? 0), MAX_VALUE_SIZE);
  return [timestampMillis + 0, texts[0], texts[1], payload ? toBlob(viewedBytes(payload)) : null];
}

export function eventOfRow(row: EventRow, withPayload: boolean): StoredEvent {
  const event: StoredEvent = {
    timestampMillis: row[1],
    metadata: JSON.parse(row[2]) as StoredEvent['metadata'],
    dimensions: JSON.parse(row[3]) as StoredEvent['dimensions'],
  };
  if (withPayload && row[4] !== null)
    event.payload = fromBlob(row[4] as Uint8Array) as Uint8Array<ArrayBuffer>;
  return event;
}
