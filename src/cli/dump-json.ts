import type { Core } from '../library.js';
import type { Layout } from './layout.js';
import { lineOf, mayBeRows, ONE_ROW, partsOf } from './lines.js';

export function asLines({ setup }: Core, size: number): Layout {
  return {
    row(row) {
      const line = lineOf(row, setup);
      return line + (size === 1 && mayBeRows(line, setup.kind) ? ONE_ROW : '\n');
    },
  };
}

function hasOnlyStringKeys(core: Core): boolean {
  for (const [key] of core.rows()) if (partsOf([key, null], core.setup)[0][0] !== '"') return false;
  return true;
}

/** An array of the lines, or an object for a dict whose keys allow that. */
export function asJson(core: Core): Layout {
  const { setup } = core;
  const before = (index: number) => (index === 0 ? '\n  ' : ',\n  ');
  if (setup.kind !== 'dict' || !hasOnlyStringKeys(core))
    return { start: '[', row: (row, index) => before(index) + lineOf(row, setup), end: '\n]\n' };
  return {
    start: '{',
    row(row, index) {
      const [key, value] = partsOf(row, setup);
      if (key[0] !== '"') throw new Error(`the key ${key} was added meanwhile. Dump it again`);
      return `${before(index)}${key}: ${value}`;
    },
    end: '\n}\n',
  };
}
