// Where a runtime lacks these symbols, compilers of `using` fall back to the registered ones.
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');

/** How Node, Deno and Bun let an object choose its `console.log` form. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** Adds a method as a class would: not enumerable. */
export function defineMethod(prototype: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(prototype, key, { value, writable: true, configurable: true });
}

/** A bundler renames a class that refers to itself. */
export function keepName(Class: object, value: string): void {
  Object.defineProperty(Class, 'name', { value });
}
