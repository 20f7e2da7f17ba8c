import { join } from 'node:path';
import { fs, impatientFs, isWindows } from '../../../support/node/fs.js';
import { attempt, exists } from '../attempt.js';
import { shareLike } from '../permissions.js';

const HELD = 'held';
const TICKET = 'wait.';
const TIE = 'tie.';
export const NOTES = 'notes.';
/** How renaming onto, or removing, a folder that has something in it fails on each system. */
const OCCUPIED = ['ENOTEMPTY', 'EEXIST', 'EPERM'];

// Taken now, before a test framework can replace it with a fake.
const { now } = Date;
let beats = 0;

/**
 * The folder `<file>-shm`, as one user of the database sees it. Being a folder, it keeps native
 * SQLite from writing. Inside:
 *
 * - `held/<id>`: the holder of the lock.
 * - `wait.<time>.<id>/<id>`: a ticket. Renaming it to `held` takes the lock, and works only while
 *   `held` is missing or empty, so of two takers one wins.
 * - `member.<id>`: everyone who has the file open, touched as a heartbeat.
 * - `writer.<id>`: those of them who may write.
 * - `notes.<token>.<id>`: where writers tell a backup what they have changed.
 * - `tie.<salt>`: the WAL with this salt was started by one who stamps the file.
 *
 * A holder is removed by its exact name, so a late taker can never remove a newer one.
 */
export class LockFolder {
  constructor(
    readonly path: string,
    readonly id: string,
  ) {}

  /** Makes the folder if need be. Returns false if a file is in its place. */
  create(): boolean {
    if (attempt(() => fs.mkdirSync(this.path), 'EEXIST')) this.share();
    return fs.lstatSync(this.path, { throwIfNoEntry: false })?.isDirectory() ?? this.create();
  }

  /** Returns the new ticket, or `undefined` if the last user has just removed the folder. */
  enqueue(writer: boolean): string | undefined {
    const ticket = `${TICKET}${this.#nextPlace()}.${this.id}`;
    const made = attempt(() => {
      this.enrol(writer);
      fs.mkdirSync(join(this.path, ticket));
      this.share(join(this.path, ticket));
      this.mark(join(ticket, this.id));
    }, 'ENOENT');
    return made ? ticket : undefined;
  }

  enrol(writer: boolean): void {
    this.mark(`member.${this.id}`);
    if (writer) this.mark(`writer.${this.id}`);
  }

  /** The tickets, oldest first. */
  queue(): string[] {
    return this.#list('')
      .filter((name) => name.startsWith(TICKET))
      .sort();
  }

  take(ticket: string): boolean {
    const rename = () => impatientFs.renameSync(join(this.path, ticket), join(this.path, HELD));
    // A ticket that was taken for a dead one's may have been emptied.
    return (
      attempt(rename, 'ENOENT', ...OCCUPIED, ...(isWindows ? ['EBUSY', 'EACCES'] : [])) &&
      this.isHeld()
    );
  }

  holder(): string | undefined {
    return this.#list(HELD)[0];
  }

  get heldPath(): string {
    return join(this.path, HELD, this.id);
  }

  isHeld(): boolean {
    return exists(this.heldPath);
  }

  release(holder = this.id): void {
    this.#removeEntry(HELD, holder);
  }

  withdraw(ticket: string): void {
    this.#removeEntry(ticket, ownerOf(ticket));
  }

  /** The others who have the file open in this role. */
  others(role: 'member' | 'writer'): string[] {
    const names = this.#list('').filter((name) => name.startsWith(`${role}.`));
    return names.map(ownerOf).filter((id) => id !== this.id);
  }

  /** Returns false if we are no member. Others go by whether the time changes, and the first release by what it is. */
  beat(): boolean {
    const time = (now() + (beats++ % 10)) / 1000;
    return attempt(() => fs.utimesSync(join(this.path, `member.${this.id}`), time, time), 'ENOENT');
  }

  /** Changes whenever `id` shows life. It is `undefined` if that has left. */
  lastBeat(id: string): number | undefined {
    return fs.statSync(join(this.path, `member.${id}`), { throwIfNoEntry: false })?.mtimeMs;
  }

  notes(): string[] {
    return this.#list('').filter((name) => name.startsWith(NOTES));
  }

  forget(id: string): void {
    this.unmark(`writer.${id}`);
    this.unmark(`member.${id}`);
    for (const name of this.notes()) if (ownerOf(name) === id) this.unmark(name);
  }

  removeIfEmpty(): void {
    attempt(() => fs.rmdirSync(this.path), 'ENOENT', 'ENOTDIR', ...OCCUPIED);
  }

  has(name: string): boolean {
    return exists(join(this.path, name));
  }

  mark(name: string): void {
    attempt(() => fs.closeSync(fs.openSync(join(this.path, name), 'wx', 0o600)), 'EEXIST');
  }

  tie(salt: number | undefined): void {
    for (const name of this.#list('')) if (name.startsWith(TIE)) this.unmark(name);
    if (salt !== undefined) attempt(() => this.mark(TIE + salt), 'ENOENT');
  }

  isTied(salt: number): boolean {
    return this.has(TIE + salt);
  }

  unmark(name: string): void {
    attempt(() => fs.unlinkSync(join(this.path, name)), 'ENOENT', 'ENOTDIR');
  }

  /** After all who wait now. Clocks would not do: each container and each test may have its own. */
  #nextPlace(): string {
    const last = /\d+/.exec(this.queue().at(-1) ?? '')?.[0] ?? '0';
    return String(BigInt(last) + 1n).padStart(20, '0');
  }

  #removeEntry(folder: string, name: string): void {
    this.unmark(join(folder, name));
    attempt(() => fs.rmdirSync(join(this.path, folder)), 'ENOENT', 'ENOTDIR', ...OCCUPIED);
  }

  #list(folder: string): string[] {
    let names: string[] = [];
    attempt(() => (names = fs.readdirSync(join(this.path, folder))), 'ENOENT', 'ENOTDIR');
    return names;
  }

  /** Whoever may write the database must be able to clear up after us, whatever our umask. */
  share(folder = this.path): void {
    const database = fs.statSync(this.path.slice(0, -'-shm'.length), { throwIfNoEntry: false });
    if (!database) return;
    const mode = 0o700 | (database.mode & 0o066) | ((database.mode & 0o044) >> 2);
    shareLike(folder, database, mode);
  }
}

/** The id at the end of an entry's name. */
export function ownerOf(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}
