/**
 * A `Results` is a list that may be long. Await it for an array, or use `for await` to have it a
 * page at a time. Nothing is read, and no error is thrown, until then. It is no snapshot: a change
 * that is made between pages may or may not show.
 *
 * @example
 * ```ts
 * const store = await openStore(':memory:');
 * await store.objects.create('files');
 * await store.objects.store('files', 'a.txt', Uint8Array.of(1));
 * for await (const key of store.objects.keys('files')) console.log(key);
 * await store.close();
 * ```
 */
export interface Results<T> extends Promise<T[]>, AsyncIterable<T> {}

/**
 * Objects, sets and events are each kept in namespaces, which these methods manage. A namespace
 * must be created before it is used. {@link Store} lists the errors that any call can reject with.
 */
export interface Namespaces {
  /**
   * Makes a namespace, unless it exists.
   *
   * @throws {TypeError} when the name is reserved: `keys` and `size` for objects; `size`, `pop`,
   *   `union`, `intersect`, `entries` and `weight` for sets; `expire` for events.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.size('files'); // => 0
   * await store.close();
   * ```
   */
  create(namespace: string): Promise<void>;
  /**
   * Removes a namespace and its contents, if it exists. Dropping one for objects leaves the sets
   * and the events of the same name, and so on.
   *
   * @throws {TypeError} when a key or a set is named too, since only a whole namespace can be
   *   dropped.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.drop('files');
   * await store.objects.namespaces(); // => []
   * await store.close();
   * ```
   */
  drop(namespace: string): Promise<void>;
  /**
   * Resolves to the names of the namespaces, in order.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.namespaces(); // => [ 'game' ]
   * await store.close();
   * ```
   */
  namespaces(): Promise<string[]>;
}
