import type { DictSource, Synchronous } from '../../core.js';
import {
  checkComputed,
  checkSynchronous,
  DONE,
  entriesOf,
  exposeEntries,
  iterate,
  modified,
  STORED_AS,
  type ValueCodec,
} from '../../library.js';
import { checkFunction } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { CodecError, KeyError, messageOf } from '../../support/errors.js';
import {
  checkIterable,
  checkMany,
  checkOneSource,
  isIterable,
  mapLazily,
} from '../../support/iterables.js';
import { defineMethod, INSPECT } from '../../support/symbols.js';
import { KEEPS_OBJECTS } from '../fetch/map-records.js';
import { contentsOf, valueOf } from './file-contents.js';
import { readFileDictOptions, type FileDictOptions } from './file-dict-options.js';
import { KeyFiles } from './key-files.js';

/**
 * A `FileDict` is a `Map` with one readable file for each string key, in the order of its keys.
 * Each write is atomic, but nothing is locked: where two processes change one key, the last write
 * stands. It needs Node.
 *
 * Any call can throw a `StorageError` when the folder cannot be read or written, and a `CodecError`
 * when a value cannot be stored or a file cannot be decoded. An argument of the wrong type is a
 * `TypeError`, and so is storing under a key that is not a string.
 *
 * @example
 * ```ts
 * const pages = new FileDict<{ title: string }>({ directory: 'pages' });
 * pages.set('home', { title: 'Welcome' });
 * pages.get('home'); // => { title: 'Welcome' }
 * ```
 */
export class FileDict<V = unknown> implements Map<string, V> {
  readonly #files: KeyFiles;
  readonly #codec: ValueCodec;

  /**
   * Opens the entries in a folder, and makes the folder if need be.
   *
   * @throws {TypeError} when `directory` is missing, or a path is given in place of the options.
   * @example
   * ```ts
   * new FileDict({ directory: 'settings' }).set('theme', 'dark');
   * new FileDict({ directory: 'settings' }).get('theme'); // => 'dark'
   * ```
   */
  constructor(options: FileDictOptions<V>);
  /**
   * Opens a folder and replaces what was stored with `entries`, even if they are empty.
   *
   * @param entries - The `[key, value]` pairs to store. `null` and `undefined` keep what is stored.
   * @throws {TypeError} when `directory` is missing, or an entry is not a pair with a string key.
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * [...scores]; // => [ [ 'Ann', 30 ] ]
   * ```
   */
  constructor(
    entries: Iterable<readonly [string, V]> | null | undefined,
    options: FileDictOptions<V>,
  );
  constructor(first: unknown, second?: unknown) {
    if (typeof first === 'string') {
      throw new TypeError(
        `FileDict takes options. Write new FileDict({ directory: ${describe(first)} }).`,
      );
    }
    const hasData = second !== undefined || isIterable(first);
    const { path, extension, codec } = readFileDictOptions(hasData ? second : first);
    this.#codec = codec;
    this.#files = new KeyFiles(path, extension);
    exposeEntries(this, () => new Map(this));
    if (hasData && first !== undefined && first !== null) this.#replace(first);
  }

  declare readonly [Symbol.toStringTag]: string;

  /**
   * The absolute path of the folder.
   *
   * @example
   * ```ts
   * const pages = new FileDict({ directory: 'pages' });
   * pages.directory.startsWith(process.cwd()); // => true
   * ```
   */
  get directory(): string {
    return this.#files.directory;
  }

  /**
   * The ending of the names of the files, with its dot.
   *
   * @example
   * ```ts
   * const pages = new FileDict({ directory: 'pages' });
   * pages.extension; // => '.json'
   * ```
   */
  get extension(): string {
    return this.#files.extension;
  }

  /**
   * The number of entries. Each read of it lists the folder.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.size; // => 1
   * ```
   */
  get size(): number {
    return this.#files.keys().length;
  }

  /**
   * Returns the path of each entry's file, in the order of `keys()`.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * const [path] = scores.paths();
   * path.endsWith('.json'); // => true
   * ```
   */
  paths(): string[] {
    return this.#files.keys().map((key) => this.#files.pathOf(key));
  }

  has(key: string): boolean {
    return typeof key === 'string' && this.#files.has(key);
  }

