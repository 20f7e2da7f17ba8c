// Writes the commonest values that JSON lacks in one pass, to the very text that superjson would give.
import { MAX_DEPTH, MAX_VALUE_SIZE } from '../support/limits.js';
import { toIso } from './iso-date.js';
import { hasSymbolKeys, isIrregular, type Fields } from './parts.js';

/** Stands for a value that needs the general way. */
const HARD = Symbol('hard');

/** Up to this many objects, searching an array is faster than keeping a Set. */
const FEW = 16;

/** Keys that JSON, superjson's paths or our marks would have to escape. */
const UNUSUAL_KEY = /^[$\d]|^$|[^ !#-\-/-[\]-~]|^(constructor|prototype|__proto__|toJSON)$/;
const usualKeys = new Set<string>();

function isUsual(key: string): boolean {
  if (usualKeys.has(key)) return true;
  if (key.length > 100 || UNUSUAL_KEY.test(key)) return false;
  if (usualKeys.size < 1000) usualKeys.add(key);
  return true;
}

const hasProperties = (value: object) => Object.keys(value).length > 0 || hasSymbolKeys(value);

/** The stored text of a plain object or array with such values in it, or `undefined`. */
export function writeQuickly(value: object): string | undefined {
  const writer = new Writer();
  const json = writer.write(value, '', 0);
  if (json === HARD || writer.note !== undefined || writer.notes === '') return undefined;
  const head = `{"$meta":{"values":{${writer.notes.slice(1)}},"v":1},`;
  const body = JSON.stringify(json);
  return Array.isArray(json) ? `${head}"$value":${body}}` : head + body.slice(1);
}

class Writer {
  /** The annotation of the value just written, if it has one of its own. */
  note: string | undefined;
  /** Else those of its parts, each after a comma. */
  notes = '';
  readonly #few: unknown[] = [];
  #many: Set<unknown> | undefined;
  #size = 0;

  /** `prefix` is the path to `value`, with a dot after it. */
  write(value: unknown, prefix: string, depth: number): unknown {
    this.note = undefined;
    this.notes = '';
    switch (typeof value) {
      case 'undefined':
        return this.#noted('["undefined"]', null);
      case 'bigint':
        return this.#isNew(value) ? this.#noted('["bigint"]', String(value)) : HARD;
      case 'object':
        return depth < MAX_DEPTH / 2 && this.#isNew(value)
          ? this.#object(value!, prefix, depth + 1)
          : HARD;
      default:
        return HARD;
    }
  }

  #isPlain(value: unknown): boolean {
    if (typeof value === 'string') return (this.#size += value.length) <= MAX_VALUE_SIZE;
    if (typeof value === 'number') return Number.isFinite(value) && (value !== 0 || 1 / value > 0);
    return typeof value === 'boolean' || value === null;
  }

  #object(value: object, prefix: string, depth: number): unknown {
    switch (Object.getPrototypeOf(value)) {
      case Object.prototype:
        return hasSymbolKeys(value) ? HARD : this.#fields({ ...value }, prefix, depth);
      case Date.prototype: {
        const time = (value as Date).getTime();
        return Number.isNaN(time) || hasProperties(value)
          ? HARD
          : this.#noted('["Date"]', toIso(time));
      }
      case Array.prototype: {
        const isRegular = Array.isArray(value) && !isIrregular(value) && !hasSymbolKeys(value);
        return isRegular ? this.#items(value.slice(), prefix, depth) : HARD;
      }
      case Set.prototype:
        return this.#contents('set', value, depth);
      case Map.prototype:
        return this.#contents('map', value, depth);
      default:
        return HARD;
    }
  }

  #fields(copy: Fields, prefix: string, depth: number): unknown {
    let notes = '';
    for (const key of Object.keys(copy)) {
      if (!isUsual(key)) return HARD;
      const part = copy[key];
      if (this.#isPlain(part)) continue;
      if ((copy[key] = this.write(part, `${prefix}${key}.`, depth)) === HARD) return HARD;
      notes += this.note ? `,"${prefix}${key}":${this.note}` : this.notes;
    }
    this.note = undefined;
    this.notes = notes;
    return copy;
  }

  /** superjson lists the items' own annotations before those of their parts. */
  #items(copy: unknown[], prefix: string, depth: number): unknown {
    let [own, inner] = ['', ''];
    for (let i = 0; i < copy.length; i++) {
      if (this.#isPlain(copy[i])) continue;
      if ((copy[i] = this.write(copy[i], `${prefix}${i}.`, depth)) === HARD) return HARD;
      if (this.note) own += `,"${prefix}${i}":${this.note}`;
      else inner += this.notes;
    }
    this.note = undefined;
    this.notes = own + inner;
    return copy;
  }

  /** The paths inside a Set or a Map start anew. */
  #contents(type: 'set' | 'map', value: object, depth: number): unknown {
    const json = hasProperties(value) ? HARD : this.#items([...(value as Set<unknown>)], '', depth);
    return this.#noted(this.notes ? `["${type}",{${this.notes.slice(1)}}]` : `["${type}"]`, json);
  }

  #noted(note: string, json: unknown): unknown {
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
