// SQLite will not look into a file that is cut short, so its schema is read from the bytes.
import fs from 'node:fs';

const [INTERIOR, LEAF] = [5, 13];
const FILE_HEADER = 100;

/** The tables of a damaged database, and maybe former ones too. `undefined` if that cannot be told. */
export function tableNamesIn(path: string): string[] | undefined {
  let fd: number | undefined;
  try {
    fd = fs.openSync(path, 'r');
    const parts = schemaPages(fd);
    if (fs.existsSync(`${path}-wal`)) parts.push(fs.readFileSync(`${path}-wal`));
    return parts.flatMap((bytes) =>
      Array.from(
        bytes.toString('latin1').matchAll(/CREATE (?:VIRTUAL )?TABLE ("[^"]*"|[^\s(]+)/g),
        ([, name]) => name.replaceAll('"', ''),
      ),
    );
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

/** Throws for a schema that is damaged, or too large to be that of a cache alone. */
function schemaPages(fd: number): Buffer[] {
  const read = (position: number, length: number) => {
    const bytes = Buffer.alloc(length);
    if (fs.readSync(fd, bytes, 0, length, position) < length) throw new RangeError('cut short');
    return bytes;
  };
  const size = read(16, 2).readUInt16BE();
  const root = read(0, size);
  if (root[FILE_HEADER] === LEAF) return [root];
  const cells = Array.from({ length: root.readUInt16BE(FILE_HEADER + 3) }, (_, i) =>
    root.readUInt16BE(FILE_HEADER + 12 + 2 * i),
  );
  const pages = [...cells, FILE_HEADER + 8].map((at) =>
    read((root.readUInt32BE(at) - 1) * size, size),
  );
  if (root[FILE_HEADER] === INTERIOR && pages.every((page) => page[0] === LEAF)) return pages;
  throw new RangeError('not a schema');
}
