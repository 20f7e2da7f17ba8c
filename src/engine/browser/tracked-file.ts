import { MemoryFile } from '../memory-file.js';

/** Changes are tracked in pieces of this size, whatever SQLite's page size is. */
export const PAGE = 4096;

/** The file as it was at one moment: its length, and the old bytes of each page changed since. */
export interface Moment {
  readonly length: number;
  /** `undefined` for a page that was beyond the end. */
  readonly pages: Map<number, Uint8Array | undefined>;
}

/** A memory file that knows what has changed since it was saved, and can go back to that. */
export class TrackedFile extends MemoryFile {
  /** The saved moment, then that of a save under way. */
  #moments: Moment[] = [{ length: 0, pages: new Map() }];
  onChange: (() => void) | undefined;

  get isDirty(): boolean {
    return this.#moments[0].pages.size > 0;
  }

  dirtyPages(): Iterable<number> {
    return this.#moments[0].pages.keys();
  }

  override write(source: Uint8Array, offset: number, length: number, position: number): void {
    this.#remember(position, position + length);
    super.write(source, offset, length, position);
  }

  override truncate(size: number): void {
    this.#remember(size, this.length);
    super.truncate(size);
  }

  beginSave(): Moment {
    const moment = { length: this.length, pages: new Map() };
    this.#moments.push(moment);
    return moment;
  }

  endSave(moment: Moment, saved: boolean): void {
    const index = this.#moments.indexOf(moment);
    if (saved) this.#moments.splice(0, index);
    else this.#moments.splice(index, 1);
  }

  /** Undoes every unsaved change, then takes `pieces` and `length` as the saved file. */
  reset(pieces: Iterable<[position: number, bytes: Uint8Array]>, length: number): void {
    const [saved] = this.#moments;
    for (const [page, bytes] of saved.pages) if (bytes) this.adopt(bytes, page * PAGE);
    super.truncate(saved.length);
    for (const [position, bytes] of pieces) this.adopt(bytes, position);
    super.truncate(length);
    this.length = length;
    this.#moments[0] = { length, pages: new Map() };
  }

  #remember(from: number, to: number): void {
    this.onChange?.();
    for (let page = Math.floor(from / PAGE); from < to && page * PAGE < to; page++) {
      for (const { length, pages } of this.#moments) {
        if (pages.has(page)) continue;
        pages.set(page, page * PAGE < length ? this.slice(page * PAGE, PAGE) : undefined);
      }
    }
  }
}
