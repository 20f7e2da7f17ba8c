import type { CollectionKind, ConnectionSource } from '../collections/options.js';

/** What a {@link Database} opens: anything that `connection` takes, or the bytes of an SQLite file. */
export type DatabaseSource = ConnectionSource | Uint8Array | ArrayBuffer;

/** The options of a {@link Database}. */
export interface DatabaseOptions {
  /** Refuses every write, and leaves every byte of the file as it is. */
  readOnly?: boolean;
  /** How long a call waits for another process before `LOCKED`, in milliseconds. Default 5000. */
  busyTimeout?: number;
  /**
   * What a power loss may cost: the newest commits (`'normal'`, the default), nothing (`'full'`),
   * or the file (`'off'`). A write that has returned survives the death of the process with all three.
   */
  synchronous?: 'normal' | 'full' | 'off';
  /** The size of the page cache, in bytes. Default 32 MiB. */
  cacheSize?: number;
  /** Receives the errors of saves that run in the background. */
  onError?: (error: Error) => void;
}

/** A line of {@link Database.collections}. */
export interface CollectionInfo {
  name: string;
  kind: CollectionKind;
  size: number;
}

/** The options of a collection, less the two that {@link Database} supplies. */
export type Within<Options> = Omit<Options, 'connection' | 'tableName'>;
