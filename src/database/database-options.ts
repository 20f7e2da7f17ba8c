import type { CollectionKind, ConnectionSource } from '../collections/options.js';

/**
 * A {@link Database} opens anything that the option `connection` takes, or the bytes of an SQLite
 * file.
 */
export type DatabaseSource = ConnectionSource | Uint8Array | ArrayBuffer;

/** These are the options of a {@link Database}. */
export interface DatabaseOptions {
  /**
   * Whether every write is refused, so that no byte of the file changes. The file and its tables
   * must then exist. The default is `false`.
   */
  readOnly?: boolean;
  /**
   * How many milliseconds a call waits for another process before it throws a `StorageError` with
   * the code `LOCKED`. The default is 5000.
   */
  busyTimeout?: number;
  /**
   * What a power loss may cost: the newest commits (`'normal'`, the default), nothing (`'full'`),
   * or the whole file (`'off'`). With all three, a write that has returned survives the death of
   * the process.
   */
  synchronous?: 'normal' | 'full' | 'off';
  /** The size of SQLite's page cache in bytes, up to 1 GiB. The default is 32 MiB. */
  cacheSize?: number;
  /**
   * The function that receives the errors of saves that run in the background, such as those of
   * tracked objects. By default the error of a tracked edit is shown as a warning, and that of a
   * save in a browser is reported as uncaught.
   */
  onError?: (error: Error) => void;
}

/** This describes one collection in the result of {@link Database.collections}. */
export interface CollectionInfo {
  /** The name of the collection's table. */
  name: string;
  /** The kind of collection that the table holds. */
  kind: CollectionKind;
  /** The number of items, members, entries or events in it. */
  size: number;
}

/** These are the options of a collection, without the two that a {@link Database} supplies. */
export type Within<Options> = Omit<Options, 'connection' | 'tableName'>;
