import type { Cell } from '../../model/cell.js';
import type { Snapshot } from './snapshot.js';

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

/** An object of the program, with the version of it that was last stored. */
export interface HeldValue extends Version {
  readonly value: object;
}
