// https://www.sqlite.org/fileformat.html#wal_file_format
import type { VfsFile } from '../../volume.js';

export const WAL_HEADER_SIZE = 32;
export const FRAME_HEADER_SIZE = 24;
export const COMMIT_FIELD_AT = 4;
const PAGE_SIZE_AT = 8;
const SALT_AT = 16;

function bytesAt(wal: VfsFile, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  wal.read(bytes, 0, length, position);
  return bytes;
}

/** The first salt. It is random in a new WAL, and rises by one each time that the WAL starts over. */
export function saltIn(header: Uint8Array): number {
  return new DataView(header.buffer, header.byteOffset).getUint32(SALT_AT);
}

export const saltOf = (wal: VfsFile): number => saltIn(bytesAt(wal, 0, WAL_HEADER_SIZE));

/** Whether the WAL has a copy of the database's first page that starts with `header`. */
export function hasFirstPage(wal: VfsFile, header: Uint8Array): boolean {
  const step = FRAME_HEADER_SIZE + bytesAt(wal, PAGE_SIZE_AT, 4).readUInt32BE();
  for (let at = WAL_HEADER_SIZE, size = wal.size(); at < size; at += step) {
    const frame = bytesAt(wal, at, FRAME_HEADER_SIZE + header.length);
    if (frame.readUInt32BE() === 1 && frame.subarray(FRAME_HEADER_SIZE).equals(header)) return true;
  }
  return false;
}
