// The SQL that finds an index's key in a stored value. It is part of the stored format: SQLite keeps it in the file.

/**
 * The key of a row in which an object on the way to the property is a reference to another place in the
 * value. SQL cannot follow that, so JavaScript does. It comes after every true key.
 */
export const UNKNOWN = "x'ff'";

/** A unique index cannot take such a row, and fails on this. */
const REFUSED = "json('shared ' || value)";

const literal = (text: string) => `'${text.replaceAll("'", "''")}'`;
const pathOf = (steps: string[], end = '') =>
  literal(`$${steps.map((step) => `."${step}"`).join('')}${end}`);
const extract = (steps: string[], end?: string) => `json_extract(value, ${pathOf(steps, end)})`;
const markOf = (steps: string[], at: number) => extract([...steps, '$type'], `[${at}]`);

/** As {@link dateKey}, from ISO text. */
const dateFrom = (text: string) =>
  `CAST(printf('D%06d', CAST(${text} AS INTEGER) + 300000) || substr(${text}, -20) AS BLOB)`;

/** Bytes that sort as the dates do, in any year. */
export function dateKey(date: Date): Uint8Array {
  const year = String(date.getUTCFullYear() + 300_000).padStart(6, '0');
  return new TextEncoder().encode(`D${year}${date.toISOString().slice(-20)}`);
}

/** Numbers and text are themselves, booleans and dates are bytes, and all else is NULL. */
export function keySql(path: string): string {
  const steps = path.split('.');
  const found = extract(steps);
  const annotation = extract(['$meta', 'values', path], '[0]');
  const special = `CASE ${found} WHEN 'Infinity' THEN 9e999 WHEN '-Infinity' THEN -9e999 WHEN '-0' THEN 0.0 END`;
  // One Date in two properties is stored once, under a number.
  const number = `coalesce(${extract([...steps, '$id'])}, ${markOf(steps, 1)})`;
  const lead = `'["shared"],"$id":' || ${number} || ',"value":"'`;
  const rest = `substr(value, nullif(instr(value, ${lead}), 0) + length(${lead}), 28)`;
  const shared = `substr(${rest}, 1, instr(${rest}, '"') - 1)`;
  return (
    `CASE json_type(CASE typeof(value) WHEN 'text' THEN value END, ${pathOf(steps)}) ` +
    `WHEN 'text' THEN CASE coalesce(${annotation}, '') WHEN '' THEN ${found} ` +
    `WHEN 'Date' THEN ${dateFrom(found)} WHEN 'number' THEN ${special} END ` +
    `WHEN 'integer' THEN ${found} + 0.0 WHEN 'real' THEN ${found} ` +
    `WHEN 'false' THEN x'00' WHEN 'true' THEN x'01' ` +
    `WHEN 'object' THEN CASE WHEN ${IS_ANNOTATED} AND ${markOf(steps, 0)} IN ('shared', 'ref') ` +
    `AND ${rest} GLOB '[-+0-9]*' THEN ${dateFrom(shared)} END END`
  );
}

const IS_ANNOTATED = `substr(value, 1, 9) = '{"$meta":'`;

export function columnsOf(paths: readonly string[], unique: boolean): string[] {
  const [first, ...others] = paths.map(keySql);
  const references = paths.flatMap((path) => {
    const steps = path.split('.');
    return steps.slice(1).map((_, i) => `${markOf(steps.slice(0, i + 1), 0)} = 'ref'`);
  });
  if (references.length === 0) return [first, ...others];
  const isUnknown = `${IS_ANNOTATED} AND (${references.join(' OR ')})`;
  return [`CASE WHEN ${isUnknown} THEN ${unique ? REFUSED : UNKNOWN} ELSE ${first} END`, ...others];
}
