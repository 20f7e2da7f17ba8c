import { CollectionStorage } from '../../connection/storage/collection-storage.js';
import type { Cell } from '../../model/cell.js';
import type { Table } from '../../tables/table.js';
import { RowCodec } from './row-codec.js';
import type { HeldValue, Version } from './version.js';

/** A row's key in a dict, and its id in a list or a set. */
export type RowName = string | number;

/** A row whose value the program has, and may edit at any time. */
export interface HeldRow<Locator = unknown> extends HeldValue {
  readonly tracker: TrackedTable;
  name: RowName;
  /** What finds it in its table. */
  locator: Locator;
  /** The tracker's epoch in which the table was last seen to have `cell`. */
  checkedIn: number;
  isHeld: boolean;
  /** It was given or handed out in this turn. */
  isTouched: boolean;
  /** It came from the program or was changed by us, so other rows that have it may be out of date. */
  mayHaveTwins: boolean;
}

/** What is to be stored of a row. */
export interface Edit<Locator = unknown> {
  row: HeldRow<Locator>;
  version: Version;
  /** False if it is only tried again. */
  isNew: boolean;
}

/** What a unit of work asks of the tracker of a table. `Tracker` says what each member does. */
export interface TrackedTable {
  readonly storage: CollectionStorage<Table>;
  readonly codec: RowCodec;
  readonly rows: Iterable<HeldRow> & { readonly size: number; having(value: unknown): HeldRow[] };
  readonly refused: ReadonlySet<HeldRow>;
  readonly onError: ((error: Error) => void) | undefined;
  isDue(row: HeldRow, thorough?: boolean): boolean;
  isBehind(row: HeldRow): boolean;
  storedCell(row: HeldRow): Cell | undefined;
  editOf(row: HeldRow): Edit | undefined;
  store(edits: Edit[]): void;
  undoEdits(): void;
  refresh(rows?: HeldRow[]): void;
  refreshQuietly(): void;
  letAllGo(): void;
}
