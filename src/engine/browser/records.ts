// How a database file is laid out in IndexedDB. Large segments make loading quick, and small patches
// on top of them make saving quick. A segment with too many patches is written anew.
import { randomToken } from '../../support/random.js';
import { sizeInHeader } from '../header.js';
import type { SavedState } from '../journal-entry.js';
import { PAGE, type TrackedFile } from './tracked-file.js';
import type { Then } from './transact.js';

const SEGMENT_PAGES = 1024;
const SEGMENT = SEGMENT_PAGES * PAGE;
const MAX_PATCHES = 32;
export const HEAD = 'head';
const PIECES = 'pieces';

/** The one record that says which state the pieces are in. */
export interface Head extends SavedState {
  /** The key: new with every save. */
  token: string;
  /** Under a unique index, so that a second head cannot be added. */
  only: 1;
  revision: number;
  size: number;
  /** New when the database is created. */
  identity: string;
}

/** A whole segment, or with a page number, a patch that is newer than its segment. */
interface Piece {
  at: [segment: number, page?: number];
  revision: number;
  bytes: Uint8Array;
}

function newHead(): Head {
  const token = randomToken();
  return { token, only: 1, revision: 0, size: 0, identity: token, lineage: token };
}

export function createStores(db: IDBDatabase): void {
  const heads = db.createObjectStore(HEAD, { keyPath: 'token' });
  heads.createIndex('only', 'only', { unique: true });
  heads.add(newHead());
  db.createObjectStore(PIECES, { keyPath: 'at' }).createIndex('revision', 'revision');
}

export function readHead(transaction: IDBTransaction, then: Then, next: (head?: Head) => void) {
  then(transaction.objectStore(HEAD).index('only').get(1), next);
}

/**
 * In WebKit, a page of the first release that left in the middle of a save could delete the head and
 * store nothing. The pieces are then those of the save before, and say all that a head must.
 */
export function rebuildHead(
  transaction: IDBTransaction,
  then: Then,
  known: Head | undefined,
  next: (head: Head) => void,
) {
  then(transaction.objectStore(PIECES).getAll(), (all: Piece[]) => {
    const first = all.filter(({ at: [segment, page] }) => segment === 0 && !page).at(-1);
    next({
      ...(known ?? newHead()),
      token: randomToken(),
      revision: all.reduce(
        (newest, { revision }) => Math.max(newest, revision),
        known?.revision ?? 0,
      ),
      size: first ? sizeInHeader(first.bytes) : 0,
    });
  });
}

/** Reads and writes the pieces of one file. */
export class Records {
  /** The pages of each segment that are stored as patches. It only guides when to rewrite one. */
  readonly #patches = new Map<number, Set<number>>();

  constructor(private readonly file: TrackedFile) {}

  /** Makes the file what `head` describes, given that it was last saved or loaded at `since`. */
  load(transaction: IDBTransaction, then: Then, since: number, head: Head, done: () => void): void {
    const pieces = transaction.objectStore(PIECES);
    const newer = IDBKeyRange.lowerBound(since, true);
    then(since === 0 ? pieces.getAll() : pieces.index('revision').getAll(newer), (all: Piece[]) => {
      all.sort((a, b) => a.at.length - b.at.length);
      const placed = all.map(({ at: [segment, page], bytes }): [number, Uint8Array] => {
        if (page === undefined) this.#patches.delete(segment);
        else this.#patchesOf(segment).add(page);
        return [page === undefined ? segment * SEGMENT : page * PAGE, bytes];
      });
      this.file.reset(placed, head.size);
      done();
    });
  }

  /** Writes the dirty pages under a new head, in the transaction that read the `old` one. */
  save(transaction: IDBTransaction, old: Head, head: Head): void {
    const heads = transaction.objectStore(HEAD);
    heads.delete(old.token);
    heads.add(head);

    const pieces = transaction.objectStore(PIECES);
    const put = (at: Piece['at'], position: number, size: number) => {
      const bytes = this.file.slice(position, Math.min(size, head.size - position));
      pieces.put({ at, revision: head.revision, bytes } satisfies Piece);
    };
    for (const [segment, pages] of this.#dirtyBySegment()) {
      const patches = this.#patchesOf(segment);
      for (const page of pages) patches.add(page);
      if (patches.size <= MAX_PATCHES && pages.every((page) => page * PAGE < head.size)) {
        for (const page of pages) put([segment, page], page * PAGE, PAGE);
        continue;
      }
      this.#patches.delete(segment);
      pieces.delete(IDBKeyRange.bound([segment], [segment, Infinity]));
      if (segment * SEGMENT < head.size) put([segment], segment * SEGMENT, SEGMENT);
    }
  }

  #dirtyBySegment(): Map<number, number[]> {
    const bySegment = new Map<number, number[]>();
    for (const page of this.file.dirtyPages()) {
      const segment = Math.floor(page / SEGMENT_PAGES);
      if (!bySegment.get(segment)?.push(page)) bySegment.set(segment, [page]);
    }
    return bySegment;
  }

  #patchesOf(segment: number): Set<number> {
    if (!this.#patches.has(segment)) this.#patches.set(segment, new Set());
    return this.#patches.get(segment)!;
  }
}
