/** One file as the VFS needs it. A method that fails throws. */
export interface VfsFile {
  /** Returns the number of bytes read, which is short only at the end of the file. */
  read(target: Uint8Array, offset: number, length: number, position: number): number;
  write(source: Uint8Array, offset: number, length: number, position: number): void;
  truncate(size: number): void;
  sync(): void;
  size(): number;
  close(): void;
}

/** Which file of a database, by the suffix that SQLite gives its name. */
export type Part = '' | '-wal' | '-journal';

/** The files of one database. */
export interface Volume {
  readonly readOnly: boolean;
  open(part: Part): VfsFile;
  exists(part: Part): boolean;
  remove(part: Part): void;
}
