import type { Core, Setup } from '../library.js';
import type { Cell } from '../model/cell.js';
import { toBase64 } from '../support/base64.js';
import { isRecord } from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { guarded } from './formula.js';
import type { Layout } from './layout.js';
import { partsOf, readable, textOf } from './lines.js';

/** The columns that a kind has beside the fields of its values, which go in place of `undefined`. */
const OWN_COLUMNS: Record<Setup['kind'], (string | undefined)[]> = {
  list: [undefined],
  set: [undefined],
  timeSeries: [undefined],
  dict: ['key', undefined],
  cache: ['key', undefined, 'expires'],
  sortedSet: ['entry', 'weight'],
  sortedSets: ['entry', 'weight'],
};

function plainText(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (value instanceof Uint8Array) return toBase64(value);
  return typeof value === 'object' ? textOf(value) : String(value);
}

function cellOf(value: unknown): string {
  if (Number.isFinite(value) || typeof value === 'bigint') return String(value);
  const text = guarded(plainText(value));
  // Other separators too, since a spreadsheet may split at them and so start a cell of its own.
  return /[",;|\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const lineOfCells = (values: unknown[]) => `${values.map(cellOf).join() || '""'}\r\n`;

/** A value that is no record has one field, whose name is `undefined`. */
const fieldsOf = (value: unknown) =>
  new Map<string | undefined, unknown>(
    isRecord(value) ? Object.entries(value) : [[undefined, value]],
  );

/** Reads the collection once beforehand, to find every column. */
export function asCsv(core: Core): Layout {
  const own = OWN_COLUMNS[core.setup.kind];
  const at = own.indexOf(undefined);
  const fields = new Set<string | undefined>();
  let isAscii = true;
  function valuesOf(row: Cell[]): unknown[] {
    const parts = partsOf(row, core.setup);
    isAscii &&= !/[\u0080-\uffff]/.test(parts.join());
    return parts.map((part) => readable(JSON.parse(part)));
  }
  for (const row of core.rows()) {
    const values = valuesOf(row);
    if (at >= 0) for (const name of fieldsOf(values[at]).keys()) fields.add(name);
  }
  if (fields.size === 0) fields.add(undefined);
  const unused = (name: string): string => (fields.has(name) ? unused(`_${name}`) : name);
  const header = own.flatMap((name) =>
    name ? unused(name) : Array.from(fields, (field) => field ?? unused('value')),
  );
  function spread(value: unknown): unknown[] {
    const found = fieldsOf(value);
    for (const name of found.keys()) {
      if (!fields.has(name))
        throw new Error(
          `the field ${describe(name ?? 'value')} was added meanwhile. Dump it again`,
        );
    }
    return Array.from(fields, (name) => found.get(name));
  }
  return {
    // Without a BOM, Excel reads UTF-8 as the system's code page.
    start: (isAscii ? '' : '\uFEFF') + lineOfCells(header),
    row: (row) =>
      lineOfCells(valuesOf(row).flatMap((value, i) => (i === at ? spread(value) : [value]))),
  };
}
