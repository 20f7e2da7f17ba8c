// Copies a database file while others write to it: first all of it, then what they have changed
// meanwhile, and only the last few changes and the WAL under the lock.
import { StorageError } from '../../../support/errors.js';
import { fs } from '../../../support/node/fs.js';
import type { Sqlite } from '../../sqlite.js';
import { DiskFile } from '../disk-file.js';
import type { FileVolume } from '../file-volume.js';
import type { LockFolder } from '../lock/lock-folder.js';
import { WAL_HEADER_SIZE } from '../wal/wal-format.js';
import { NoteReader, timeOf, type Range } from './change-notes.js';
import { CHUNK, type DraftFile } from './draft-file.js';
import { TimeSlicer } from './time-slicer.js';

/** So much is copied under the lock in about the length of a turn. */
const LITTLE = 4 * CHUNK;
/** One large sync would hold up the syncs of writers on the same disk. */
const SYNC_EVERY = 32 * CHUNK;
/** Two writes this far apart give a file different times. */
const TICK_MS = 20;

/** The open database, while it is taken. */
export interface Source {
  sqlite: Sqlite;
  volume: FileVolume;
  isLocked: boolean;
  isReplaced: boolean;
}

export async function copyLive(
  path: string,
  folder: LockFolder,
  draft: DraftFile,
  take: <R>(body: (source: Source) => R) => R,
): Promise<void> {
  const notes = take((source) => {
    const { main } = source.volume;
    // Some file systems keep times too coarse to tell of a writer who keeps no notes.
    const isCoarse = timeOf(main).endsWith('0000000');
    if (main.size() > LITTLE && !source.isReplaced && !isCoarse)
      return new NoteReader(main, folder, source.isLocked);
    copyAtOnce(path, source, draft);
  });
  if (!notes) return;
  try {
    const rest = await catchUp(path, notes, draft);
    take((source) => {
      const { main, wal } = source.volume;
      for (const range of [...rest, ...notes.take()]) draft.copy(main, ...range);
      draft.file.truncate(main.size());
      if (wal && wal.size() > WAL_HEADER_SIZE) draft.takeWal(wal);
      if (!notes.explains(main)) copyAtOnce(path, source, draft);
    });
  } finally {
    notes.close();
  }
}

function copyAtOnce(path: string, { sqlite, volume }: Source, draft: DraftFile): void {
  const before = timeOf(volume.main);
  draft.clear();
  draft.use((copy) => copy.copyFrom(sqlite));
  if (timeOf(volume.main) !== before) throw changedMeanwhile(path);
}

export function changedMeanwhile(path: string): StorageError {
  return new StorageError(
    'LOCKED',
    `${path} was changed by another program while it was being copied. Try again when that is done.`,
  );
}

/** Copies in rounds for as long as they get shorter, and returns what is left. */
async function catchUp(path: string, notes: NoteReader, draft: DraftFile): Promise<Range[]> {
  const slicer = new TimeSlicer();
  const file = new DiskFile(fs.openSync(path, 'r'));
  try {
    await slicer.pause(TICK_MS);
    let ranges: Range[] = [[0, file.size()]];
    for (let unsynced = 0, limit = Infinity, round = 0; ; ranges = notes.take(), round++) {
      const size = ranges.reduce((sum, [, length]) => sum + length, 0);
      if (size <= LITTLE || size > limit) return ranges;
      // The first round waits for the disk, and so is no measure for the next.
      if (round > 0) limit = 0.9 * size;
      for (const [start, length] of ranges) {
        for (let done = 0; done < length; done += CHUNK) {
          draft.copy(file, start + done, Math.min(CHUNK, length - done));
          if (round === 0 && (unsynced += CHUNK) % SYNC_EVERY === 0) await draft.syncInBackground();
          if (slicer.isDue) await slicer.pause();
        }
      }
    }
  } finally {
    file.close();
  }
}
