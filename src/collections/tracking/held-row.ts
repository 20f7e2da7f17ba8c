import type { Cell } from '../../cell.js';
import type { Snapshot } from './snapshot.js';
import type { Tracker } from './tracker.js';

/** A row's key in a dict, and its id in a list or a set. */
export type RowName = string | number;

/** A held object at one moment. */
export interface Version {
  /** The stored form that the object had, or last had if it is refused. */
  cell: Cell;
  snapshot: Snapshot;
  /** If the object has state that a snapshot cannot see: what it encoded to. */
  opaque: { cell: Cell | undefined } | undefined;
  refusal: Refusal | undefined;
}

/** Why an edit cannot be stored. */
export interface Refusal {
  error: Error;
  /** A change of another row may cure it. */
  mayPass: boolean;
  /** `'warned'` means that only the console knows, and `'told'` that the program does. */
  heard?: 'warned' | 'told';
}

/** A row whose value the program has, and may edit at any time. */
export interface HeldRow<Place = unknown> extends Version {
  readonly tracker: Tracker;
  readonly value: object;
  name: RowName;
  /** What finds it in its table. */
  place: Place;
  /** The tracker's epoch in which the table was last seen to have `cell`. */
  checkedIn: number;
  isHeld: boolean;
  /** It was given or handed out in this turn. */
  isTouched: boolean;
  /** It came from the program or was changed by us, so other rows that have it may be out of date. */
  mayHaveTwins: boolean;
}

/** What is to be stored of a row. */
export interface Edit<Place = unknown> {
  row: HeldRow<Place>;
  version: Version;
  /** False if it is only tried again. */
  isNew: boolean;
}
