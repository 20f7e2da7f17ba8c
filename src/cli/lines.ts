// A row as a line of JSON, and back. What JSON lacks is annotated under `$meta`, as it is in a table.
import type { CollectionKind } from '../core.js';
import {
  DefaultValueCodec,
  describe,
  eventOfRow,
  isRecord,
  messageOf,
  NEVER,
  registryOf,
  rowOfEvent,
  toWeight,
} from '../library.js';
import type { Cell, EventRow, KeyCell, Setup } from '../library.js';
import { eventOfJson, eventToJson } from '../store/wire.js';
import { mapJsonNumbers } from '../support/json-numbers.js';

const json = new DefaultValueCodec(registryOf(undefined));

/** The app's own classes and symbols are unknown here, so what holds one goes through as it is stored. */
const needsRegistry = (error: unknown): boolean =>
  /is not registered|unknown (custom|symbol|class)/.test(messageOf(error));

/** One cell of a row. */
interface Column {
  name: string;
  write(cell: Cell, setup: Setup): string;
  read(parsed: unknown, setup: Setup): Cell;
}

/** The text of a value, with any annotations first. Other data may have a `$meta` of its own. */
function annotatedText(parsed: unknown): string | undefined {
  if (!isRecord(parsed)) return undefined;
  const { $meta, ...fields } = parsed;
  const isOurs =
    isRecord($meta) &&
    Object.keys($meta).every((name) => /^(values|referentialEqualities|v|marked)$/.test(name));
  return isOurs
    ? `{"$meta":${JSON.stringify($meta)}${JSON.stringify(fields)
        .replace(/^\{(?!\})/, ',')
        .replace(/^\{/, '')}`
    : undefined;
}

function decoded(parsed: unknown): unknown {
  const text = annotatedText(parsed);
  return text === undefined ? parsed : json.decode(text);
}

const VALUE: Column = {
  name: 'value',
  write(cell, { values }) {
    if (typeof cell !== 'string' || !(values instanceof DefaultValueCodec))
      return json.toText(values.decode(cell));
    // Other SQL may have spoilt it, or put line breaks in it.
    JSON.parse(cell);
    return cell.replace(/[\r\n]/g, ' ');
  },
  read(parsed, { values }) {
    if (values instanceof DefaultValueCodec) {
      try {
        return values.encode(decoded(parsed));
      } catch (error) {
        if (needsRegistry(error)) return annotatedText(parsed)!;
        throw error;
      }
    }
    const value = decoded(parsed);
    // A gap in a list, which no serializer sees.
    return value === undefined ? null : values.encode(value);
  },
};

const KEY: Column = {
  name: 'key',
  write(cell, { keys }) {
    try {
      return json.toText(keys.decode(cell as KeyCell));
    } catch (error) {
      if (needsRegistry(error)) return JSON.stringify({ $meta: 'key', $value: cell });
      throw error;
    }
  },
  read(parsed, { keys }) {
    const isStored =
      isRecord(parsed) && parsed.$meta === 'key' && typeof parsed.$value === 'string';
    return isStored ? (parsed.$value as string) : keys.encode(decoded(parsed));
  },
};

const WEIGHT: Column = { name: 'weight', write: String, read: (parsed) => toWeight(parsed) };

const EXPIRY: Column = {
  name: 'expires',
  write: (cell) => String(cell === NEVER ? null : cell),
  read(parsed) {
    if (parsed === null || Number.isSafeInteger(parsed)) return (parsed as number | null) ?? NEVER;
    throw new TypeError(`an expiry must be whole milliseconds or null, not ${describe(parsed)}`);
  },
};

const COLUMNS: Record<Exclude<CollectionKind, 'timeSeries'>, Column[]> = {
  list: [VALUE],
  set: [KEY],
  dict: [KEY, VALUE],
  sortedSet: [KEY, WEIGHT],
  sortedSets: [KEY, WEIGHT],
  cache: [KEY, VALUE, EXPIRY],
};

export function lineOf(row: Cell[], setup: Setup): string {
  if (setup.kind === 'timeSeries')
    return JSON.stringify(eventToJson(eventOfRow([0, ...row] as EventRow, true)));
  const parts = COLUMNS[setup.kind].map((column, i) => column.write(row[i], setup));
  return parts.length === 1 ? parts[0] : `[${parts.join()}]`;
}

/** Refuses a long id, say, that would come back as another number. */
function checkExact(token: string): string {
  const number = Number(token);
  const isRounded =
    /^-?\d+$/.test(token) &&
    String(number) !== token &&
    (!Number.isFinite(number) || BigInt(number) !== BigInt(token));
  if (isRounded)
    throw new RangeError(`a number cannot hold ${token.slice(0, 40)} exactly. Put it in quotes`);
  return token;
}

export function rowOf(line: string, setup: Setup): Cell[] {
  const parsed: unknown = JSON.parse(line);
  if (/\d{16}/.test(line)) mapJsonNumbers(line, checkExact);
  if (setup.kind === 'timeSeries') return rowOfEvent(eventOfJson(parsed));
  const columns = COLUMNS[setup.kind];
  const parts = columns.length === 1 ? [parsed] : parsed;
  if (Array.isArray(parts) && parts.length === columns.length)
    return columns.map((column, i) => column.read(parts[i], setup));
  throw new TypeError(
    `a ${setup.kind} takes [${columns.map(({ name }) => name).join(', ')}], not ${describe(parsed)}`,
  );
}
