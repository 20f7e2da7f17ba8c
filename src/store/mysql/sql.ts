// Statements are put together from fixed text alone. Whatever is filled in goes as a parameter.

/** A string here is digits, for where a server takes no double. */
type Parameter = Buffer | number | string | null;

export class Sql {
  constructor(
    readonly text: string,
    readonly values: Parameter[] = [],
  ) {}
}

/** A string goes as its UTF-8, which no collation folds. */
export function sql(
  texts: TemplateStringsArray,
  ...parts: (Sql | string | Uint8Array | number | null)[]
): Sql {
  let [text] = texts;
  const values: Parameter[] = [];
  parts.forEach((part, i) => {
    if (part instanceof Sql) for (const value of part.values) values.push(value);
    else if (typeof part === 'string') values.push(Buffer.from(part));
    else if (typeof part === 'number' || part === null) values.push(part);
    else values.push(Buffer.from(part.buffer, part.byteOffset, part.length));
    text += (part instanceof Sql ? part.text : '?') + texts[i + 1];
  });
  return new Sql(text, values);
}

export const joined = (parts: Sql[], separator: ', ' | ' AND ' | ' UNION ALL ' = ', '): Sql =>
  new Sql(
    parts.map(({ text }) => text).join(separator),
    parts.flatMap(({ values }) => values),
  );

export const listOf = (items: (string | number)[]): Sql =>
  joined(items.map((item) => sql`${item}`));

export const allOf = (conditions: Sql[]): Sql =>
  conditions.length > 0 ? joined(conditions, ' AND ') : sql`TRUE`;

export const digits = (integer: number | bigint): Sql => new Sql('?', [String(integer)]);

export const direction = (backwards: boolean): Sql => (backwards ? sql`DESC` : sql`ASC`);

export const beyond = (backwards: boolean): Sql => (backwards ? sql`<` : sql`>`);

/** At least what the parameters take in a packet. */
export const sizeOf = ({ values }: Sql): number =>
  values.reduce<number>((sum, value) => sum + 32 + ((value as Buffer | null)?.length ?? 0), 0);

const CHUNK_ROWS = 500;
const CHUNK_BYTES = 1024 * 1024;

/** Comma-separated runs of a batch, each of which fits in a packet. A large item goes alone. */
export function* chunksOf<T>(items: Iterable<T>, toSql: (item: T) => Sql): Generator<Sql> {
  let [chunk, bytes]: [Sql[], number] = [[], 0];
  for (const item of items) {
    const part = toSql(item);
    const size = sizeOf(part);
    if (chunk.length === CHUNK_ROWS || (chunk.length > 0 && bytes + size > CHUNK_BYTES)) {
      yield joined(chunk);
      [chunk, bytes] = [[], 0];
    }
    chunk.push(part);
    bytes += size;
  }
  if (chunk.length > 0) yield joined(chunk);
}

export const chunksOfNames = (names: string[]): Generator<Sql> =>
  chunksOf(names, (name) => sql`${name}`);
