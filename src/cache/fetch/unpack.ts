import { bodyOf, headOf, type Alias, type Head, type ResponseRecord } from './response-record.js';
import type { Secrets } from './secrets.js';

/** An entry, unpacked for one request. */
export interface Found {
  entry: ResponseRecord;
  head: Head;
  body: Uint8Array;
  /** Where it came from. */
  url: string;
  /** The redirect that led to it. */
  alias?: Alias;
}

/** `undefined` for an entry whose headers or body are damaged. */
export function unpack(entry: ResponseRecord, secrets: Secrets): Found | undefined {
  try {
    return {
      entry,
      head: headOf(entry, secrets),
      body: bodyOf(entry, secrets),
      url: secrets.unmask(entry.url, entry.nonce),
    };
  } catch {
    return undefined;
  }
}
