// superjson loses or refuses some values. `toTree` rewrites those as plain objects marked with
// `$type`, and shared objects as `$id` and `ref`, so that superjson only ever sees a tree that it
// handles well. `fromTree` undoes that.
import { fromBase64, toBase64 } from '../support/base64.js';
import { viewedBytes } from '../support/bytes.js';
import { MAX_VALUE_SIZE } from '../support/limits.js';
import { binaryType, makeBinary } from './binary.js';
import { isCollection, kindOf } from './kind-of.js';
import type { Fields, Shape } from './parts.js';
import * as parts from './parts.js';
import { asRefusal, checkDepth, checkSize, refusal, whyUnknown, type Path } from './refusal.js';
import type { Registry } from './registry.js';

/** Keys that superjson refuses, or that could be taken for marks, get a `$` in front. */
const NEEDS_ESCAPE = /^(\$|(constructor|prototype|__proto__)$)/;
const MARKS = ['$type', '$id', '$hidden'];

export function toTree(value: unknown, registry: Registry): { tree: unknown; marked: boolean } {
  let writer = new TreeWriter(registry, new Set());
  let tree = writer.root(value);
  // Which objects are shared is known only after a walk.
  if (writer.shared.size > 0) tree = (writer = new TreeWriter(registry, writer.shared)).root(value);
  return { tree, marked: writer.marked };
}

class TreeWriter {
  marked = false;
  readonly #ids = new Map<unknown, number>();
  readonly #path: Path = [];
  #size = 0;

  constructor(
    private readonly registry: Registry,
    readonly shared: Set<unknown>,
  ) {}

  root(value: unknown): unknown {
    try {
      return this.#write(value);
    } catch (error) {
      throw asRefusal('value', this.#path, error);
    }
  }

  #child(step: string | number, parent: object, key: string | number = step): unknown {
    this.#path.push(step);
    const tree = this.#write((parent as Fields)[key]);
    this.#path.pop();
    return tree;
  }

  #write(value: unknown): unknown {
    if (typeof value === 'symbol' && !this.registry.symbolRegistry.getIdentifier(value)) {
      throw refusal('value', this.#path, whyUnknown(value));
    }
    if (typeof value === 'string') this.#grow(value.length);
    if (Object(value) !== value) return value;
    if (this.#ids.has(value)) {
      this.shared.add(value);
      return this.#mark({ $type: ['ref', this.#ids.get(value)] });
    }
    checkDepth('value', this.#path.length);
    const $id = this.#ids.size;
    this.#ids.set(value, $id);
    const shape = parts.shapeOf(value as object, this.registry);
    const tree = this.#object(value as object, shape);
    if (!this.shared.has(value)) return tree;
    const isFields = kindOf(tree) === 'Object';
    return this.#mark(isFields ? { ...tree, $id } : { $type: ['shared'], $id, value: tree });
  }

  #object(value: object, shape: Shape): object {
    switch (shape.kind) {
      case 'Object':
        return this.#fields(value, Object.getPrototypeOf(value) ? {} : { $type: ['bare'] });
      case 'Array':
        return this.#array(value as unknown[]);
      case 'Map':
        return new Map(
          Array.from(value as Map<unknown, unknown>, (entry, i) => [
            this.#child(`<key ${i}>`, entry, 0),
            this.#child(typeof entry[0] === 'string' ? entry[0] : `<value ${i}>`, entry, 1),
          ]),
        );
      case 'Set':
        return new Set(this.#items([...(value as Set<unknown>)]));
      case 'Date': {
        const time = (value as Date).getTime();
        return Number.isNaN(time) ? this.#mark({ $type: ['invalid Date'] }) : new Date(time);
      }
      case 'RegExp':
        return new RegExp((value as RegExp).source, (value as RegExp).flags);
      case 'URL':
        return new URL((value as URL).href);
      case 'binary': {
        const bytes = viewedBytes(value);
        this.#grow((bytes.length * 4) / 3);
        return this.#mark({ $type: ['binary', binaryType(value)], value: toBase64(bytes) });
      }
      case 'Error':
      case 'class': {
        const tree: Fields = { $type: [shape.kind, shape.name] };
        if (kindOf(value) === 'Error') tree.$hidden = parts.hiddenFields(value);
        return this.#fields(parts.fieldsOf(value, shape.allowed), tree);
      }
      case 'custom':
        // In a mark, so that the reader does not look for marks in what the transformer makes.
        return this.#mark({ $type: ['custom'], value });
      case 'refused':
        throw refusal('value', this.#path, shape.problem);
    }
  }

  #array(array: unknown[]): object {
    if (isCollection(array)) return this.#items([...array]);
    if (!parts.isIrregular(array)) return this.#items(array);
    return this.#fields(array, { $type: ['array', array.length] });
  }

  #items(array: unknown[]): unknown[] {
    const items: unknown[] = [];
    for (let i = 0, { length } = array; i < length; i++) items.push(this.#child(i, array));
    return items;
  }

  #fields(source: object, tree: Fields): Fields {
    if (tree.$type) this.marked = true;
    for (const key of Object.keys(source)) {
      const escape = NEEDS_ESCAPE.test(key);
      this.marked ||= escape;
      tree[escape ? `$${key}` : key] = this.#child(key, source);
    }
    return tree;
  }

  #grow(size: number): void {
    checkSize('value', (this.#size += size), MAX_VALUE_SIZE);
  }

  #mark(tree: Fields): Fields {
    this.marked = true;
    return tree;
  }
}

/** Reuses the arrays, Maps and Sets of `tree`. */
export function fromTree(tree: unknown, registry: Registry): unknown {
  const byId = new Map<unknown, unknown>();

  function read(node: unknown): unknown {
    if (typeof node !== 'object' || node === null) return node;
    if (Array.isArray(node)) {
      node.forEach((item, i) => (node[i] = read(item)));
    } else if (node instanceof Set) {
      const members = [...node].map(read);
      node.clear();
      for (const member of members) node.add(member);
    } else if (node instanceof Map) {
      const entries = [...node].map((entry) => entry.map(read));
      node.clear();
      for (const [key, value] of entries) node.set(key, value);
    } else if (kindOf(node) === 'Object') {
      return readFields(node as Fields);
    }
    return node;
  }

  function readFields(node: Fields): unknown {
    const [type, detail] = (node.$type ?? ['object']) as [string, never];
    if (type === 'ref') {
      if (!byId.has(detail)) throw new TypeError('it refers to an object that it does not hold');
      return byId.get(detail);
    }
    const target = type === 'shared' || type === 'custom' ? node.value : start(type, detail, node);
    if ('$id' in node) byId.set(node.$id, target);
    if (type === 'shared') return read(target);
    if (type === 'binary' || type === 'custom') return target;
    for (const key of Object.keys(node)) {
      if (MARKS.includes(key)) continue;
      const enumerable = !(node.$hidden as string[] | undefined)?.includes(key);
      parts.setField(target as object, key.replace(/^\$/, ''), read(node[key]), enumerable);
    }
    return target;
  }

  function start(type: string, detail: never, node: Fields): object {
    switch (type) {
      case 'object':
        return {};
      case 'bare':
        return Object.create(null) as object;
      case 'array':
        return new Array<unknown>(Number(detail));
      case 'invalid Date':
        return new Date(NaN);
      case 'binary':
        return makeBinary(detail, fromBase64(String(node.value)));
      case 'Error':
      case 'class':
        return parts.instantiate(type, detail, registry);
      default:
        throw new TypeError(`it has the unknown mark ${type}`);
    }
  }

  return read(tree);
}
