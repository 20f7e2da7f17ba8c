import type { TableState } from '../../tables/table-state.js';
import type { Table } from '../../tables/table.js';
import type { Watched } from '../transactions/subscriptions.js';

/** The one on whose behalf a write is made. A reference must not keep it from being garbage. */
export interface Writer extends Watched {
  readonly hasListeners: boolean;
}

/** Where the rows of a collection are: in a table of its database, or apart from it. */
export interface TableRef<T extends Table> {
  /** As of the last call. */
  readonly name: string;
  readonly state: TableState;
  /** Whether the table exists. Like any call, it brings `name` and `state` up to date. */
  isPresent(): boolean;
  /** Runs `body` with other processes held off. The table is not to be kept beyond it. */
  read<R>(body: (table: T) => R): R;
  /** One atomic write; see `Gate.write`. `incoming` is the size of a large one, in bytes. */
  write<R>(body: (table: T) => R, incoming: number, writer: Writer): R;
  rename(name: string): void;
  drop(): void;
}
