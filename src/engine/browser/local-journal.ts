// Entries in localStorage, the one place where a write is sure to outlast a page that is leaving.
import { fromBase64, toBase64 } from '../../support/base64.js';
import type { JournalEntry } from '../journal-entry.js';

/** The most characters that we keep there, about a twentieth of what browsers allow the app. */
const SHARE = 256 * 1024;

/** The sizes of the entries that this page knows to be there, of all its databases. */
const sizes = new Map<string, number>();
let used = 0;

/** An entry's place, which is all that is known of one that has not been read. */
export interface Slot {
  key: string;
  identity: string;
  tab: string;
  number: number;
}

export const journalPrefix = (name: string) =>
  `sqlite-collections:journal:${JSON.stringify(name)}:`;

/** Kept, since WebKit no longer hands it out once the page has called `close()`. */
let found: Storage | undefined;

/** Workers have none, and a setting or a sandbox can make the very name throw. */
function storage(): Storage | undefined {
  try {
    return (found ??= typeof document === 'object' ? (localStorage ?? undefined) : undefined);
  } catch {
    return undefined;
  }
}

function note(key: string, size: number): void {
  used += size - (sizes.get(key) ?? 0);
  if (size > 0) sizes.set(key, size);
  else sizes.delete(key);
}

/** Returns whether there was room. */
export function writeEntry(name: string, identity: string, entry: JournalEntry): boolean {
  const place = storage();
  if (!place) return false;
  const key = `${journalPrefix(name)}${identity}:${entry.tab}:${entry.number}`;
  try {
    const text = toText(entry, SHARE - used - key.length);
    place.setItem(key, text);
    note(key, key.length + text.length);
    return true;
  } catch {
    return false;
  }
}

export function slotsOf(name: string): Slot[] {
  const prefix = journalPrefix(name);
  const keys = new Set(Object.keys(storage() ?? {}).filter((key) => key.startsWith(prefix)));
  for (const key of sizes.keys()) if (key.startsWith(prefix) && !keys.has(key)) note(key, 0);
  return Array.from(keys, (key) => {
    const [identity, tab, number] = key.slice(prefix.length).split(':');
    return { key, identity, tab, number: Number(number) };
  });
}

/** One that is damaged is given without its writes, so that those after it still get their turn. */
export function readEntry({ key, tab, number }: Slot): JournalEntry | undefined {
  const text = storage()?.getItem(key);
  if (typeof text !== 'string') return undefined;
  note(key, key.length + text.length);
  try {
    const entry = JSON.parse(text, revive) as JournalEntry;
    if (entry.tab === tab && entry.number === number && entry.saved >= 0) return entry;
  } catch {
    // As below.
  }
  return { tab, number, saved: 0, time: Date.now(), lineage: '', writes: undefined };
}

export function removeEntries(slots: Slot[]): void {
  for (const { key } of slots) {
    storage()?.removeItem(key);
    note(key, 0);
  }
}

/** Throws as soon as it is clear that the text would be longer than `room`. */
function toText(entry: JournalEntry, room: number): string {
  let left = room;
  const text = JSON.stringify(entry, (key, value: unknown) => {
    const isLong = typeof value === 'string' || value instanceof Uint8Array;
    if (value !== undefined && (left -= isLong ? value.length + key.length : 2) < 0)
      throw new RangeError();
    if (value instanceof Uint8Array) return { $bytes: toBase64(value) };
    return typeof value === 'number' && !Number.isFinite(value) ? { $number: `${value}` } : value;
  });
  if (text.length > room) throw new RangeError();
  return text;
}

function revive(_: string, value: { $bytes?: string; $number?: string } | null): unknown {
  if (value?.$bytes !== undefined) return fromBase64(value.$bytes);
  return value?.$number === undefined ? value : Number(value.$number);
}