  /**
   * Returns the value of `key`, or `undefined` if it is not there.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * [scores.get('Ann'), scores.get('Bo')]; // => [ 30, undefined ]
   * ```
   */
  get(key: string): V | undefined;
  /**
   * Returns the value of `key`, or `fallback` if it is not there.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.get('Bo', 0); // => 0
   * ```
   */
  get<F = V>(key: string, fallback: F): V | F;
  get(key: string, ...rest: unknown[]): unknown {
    const contents = typeof key === 'string' ? this.#files.read(key) : undefined;
    if (!contents) return rest.length === 1 ? rest[0] : undefined;
    try {
      return valueOf(this.#codec, contents);
    } catch (cause) {
      const problem = `Cannot read ${this.#files.pathOf(key)}: ${messageOf(cause)}.`;
      throw new CodecError(
        `${problem} Mend the file, or overwrite or delete the key ${describe(key)}.`,
        { cause },
      );
    }
  }

  set(key: string, value: V): this {
    this.update([[key, value]]);
    return this;
  }

  delete(key: string): boolean {
    return typeof key === 'string' && this.#files.delete(key);
  }

  /**
   * Removes the files of the entries, and leaves any other files in the folder.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.clear();
   * scores.size; // => 0
   * ```
   */
  clear(): void {
    this.#files.clear();
  }

  /**
   * Returns the value of `key`, after storing `value` if the key is not there.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * [scores.getOrInsert('Ann', 0), scores.getOrInsert('Bo', 0)]; // => [ 30, 0 ]
   * ```
   */
  getOrInsert(key: string, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  /**
   * Returns the value of `key`, after storing what `compute` returns if the key is not there.
   *
   * @throws {TypeError} when `compute` returns a promise.
   * @example
   * ```ts
   * const lengths = new FileDict<number>({ directory: 'lengths' });
   * lengths.getOrInsertComputed('hello', (word) => word.length); // => 5
   * ```
   */
  getOrInsertComputed(key: string, compute: (key: string) => V): V {
    checkFunction('getOrInsertComputed', compute);
    const found = this.get(key, DONE);
    return found === DONE ? this.set(key, checkComputed(compute(key))).get(key)! : found;
  }

  /**
   * Does the same as {@link getOrInsert}, under Python's name.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.setDefault('Bo', 0); // => 0
   * ```
   */
  setDefault(key: string, value: V): V {
    return this.getOrInsert(key, value);
  }

  /**
   * Stores and returns what `change` makes of the value of `key`. Another process can write between
   * the read and the write.
   *
   * @param change - Returns the new value. It is given `undefined` for a missing key.
   * @throws {TypeError} when `change` is async, or does not return the value to store.
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.modify('Ann', (score = 0) => score + 1); // => 31
   * ```
   */
  modify<R extends V>(key: string, change: ((value: V | undefined) => R) & Synchronous<R>): V;
  /**
   * Stores and returns what `change` makes of the value of `key`, or of `fallback` if it is not
   * there. Another process can write between the read and the write.
   *
   * @param change - Returns the new value. It is given a copy of `fallback` for a missing key.
   * @throws {TypeError} when `change` is async, or does not return the value to store.
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.modify('Bo', (score) => score + 1, 0); // => 1
   * ```
   */
  modify<R extends V>(key: string, change: ((value: V) => R) & Synchronous<R>, fallback: V): V;
  modify(key: string, change: (value: V) => V, fallback?: V): V {
    checkSynchronous('modify', change);
    const codec = this.#codec;
    const found = this.get(key, fallback);
    const cell = found === undefined ? undefined : codec.encode(found);
    const old = (cell !== undefined && found === fallback ? codec.decode(cell) : found) as V;
    const value = modified(codec, old, cell, change);
    this.set(key, value);
    return value;
  }

  /**
   * Removes `key` and returns its value.
   *
   * @throws {KeyError} when the key is not there.
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.pop('Ann'); // => 30
   * ```
   */
  pop(key: string): V;
  /**
   * Removes `key` and returns its value, or `fallback` if it is not there.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.pop('Bo', 0); // => 0
   * ```
   */
  pop<F = V>(key: string, fallback: F): V | F;
  pop(key: string, ...fallback: unknown[]): unknown {
    const value = this.get(key, DONE);
    // Of two processes that pop one key, only one removes the file.
    if (value !== DONE && this.delete(key)) return value;
    if (fallback.length > 0) return fallback[0];
    throw new KeyError(`pop(): ${describe(key)} is not a key. Pass a fallback to allow that.`);
  }

  /**
   * Removes and returns the entry whose key sorts last.
   *
   * @throws {KeyError} when there are no entries.
   * @example
   * ```ts
   * const scores = new FileDict([['Bo', 12], ['Ann', 30]], { directory: 'scores' });
   * scores.popItem(); // => [ 'Bo', 12 ]
   * ```
   */
  popItem(): [string, V] {
    for (const key of this.#files.keys().reverse()) {
      // Another process may have taken it since the listing.
      const value = this.pop(key, DONE);
      if (value !== DONE) return [key, value];
    }
    throw new KeyError('popItem(): the FileDict is empty. Check its size first.');
  }

  /**
   * Stores all the entries of `source`. If any of them is refused, no file changes.
   *
   * @param source - A Map, `[key, value]` pairs or a plain object.
   * @throws {TypeError} when an entry is not a pair with a string key.
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.update({ Ann: 31, Bo: 12 });
   * [...scores]; // => [ [ 'Ann', 31 ], [ 'Bo', 12 ] ]
   * ```
   */
  update(source: DictSource<string, V>): void {
    this.#files.write(this.#encodeAll(source));
  }

  /**
   * Returns the value of each key, with `undefined` for those that are not there.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.getMany(['Ann', 'Bo']); // => [ 30, undefined ]
   * ```
   */
  getMany(keys: Iterable<string>): (V | undefined)[];
  getMany(keys: Iterable<string>, ...more: unknown[]): (V | undefined)[] {
    checkOneSource('getMany', more);
    checkIterable('The keys of getMany()', keys);
    return Array.from(keys, (key) => this.get(key));
  }

  /**
   * Deletes these keys, and returns how many were there.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.deleteMany(['Ann', 'Bo']); // => 1
   * ```
   */
  deleteMany(keys: Iterable<string>): number;
  deleteMany(keys: Iterable<string>, ...more: unknown[]): number {
    checkOneSource('deleteMany', more);
    checkMany('The keys of deleteMany()', keys);
    return [...keys].filter((key) => this.delete(key)).length;
  }

  /**
   * Deletes every entry whose value equals one of these, and returns how many there were. It reads
   * every file.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30], ['Bo', 0], ['Cy', 0]], { directory: 'scores' });
   * scores.deleteValues([0]); // => 2
   * ```
   */
  deleteValues(values: Iterable<V>): number;
  deleteValues(values: Iterable<V>, ...more: unknown[]): number {
    checkOneSource('deleteValues', more);
    checkMany('The values of deleteValues()', values);
    const matches = this.#codec.matcher(values);
    const verdicts = Array.from(this, ([key, value]) =>
      matches(this.#codec.encode(value)) ? [key] : [],
    );
    return this.deleteMany(verdicts.flat());
  }

  /**
   * Returns whether `other` is a Map with equal entries, in any order.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * scores.equals(new Map([['Ann', 30]])); // => true
   * ```
   */
  equals(other: unknown): boolean {
    if (!(other instanceof Map) || other.size !== this.size) return false;
    for (const [key, value] of this) {
      if (!other.has(key) || !this.#codec.matcher([other.get(key)])(this.#codec.encode(value)))
        return false;
    }
    return true;
  }

  /**
   * Returns an iterator of the keys that are there now, in order.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Bo', 12], ['Ann', 30]], { directory: 'scores' });
   * [...scores.keys()]; // => [ 'Ann', 'Bo' ]
   * ```
   */
  keys(): MapIterator<string> {
    return this.#files.keys().values();
  }

  values(): MapIterator<V> {
    return this.#scan((_, value) => value);
  }

  /**
   * Returns an iterator of `[key, value]` pairs. The keys are listed at once, and each value is
   * read in its turn.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * [...scores.entries()]; // => [ [ 'Ann', 30 ] ]
   * ```
   */
  entries(): MapIterator<[string, V]> {
    return this.#scan((key, value) => [key, value]);
  }

  /**
   * Does the same as {@link entries}, under Python's name.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * [...scores.items()]; // => [ [ 'Ann', 30 ] ]
   * ```
   */
  items(): MapIterator<[string, V]> {
    return this.entries();
  }

  [Symbol.iterator](): MapIterator<[string, V]> {
    return this.entries();
  }

  forEach(visit: (value: V, key: string, dict: FileDict<V>) => void, thisArg?: unknown): void {
    checkFunction('forEach', visit);
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }

  /**
   * Returns the entries as an array of pairs.
   *
   * @example
   * ```ts
   * const scores = new FileDict([['Ann', 30]], { directory: 'scores' });
   * JSON.stringify(scores); // => '[["Ann",30]]'
   * ```
   */
  toJSON(): [string, V][] {
    return [...this];
  }

  #scan<R>(map: (key: string, value: V) => R): MapIterator<R> {
    const keys = this.keys();
    return iterate('Map Iterator', () => {
      for (const key of keys) {
        const value = this.get(key, DONE);
        if (value !== DONE) return map(key, value);
      }
      return DONE;
    });
  }

  #encodeAll(source: unknown): Iterable<[string, string | Uint8Array]> {
    return mapLazily(entriesOf(source), (entry) => {
      const [key, value] = Array.isArray(entry) ? (entry as unknown[]) : [];
      if (typeof key === 'string') return [key, contentsOf(this.#codec, value)];
      throw new TypeError(
        `A FileDict takes [key, value] pairs with string keys, not ${describe(entry)}.`,
      );
    });
  }

  #replace(source: unknown): void {
    const stale = new Set(this.keys());
    this.#files.write(
      mapLazily(this.#encodeAll(source), (entry) => (stale.delete(entry[0]), entry)),
    );
    this.deleteMany(stale);
  }

  static {
    const { prototype } = this;
    defineMethod(prototype, STORED_AS, 'Map');
    defineMethod(prototype, KEEPS_OBJECTS, true);
    // Vue would wrap it as a Map, which drops the fallback of `get` and hides the private fields.
    Object.defineProperty(prototype, '__v_skip', { value: true });
    defineMethod(prototype, INSPECT, function (this: FileDict) {
      return #files in this ? `FileDict(${JSON.stringify(this.directory)})` : this;
    });
    Object.setPrototypeOf(prototype, Map.prototype);
  }
}
