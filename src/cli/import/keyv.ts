import { defaultDeserialize } from '@keyv/serialize';
import { describe } from '../../support/describe.js';
import { escaped } from '../lines.js';
import { counted } from '../progress.js';
import { listed, MOST_LISTED } from './names.js';
import type { RowCollector } from './row-collector.js';
import type { ForeignTable } from './sqlite-table.js';

const ENVELOPE = /^\{("value":|"expires":(\d|null)|\}$)/;

/** Other programs have such columns too, so the values must agree. */
export function isKeyv(table: ForeignTable): boolean {
  if (!/^varchar\(\d+\)$/i.test(table.columns[0].type)) return false;
  for (const [, text] of table.rows()) {
    if (typeof text !== 'string' || !ENVELOPE.test(text)) return false;
    try {
      const names = Object.keys(JSON.parse(text) as object);
      if (names.some((name) => name !== 'value' && name !== 'expires')) return false;
    } catch {
      return false;
    }
  }
  return true;
}

function onlyNamespace(table: ForeignTable): string {
  const found = new Set<string>();
  for (const [key] of table.rows()) {
    if (found.add(/^[^:]*(?=:)/.exec(String(key))?.[0] ?? '').size > MOST_LISTED) break;
  }
  if (found.size <= 1) return [...found][0] ?? '';
  throw new TypeError(
    `it has keyv's namespaces ${listed([...found])}. Choose one with --namespace, or keep all keys whole with --namespace=`,
  );
}

export function readKeyv(
  table: ForeignTable,
  collector: RowCollector,
  given: string | undefined,
): void {
  const namespace = given ?? onlyNamespace(table);
  const prefix = namespace && `${namespace}:`;
  function* entries() {
    for (const [key, text] of table.rows((number) => collector.at('row', number))) {
      if (!String(key).startsWith(prefix)) continue;
      const { value, expires } = defaultDeserialize(text) as { value?: unknown; expires?: unknown };
      yield {
        key: String(key).slice(prefix.length),
        value,
        expires: typeof expires === 'number' ? Math.ceil(expires) : null,
      };
    }
    collector.at('row', 0);
  }
  const now = Date.now();
  let [all, expiring, expired] = [0, 0, 0];
  for (const { expires } of entries()) {
    all++;
    if (expires !== null && expires < now) expired++;
    else if (expires !== null) expiring++;
  }
  if (given && all === 0) throw new TypeError(`it has no keys in the namespace ${describe(given)}`);
  collector.beginEntries(
    "keyv's table",
    expiring + expired > 0 ? 'cache' : 'dict',
    'give --verbatim for its raw rows',
  );
  for (const { key, value, expires } of entries())
    if (expires === null || expires >= now) collector.addEntry(key, escaped(value), expires);

  const { notes } = collector;
  if (given === undefined && prefix)
    notes.push(`Keyv's prefix ${describe(prefix)} was taken off the keys.`);
  if (expired > 0) notes.push(`Left out: ${counted(expired, 'expired row')}.`);
  if (expiring > 0 && collector.table.kind !== 'cache')
    notes.push(`${counted(expiring, 'row')} will no longer expire, since only a cache keeps that.`);
}
