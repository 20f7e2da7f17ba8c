import { fs, isWindows } from '../../support/node/fs.js';
import { systemCode } from '../../support/system-error.js';
import type { VfsFile } from '../volume.js';

/** An open file on disk. */
export class DiskFile implements VfsFile {
  /** `beforeChange` throws if the file is no longer ours to change. */
  constructor(
    readonly fd: number,
    private readonly beforeChange?: () => void,
  ) {}

  read(target: Uint8Array, offset: number, length: number, position: number): number {
    let done = 0;
    while (done < length) {
      const got = fs.readSync(this.fd, target, offset + done, length - done, position + done);
      if (got === 0) break;
      done += got;
    }
    return done;
  }

  write(source: Uint8Array, offset: number, length: number, position: number): void {
    this.beforeChange?.();
    for (let done = 0; done < length;) {
      const wrote = fs.writeSync(this.fd, source, offset + done, length - done, position + done);
      if (wrote === 0) throw Object.assign(new Error('nothing was written'), { code: 'ENOSPC' });
      done += wrote;
    }
  }

  truncate(size: number): void {
    this.beforeChange?.();
    fs.ftruncateSync(this.fd, size);
  }

  sync(): void {
    fs.fdatasyncSync(this.fd);
  }

  size(): number {
    return fs.fstatSync(this.fd).size;
  }

  close(): void {
    fs.closeSync(this.fd);
  }
}

/** Makes the creation of a file in `folder` outlast a power loss. */
export function syncFolder(folder: string): void {
  if (isWindows) return;
  // Some systems can neither open nor sync a folder.
  const unsupported = ['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP'];
  let fd: number | undefined;
  try {
    fs.fsyncSync((fd = fs.openSync(folder, 'r')));
  } catch (error) {
    if (!unsupported.includes(systemCode(error))) throw error;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
