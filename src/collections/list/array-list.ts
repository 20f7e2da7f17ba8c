import { Spool } from '../../connection/scratch/spool.js';
import { cellSize, type Cell } from '../../model/cell.js';
import { defineMethod } from '../../support/symbols.js';
import { collectionBase } from '../base/collection-base.js';
import type { Collection, Serializers } from '../collection.js';
import { coreOf } from '../core/core.js';
import { clampIndex, toInteger } from '../numbers.js';
import { compareAsText } from '../sorting/ordering.js';
import { checkLength, type ListCore } from './list-core.js';

/** The members of `Array` and of every collection, with those of ES2023 for older `lib` settings. */
export interface ArrayBase<T> extends Array<T>, Collection, Serializers<T> {
  /**
   * Returns the items as a plain array, which is what `JSON.stringify` writes.
   *
   * @example
   * ```ts
   * const list = new PList(['a', 'b']);
   * list.toJSON(); // => [ 'a', 'b' ]
   * ```
   */
  toJSON(): T[];
  findLast<S extends T>(
    test: (value: T, index: number, list: T[]) => value is S,
    thisArg?: unknown,
  ): S | undefined;
  findLast(test: (value: T, index: number, list: T[]) => unknown, thisArg?: unknown): T | undefined;
  findLastIndex(test: (value: T, index: number, list: T[]) => unknown, thisArg?: unknown): number;
  toReversed(): T[];
  toSorted(compare?: (a: T, b: T) => number): T[];
  toSpliced(start: number, deleteCount?: number, ...items: T[]): T[];
  with(index: number, value: T): T[];
}

const Base = collectionBase('Array') as new <T>() => ArrayBase<T>;
const core = coreOf<ListCore>;

/**
 * The half of `PList` that is an Array. The methods that only read by index are inherited, and so
 * are exact by construction. Those here write, compare, or iterate.
 */
export class ArrayList<T> extends Base<T> {
  override push(...items: T[]): number {
    return core(this).insert(atEnd, items);
  }

  override unshift(...items: T[]): number {
    return core(this).insert(atStart, items);
  }

  override shift(): T | undefined {
    return core(this).take(atStart) as T | undefined;
  }

  override splice(start: number, deleteCount?: number, ...items: T[]): T[];
  override splice(...args: unknown[]): T[] {
    if (hasObject(args.slice(0, 2))) return generically(this, 'splice', args) as T[];
    const list = core(this);
    const items = args.slice(2);
    const cells = list.encodeAll(items);
    return list.storage.write((table) => {
      const start = clampIndex(args[0], table.size);
      const wanted = args.length === 1 ? Infinity : toInteger(args[1]);
      const count = Math.min(Math.max(wanted, 0), table.size - start);
      checkLength(table.size - count + cells.length);
      const removed: T[] = [];
      for (let i = start; i < start + count; i++) {
        removed.push(list.present(list.own(table.row(i), i)) as T);
      }
      table.remove(start, count);
      table.insert(start, cells, cells.length);
      list.keep(table, start, items);
      return removed;
    });
  }

  override fill(value: T, start?: number, end?: number): this {
    if (hasObject([start, end])) return generically(this, 'fill', [value, start, end]) as this;
    const list = core(this);
    list.storage.update(({ size }) => {
      const [from, to] = [clampIndex(start, size), clampIndex(end, size, size)];
      if (from >= to) return;
      const cell = list.setup.values.encode(value);
      list.storage.write(
        (table) => {
          for (let i = from; i < Math.min(to, table.size); i++) {
            table.replace(i, cell);
            list.keep(table, i, [value]);
          }
        },
        (to - from) * cellSize(cell),
      );
    });
    return this;
  }

  override copyWithin(target: number, start: number, end?: number): this {
    const args = [target, start, end];
    const list = core(this);
    if (hasObject(args) || list.tracker) return generically(this, 'copyWithin', args) as this;
    list.storage.update((source) => {
      const { size } = source;
      let to = clampIndex(target, size);
      const from = clampIndex(start, size);
      const count = Math.min(clampIndex(end, size, size) - from, size - to);
      function* copied(): Generator<Cell[]> {
        for (let i = 0; i < count; i++) yield [source.row(from + i).value];
      }
      Spool.with(copied(), (rows) =>
        list.storage.write((table) => {
          for (const [cell] of rows) table.replace(to++, cell);
        }, rows.bytes),
      );
    });
    return this;
  }

