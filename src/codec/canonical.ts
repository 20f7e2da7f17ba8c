// One JSON text for each structure, whatever its property order or sharing. What JSON lacks is an
// object with a single tag, such as {"$Date":0}; a key that starts with `$` gets another.
import { fromBase64, toBase64 } from '../support/base64.js';
import { viewedBytes } from '../support/bytes.js';
import { binaryType, makeBinary } from './binary.js';
import { isCollection, kindOf } from './kind-of.js';
import type { Fields, Shape } from './parts.js';
import * as parts from './parts.js';
import { asRefusal, checkDepth, checkSize, refusal, whyUnknown, type Path } from './refusal.js';
import type { Registry } from './registry.js';

export interface CanonicalOptions {
  /** The most characters to write. */
  limit: number;
  /** The text is only compared, never read back, so cycles are allowed. */
  cycles?: boolean;
  /** So are instances of unregistered classes. */
  instances?: boolean;
}

export function toCanonical(value: unknown, registry: Registry, options: CanonicalOptions): string {
  return new CanonicalWriter(registry, options).root(value);
}

const tag = (name: string, json: string) => `{"$${name}":${json}}`;
const quote = JSON.stringify;

class CanonicalWriter {
  readonly #ancestors: unknown[] = [];
  readonly #path: Path = [];
  #size = 0;

  constructor(
    private readonly registry: Registry,
    private readonly options: CanonicalOptions,
  ) {}

  root(value: unknown): string {
    try {
      const text = this.#write(value);
      checkSize('key', text.length, this.options.limit);
      return text;
    } catch (error) {
      throw asRefusal('key', this.#path, error);
    }
  }

  #child(step: string | number, value: unknown): string {
    this.#path.push(step);
    const text = this.#write(value);
    this.#path.pop();
    return text;
  }

  #write(value: unknown): string {
    // Counted on the way, since shared objects can multiply without bound when written out.
    this.#grow(typeof value === 'string' ? value.length : 1);
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return quote(value);
      case 'number':
        return Number.isFinite(value) ? quote(value) : tag('number', `"${value}"`);
      case 'bigint':
        return tag('bigint', `"${value}"`);
      case 'undefined':
        return tag('undefined', 'null');
      case 'symbol': {
        const name = this.registry.symbolRegistry.getIdentifier(value);
        if (!name) throw refusal('key', this.#path, whyUnknown(value));
        return tag('symbol', quote(name));
      }
    }
    if (value === null) return 'null';
    const ancestor = this.#ancestors.indexOf(value);
    if (ancestor >= 0) {
      if (this.options.cycles) return tag('cycle', String(this.#ancestors.length - ancestor));
      throw refusal('key', this.#path, 'it contains itself, which only a value may.');
    }
    checkDepth('key', this.#ancestors.length);
    this.#ancestors.push(value);
    const text = this.#object(value as object, parts.shapeOf(value as object, this.registry));
    this.#ancestors.pop();
    return text;
  }

  #object(value: object, shape: Shape): string {
    switch (shape.kind) {
      case 'Object':
        return this.#fields(value as Fields);
      case 'Array':
        return this.#array(value as unknown[]);
      case 'Set':
        return tag(
          'Set',
          `[${this.#items(value as Set<unknown>)
            .sort()
            .join()}]`,
        );
      case 'Map':
        return tag(
          'Map',
          `[${this.#entries(value as Map<unknown, unknown>)
            .sort()
            .join()}]`,
        );
      case 'Date':
        return tag('Date', quote((value as Date).getTime()));
      case 'RegExp':
        return tag('RegExp', quote([(value as RegExp).source, (value as RegExp).flags]));
      case 'URL':
        return tag('URL', quote((value as URL).href));
      case 'binary':
        this.#grow(viewedBytes(value).length);
        return tag('binary', quote([binaryType(value), toBase64(viewedBytes(value))]));
      case 'Error':
      case 'class': {
        const fields = parts.fieldsOf(value, shape.allowed);
        // Where an error was made is no part of what it is.
        if (kindOf(value) === 'Error') delete fields.stack;
        return tag(shape.kind, `[${quote(shape.name)},${this.#fields(fields)}]`);
      }
      case 'custom': {
        const transformer = this.registry.customTransformerRegistry.findByName(shape.name);
        return tag('custom', `[${quote(shape.name)},${this.#write(transformer.serialize(value))}]`);
      }
      case 'refused':
        if (!this.options.instances) throw refusal('key', this.#path, shape.problem);
        return tag('instance', `[${quote(value.constructor?.name)},${this.#fields({ ...value })}]`);
    }
  }

  #array(array: unknown[]): string {
    const items = `[${this.#items(array).join()}]`;
    if (isCollection(array) || !parts.isIrregular(array)) return items;
    const extras = Object.entries(array).filter(([key]) => !/^(0|[1-9]\d*)$/.test(key));
    if (extras.length === 0) return items;
    return tag('array', `[${items},${this.#fields(Object.fromEntries(extras))}]`);
  }

  #items(items: Iterable<unknown>): string[] {
    const texts: string[] = [];
    for (const item of items) texts.push(this.#child(texts.length, item));
    return texts;
  }

  #entries(map: Map<unknown, unknown>): string[] {
    return Array.from(
      map,
      ([key, value], i) =>
        `[${this.#child(`<key ${i}>`, key)},${this.#child(`<value ${i}>`, value)}]`,
    );
  }

  #fields(fields: Fields): string {
    const texts: string[] = [];
    for (const key of Object.keys(fields).sort()) {
      this.#grow(key.length);
      texts.push(`${quote(key[0] === '$' ? `$${key}` : key)}:${this.#child(key, fields[key])}`);
    }
    return `{${texts.join()}}`;
  }

