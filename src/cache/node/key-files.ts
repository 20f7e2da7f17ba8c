import fs from 'node:fs';
import { join } from 'node:path';
import { randomToken, systemCode, systemError } from '../../library.js';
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
    this.#onDisk(() => fs.mkdirSync(directory, { recursive: true }));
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
    const stage = (path: string, data: string | Uint8Array) => {
      const draft = join(this.directory, `.draft~${randomToken()}`);
      drafts.push([draft, path]);
      this.#onDisk(() => writeDurably(draft, data));
    };
    try {
      this.#onDisk(() => fs.mkdirSync(this.directory, { recursive: true }));
      for (const [key, data] of entries) {
        if (stemOf(key).isCut) stage(this.pathOf(key) + KEY_FILE, JSON.stringify(key));
        stage(this.pathOf(key), data);
      }
      for (const [draft, path] of drafts) this.#onDisk(() => fs.renameSync(draft, path));
    } catch (error) {
      for (const [draft] of drafts) fs.rmSync(draft, { force: true });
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
      if (systemCode(error) !== 'ENOENT') throw systemError(this.directory, error);
    }
  }

  #onDisk(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw systemError(this.directory, error);
    }
  }
}

/** Without the sync, a power loss after the rename could leave an empty file. */
function writeDurably(path: string, data: string | Uint8Array): void {
  const fd = fs.openSync(path, 'wx');
  try {
    fs.writeFileSync(fd, data);
    fs.fdatasyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}
