// SQL that keeps exactly the events of a query.
import type { EventRequest } from '../../model/event-request.js';
import { ALL_ROWS } from '../../support/limits.js';
import { bytesOfText, fieldSql } from './event-fields.js';
import type { Space } from './space.js';
import { allOf, beyond, digits, direction, sql, type Sql } from './sql.js';

type Condition = EventRequest['conditions'][number];

const patternOf = (glob: string) => glob.replace(/[%_|]/g, '|$&').replace(/\*+/g, '%');

/** NULL if the field is, so that an event without the key fails a negated condition too. */
function testOf(condition: Condition): Sql {
  const value = fieldSql(condition.of, condition.key);
  const always = sql`LENGTH(${value}) >= 0`;
  if (condition.of === 'metadata') {
    const { text, glob } = condition;
    if (glob !== undefined) return sql`${value} LIKE ${bytesOfText(patternOf(glob))} ESCAPE '|'`;
    return text === undefined ? always : sql`${value} = ${bytesOfText(text)}`;
  }
  const { min = -Infinity, max = Infinity, open } = condition;
  // SQL has no infinity.
  if (min === Infinity || max === -Infinity) return sql`NOT (${always})`;
  const orEqual = open ? sql`` : sql`=`;
  const limits = [
    ...(min > -Infinity ? [sql`${value} >${orEqual} ${min}`] : []),
    ...(max < Infinity ? [sql`${value} <${orEqual} ${max}`] : []),
  ];
  return limits.length > 0 ? allOf(limits) : always;
}

const clamped = (time: number) => Math.max(-(2 ** 53), Math.min(time, 2 ** 53));

/** The end of a statement, from its conditions on. */
export function selectionSql(request: EventRequest): Sql {
  const { start, end, conditions, backwards, after, limit } = request;
  const [way, past] = [direction(backwards), beyond(backwards)];
  const clauses = [
    sql`millis BETWEEN ${clamped(Math.ceil(start))} AND ${clamped(Math.floor(end))}`,
    ...conditions.map((each) => sql`(${each.negated ? sql`NOT` : sql``} (${testOf(each)}))`),
  ];
  const id = sql`collections_events.id`;
  if (after) {
    const [lastId, time] = after;
    clauses.push(sql`(millis ${past} ${time} OR (millis = ${time} AND ${id} ${past} ${lastId}))`);
  }
  return sql`${allOf(clauses)} ORDER BY millis ${way}, ${id} ${way} LIMIT ${digits(Math.min(limit, ALL_ROWS))}`;
}

export const selectEvents = (space: Space, columns: Sql, request: EventRequest): Sql =>
  sql`SELECT ${columns} FROM collections_namespaces n
    JOIN collections_events FORCE INDEX (PRIMARY) ON namespace_id = n.id
    WHERE ${space.isNamed} AND ${selectionSql(request)}`;
