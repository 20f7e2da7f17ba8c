import { parse } from 'better-serialize';
import { isRecord } from '../../support/check-options.js';
import { randomToken } from '../../support/random.js';
import { escaped } from '../lines.js';
import type { RowCollector } from './row-collector.js';
import type { ForeignTable } from './sqlite-table.js';

/** Enmap makes this table beside its own. */
export const ENMAP_COUNTERS = 'internal::autonum';

/** Since version 6, each value is tagged with its type. */
const TAGGED = /^\{"t":([57]\}$|(\d|1[01]),"v":)/;

const MAKERS: Record<string, (...parts: never[]) => unknown> = {
  'new Date(': (text: string) => new Date(text),
  'new Map(': (entries: [unknown, unknown][]) => new Map(entries),
  'new Set(': (members: unknown[]) => new Set(members),
  'new RegExp(': (source: string, flags: string) => new RegExp(source, flags),
  'new URL(': (text: string) => new URL(text),
  'BigInt(': (digits: string) => BigInt(digits),
  undefined: () => undefined,
  Infinity: () => Infinity,
  '-Infinity': () => -Infinity,
};

const TOKEN =
  /"[^"\\]*(?:\\.[^"\\]*)*"|(?:new (?:Date|Map|Set|RegExp|URL)|BigInt)\(|\)|undefined|-?Infinity/g;
const CALL = randomToken();

/** Version 5 wrote JavaScript, and ran it. Here its few calls are rewritten as JSON, and nothing runs. */
function parseOlder(text: string): unknown {
  const json = text.replace(TOKEN, (token) => {
    if (token[0] === '"') return token;
    if (token === ')') return ']}';
    return `{"${CALL}":"${token}","parts":[${token.endsWith('(') ? '' : ']}'}`;
  });
  try {
    return JSON.parse(json, (_, value: unknown) =>
      isRecord(value) && CALL in value
        ? MAKERS[value[CALL] as string](...(value.parts as never[]))
        : value,
    );
  } catch (cause) {
    throw new SyntaxError(
      'its value is not data that enmap wrote, or holds code such as a function. To load the text, give --verbatim',
      { cause },
    );
  }
}

export function readEnmap(table: ForeignTable, collector: RowCollector): void {
  collector.beginEntries("enmap's table", 'dict', 'give --verbatim for its raw rows');
  // An older value may look tagged by chance, so the table is judged as a whole.
  const forms = new Set<boolean>();
  for (const [, text] of table.rows()) forms.add(TAGGED.test(String(text)));
  if (forms.size > 1)
    throw new TypeError(
      'only some of its values are in the form of enmap 6. To load their text, give --verbatim',
    );
  const read = forms.has(true) ? parse : parseOlder;
  for (const [key, text] of table.rows((number) => collector.at('row', number)))
    collector.addEntry(String(key), escaped(read(String(text))));
}
