// A stored response: a plain JSON object with no credentials in it.
import { fromBase64, toBase64 } from '../../support/base64.js';
import { isRecord } from '../../support/check-options.js';
import { digest, toBytes } from '../../support/digest.js';
import { randomToken } from '../../support/random.js';
import type { Call } from './call.js';
import { Directives, namesIn } from './http-syntax.js';
import { decode } from './parameters.js';
import { isIgnored, type RequestRecord } from './request-record.js';
import { isMask, isSecretParameter, REDACTED, type Secrets } from './secrets.js';

export interface Head {
  status: number;
  statusText: string;
  headers: Headers;
}

export interface Freshness {
  createdAt: number;
  /** How old it was already at `createdAt`, in milliseconds. */
  age: number;
  expires: number;
}

export interface ResponseRecord extends Freshness {
  key: string;
  url: string;
  status: number;
  statusText: string;
  headers: [string, string][];
  request: RequestRecord;
  /** The request headers that `Vary` names, and a hash of their values. */
  vary?: { names: string[]; hash: string };
  /** Present if credentials are masked. */
  nonce?: string;
  /** True if the app saved it, whatever the options allow. False if it was fetched and is no 200. */
  byHand?: boolean;
  /** The body is one of these two. */
  text?: string;
  base64?: string;
  /** The body of a 206 is here instead, where the first release does not take it for a whole one. */
  part?: Pick<ResponseRecord, 'text' | 'base64'>;
}

/** A URL that redirected to the entries of the key `target`. */
export interface Alias {
  key: string;
  request: RequestRecord;
  target: string;
  expires: number;
}

const isText = (value: unknown) => typeof value === 'string';

export function isAlias(value: unknown): value is Alias {
  return (
    isRecord(value) &&
    isText(value.target) &&
    Number.isFinite(value.expires) &&
    isRequest(value.request)
  );
}

function isRequest(value: unknown): boolean {
  return isRecord(value) && isText(value.url) && isText(value.method) && isRecord(value.headers);
}

export function isEntry(value: unknown): value is ResponseRecord {
  if (!isRecord(value)) return false;
  const { url, status, statusText, headers, vary, part, createdAt, age, expires } =
    value as unknown as ResponseRecord;
  const { text, base64 } = part ?? value;
  return (
    [url, statusText, text ?? base64].every(isText) &&
    [createdAt, age, expires].every(Number.isFinite) &&
    Number.isInteger(status) &&
    status >= 200 &&
    status < 600 &&
    Array.isArray(headers) &&
    isRequest(value.request) &&
    (vary === undefined || Array.isArray(vary?.names))
  );
}

/** What is for one connection only (RFC 9111, 3.1). */
const HOP_BY_HOP =
  /^(connection|keep-alive|te|transfer-encoding|upgrade|proxy-(connection|authenticate|authentication-info|authorization))$/;

const HOLDS_URLS = ['location', 'content-location', 'link', 'refresh'];

export function varyHash(names: string[], headers: Headers): string {
  const valueOf = (name: string) => {
    const value = headers.get(name);
    // Spaces after commas, and letter case, mean nothing in these.
    const isList = /^accept-(language|encoding|charset)$/.test(name);
    return isList
      ? value?.toLowerCase().replace(/\s+/g, '')
      : value?.replace(/("[^"]*")|\s*,\s*/g, (_, quoted?: string) => quoted ?? ',');
  };
  return digest(JSON.stringify([names, names.map(valueOf)]));
}

/** `source` is the call whose redirect led to `call`. Returns `undefined` if redacting would spoil a redirect. */
export function entryOf(
  call: Call,
  head: Head,
  body: Uint8Array,
  freshness: Freshness,
  source = call,
): ResponseRecord | undefined {
  const nonce = randomToken();
  let [isMasked, isSpoilt] = [false, false];
  const mask = (text: string) => {
    const masked = source.secrets.mask(text, nonce);
    isMasked ||= masked !== text;
    return masked;
  };
  const redactUrls = (text: string) =>
    text.replace(
      /([?&#])([^=&#?\s>]+)=([^&#\s>]*)/g,
      (all, mark: string, name: string, value: string) => {
        const isHidden = isIgnored(call.settings, decode(name)) || isSecretParameter(decode(name));
        return isHidden && !isMask(value) ? `${mark}${name}=${REDACTED}` : all;
      },
    );

  const { status, statusText } = head;
  const unstored = namesIn(head.headers.get('connection'));
  if (call.settings.cacheControl)
    unstored.push(...new Directives(head.headers.get('cache-control')).fields('no-cache'));
  const headers = [...head.headers]
    .filter(([name]) => !HOP_BY_HOP.test(name) && !unstored.includes(name))
    .map(([name, value]): [string, string] => {
      if (isIgnored(call.settings, name)) return [name, REDACTED];
      const masked = mask(value);
      const redacted = HOLDS_URLS.includes(name) ? redactUrls(masked) : masked;
      isSpoilt ||= name === 'location' && redacted !== masked;
      return [name, redacted];
    });

  const url = redactUrls(mask(call.url));
  // A redirect to a login page may carry the whole of the first URL.
  const request = source === call ? call.record : { ...call.record, url: mask(call.record.url) };
  const entry: ResponseRecord = {
    key: call.key,
    url,
    status,
    statusText,
    headers,
    ...freshness,
    request,
    ...(status !== 200 && { byHand: false }),
  };
  const names = namesIn(head.headers.get('vary')).sort();
  if (names.length > 0) entry.vary = { names, hash: varyHash(names, call.request.headers) };
  const text = textOf(body);
  Object.assign(entry, text === undefined ? { base64: toBase64(body) } : { text: mask(text) });
  return isSpoilt ? undefined : isMasked ? { nonce, ...entry } : entry;
}

function textOf(body: Uint8Array): string | undefined {
  try {
    // Bytes that are mostly control characters would take six times their size in JSON.
    return body.includes(0)
      ? undefined
      : new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(body);
  } catch {
    return undefined;
  }
}

export function headOf(
  { status, statusText, headers, nonce }: ResponseRecord,
  secrets: Secrets,
): Head {
  return {
    status,
    statusText,
    headers: new Headers(
      headers.map(([name, value]): [string, string] => [name, secrets.unmask(value, nonce)]),
    ),
  };
}

export function bodyOf(entry: ResponseRecord, secrets: Secrets): Uint8Array {
  const { text, base64 } = entry.part ?? entry;
  return text === undefined ? fromBase64(base64!) : toBytes(secrets.unmask(text, entry.nonce));
}
