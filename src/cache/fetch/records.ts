import type { SortedOptions } from '../options.js';

/** A plain JSON object, or what a custom serializer made of one. */
export type Stored = object | string | Uint8Array;

/** One table of a store. */
export interface Records {
  /** Throws `CodecError` for what it cannot decode. With `use`, the record becomes the most recently used. */
  get(key: string, use: boolean): Promise<unknown>;
  set(key: string, value: Stored, expires: number): Promise<void>;
  /** Returns whether it was there. */
  delete(key: string): Promise<boolean>;
  readonly canList: boolean;
  keys(prefix: string): Promise<string[]>;
  byteSize(): Promise<number>;
  /** Present where these need not read every record. */
  readonly indexes?: {
    count(expired: boolean): Promise<number>;
    sortedKeys(options: Required<SortedOptions>): Promise<string[]>;
    deleteExpired(): Promise<number>;
  };
}

/** Where a caching `fetch` keeps things. */
export interface RecordStore {
  readonly responses: Records;
  readonly redirects: Records;
  clear(): Promise<void>;
  /** Gives back the room of what was deleted, where that takes a step of its own. */
  shrink?(): Promise<void>;
  close(): Promise<void>;
}

export interface StoreOptions {
  namespace?: string;
  maxBytes?: number;
}

/** Of `maxBytes`, this much more is allowed for redirects. */
export const REDIRECTS_SHARE = 0.1;
