// The named parts of a query, a form or a JSON body, edited without changing any other part.
import { mapJsonNumbers } from '../../support/json-numbers.js';

/** Gives the new value of a part, or `undefined` to leave the part out. */
export type Edit = <T>(name: string, value: T) => T | string | undefined;

export function decode(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    return text;
  }
}

/** Values stay as they were spelt, since decoding could make two of them one. With `sort`, names are put in order. */
export function editForm(form: string, edit: Edit, sort = false): string {
  const parts = form.split('&').map((part) => ({ part, name: part.split('=', 1)[0] }));
  // The sort is stable, so the values of one name keep their order.
  if (sort) parts.sort((a, b) => compare(decode(a.name), decode(b.name)));
  return parts
    .flatMap(({ part, name }) => {
      const value = part.slice(name.length + 1);
      const edited = edit(decode(name), value);
      return edited === undefined ? [] : edited === value ? part : `${name}=${edited}`;
    })
    .join('&');
}

export function editQuery(url: string, edit: Edit, sort = false): string {
  const mark = url.indexOf('?');
  if (mark < 0) return url;
  const query = editForm(url.slice(mark + 1), edit, sort);
  return url.slice(0, mark) + (query && `?${query}`);
}

/** Edits properties at every depth, and sorts them. It throws for what is not JSON. */
export function editJson(text: string, edit: Edit): string {
  // A number that parsing would round is kept as a string that no real one is likely to equal.
  const exact = mapJsonNumbers(text, (token) =>
    String(Number(token)) === token ? token : `"\\u0000${token}"`,
  );
  const write = (value: unknown): string => {
    if (typeof value !== 'object' || value === null) return JSON.stringify(value);
    if (Array.isArray(value)) return `[${value.map(write).join()}]`;
    const fields = Object.entries(value)
      .sort(([a], [b]) => compare(a, b))
      .map(([name, field]) => [name, edit<unknown>(name, field)])
      .filter(([, field]) => field !== undefined);
    return `{${fields.map((field) => field.map(write).join(':')).join()}}`;
  };
  return write(JSON.parse(exact));
}

/** The JSON of `editJson`, with the numbers that it kept as strings as numbers again. */
export const withExactNumbers = (json: string): string =>
  json.replace(
    /"(?:[^"\\]|\\.)*"/g,
    (text) => /^"\\u0000(-?\d[\d.eE+-]*)"$/.exec(text)?.[1] ?? text,
  );

const compare = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);
