// What is kept of a request, and the key that follows from that.
import { describe } from '../../support/describe.js';
import { digest } from '../../support/digest.js';
import type { StoredRequest } from './api/responses.js';
import { editForm, editJson, editQuery, withExactNumbers, type Edit } from './parameters.js';
import {
  isSecretHeader,
  isSecretParameter,
  REDACTED,
  withoutMasks,
  type Secrets,
} from './secrets.js';
import type { Settings } from './settings.js';

/** A request with its credentials hashed and its ignored parameters redacted. */
export interface RequestRecord {
  method: string;
  url: string;
  headers: Record<string, string>;
  /** A body with no names in it is kept as a hash. */
  body?: { as: 'json' | 'form' | 'hash'; type: string; text: string };
  /** Those of the options of `fetch` that change the response, unless they have their defaults. */
  options?: string;
}

const hashed = (value: unknown) => `sha256-${digest(JSON.stringify(value))}`;

export function isIgnored({ ignoredParameters }: Settings, name: string): boolean {
  return ignoredParameters.some((ignored) => ignored.toLowerCase() === name.toLowerCase());
}

/** Adds the credentials that it finds to `secrets`. */
export function recordOf(
  request: Request,
  url: string,
  body: Uint8Array | undefined,
  settings: Settings,
  secrets: Secrets,
): RequestRecord {
  const hide: Edit = (name, value) => {
    if (isIgnored(settings, name)) return REDACTED;
    if (!isSecretParameter(name)) return value;
    if (typeof value === 'string') secrets.addParameter(name, value);
    return hashed(value);
  };
  const headers = Array.from(request.headers, ([name, value]) => {
    if (isIgnored(settings, name)) return [name, REDACTED];
    if (name === 'referer') return [name, editQuery(value, hide)];
    if (!isSecretHeader(name)) return [name, value];
    secrets.addHeader(value);
    return [name, hashed(value)];
  });
  const record: RequestRecord = {
    method: request.method,
    url: editQuery(url, hide),
    headers: Object.fromEntries(headers),
  };
  if (body) record.body = bodyRecord(request.headers.get('content-type') ?? '', body, hide);
  const { credentials = 'same-origin', integrity } = request;
  if (credentials !== 'same-origin' || integrity) record.options = `${credentials} ${integrity}`;
  return record;
}

function bodyRecord(contentType: string, body: Uint8Array, hide: Edit): RequestRecord['body'] {
  const [, quoted, bare] = /boundary=(?:"([^"]+)"|([^\s;]+))/i.exec(contentType) ?? [];
  const boundary = quoted ?? bare;
  const type = (boundary ? contentType.split(';')[0] : contentType).toLowerCase();
  if (boundary) return { as: 'form', type, text: editForm(multipartAsForm(body, boundary), hide) };
  try {
    const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(body);
    // JSON is often sent under the default type of a string, or of a form.
    if (/^\s*[[{]/.test(text)) return { as: 'json', type, text: editJson(text, hide) };
    if (type.startsWith('application/x-www-form-urlencoded'))
      return { as: 'form', type, text: editForm(text, hide) };
  } catch {
    // It is neither, and is compared as bytes.
  }
  return { as: 'hash', type, text: digest(body) };
}

/** The name of each part, and a hash of the rest of it. */
function multipartAsForm(body: Uint8Array, boundary: string): string {
  const parts = `\r\n${new TextDecoder('latin1').decode(body)}`.split(`\r\n--${boundary}`);
  const nameOf = (part: string) => /;\s*name="([^"]*)"/i.exec(part)?.[1] ?? '';
  return parts.map((part) => `${encodeURIComponent(nameOf(part))}=${digest(part)}`).join('&');
}

function editBody(body: RequestRecord['body'], edit: Edit): RequestRecord['body'] {
  if (!body || body.as === 'hash') return body;
  return {
    ...body,
    text: body.as === 'json' ? editJson(body.text, edit) : editForm(body.text, edit, true),
  };
}

/** Redacts what has come to be ignored since the record was made. */
export function redactRecord(record: RequestRecord, settings: Settings): RequestRecord {
  const redact: Edit = (name, value) => (isIgnored(settings, name) ? REDACTED : value);
  const headers = Object.entries(record.headers).map(([name, value]) => [
    name,
    redact(name, value),
  ]);
  const body = editBody(record.body, redact);
  return {
    ...record,
    url: editQuery(record.url, redact),
    headers: Object.fromEntries(headers),
    ...(body && { body }),
  };
}

/** Whether a body had a credential or an ignored value in it. */
export const hidesAnything = (body: RequestRecord['body']): boolean =>
  ['sha256-', REDACTED].some((mark) => body?.text.includes(mark));

/** What the app is shown of a record. The parts of a multipart body are only hashes. */
export function storedRequest({ method, url, headers, body }: RequestRecord): StoredRequest {
  const isForm = body?.as === 'form' && !body.type.startsWith('multipart/');
  return {
    method,
    url: withoutMasks(url),
    headers: new Headers(headers),
    body: body?.as === 'json' ? withExactNumbers(body.text) : isForm ? body.text : null,
  };
}

/** How every key of a URL starts, whoever asked for it and however. */
export function urlPrefix(url: string, settings: Settings): string {
  const isPublic = (name: string) => !isIgnored(settings, name) && !isSecretParameter(name);
  return `${digest(editQuery(url, (name, value) => (isPublic(name) ? value : undefined), true))}-`;
}

/** `request` gives what a custom key is made from. */
export function keyOf(record: RequestRecord, settings: Settings, request: () => Request): string {
  const { matchHeaders, key } = settings;
  const drop: Edit = (name, value) => (isIgnored(settings, name) ? undefined : value);
  const isMatched = (name: string) =>
    typeof matchHeaders === 'boolean'
      ? matchHeaders && !(record.body && name === 'content-type')
      : matchHeaders.some((matched) => matched.toLowerCase() === name);
  const headers = Object.entries(record.headers).filter(
    ([name]) => !isIgnored(settings, name) && (isSecretHeader(name) || (!key && isMatched(name))),
  );
  if (!key) {
    const parts = [
      record.method,
      editQuery(record.url, drop, true),
      headers,
      editBody(record.body, drop),
      record.options,
    ];
    return urlPrefix(record.url, settings) + digest(JSON.stringify(parts));
  }
  const custom: unknown = key(request());
  if (typeof custom !== 'string')
    throw new TypeError(`The option key must return a string, not ${describe(custom)}.`);
  const credentials: unknown[] = [];
  const collect: Edit = (name, value) => {
    if (isSecretParameter(name) && !isIgnored(settings, name)) credentials.push([name, value]);
    return value;
  };
  editQuery(record.url, collect, true);
  editBody(record.body, collect);
  // The answer to a HEAD has no body, so it must not stand for another's.
  const parts = [record.method === 'HEAD', headers, credentials, record.options];
  return `${digest(custom)}-${digest(JSON.stringify(parts))}`;
}

/** The key of a stored request, under the settings of today. */
export function keyOfRecord(record: RequestRecord, settings: Settings): string {
  return keyOf(
    record,
    settings,
    () => new Request(record.url, { method: record.method, headers: record.headers }),
  );
}

export const isKey = (text: unknown): text is string =>
  typeof text === 'string' && /^[0-9a-f]{32}(-[0-9a-f]{32}){1,2}(-\d+){0,3}$/.test(text);

/** A variant's key has a third part, and that of a 206 has its place too. */
export const baseKey = (key: string): string => key.split('-', 2).join('-');
