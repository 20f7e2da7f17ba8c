/** The largest stored value, in bytes or characters. Three bytes a character still fit SQLite's 1 GB. */
export const MAX_VALUE_SIZE = 256 * 1024 * 1024;

/** The largest stored key or set member, in bytes or characters. */
export const MAX_KEY_SIZE = 16 * 1024 * 1024;

/** The deepest nesting of a value or key. Deeper ones would overflow the stack when read back. */
export const MAX_DEPTH = 500;

/** The most keys that one event may have. */
export const MAX_EVENT_KEYS = { metadata: 100, dimensions: 400 };

/** No table has this many rows, so SQLite can be given it as a limit or an offset for `Infinity`. */
export const ALL_ROWS = 2 ** 48;

export const MAX_LIST_LENGTH = 2 ** 28;

/** What a cache stores as the expiry of an entry that has none. */
export const NEVER = Number.MAX_SAFE_INTEGER;

/** The most rows that one read fetches. */
export const PAGE_ROWS = 256;
