// An event's metadata, or its dimensions, are one blob: for each field the byte FF, the key, the byte FE
// and the value as text. No text has those bytes, so SQL finds any key and compares any value exactly,
// which the servers' JSON paths and collations would not.
import { sql, type Sql } from './sql.js';

const [FIELD, VALUE] = [0xff, 0xfe];
const [FIELD_MARK, VALUE_MARK] = [Buffer.of(FIELD), Buffer.of(VALUE)];

/** UTF-8, but with three bytes for each surrogate, so that a lone one is kept, and matches as in JavaScript. */
export function bytesOfText(text: string): Buffer {
  const parts = text.split(/([\ud800-\udfff])/).map((part, i) => {
    if (i % 2 === 0) return Buffer.from(part);
    const unit = part.charCodeAt(0);
    return Buffer.of(0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f));
  });
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

export function textOfBytes(bytes: Buffer): string {
  let [text, from] = ['', 0];
  for (let at; (at = bytes.indexOf(0xed, from)) >= 0; from = at + 3) {
    const unit = 0xd000 | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
    text += bytes.toString('utf8', from, at) + String.fromCharCode(unit);
  }
  return text + bytes.toString('utf8', from);
}

const labelOf = (key: string) => [FIELD_MARK, bytesOfText(key), VALUE_MARK];

export const blobOfFields = (fields: Record<string, string | number> = {}): Buffer =>
  Buffer.concat(
    Object.entries(fields).flatMap(([key, value]) => [...labelOf(key), bytesOfText(String(value))]),
  );

export function fieldsOfBlob<T>(blob: Buffer, read: (text: string) => T): Record<string, T> {
  const fields: [string, T][] = [];
  for (let at = 0; at < blob.length;) {
    const [middle, next] = [blob.indexOf(VALUE, at), blob.indexOf(FIELD, at + 1)];
    const end = next < 0 ? blob.length : next;
    const value = read(textOfBytes(blob.subarray(middle + 1, end)));
    fields.push([textOfBytes(blob.subarray(at + 1, middle)), value]);
    at = end;
  }
  return Object.fromEntries(fields);
}

/** The bytes of a metadata value, or the double of a dimension. NULL where an event lacks the key. */
export function fieldSql(of: 'metadata' | 'dimensions', key: string): Sql {
  const [column, label] = [
    of === 'metadata' ? sql`metadata` : sql`dimensions`,
    Buffer.concat(labelOf(key)),
  ];
  const text = sql`SUBSTRING_INDEX(SUBSTRING_INDEX(${column}, ${label}, -1), X'FF', 1)`;
  return sql`(CASE WHEN INSTR(${column}, ${label}) > 0 THEN ${of === 'metadata' ? text : sql`${text} + 0e0`} END)`;
}
