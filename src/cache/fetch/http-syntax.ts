// Reading HTTP fields as RFC 9110 and RFC 9111 define them.

/** A name, and perhaps a token or a quoted string, up to the next comma outside quotes. */
const DIRECTIVE = /([^\s,="]+)(\s*=\s*)?("(?:[^"\\]|\\.)*"|[^\s,]*)(?:"(?:[^"\\]|\\.)*"|[^,])*/g;

/** Longer times count as this many seconds (RFC 9111, 1.2.2). */
const MAX_SECONDS = 2 ** 31;

/** The directives of a `Cache-Control` field. Of a repeated one, the first counts. */
export class Directives {
  readonly #values = new Map<string, string | true>();

  constructor(field?: string | null) {
    for (const [, given, equals, value] of field?.matchAll(DIRECTIVE) ?? []) {
      const name = given.toLowerCase();
      const text = value[0] === '"' ? value.slice(1, -1).replace(/\\(.)/g, '$1') : value;
      // Spaces around `=` are not legal, so they spoil the value.
      const argument = equals === undefined ? true : equals === '=' ? text : '';
      // The bare `no-cache` is the stricter form.
      if (!this.#values.has(name) || (name === 'no-cache' && argument === true))
        this.#values.set(name, argument);
    }
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  isBare(name: string): boolean {
    return this.#values.get(name) === true;
  }

  /** A time, in milliseconds. One that cannot be read is 0. */
  time(name: string): number | undefined {
    const value = this.#values.get(name);
    return value === undefined ? undefined : (deltaTime(String(value)) ?? 0);
  }

  /** The field names that a directive lists. */
  fields(name: string): string[] {
    const value = this.#values.get(name);
    return typeof value === 'string' ? namesIn(value) : [];
  }
}

/** A whole number of seconds, in milliseconds. */
export function deltaTime(text: string): number | undefined {
  return /^\d+$/.test(text) ? Math.min(Number(text), MAX_SECONDS) * 1000 : undefined;
}

/** The members of a list such as `Vary`, in lower case. */
export function namesIn(field: string | null): string[] {
  return field?.toLowerCase().match(/[^\s,]+/g) ?? [];
}

/** The weak comparison of entity tags. */
export function sameTag(a: string | null, b: string | null): boolean {
  return a !== null && a.replace(/^W\//, '') === b?.replace(/^W\//, '');
}
