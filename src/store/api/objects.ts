import type { Namespaces, Results } from './namespaces.js';

/** Which keys to list. */
export interface KeysOptions {
  /** Lists only the keys that start with this. The default is all keys. */
  prefix?: string;
  /** How many keys to skip. The default is 0. */
  start?: number;
  /** The most keys to give. By default there is no limit. */
  count?: number;
}

/**
 * An `ObjectStore` keeps bytes by string key. {@link Store} lists the errors that any call can
 * reject with.
 */
export interface ObjectStore extends Namespaces {
  /**
   * Stores a copy of `value` under `key`, in place of any that was there.
   *
   * @throws {TypeError} when `value` is not a `Uint8Array`.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a.txt', new TextEncoder().encode('Hello'));
   * await store.close();
   * ```
   */
  store(namespace: string, key: string, value: Uint8Array): Promise<void>;
  /**
   * Stores all of these objects, or none of them.
   *
   * @param entries - A Map, `[key, bytes]` pairs or a plain object.
   * @throws {TypeError} when a value is not a `Uint8Array`.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', { a: Uint8Array.of(1), b: Uint8Array.of(2) });
   * await store.objects.size('files'); // => 2
   * await store.close();
   * ```
   */
  store(
    namespace: string,
    entries: Iterable<readonly [string, Uint8Array]> | Record<string, Uint8Array>,
  ): Promise<void>;
  /**
   * Resolves to the bytes of `key`, or to `undefined` if it is not there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a.txt', new TextEncoder().encode('Hello'));
   * new TextDecoder().decode(await store.objects.get('files', 'a.txt')); // => 'Hello'
   * await store.close();
   * ```
   */
  get(namespace: string, key: string): Promise<Uint8Array<ArrayBuffer> | undefined>;
  /**
   * Resolves to a Map of those of the keys that are there, with their bytes.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.get('files', ['a', 'b']); // => Map(1) { 'a' => Uint8Array(1) [ 7 ] }
   * await store.close();
   * ```
   */
  get(namespace: string, keys: Iterable<string>): Promise<Map<string, Uint8Array<ArrayBuffer>>>;
  /**
   * Removes `key`, and resolves to whether it was there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.delete('files', 'a'); // => true
   * await store.close();
   * ```
   */
  delete(namespace: string, key: string): Promise<boolean>;
  /**
   * Removes these keys, and resolves to how many were there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.delete('files', ['a', 'b']); // => 1
   * await store.close();
   * ```
   */
  delete(namespace: string, keys: Iterable<string>): Promise<number>;
  /**
   * Lists the keys, in order.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', { 'img/a': Uint8Array.of(1), 'txt/b': Uint8Array.of(2) });
   * await store.objects.keys('files', { prefix: 'img/' }); // => [ 'img/a' ]
   * await store.close();
   * ```
   */
  keys(namespace: string, options?: KeysOptions): Results<string>;
  /**
   * Resolves to the number of objects in the namespace.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.size('files'); // => 1
   * await store.close();
   * ```
   */
  size(namespace: string): Promise<number>;
}
