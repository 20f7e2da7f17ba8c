import { collectionOf, coreOf, type Collection } from '../library.js';
import { ItemViews, type Method, type Signal } from './item-views.js';
import { createListView } from './list-view.js';
import { createView, originalOf, withoutViews } from './originals.js';
import { replaceContents } from './replace-contents.js';
import { saveAfterEvents, saveSoon } from './saving.js';

const bindings = new WeakMap<object, Binding<object>>();
/** By tracker, so that collections that share their objects also share the views of those. */
const itemViews = new WeakMap<object, ItemViews>();

/** What a framework sees of a collection or a persistent object. It reads nothing ahead of the page. */
export class Binding<T extends object> {
  readonly #source: T;
  readonly #collection: Collection;
  readonly #items: ItemViews;
  #latest: { view: T; revision: number; edits: number } | undefined;

  private constructor(source: T, createSignal?: () => Signal) {
    this.#source = source;
    this.#collection = collectionOf(source) as Collection;
    const core = coreOf(this.#collection);
    const owner = core.tracker ?? core;
    if (!itemViews.has(owner)) itemViews.set(owner, new ItemViews(core.tracker, createSignal?.()));
    this.#items = itemViews.get(owner)!;
  }

  static of<T extends object>(given: T, createSignal?: () => Signal): Binding<T> {
    const source = originalOf(given);
    if (!bindings.has(source)) bindings.set(source, new Binding(source, createSignal));
    return bindings.get(source) as Binding<T>;
  }

  /** A view of the source, which is another object after each change. */
  readonly current = (): T => {
    const { revision } = this.#collection;
    const { edits, signal } = this.#items;
    signal?.track();
    if (this.#latest?.revision !== revision || this.#latest.edits !== edits) {
      this.#latest = { view: this.#newView(), revision, edits };
    }
    return this.#latest.view;
  };

  readonly subscribe = (listener: () => void): (() => void) => {
    const { listeners, tracker } = this.#items;
    const own = (): void => {
      // A late save can run inside any read, and a framework must not hear of it while it renders.
      if (tracker?.unit.sweeper.isCatchingUp)
        queueMicrotask(() => listeners.has(own) && listener());
      else listener();
    };
    const stops = [this.#collection.subscribe(own), () => listeners.delete(own)];
    listeners.add(own);
    if (tracker) stops.push(saveAfterEvents(tracker));
    return () => stops.forEach((stop) => stop());
  };

  /** Has the framework read again whatever it read through the views. */
  readonly trigger = (): void => this.#items.signal?.trigger();

  /** Given its own view, it stores the edits. Anything else replaces the contents. */
  assign(value: unknown): void {
    const { tracker } = this.#items;
    if (originalOf(value) !== this.#source) replaceContents(this.#source, withoutViews(value));
    if (tracker) saveSoon(tracker);
  }

  #newView(): T {
    const source = this.#source;
    const items = this.#items;
    const { signal } = items;
    const shown = new WeakMap<object, unknown>();
    const handler: ProxyHandler<T> = {
      get: (_, key, view) => {
        signal?.track();
        const value: unknown = Reflect.get(source, key);
        if (typeof value !== 'function') return items.present(value, shown);
        if (!needsSource(key, value)) return value;
        const present = (each: unknown) => (each === source ? view : items.present(each, shown));
        return (...given: unknown[]) => {
          const args = given.map((arg) => withoutViews(arg));
          const [visit, thisArg] = given;
          if (key === 'forEach' && typeof visit === 'function')
            args[0] = (...each: unknown[]) => visit.apply(thisArg, each.map(present));
          return present((value as Method).apply(source, args));
        };
      },
      has: (_, key) => (signal?.track(), key in source),
      ownKeys: () => (signal?.track(), Reflect.ownKeys(source)),
      set: (_, key, value) => Reflect.set(source, key, withoutViews(value)),
    };
    return (Array.isArray(source) ? createListView : createView)(source, handler);
  }
}

/** Built-in methods read through the view. A collection's own go to its rows, and so pass the view by. */
function needsSource(key: string | symbol, method: unknown): boolean {
  if (typeof key === 'symbol') return key === Symbol.iterator;
  const isBuiltIn = [Array, Object].some(({ prototype }) => Reflect.get(prototype, key) === method);
  return !isBuiltIn && key !== 'constructor';
}
