export const DONE = Symbol('done');

/** The method by which a view of a dict gives what to read of it as the operand of a set. */
export const AS_OPERAND = Symbol('as operand');

/** Like a built-in collection's: it has no `return`, holds nothing open, and once done stays so. */
export class CollectionIterator<T> {
  readonly #tag: string;
  #isStarted = false;
  #step: (() => T | typeof DONE) | undefined;

  /** Given another such iterator, it takes over its steps. */
  constructor(tag: string, step: (() => T | typeof DONE) | Iterator<T>) {
    this.#tag = tag;
    this.#step = typeof step === 'function' ? step : (step as CollectionIterator<T>).#step;
  }

  static isStarted(iterator: CollectionIterator<unknown>): boolean {
    return iterator.#isStarted;
  }

  next(): IteratorResult<T, undefined> {
    this.#isStarted = true;
    const value = this.#step ? this.#step() : DONE;
    if (value !== DONE) return { value, done: false };
    this.#step = undefined;
    return { value: undefined, done: true };
  }

  get [Symbol.toStringTag](): string {
    return this.#tag;
  }
}

// %IteratorPrototype% brings `Symbol.iterator`, and the helpers where the runtime has them.
const arrayIterator = Object.getPrototypeOf([].values()) as object;
Object.setPrototypeOf(CollectionIterator.prototype, Object.getPrototypeOf(arrayIterator) as object);

/** An iterator that calls `step` for each value, until that returns `DONE`. */
export function iterate<T>(tag: string, step: () => T | typeof DONE): ArrayIterator<T> {
  return new CollectionIterator(tag, step) as unknown as ArrayIterator<T>;
}
