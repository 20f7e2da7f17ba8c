import {
  aBoolean,
  badOption,
  checkNoneMissing,
  checkOptions,
  isRecord,
  wholeNumber,
} from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { warnOnce } from '../support/warn.js';
import type { EventQuery, StoredEvent } from './event-arguments.js';
import { conditionsOf } from './event-conditions.js';
import type { Condition, EventRequest } from './event-request.js';

function checkTime(value: unknown, name: string): void {
  if (typeof value === 'number' && !Number.isNaN(value)) return;
  throw new TypeError(badOption(name, 'a number of milliseconds', value));
}

function checkConditions(value: unknown, name: string): void {
  if (!isRecord(value)) throw new TypeError(badOption(name, 'an object of conditions', value));
}

const CHECKS = {
  start: checkTime,
  end: checkTime,
  metadata: checkConditions,
  dimensions: checkConditions,
  includePayloads: aBoolean,
  ascending: aBoolean,
  limit: wholeNumber,
};

/** `limit` is for the whole query here, not for a page. With `needs`, only events that have that key. */
export function readQuery(given: unknown, needs?: Pick<Condition, 'of' | 'key'>): EventRequest {
  if (needs && typeof needs.key !== 'string') {
    throw new TypeError(
      `A key of an event's ${needs.of} must be a string, not ${describe(needs.key)}.`,
    );
  }
  const query = checkOptions<EventQuery>('A query', given, CHECKS);
  return {
    start: query.start ?? -Infinity,
    end: query.end ?? Infinity,
    conditions: [...conditionsOf(query), ...(needs ? [needs] : [])],
    backwards: query.ascending === false,
    payloads: query.includePayloads ?? false,
    limit: query.limit ?? Infinity,
  };
}

/** The same for a query that removes, which a missing part must not widen. */
export function readDeletion(given: unknown): EventRequest {
  const advice = 'To remove every event, use clear().';
  if (given === undefined || given === null)
    throw new TypeError(`delete() needs a query. ${advice}`);
  const request = readQuery(given);
  checkNoneMissing('delete', given, ['start', 'end', 'metadata', 'dimensions', 'limit']);
  const { start, end, limit } = given as EventQuery;
  if ((start ?? end ?? limit) !== undefined || request.conditions.length > 0) return request;
  if (Object.keys(given).length > 0)
    throw new TypeError(`delete() was given no condition. ${advice}`);
  warnOnce(`delete({}) has removed every event of a series. ${advice}`);
  return request;
}

/** The query for the events that are earlier than a time. */
export function earlierThan(before: unknown): EventQuery {
  if (typeof before === 'number' && !Number.isNaN(before)) return { end: Math.ceil(before) - 1 };
  throw new TypeError(`expire() needs a time in milliseconds, not ${describe(before)}.`);
}

/** The event with one dimension and nothing else. */
export function cutTo(key: string, { timestampMillis, dimensions }: StoredEvent): StoredEvent {
  return { timestampMillis, metadata: {}, dimensions: { [key]: dimensions[key] } };
}
