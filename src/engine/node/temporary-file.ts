import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fs } from '../../support/node/fs.js';
import { randomToken } from '../../support/random.js';
import type { VfsFile } from '../volume.js';
import { DiskFile } from './disk-file.js';

/** A file with no name, which the system removes however the process ends. */
export function createTemporaryFile(): VfsFile {
  const path = join(tmpdir(), `sqlite-collections-${randomToken()}`);
  const file = new DiskFile(fs.openSync(path, 'wx+', 0o600));
  fs.unlinkSync(path);
  return file;
}