  override reverse(): this {
    const list = core(this);
    list.storage.update(({ size }) => {
      if (size < 2) return;
      const backwards = list.scan(({ id, value }) => [id, value], size - 1, -1);
      Spool.with(backwards, (rows) => list.storage.write((table) => table.reorder(rows)));
    });
    return this;
  }

  /**
   * Returns whether an item equals `value`. Unlike an array, a list compares objects by value.
   *
   * @example
   * ```ts
   * const points = new PList([{ x: 1 }]);
   * points.includes({ x: 1 }); // => true
   * ```
   */
  override includes(value: T, fromIndex?: number): boolean {
    const list = core(this);
    return list.storage.read(({ size }) => {
      if (size === 0) return false;
      const from = clampIndex(fromIndex, size);
      // Coercing `fromIndex` may have shortened the list, and what is missing reads as undefined.
      if (value === undefined && Math.max(from, list.size) < size) return true;
      return list.find(value, from, size) >= 0;
    });
  }

  /**
   * Returns the index of the first item that equals `value`, or -1. Unlike an array, a list
   * compares objects by value.
   *
   * @example
   * ```ts
   * const points = new PList([{ x: 1 }, { x: 2 }]);
   * points.indexOf({ x: 2 }); // => 1
   * ```
   */
  override indexOf(value: T, fromIndex?: number): number {
    const list = core(this);
    return list.storage.read(({ size }) => {
      if (size === 0) return -1;
      const from = clampIndex(fromIndex, size);
      return Number.isNaN(value) ? -1 : list.find(value, from, size);
    });
  }

  /**
   * Returns the index of the last item that equals `value`, or -1. Unlike an array, a list compares
   * objects by value.
   *
   * @example
   * ```ts
   * const points = new PList([{ x: 1 }, { x: 1 }]);
   * points.lastIndexOf({ x: 1 }); // => 1
   * ```
   */
  override lastIndexOf(value: T, fromIndex?: number): number;
  override lastIndexOf(value: T, ...rest: unknown[]): number {
    const list = core(this);
    return list.storage.read(({ size }) => {
      if (size === 0) return -1;
      const wanted = rest.length > 0 ? toInteger(rest[0]) : size - 1;
      const from = wanted < 0 ? size + wanted : Math.min(wanted, size - 1);
      return Number.isNaN(value) ? -1 : list.find(value, from, -1, -1);
    });
  }

  /** With no comparator, WebKit's own sort is not stable. */
  override toSorted(compare: (a: T, b: T) => number = compareAsText): T[] {
    return core(this).storage.read(() => builtIn.toSorted.call(this, compare) as T[]);
  }

  override values(): ArrayIterator<T> {
    const list = core(this);
    return list.scan((row, index) => list.itemOf(row, index) as T);
  }

  override entries(): ArrayIterator<[number, T]> {
    const list = core(this);
    return list.scan((row, index) => [index, list.itemOf(row, index) as T]);
  }

  override keys(): ArrayIterator<number> {
    return core(this).storage.read(() => super.keys());
  }

  override [Symbol.iterator](): ArrayIterator<T> {
    return this.values();
  }
}

const atStart = () => 0;
const atEnd = (length: number) => length;

type Method = (this: object, ...args: unknown[]) => unknown;
const builtIn = Array.prototype as unknown as Record<string, Method>;

/** An object as an index runs user code in mid-call, where only the built-in's steps are exact. */
function hasObject(args: unknown[]): boolean {
  return args.some((arg) => Object(arg) === arg);
}

function generically(list: object, method: string, args: unknown[]): unknown {
  return core(list).storage.transaction(() => builtIn[method].apply(list, args));
}

// These read several times with no callback between, so other processes must not get in between.
for (const method of 'at concat flat join slice toReversed toSpliced with'.split(' ')) {
  const held = {
    [method](this: object, ...args: unknown[]) {
      return core(this).storage.read(() => builtIn[method].apply(this, args));
    },
  };
  defineMethod(ArrayList.prototype, method, held[method]);
}
