import type { EventQuery, StoredEvent, TimeSeriesEvent } from '../../core.js';
import { readQuery } from '../../model/event-queries.js';
import type { EventRequest } from '../../model/event-request.js';
import {
  OBJECT_PAGE_BYTES,
  pageOf,
  room,
  type Cursor,
  type Page,
} from '../namespace/operations.js';
import { blobOfFields, fieldsOfBlob, fieldSql, textOfBytes } from './event-fields.js';
import { selectEvents, selectionSql } from './event-filter.js';
import type { Space } from './space.js';
import { chunksOf, joined, listOf, sql } from './sql.js';

type EventCursor = Cursor<EventRequest['after']>;
type Contents = [metadata: Buffer, dimensions: Buffer, payload: Buffer | null];

const PLACE = sql`collections_events.id, millis`;

/** A larger event is first only measured, so that a page of them can be cut short. */
const SMALL_BYTES = 4096;

export async function addEvents(space: Space, events: TimeSeriesEvent[]): Promise<undefined> {
  const id = await space.id();
  await space.session.changeEach(
    chunksOf(
      events,
      ({ timestampMillis, metadata, dimensions, payload = null }) =>
        sql`(${id}, ${timestampMillis}, ${blobOfFields(metadata)}, ${blobOfFields(dimensions)}, ${payload})`,
    ),
    (rows) =>
      sql`INSERT INTO collections_events (namespace_id, millis, metadata, dimensions, payload) VALUES ${rows}`,
  );
}

export const deleteEvents = async (space: Space, query: EventQuery): Promise<number> =>
  space.session.change(
    sql`DELETE FROM collections_events
      WHERE namespace_id = ${await space.id()} AND ${selectionSql(readQuery(query))}`,
  );

export async function metadataValues(space: Space, key: string, query: EventQuery) {
  const request = readQuery(query, { of: 'metadata', key });
  const rows = await space.rows<[Buffer]>(
    sql`SELECT DISTINCT v FROM (${selectEvents(space, sql`${fieldSql('metadata', key)} AS v`, request)}) selected`,
  );
  return rows.map(([value]) => textOfBytes(value)).sort();
}

function eventOf(timestampMillis: number, [metadata, dimensions, payload]: Contents): StoredEvent {
  return {
    timestampMillis,
    metadata: fieldsOfBlob(metadata, String),
    dimensions: fieldsOfBlob(dimensions, Number),
    ...(payload && { payload: new Uint8Array(payload) }),
  };
}

export async function pageOfEvents(
  space: Space,
  cursor: EventCursor,
  query: EventQuery,
): Promise<Page<StoredEvent>> {
  const request = readQuery(query);
  const columns = [sql`metadata`, sql`dimensions`, request.payloads ? sql`payload` : sql`NULL`];
  const size = sql`LENGTH(metadata) + LENGTH(dimensions) + COALESCE(LENGTH(${columns[2]}), 0)`;
  const ifSmall = columns.map((column) => sql`IF(${size} <= ${SMALL_BYTES}, ${column}, NULL)`);
  const rows = await space.rows<[id: number, time: number, size: number, ...Contents]>(
    selectEvents(space, joined([PLACE, size, ...ifSmall]), {
      ...request,
      after: cursor.after,
      limit: room(cursor, request.limit),
    }),
  );
  let bytes = 0;
  const last = rows.findIndex((row) => (bytes += row[2]) >= OBJECT_PAGE_BYTES);
  if (last >= 0) rows.length = last + 1;

  const contents = new Map<number, Contents>();
  for (const [id, , length, ...rest] of rows) if (length <= SMALL_BYTES) contents.set(id, rest);
  const large = rows.map(([id]) => id).filter((id) => !contents.has(id));
  if (large.length > 0) {
    const found = await space.session.rows<[number, ...Contents]>(
      sql`SELECT id, ${joined(columns)} FROM collections_events WHERE id IN (${listOf(large)})`,
    );
    for (const [id, ...rest] of found) contents.set(id, rest);
  }
  // One may have been deleted between the two statements.
  const items = rows.flatMap(([id, time]) =>
    contents.has(id) ? [eventOf(time, contents.get(id)!)] : [],
  );
  const hasMore = last >= 0 || items.length < rows.length || undefined;
  return pageOf(items, cursor, rows.at(-1)?.slice(0, 2), hasMore);
}

export async function pageOfDimension(
  space: Space,
  cursor: EventCursor,
  key: string,
  query: EventQuery,
): Promise<Page<StoredEvent>> {
  const request = readQuery(query, { of: 'dimensions', key });
  const rows = await space.rows<[id: number, time: number, value: number]>(
    selectEvents(space, joined([PLACE, fieldSql('dimensions', key)]), {
      ...request,
      after: cursor.after,
      limit: room(cursor, request.limit),
    }),
  );
  const items = rows.map(([, timestampMillis, value]) => ({
    timestampMillis,
    metadata: {},
    dimensions: { [key]: value },
  }));
  return pageOf(items, cursor, rows.at(-1)?.slice(0, 2));
}
