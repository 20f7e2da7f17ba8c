import { cellIdentity, type Cell, type KeyCell } from '../model/cell.js';
import { isBytes, viewedBytes } from '../support/bytes.js';
import { describe } from '../support/describe.js';
import { CodecError, messageOf, StorageError } from '../support/errors.js';
import { MAX_KEY_SIZE, MAX_VALUE_SIZE } from '../support/limits.js';
import type { SerializerPair } from '../support/serializer-pair.js';
import { fromBlob, toBlob } from './binary.js';
import { toCanonical } from './canonical.js';
import { ifStorable, UNSAFE_TEXT, type KeyCodec, type ValueCodec } from './codec.js';
import { kindOf } from './kind-of.js';
import { checkSize, refusal } from './refusal.js';
import { registryOf } from './registry.js';

/** Text that starts with this is the JSON of a string that SQLite would not keep as it is. */
const ESCAPED = '\u001b';

/** On a serializer whose output for one value may change, so that it cannot serve keys. */
export const VALUES_ONLY = Symbol.for('sqlite-collections.valuesOnly');

/** The user's own serializer, for keys or for values. Equal output is what makes two equal. */
export class CustomCodec<T> implements KeyCodec<T>, ValueCodec<T> {
  readonly identity: unknown;

  constructor(
    private readonly subject: 'key' | 'value',
    private readonly pair: SerializerPair<T>,
  ) {
    this.identity = pair.serialize;
  }

  encode(value: T): KeyCell {
    const { serialize } = this.pair;
    const { subject } = this;
    // Most serializers would take it for an empty object.
    if (subject === 'value' && value instanceof Promise)
      throw refusal(subject, [], 'it is a Promise. Await it first.');
    let data: unknown;
    try {
      data = serialize(value);
    } catch (error) {
      if (error instanceof StorageError || error instanceof CodecError) throw error;
      throw refusal(subject, [], `the serializer threw (${messageOf(error)}).`, error);
    }
    if (typeof data !== 'string' && !isBytes(data)) {
      const problem = `the serializer returned ${describe(data)} instead of a string or a Uint8Array.`;
      throw refusal(subject, [], problem);
    }
    checkSize(subject, data.length, subject === 'key' ? MAX_KEY_SIZE : MAX_VALUE_SIZE);
    // A Buffer must come back as one, or its toString() would silently give other text.
    if (typeof data !== 'string')
      return toBlob(kindOf(data) === 'binary' ? data : viewedBytes(data));
    return data[0] === ESCAPED || UNSAFE_TEXT.test(data) ? ESCAPED + JSON.stringify(data) : data;
  }

  decode(cell: Cell): T {
    const { deserialize } = this.pair;
    // A gap in a list, which the serializer never saw.
    if (cell === null) return undefined as T;
    if (typeof cell === 'object') return deserialize(fromBlob(cell) as never);
    const text = String(cell);
    return deserialize((text[0] === ESCAPED ? JSON.parse(text.slice(1)) : text) as never);
  }

  matcher(values: Iterable<unknown>): (cell: Cell) => boolean {
    const wanted = new Set<unknown>();
    for (const value of values) {
      const cell = ifStorable(() => this.encode(value as T));
      if (cell !== undefined) wanted.add(cellIdentity(cell));
      if (value === undefined) wanted.add(null);
    }
    return (cell) => wanted.has(cell === null ? null : cellIdentity(cell));
  }
}

/** A key serializer that serves values too. It was not written for them, so each one is checked. */
export class KeySerializerCodec<T> extends CustomCodec<T> {
  override readonly identity: unknown = this;

  override encode(value: T): KeyCell {
    const cell = super.encode(value);
    const options = { limit: MAX_VALUE_SIZE, cycles: true, instances: true };
    const structure = (each: unknown) => toCanonical(each, registryOf(undefined), options);
    let cause: unknown;
    try {
      if (structure(this.decode(cell)) === structure(value)) return cell;
    } catch (error) {
      cause = error;
    }
    const problem =
      `${describe(value)} does not come back equal through keySerializer, which serves values too ` +
      'when it is given alone. Pass valueSerializer and valueDeserializer as well.';
    throw refusal('value', [], problem, cause);
  }
}