  #grow(size: number): void {
    checkSize('key', (this.#size += size), this.options.limit);
  }
}

export function fromCanonical(text: string, registry: Registry): unknown {
  function read(node: unknown): unknown {
    if (typeof node !== 'object' || node === null) return node;
    if (Array.isArray(node)) return node.map(read);
    const [first = ''] = Object.keys(node);
    const isTag = first[0] === '$' && first[1] !== '$';
    return isTag ? readTag(first.slice(1), (node as Fields)[first] as never) : fill({}, node);
  }

  function fill(target: object, fields: object): object {
    const isError = kindOf(target) === 'Error';
    for (const [key, value] of Object.entries(fields)) {
      const enumerable = !(isError && ['name', 'message', 'cause', 'errors'].includes(key));
      parts.setField(target, key.replace(/^\$/, ''), read(value), enumerable);
    }
    return target;
  }

  function readTag(name: string, body: string & [string, string & object]): unknown {
    switch (name) {
      case 'undefined':
        return undefined;
      case 'number':
        return Number(body);
      case 'bigint':
        return BigInt(body);
      case 'symbol':
        return registered(registry.symbolRegistry.getValue(body), body);
      case 'Set':
        return new Set(read(body) as unknown[]);
      case 'Map':
        return new Map(read(body) as [unknown, unknown][]);
      case 'Date':
        return new Date(body ?? NaN);
      case 'RegExp':
        return new RegExp(body[0], body[1]);
      case 'URL':
        return new URL(body);
      case 'binary':
        return makeBinary(body[0], fromBase64(String(body[1])));
      case 'array':
        return fill(read(body[0]) as object, body[1]);
      case 'Error':
      case 'class':
        return fill(parts.instantiate(name, body[0], registry), body[1]);
      case 'custom': {
        const transformer = registry.customTransformerRegistry.findByName(body[0]);
        return registered(transformer, body[0]).deserialize(read(body[1]));
      }
      default:
        throw new TypeError(`it has the unknown tag ${name}`);
    }
  }

  return read(JSON.parse(text));
}

function registered<T>(found: T | undefined, name: string): T {
  if (found !== undefined) return found;
  throw new TypeError(`${name} is not registered with this collection's superjson`);
}
