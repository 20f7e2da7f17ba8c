// Reading the query and the body of a request, as its route describes them.
import * as v from 'valibot';
import { describe } from '../support/describe.js';
import { messageOf, StorageError } from '../support/errors.js';
import { readUpTo } from '../support/read-up-to.js';
import type { QuerySchema } from './route.js';

const KINDS: Record<string, string> = {
  string: 'a string',
  number: 'a number',
  Array: 'an array',
  Object: 'an object',
};

/** Throws a `TypeError` that names the part at fault. */
export function parse<S extends v.GenericSchema>(
  schema: S,
  input: unknown,
  what: string,
): v.InferOutput<S> {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const steps = issue.path?.map(({ key }) => String(key)).join('.');
  const place =
    steps === undefined ? what : what === 'The body' ? `In the body, ${steps}` : `${what} ${steps}`;
  if (issue.expected === 'never') throw new TypeError(`${place} is not known. Check its spelling.`);
  if (issue.input === undefined) throw new TypeError(`${place} is required.`);
  const rule = issue.message.startsWith('must')
    ? issue.message
    : `must be ${KINDS[issue.expected!] ?? issue.expected}`;
  throw new TypeError(`${place} ${rule}, not ${describe(issue.input)}.`);
}

const isRepeated = (field: v.GenericSchema | undefined): boolean =>
  (field as { wrapped?: v.GenericSchema } | undefined)?.wrapped?.type === 'array';

export function readQuery(schema: QuerySchema, url: string): unknown {
  const fields = Object.create(null) as Record<string, string | string[]>;
  const mark = url.indexOf('?');
  for (const [name, value] of new URLSearchParams(mark < 0 ? '' : url.slice(mark))) {
    if (isRepeated(schema.entries[name] as v.GenericSchema))
      ((fields[name] ??= []) as string[]).push(value);
    else if (name in fields) throw new TypeError(`The parameter ${name} is given twice.`);
    else fields[name] = value;
  }
  return parse(schema, fields, 'The parameter');
}

export async function readBytes(request: Request, limit: number): Promise<Uint8Array> {
  const length = Number(request.headers.get('content-length') ?? NaN);
  let bytes: Uint8Array | undefined;
  try {
    if (length <= limit) bytes = new Uint8Array(await request.arrayBuffer());
    else if (Number.isNaN(length))
      bytes = request.body ? await readUpTo(request.body, limit) : new Uint8Array();
  } catch (cause) {
    throw new TypeError(`The body did not arrive whole (${messageOf(cause)}).`, { cause });
  }
  if (bytes && bytes.length <= limit) return bytes;
  throw new StorageError('TOO_BIG', `The body is larger than the limit of ${limit} bytes.`);
}

/** A list of keys or a filter in it would be ignored, and everything deleted. Some clients always send `{}`. */
export async function refuseBody(request: Request, limit: number): Promise<void> {
  const text = new TextDecoder().decode(await readBytes(request, limit));
  if (['', '{}', 'null'].includes(text.trim())) return;
  throw new TypeError('A DELETE takes no body. What to delete goes in its path and parameters.');
}

/** Whatever the content type, since curl sends JSON as a form unless told otherwise. */
export function readJson(
  schema: v.GenericSchema,
  bytes: Uint8Array,
): { body: unknown; text: string } {
  let text: string;
  let body: unknown;
  try {
    body = JSON.parse((text = new TextDecoder('utf-8', { fatal: true }).decode(bytes)));
  } catch (cause) {
    throw new TypeError(`The body is not JSON in UTF-8: ${messageOf(cause)}.`, { cause });
  }
  if (schema.type === 'record' && Array.isArray(body))
    throw new TypeError('The body must be an object, not an array.');
  parse(schema, body, 'The body');
  return { body, text };
}
