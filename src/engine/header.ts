// The start of an SQLite file: https://www.sqlite.org/fileformat.html#the_database_header
import * as rc from './result-codes.js';
import { sqliteError } from './sqlite-error.js';
import type { VfsFile } from './volume.js';

const MAGIC = 'SQLite format 3\0';
const HEADER_SIZE = 100;
const PAGE_SIZE_AT = 16;
const VERSIONS_AT = 18;
const COUNTER_AT = 24;
const PAGE_COUNT_AT = 28;
/** The page count is trusted only while this equals the change counter. */
const VALID_FOR_AT = 92;
const WAL_VERSION = 2;
const TABLE_LEAF = 13;
const PAGE_SIZE = 4096;

/** The one page of a new database in WAL mode. */
export function emptyDatabase(): Uint8Array {
  const page = new Uint8Array(PAGE_SIZE);
  const view = new DataView(page.buffer);
  page.set(Array.from(MAGIC, (char) => char.charCodeAt(0)));
  view.setUint16(PAGE_SIZE_AT, PAGE_SIZE);
  // The versions, no reserved bytes, and the three payload fractions that the format fixes.
  page.set([WAL_VERSION, WAL_VERSION, 0, 64, 32, 32], VERSIONS_AT);
  view.setUint32(PAGE_COUNT_AT, 1);
  // The schema table: an empty leaf, whose cells would start at the end of the page.
  page[HEADER_SIZE] = TABLE_LEAF;
  view.setUint16(HEADER_SIZE + 5, PAGE_SIZE);
  return page;
}

export function readHeader(file: Pick<VfsFile, 'read'>): Uint8Array {
  const header = new Uint8Array(HEADER_SIZE);
  return header.subarray(0, file.read(header, 0, HEADER_SIZE, 0));
}

export function isWalMode(header: Uint8Array): boolean {
  return header[VERSIONS_AT + 1] === WAL_VERSION;
}

export function setWalMode(header: Uint8Array): void {
  header.fill(WAL_VERSION, VERSIONS_AT, VERSIONS_AT + 2);
}

const viewOf = (header: Uint8Array) => new DataView(header.buffer, header.byteOffset);

export function changeCounterOf(header: Uint8Array): number | undefined {
  return header.length < HEADER_SIZE ? undefined : viewOf(header).getUint32(COUNTER_AT);
}

export function setChangeCounter(header: Uint8Array, counter: number): void {
  const view = viewOf(header);
  if (view.getUint32(VALID_FOR_AT) === view.getUint32(COUNTER_AT))
    view.setUint32(VALID_FOR_AT, counter);
  view.setUint32(COUNTER_AT, counter);
}

/** Marks a database that has no WAL beside it as a rollback-journal one. */
export function leaveWalMode(file: VfsFile): void {
  if (isWalMode(readHeader(file))) file.write(Uint8Array.of(1, 1), 0, 2, VERSIONS_AT);
}

/** Refuses anything but an empty file or an SQLite one. */
export function checkMagic(location: string, header: Uint8Array): void {
  if (header.length === 0 || String.fromCharCode(...header.subarray(0, 16)) === MAGIC) return;
  throw sqliteError(location, rc.NOTADB, 'it does not start with the SQLite header');
}

function pageSizeOf(header: Uint8Array): number {
  const field = header[PAGE_SIZE_AT] * 256 + header[PAGE_SIZE_AT + 1];
  return field === 1 ? 65536 : field;
}

/** The size of the file in bytes, as its header has it. */
export function sizeInHeader(header: Uint8Array): number {
  return viewOf(header).getUint32(PAGE_COUNT_AT) * pageSizeOf(header);
}

/** SQLite would fill a cut-off last page with zeros and say nothing. */
export function checkWholePages(location: string, header: Uint8Array, size: number): void {
  if (size === 0 || size % pageSizeOf(header) === 0) return;
  throw sqliteError(location, rc.CORRUPT, 'it ends in the middle of a page');
}
