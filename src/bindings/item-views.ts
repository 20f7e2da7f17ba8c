import { mapLazily } from '../support/iterables.js';
import { createView, isPlain, isPlainArray, originalOf, withoutViews } from './originals.js';
import { saveSoon, type Tracker } from './saving.js';

/** How a framework learns what was read, and that it has changed. */
export interface Signal {
  track(): void;
  trigger(): void;
}

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** The views of one item and its parts, as of one stored form of it. */
interface Edition {
  item: object;
  cell: unknown;
  views: WeakMap<object, object>;
}

const SEARCHES = new Set<PropertyKey>(['includes', 'indexOf', 'lastIndexOf']);

/**
 * The views of one table's tracked objects. Those objects change in place, which a framework that
 * compares by identity would miss. So an item gets a new view whenever it has changed, or with a
 * signal, keeps one view whose reads are tracked. An edit through a view is announced at once.
 */
export class ItemViews {
  /** Told of each edit through a view, before it is stored. */
  readonly listeners = new Set<() => void>();
  edits = 0;
  readonly #editions = new WeakMap<object, Edition>();
  readonly #lasting = new WeakMap<object, object>();

  constructor(
    readonly tracker: Tracker | undefined,
    readonly signal: Signal | undefined,
  ) {}

  /** What a collection gave, with views for its items. They may be in pairs, in an array or an iterator.
   * `given` has the views that one view of the collection gave, so that `===` holds among those across an edit. */
  present(value: unknown, given: WeakMap<object, unknown>, depth = 2): unknown {
    if (!this.tracker || typeof value !== 'object' || value === null) return value;
    const [row] = this.tracker.rows.having(value);
    if (row && !given.has(value))
      given.set(value, this.#view(value, this.#editionOf(value, row.cell)));
    if (row) return given.get(value);
    if (depth === 0) return value;
    if (isIterator(value)) return mapLazily(value, (each) => this.present(each, given, 1));
    if (!isPlainArray(value)) return value;
    const presented = value.map((each) => this.present(each, given, depth - 1));
    return presented.every((each, i) => Object.is(each, value[i])) ? value : presented;
  }

  #editionOf(item: object, cell: unknown): Edition {
    let edition = this.#editions.get(item);
    if (!edition || edition.cell !== cell) {
      edition = { item, cell, views: this.signal ? this.#lasting : new WeakMap() };
      this.#editions.set(item, edition);
    }
    return edition;
  }

  #view(value: unknown, edition: Edition): unknown {
    if (!takesProxy(value)) return value;
    if (!edition.views.has(value))
      edition.views.set(value, createView(value, this.#handler(edition)));
    return edition.views.get(value);
  }

  #handler(edition: Edition): ProxyHandler<object> {
    const { signal } = this;
    const edited = () => {
      this.edits++;
      this.#editions.delete(edition.item);
      saveSoon(this.tracker!);
      for (const listener of [...this.listeners]) listener();
      return true;
    };
    return {
      get: (target, key, view) => {
        if (isSvelteMark(key)) return view;
        signal?.track();
        const value: unknown = Reflect.get(target, key);
        // A Proxy must give a frozen object's properties as they are.
        if (Object(value) !== value || key === 'constructor' || Object.isFrozen(target))
          return value;
        if (typeof value !== 'function') return this.#view(value, edition);
        if (isPlain(target) && !SEARCHES.has(key)) return value;
        return (...args: unknown[]) => {
          // A class's method may use private fields, which need the object itself.
          if (!isPlain(target)) saveSoon(this.tracker!);
          const result = (value as Method).apply(target, args.map(originalOf));
          return this.#view(result, edition);
        };
      },
      has: (target, key) => (signal?.track(), key in target || isSvelteMark(key)),
      ownKeys: (target) => (signal?.track(), Reflect.ownKeys(target)),
      set(target, key, given) {
        const value: unknown = withoutViews(given);
        if (Object.hasOwn(target, key) && Object.is(Reflect.get(target, key), value)) return true;
        return Reflect.set(target, key, value) && edited();
      },
      deleteProperty: (target, key) =>
        !Object.hasOwn(target, key) || (Reflect.deleteProperty(target, key) && edited()),
    };
  }
}

/** `$state` wraps what lacks this in a Proxy that keeps edits to itself. */
const isSvelteMark = (key: string | symbol) =>
  typeof key === 'symbol' && key.description === '$state';

const tagOf = (value: unknown) => Object.prototype.toString.call(value);

/** A Date, a Map and their like fail their own checks behind a Proxy. */
function takesProxy(value: unknown): value is object {
  const isOrdinary = Array.isArray(value) || tagOf(value) === '[object Object]';
  return isOrdinary && !Object.isFrozen(value) && originalOf(value) === value;
}

const isIterator = (value: object): value is Iterable<unknown> =>
  Symbol.iterator in value && typeof Reflect.get(value, 'next') === 'function';
