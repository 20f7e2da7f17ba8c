import { dirname, join } from 'node:path';
import { messageOf, StorageError } from '../../support/errors.js';
import { fs } from '../../support/node/fs.js';
import { createFolders } from '../../support/node/paths.js';
import { randomToken } from '../../support/random.js';
import { systemCode, systemError } from '../../support/system-error.js';
import { targetOf, writeDraft, type Access } from './drafts.js';
import { keyOfStem, stemOf } from './file-names.js';

/** After the name of the file of a long key: the file that holds that key. */
const KEY_FILE = '.key';
const DRAFT = /^\.draft~[0-9a-z]+$/;

/** No write takes this long, so an older draft was left by a crash. */
const ABANDONED_MS = 3_600_000;

/** A folder with one file for each key. */
export class KeyFiles {
  constructor(
    readonly directory: string,
    readonly extension: string,
  ) {
    this.#onDisk(() => createFolders(directory));
  }

  pathOf(key: string): string {
    return join(this.directory, stemOf(key).stem + this.extension);
  }

  keys(): string[] {
    const { directory, extension } = this;
    const keys = this.#names()
      .filter((name) => name.endsWith(extension))
      .map((name) =>
        keyOfStem(name.slice(0, name.length - extension.length), () =>
          JSON.parse(fs.readFileSync(join(directory, name + KEY_FILE), 'utf8')),
        ),
      );
    return keys.filter((key) => key !== undefined).sort();
  }

  has(key: string): boolean {
    return this.#ifThere(() => fs.statSync(this.pathOf(key))) !== undefined;
  }

  read(key: string): Buffer | undefined {
    return this.#ifThere(() => fs.readFileSync(this.pathOf(key)));
  }

  /** No file is replaced before all are written, and each is replaced in one step. */
  write(entries: Iterable<[key: string, data: string | Uint8Array]>): void {
    const drafts: [draft: string, path: string][] = [];
    const stage = (path: string, data: string | Uint8Array, access: Access | undefined) => {
      const draft = join(dirname(path), `.draft~${randomToken()}`);
      drafts.push([draft, path]);
      writeDraft(draft, data, access);
    };
    try {
      this.#onDisk(() => createFolders(this.directory));
      for (const [key, data] of entries) {
        this.#onDisk(() => {
          const { path, access } = targetOf(this.pathOf(key));
          if (stemOf(key).isCut) {
            const beside = targetOf(this.pathOf(key) + KEY_FILE);
            stage(beside.path, JSON.stringify(key), stricter(beside.access, access));
          }
          stage(path, data, access);
        });
      }
      for (const [draft, path] of drafts) this.#onDisk(() => fs.renameSync(draft, path));
    } catch (error) {
      for (const [draft] of drafts) if (fs.existsSync(draft)) this.#unlink(draft);
      throw error;
    }
  }

  delete(key: string): boolean {
    const wasThere = this.#unlink(this.pathOf(key));
    if (stemOf(key).isCut) this.#unlink(this.pathOf(key) + KEY_FILE);
    return wasThere;
  }

  clear(): void {
    for (const key of this.keys()) this.delete(key);
    for (const name of this.#names().filter((each) => DRAFT.test(each))) {
      const path = join(this.directory, name);
      const written = this.#ifThere(() => fs.statSync(path).mtimeMs) ?? Infinity;
      if (Date.now() - written > ABANDONED_MS) this.#unlink(path);
    }
  }

  #names(): string[] {
    return this.#ifThere(() => fs.readdirSync(this.directory)) ?? [];
  }

  #unlink(path: string): boolean {
    return this.#ifThere(() => (fs.unlinkSync(path), true)) ?? false;
  }

  #ifThere<R>(action: () => R): R | undefined {
    try {
      return action();
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') throw failure(this.directory, error);
    }
  }

  #onDisk(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw failure(this.directory, error);
    }
  }
}

/** A key is as private as its value. */
function stricter(key: Access | undefined, value: Access | undefined): Access | undefined {
  return key && value
    ? { uid: value.uid, gid: value.gid, mode: key.mode & value.mode }
    : (key ?? value);
}

const REMEDIES: Record<string, string> = {
  FULL: 'Free some space, as by deleting entries, and try again.',
  READ_ONLY: 'Check the permissions of the folder and its files.',
};

/** With the code that a database would give, but none of the advice that fits only that. */
function failure(directory: string, cause: unknown): StorageError {
  const { code } = systemError(directory, cause);
  const remedy = REMEDIES[code] ?? 'Check the path and the disk.';
  const message = `${directory} could not be read or written (${messageOf(cause)}). ${remedy}`;
  return new StorageError(code, message, { cause });
}
