// A row as a line of JSON, and back. What JSON lacks is annotated under `$meta`, as it is in a table.
import type { CollectionKind } from '../core.js';
import {
  DefaultValueCodec,
  eventOfRow,
  registryOf,
  rowOfEvent,
  type EventRow,
  type Setup,
} from '../library.js';
import type { Cell, KeyCell } from '../model/cell.js';
import { cellOfWeight, weightOfCell } from '../model/weight-cell.js';
import { toWeight } from '../model/weights.js';
import { eventOfJson, eventToJson } from '../store/wire.js';
import { isRecord } from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { messageOf } from '../support/errors.js';
import { mapJsonNumbers } from '../support/json-numbers.js';
import { NEVER } from '../support/limits.js';

const json = new DefaultValueCodec(registryOf(undefined));

/** The text of any value, with annotations where JSON lacks it. */
export const textOf = (value: unknown): string => json.toText(value);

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

/** For a value from elsewhere, so that a `$meta` of its own is not taken for annotations. */
export const escaped = (value: unknown): unknown =>
  isRecord(value) && '$meta' in value ? JSON.parse(json.toText(value)) : value;

/** The value, or else the bare fields of one that has a class of the app's own. */
export function readable(parsed: unknown): unknown {
  try {
    return decoded(parsed);
  } catch (error) {
    if (needsRegistry(error)) return parsed;
    throw error;
  }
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

const WEIGHT: Column = {
  name: 'weight',
  write: (cell) => json.toText(weightOfCell(cell)),
  read: (parsed) => cellOfWeight(toWeight(decoded(parsed))),
};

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

/** The JSON text of each cell of a row. An event is one. */
export function partsOf(row: Cell[], setup: Setup): string[] {
  if (setup.kind === 'timeSeries')
    return [JSON.stringify(eventToJson(eventOfRow([0, ...row] as EventRow, true)))];
  return COLUMNS[setup.kind].map((column, i) => column.write(row[i], setup));
}

export function lineOf(row: Cell[], setup: Setup): string {
  const parts = partsOf(row, setup);
  return parts.length === 1 ? parts[0] : `[${parts.join()}]`;
}

/** How many parts a line of this kind has. */
export const widthOf = (kind: CollectionKind): number =>
  kind === 'timeSeries' ? 1 : COLUMNS[kind].length;

/** `dump` puts this after a lone line that could be taken for a whole array of rows. */
export const ONE_ROW = '\t\n';

/** Whether a line could as well be a whole array of rows. */
export function mayBeRows(line: string, kind: CollectionKind): boolean {
  if (!line.startsWith('[')) return false;
  const width = widthOf(kind);
  const isRow = (part: unknown) => Array.isArray(part) && part.length === width;
  return width === 1 || (JSON.parse(line) as unknown[]).every(isRow);
}

/** Refuses a long id, say, that would come back as another number. */
export function checkExact(token: string): string {
  const number = Number(token);
  const isRounded =
    /^-?\d+$/.test(token) &&
    String(number) !== token &&
    (!Number.isFinite(number) || BigInt(number) !== BigInt(token));
  if (isRounded || !Number.isFinite(number))
    throw new RangeError(`a number cannot hold ${token.slice(0, 40)} exactly. Put it in quotes`);
  return token;
}

export function parseExactly(text: string): unknown {
  const parsed: unknown = JSON.parse(text);
  if (/\d{16}|\d[eE]\+?\d{3}/.test(text)) mapJsonNumbers(text, checkExact);
  return parsed;
}

export const rowOf = (line: string, setup: Setup): Cell[] => cellsOf(parseExactly(line), setup);

export function cellsOf(parsed: unknown, setup: Setup): Cell[] {
  if (setup.kind === 'timeSeries') return rowOfEvent(eventOfJson(parsed));
  const columns = COLUMNS[setup.kind];
  const parts = columns.length === 1 ? [parsed] : parsed;
  if (Array.isArray(parts) && parts.length === columns.length)
    return columns.map((column, i) => column.read(parts[i], setup));
  const advice =
    isRecord(parsed) && columns[1] === VALUE ? '. For records, name their key with --key' : '';
  throw new TypeError(
    `a ${setup.kind} takes [${columns.map(({ name }) => name).join(', ')}], not ${describe(parsed)}${advice}`,
  );
}
