// A backup reads the database file without the lock. So whoever changes the file meanwhile appends a
// line to the backup's notes in the lock folder: the file's time before and after, and where it wrote.
// A gap between those times gives away a writer who keeps no notes, or who died before making one.
import { join } from 'node:path';
import { fs } from '../../../support/node/fs.js';
import { randomToken } from '../../../support/random.js';
import { attempt, exists } from '../attempt.js';
import { DiskFile } from '../disk-file.js';
import { hasGone } from '../lock/liveness.js';
import { NOTES, ownerOf, type LockFolder } from '../lock/lock-folder.js';
import { shareLike } from '../permissions.js';

export type Range = [start: number, length: number];
type Note = [before: string, after: string, ranges: Range[]];

export const timeOf = (file: DiskFile): string =>
  String(fs.fstatSync(file.fd, { bigint: true }).mtimeNs);

/** The writer's side. A failure here never fails a write, since the backup finds the gap. */
export class NoteWriter {
  #before: string | undefined;
  #ranges: Range[] = [];

  constructor(
    private readonly file: DiskFile,
    private readonly folder: LockFolder,
  ) {}

  beforeChange(start: number, length: number): void {
    try {
      this.#before ??= timeOf(this.file);
    } catch {
      this.#before = 'unknown';
    }
    const last = this.#ranges.at(-1);
    if (last && last[0] + last[1] === start) last[1] += length;
    else this.#ranges.push([start, length]);
  }

  /** Call it before the lock can pass. */
  publish(): void {
    if (this.#before === undefined) return;
    const [before, ranges] = [this.#before, this.#ranges];
    this.#before = undefined;
    this.#ranges = [];
    try {
      for (const name of this.folder.notes()) this.#append(name, before, ranges);
    } catch {
      // See above.
    }
  }

  #append(name: string, before: string, ranges: Range[]): void {
    const { folder } = this;
    const owner = ownerOf(name);
    let isKept = false;
    try {
      if (owner !== folder.id && hasGone(folder, owner)) return;
      const line = Buffer.from(`${JSON.stringify([before, timeOf(this.file), ranges])}\n`);
      const notes = new DiskFile(fs.openSync(join(folder.path, name), 'r+'));
      try {
        notes.write(line, 0, line.length, notes.size());
      } finally {
        notes.close();
      }
      isKept = true;
    } catch {
      // Notes that are gone tell the backup more surely than a gap would.
    } finally {
      if (!isKept) folder.unmark(name);
    }
  }
}

/** The backup's side. Make it under the lock. */
export class NoteReader {
  readonly #path: string;
  /** Without the right or the room to make it, only a file that no one changes can be followed. */
  #notes: DiskFile | undefined;
  #position = 0;
  #time: string | undefined;

  constructor(file: DiskFile, folder: LockFolder, isLocked: boolean) {
    const path = (this.#path = join(folder.path, `${NOTES}${randomToken()}.${folder.id}`));
    const database = fs.fstatSync(file.fd);
    this.#time = timeOf(file);
    const create = () => {
      this.#notes = new DiskFile(fs.openSync(path, 'wx+', 0o600));
      shareLike(path, database, 0o600 | (database.mode & 0o066));
    };
    if (isLocked) attempt(create, 'ENOSPC', 'EDQUOT', 'ENOENT');
  }

  /** What has been changed since the last call, in order and without overlaps. */
  take(): Range[] {
    if (!this.#notes) return [];
    const bytes = Buffer.alloc(this.#notes.size() - this.#position);
    this.#notes.read(bytes, 0, bytes.length, this.#position);
    // The last line may be half written.
    const end = bytes.lastIndexOf('\n') + 1;
    this.#position += end;
    const lines = bytes.toString('latin1', 0, end).split('\n').slice(0, -1);
    return merged(lines.flatMap((line) => this.#follow(line)));
  }

  /** Under the lock, after `take`: whether the notes have told of every change. */
  explains(file: DiskFile): boolean {
    return this.#time === timeOf(file) && (!this.#notes || exists(this.#path));
  }

  close(): void {
    if (!this.#notes) return;
    this.#notes.close();
    fs.rmSync(this.#path, { force: true });
  }

  #follow(line: string): Range[] {
    try {
      const [before, after, ranges] = JSON.parse(line) as Note;
      this.#time = before === this.#time ? after : undefined;
      return ranges;
    } catch {
      this.#time = undefined;
      return [];
    }
  }
}

function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const [start, length] of ranges.sort(([a], [b]) => a - b)) {
    const last = result.at(-1);
    if (last && start <= last[0] + last[1]) last[1] = Math.max(last[1], start + length - last[0]);
    else result.push([start, length]);
  }
  return result;
}
