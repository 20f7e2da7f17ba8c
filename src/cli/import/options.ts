import type { CollectionKind } from '../../core.js';
import { describe } from '../../support/describe.js';
import { choice, UsageError } from '../command.js';
import { KINDS } from '../tables.js';

const FORMATS = ['lines', 'json', 'csv', 'tsv', 'sqlite'] as const;
const TYPES = ['text', 'number', 'boolean', 'date', 'dmy', 'mdy', 'json'] as const;

export type Format = (typeof FORMATS)[number];
export type CellType = (typeof TYPES)[number];
export type Options = ReturnType<typeof readOptions>;

const [TEXT, FLAG] = [{ type: 'string' }, { type: 'boolean' }] as const;

export const OPTIONS = {
  kind: TEXT,
  replace: FLAG,
  format: TEXT,
  at: TEXT,
  key: TEXT,
  encoding: TEXT,
  verbatim: FLAG,
  namespace: TEXT,
  types: TEXT,
  decimal: TEXT,
  separator: TEXT,
  header: TEXT,
  pad: FLAG,
};

export const CSV_OPTIONS = ['types', 'decimal', 'separator', 'header', 'pad'] as const;

function readTypes(text: string) {
  const parts = text.split(',').map((part) => part.trim());
  const named = parts
    .filter((part) => part !== 'auto')
    .map((part) => {
      const [, column, type] = /^(.*):\s*(\w+)$/s.exec(part) ?? [];
      if (!type) throw new UsageError(`--types takes auto or column:type, not ${describe(part)}.`);
      return { column: column.trim(), type: choice('type', type, TYPES)! };
    });
  return { auto: parts.includes('auto'), named };
}

function readSeparator(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw new UsageError(`--separator takes one character, or tab, not ${describe(text)}.`);
}

function readHeader(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new UsageError(`--header takes the number of a row, from 1, not ${describe(text)}.`);
}

function readEncoding(text: string): string {
  try {
    return new TextDecoder(text).encoding;
  } catch {
    throw new UsageError(`There is no encoding ${describe(text)}. One example is windows-1252.`);
  }
}

export function readOptions(given: Record<string, string | boolean | undefined>) {
  const read = <T>(name: string, parse: (text: string) => T) =>
    given[name] === undefined ? undefined : parse(String(given[name]));
  if (given.decimal !== undefined && given.types === undefined)
    throw new UsageError('--decimal goes with --types, since cells stay text without that.');
  return {
    kind: choice('kind', given.kind, KINDS as CollectionKind[]),
    replace: given.replace === true,
    format: choice('format', given.format, FORMATS),
    at: read('at', String),
    key: read('key', String),
    encoding: read('encoding', readEncoding),
    verbatim: read('verbatim', Boolean),
    namespace: read('namespace', String),
    types: read('types', readTypes),
    decimal: choice('decimal mark', given.decimal, ['point', 'comma'] as const),
    separator: read('separator', readSeparator),
    header: read('header', readHeader),
    pad: read('pad', Boolean),
  };
}
