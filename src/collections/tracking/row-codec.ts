import { ifStorable, type KeyCodec, type ValueCodec } from '../../codec/codec.js';
import type { Registry } from '../../codec/registry.js';
import { sameCell, type Cell } from '../../model/cell.js';
import { differs, hasOddEdit, isOpaque, takeSnapshot, type Snapshot } from './snapshot.js';
import type { HeldValue, Version } from './version.js';

let encodings = 0;

/** A value may contain a tracked collection, and what is read of that meanwhile is not read by the program. */
export const isEncoding = (): boolean => encodings > 0;

/** Tells whether held objects have changed, in the terms of the codec that stores them. */
export class RowCodec {
  constructor(private readonly codec: KeyCodec | ValueCodec) {}

  encode(value: unknown): Cell {
    encodings++;
    try {
      return this.codec.encode(value);
    } finally {
      encodings--;
    }
  }

  decode(cell: Cell): unknown {
    return (this.codec as ValueCodec).decode(cell);
  }

  /** The stored form, or `undefined` if there is none. */
  cellOf(value: unknown): Cell | undefined {
    return ifStorable(() => this.encode(value));
  }

  /** Whether an instance of a class is stored as its enumerable properties and no more. */
  readonly isPlain = (instance: object): boolean => {
    const { classRegistry } = this.codec.identity as Partial<Registry>;
    return classRegistry?.getIdentifier(instance.constructor as new () => object) !== undefined;
  };

  /** The object as it is now, which is taken to be stored as `cell`. */
  versionOf(value: object, cell: Cell): Version {
    let snapshot: Snapshot;
    try {
      snapshot = takeSnapshot(value, this.isPlain);
    } catch {
      // A getter or a Proxy threw, so only its stored form can tell.
      return { cell, snapshot: [], opaque: { cell: this.cellOf(value) }, refusal: undefined };
    }
    const opaque = isOpaque(snapshot) ? { cell: this.cellOf(value) } : undefined;
    return { cell, snapshot, opaque, refusal: undefined };
  }

  /** Whether it may have been edited. A `thorough` look takes several times as long. */
  hasChanged(row: HeldValue, thorough = false): boolean {
    try {
      if (differs(row.snapshot)) return true;
      if (row.opaque) return !isSame(this.cellOf(row.value), row.opaque.cell);
      return thorough && !row.refusal && hasOddEdit(row.snapshot);
    } catch {
      // Encoding meets the same fault, and knows the path to it.
      return true;
    }
  }

  /** The stored form that the object would have now. */
  currentCell(row: HeldValue): Cell | undefined {
    return row.refusal || this.hasChanged(row) ? this.cellOf(row.value) : row.cell;
  }
}

export function isSame(a: Cell | undefined, b: Cell | undefined): boolean {
  return a === undefined || b === undefined ? a === b : sameCell(a, b);
}
