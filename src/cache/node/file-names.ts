// A file is named by its key, escaped, then `~` and a hash of the key. The hash keeps keys apart on a
// disk that ignores case, and tells our files from any others in the folder.
import { digest } from '../../support/digest.js';

/** With the hash and an extension, this stays under the usual limit of 255 bytes. */
const MAX_ESCAPED = 160;
const HASH_LENGTH = 16;

/** Windows keeps these for devices, whatever follows a dot. A leading dot or dash trips up tools. */
const AWKWARD_START = /^([.-]|(con|prn|aux|nul|com\d|lpt\d)\.)/i;

const hex = (char: string, digits: number) =>
  char.charCodeAt(0).toString(16).toUpperCase().padStart(digits, '0');

function escapeChar(char: string): string {
  if (char < '\x80') return `%${hex(char, 2)}`;
  return /\p{Surrogate}/u.test(char) ? `%u${hex(char, 4)}` : encodeURIComponent(char);
}

export interface Stem {
  stem: string;
  /** The name is too short for the key, which is then kept in a file beside it. */
  isCut: boolean;
}

export function stemOf(key: string): Stem {
  const escaped = key
    .replace(/[^\w.-]/gu, escapeChar)
    .replace(AWKWARD_START, (start) => escapeChar(start[0]) + start.slice(1));
  const isCut = escaped.length > MAX_ESCAPED;
  const hash = digest(escaped).slice(0, isCut ? undefined : HASH_LENGTH);
  return { stem: `${escaped.slice(0, MAX_ESCAPED)}~${hash}`, isCut };
}

/** The key of a stem, or `undefined` if it is none of ours. `readKey` gets that of a cut one. */
export function keyOfStem(stem: string, readKey: () => unknown): string | undefined {
  const [, escaped, hash] = /^([\w.%-]*)~([0-9a-f]{16}|[0-9a-f]{32})$/.exec(stem) ?? [];
  if (!hash) return undefined;
  try {
    const key =
      hash.length > HASH_LENGTH
        ? readKey()
        : escaped.replace(/%u(\w{4})|(?:%[0-9A-F]{2})+/g, (all, unit?: string) =>
            unit ? String.fromCharCode(parseInt(unit, 16)) : decodeURIComponent(all),
          );
    return typeof key === 'string' && stemOf(key).stem === stem ? key : undefined;
  } catch {
    return undefined;
  }
}
