import { MemoryFile } from '../memory-file.js';
import type { VfsFile } from '../volume.js';

/** A file for SQLite's own use, gone once closed. */
export const createTemporaryFile = (): VfsFile => new MemoryFile();
