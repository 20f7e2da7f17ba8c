// Writes the commonest values that JSON lacks in one pass, to the very text that superjson would give.
import { MAX_DEPTH, MAX_VALUE_SIZE } from '../support/limits.js';
import { toIso } from './iso-date.js';
import { hasSymbolKeys, isIrregular, type Fields } from './parts.js';

/** Up to this many objects, searching an array is faster than keeping a Set. */
const FEW = 16;

/** Keys that JSON, superjson's paths or our marks would have to escape. */
const UNUSUAL_KEY = /^[$\d]|^$|[^ !#-\-/-[\]-~]|^(constructor|prototype|__proto__|toJSON)$/;
/** Each usual key as it starts a property, after a comma. */
const usualKeys = new Map<string, string>();

function startOf(key: string): string | undefined {
  let start = usualKeys.get(key);
  if (start !== undefined || key.length > 100 || UNUSUAL_KEY.test(key)) return start;
  start = `,"${key}":`;
  if (usualKeys.size < 1000) usualKeys.set(key, start);
  return start;
}

/** Anything but what JSON writes as it is. */
const ESCAPED = /[^ !#-[\]-\ud7ff\ue000-\uffff]/;

const joined = (a: string, b: string) => (a === '' ? b : b === '' ? a : `${a},${b}`);

const hasProperties = (value: object) => Object.keys(value).length > 0 || hasSymbolKeys(value);

/** The stored text of a plain object or array with such values in it, or `undefined`. */
export function writeQuickly(value: object): string | undefined {
  const writer = new Writer();
  const json = writer.write(value, '', 0);
  if (json === undefined || writer.note !== undefined || writer.notes === '') return undefined;
  const head = `{"$meta":{"values":{${writer.notes}},"v":1}`;
  // Looking into the text also joins its many pieces, which would take far more memory while it is kept.
  return json[0] === '[' ? `${head},"$value":${json}}` : `${head}${json}}`;
}

/** Each method gives JSON text, or `undefined` for a value that needs the general way. */
class Writer {
  /** The annotation of the value just written, if it has one of its own. */
  note: string | undefined;
  /** Else those of its parts. */
  notes = '';
  readonly #few: unknown[] = [];
  #many: Set<unknown> | undefined;
  #size = 0;

  /** `prefix` is the path to `value`, with a dot after it. */
  write(value: unknown, prefix: string, depth: number): string | undefined {
    this.note = undefined;
    this.notes = '';
    switch (typeof value) {
      case 'undefined':
        return this.#noted('["undefined"]', 'null');
      case 'bigint':
        return this.#isNew(value) ? this.#noted('["bigint"]', `"${value}"`) : undefined;
      case 'object':
        return depth < MAX_DEPTH / 2 && this.#isNew(value)
          ? this.#object(value!, prefix, depth + 1)
          : undefined;
      default:
        return undefined;
    }
  }

  #plain(value: unknown): string | undefined {
    if (typeof value === 'string') {
      if ((this.#size += value.length) > MAX_VALUE_SIZE) return undefined;
      return ESCAPED.test(value) ? JSON.stringify(value) : `"${value}"`;
    }
    if (typeof value === 'number')
      return Number.isFinite(value) && (value !== 0 || 1 / value > 0) ? `${value}` : undefined;
    return typeof value === 'boolean' || value === null ? `${value}` : undefined;
  }

  #object(value: object, prefix: string, depth: number): string | undefined {
    switch (Object.getPrototypeOf(value)) {
      case Object.prototype:
        return hasSymbolKeys(value) ? undefined : this.#fields(value as Fields, prefix, depth);
      case Date.prototype: {
        const time = (value as Date).getTime();
        return Number.isNaN(time) || hasProperties(value)
          ? undefined
          : this.#noted('["Date"]', `"${toIso(time)}"`);
      }
      case Array.prototype: {
        const isRegular = Array.isArray(value) && !isIrregular(value) && !hasSymbolKeys(value);
        return isRegular ? this.#items(value, prefix, depth) : undefined;
      }
      case Set.prototype:
        return this.#contents('set', value, depth);
      case Map.prototype:
        return this.#contents('map', value, depth);
      default:
        return undefined;
    }
  }

  /** The properties of the whole value follow `$meta`, so they get no braces. */
  #fields(fields: Fields, prefix: string, depth: number): string | undefined {
    let [text, notes] = ['', ''];
    for (const key of Object.keys(fields)) {
      const [start, part] = [startOf(key), fields[key]];
      if (start === undefined) return undefined;
      let json = this.#plain(part);
      if (json === undefined) {
        if ((json = this.write(part, `${prefix}${key}.`, depth)) === undefined) return undefined;
        notes = joined(notes, this.note ? `"${prefix}${key}":${this.note}` : this.notes);
      }
      text += (text === '' && depth > 1 ? start.slice(1) : start) + json;
    }
    this.note = undefined;
    this.notes = notes;
    return depth > 1 ? `{${text}}` : text;
  }

  /** superjson lists the items' own annotations before those of their parts. */
  #items(items: unknown[], prefix: string, depth: number): string | undefined {
    let [text, own, inner] = ['', '', ''];
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      let json = this.#plain(item);
      if (json === undefined) {
        if ((json = this.write(item, `${prefix}${i}.`, depth)) === undefined) return undefined;
        if (this.note) own = joined(own, `"${prefix}${i}":${this.note}`);
        else inner = joined(inner, this.notes);
      }
      text = joined(text, json);
    }
    this.note = undefined;
    this.notes = joined(own, inner);
    return `[${text}]`;
  }

  /** The paths inside a Set or a Map start anew. */
  #contents(type: 'set' | 'map', value: object, depth: number): string | undefined {
    const json = hasProperties(value)
      ? undefined
      : this.#items([...(value as Set<unknown>)], '', depth);
    return this.#noted(this.notes ? `["${type}",{${this.notes}}]` : `["${type}"]`, json);
  }

  #noted(note: string, json: string | undefined): string | undefined {
    this.note = note;
    return json;
  }

  /** superjson notes what is in a value twice, even a bigint. */
  #isNew(value: unknown): boolean {
    if (this.#few.includes(value) || this.#many?.has(value)) return false;
    if (this.#few.length < FEW) this.#few.push(value);
    else (this.#many ??= new Set()).add(value);
    return true;
  }
}
