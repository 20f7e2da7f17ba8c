import { randomToken } from '../support/random.js';
import { checkMagic, checkWholePages, leaveWalMode, readHeader } from './header.js';
import { MemoryFile } from './memory-file.js';
import { Sqlite } from './sqlite.js';
import type { DatabaseStorage } from './storage.js';
import type { Volume } from './volume.js';

export const MEMORY = ':memory:';
export const TEMPORARY = ':temporary:';

/** A database that no one else can reach and that ends with its connection. */
export class PrivateStorage implements DatabaseStorage {
  readonly owner = randomToken();
  #inspected = false;

  private constructor(
    readonly location: string,
    private readonly sqlite: Sqlite,
  ) {}

  static inMemory(file = new MemoryFile()): PrivateStorage {
    return new PrivateStorage(MEMORY, openInMemory(MEMORY, file));
  }

  /** Spills to a file that has no name, so that even `kill -9` leaves nothing behind. */
  static temporary(): PrivateStorage {
    return new PrivateStorage(TEMPORARY, new Sqlite(TEMPORARY));
  }

  enter(_busyTimeout: number, inspect: (sqlite: Sqlite) => void): Sqlite {
    if (!this.#inspected) inspect(this.sqlite);
    this.#inspected = true;
    return this.sqlite;
  }

  isUnchanged(): boolean {
    return true;
  }

  leave(): void {}

  allowWrites(): void {}

  isAlive(owner: string): boolean {
    return owner === this.owner;
  }

  flush(): void {}

  close(): void {
    this.sqlite.close();
  }
}

/** A memory file with a copy of `bytes`, which must be those of an SQLite file. */
export function imageOf(bytes: Uint8Array): MemoryFile {
  const file = new MemoryFile();
  file.write(bytes, 0, bytes.length, 0);
  checkMagic('The data', readHeader(file));
  checkWholePages('The data', readHeader(file), bytes.length);
  leaveWalMode(file);
  return file;
}

export function memoryVolume(file: MemoryFile): Volume {
  return {
    readOnly: false,
    // A journal only serves rollbacks here, and ends with its handle.
    open: (part) => (part === '' ? file : new MemoryFile()),
    exists: (part) => part === '',
    remove: () => {},
  };
}

export function openInMemory(location: string, file: MemoryFile): Sqlite {
  const sqlite = new Sqlite(location, memoryVolume(file));
  try {
    sqlite.run('PRAGMA locking_mode = EXCLUSIVE');
    return sqlite;
  } catch (error) {
    sqlite.close();
    throw error;
  }
}
