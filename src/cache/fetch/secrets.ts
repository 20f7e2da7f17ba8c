import { digest } from '../../support/digest.js';
import { decode } from './parameters.js';

export const REDACTED = 'REDACTED';

/** Wide on purpose: a header that is wrongly taken for a credential costs a miss at most. */
const SECRET_HEADER =
  /auth(?!or$|ority$)|cookie|token|secret|passw|session|jwt|credential|api[-_]?key|(?<!idempotency)[-_]key$/i;

const SECRET_PARAMETER =
  /^(x[-_])?(key|token|auth|authorization|cookie|jwt|pwd|passw(or)?d|session([-_]?id)?|app[-_]?id|sig|(amz-)?signature)$|secret|(api|access|auth|private|subscription|refresh|id|security)[-_]?(key|token)$/i;

export const isSecretHeader = (name: string): boolean => SECRET_HEADER.test(name);

/** For names in a query, a form or a JSON body. Of `user[password]` or `user.password`, the last part counts. */
export const isSecretParameter = (name: string): boolean =>
  SECRET_PARAMETER.test(name.replace(/^.*[[.]|\]$/g, ''));

/** A shorter text is too likely to be in a response by chance. */
const SHORTEST = 8;

const MASK = new RegExp(`${REDACTED}-[0-9a-f]{32}`, 'g');

/**
 * The credentials of one request. Where a response repeats them, they are masked in what is stored.
 * They are in the key, so whoever finds the entry has them too, and gets the response as it was.
 */
export class Secrets {
  readonly #texts = new Set<string>();

  addHeader(value: string): void {
    // The part after a scheme such as Bearer, and the value of each cookie.
    for (const part of value.split(/;\s*/)) {
      this.#add(part.replace(/^\w+ /, ''));
      this.#add(part.slice(part.indexOf('=') + 1));
    }
  }

  addParameter(name: string, value: string): void {
    // A `key` that is a word names a thing, and a response that repeats it is to stay readable.
    if (/^key$/i.test(name) && /^[a-z]{1,19}$/i.test(value)) return;
    this.#add(value);
    this.#add(decode(value));
  }

  /** `nonce` makes sure that no mask was in the text before. */
  mask(text: string, nonce: string): string {
    const longestFirst = [...this.#texts].sort((a, b) => b.length - a.length);
    for (const secret of longestFirst) {
      if (!text.includes(secret)) continue;
      // Between the masks that are there already.
      const mask = maskOf(secret, nonce);
      const parts = text.split(new RegExp(`(${MASK.source})`));
      text = parts.map((part, i) => (i % 2 ? part : part.replaceAll(secret, mask))).join('');
    }
    return text;
  }

  /** A mask of a secret that this request lacks stays. */
  unmask(text: string, nonce: string | undefined): string {
    if (nonce === undefined || !text.includes(REDACTED)) return text;
    const secrets = new Map(Array.from(this.#texts, (secret) => [maskOf(secret, nonce), secret]));
    return text.replace(MASK, (mask) => secrets.get(mask) ?? mask);
  }

  #add(text: string): void {
    if (text.length < SHORTEST || /\p{Surrogate}/u.test(text)) return;
    // Also as it would be spelt in a URL, in a URL inside another, and in JSON.
    const [inUrl, inJson] = [encodeURIComponent(text), JSON.stringify(text).slice(1, -1)];
    for (const each of [
      text,
      inUrl,
      encodeURIComponent(inUrl),
      inJson,
      inJson.replaceAll('/', '\\/'),
    ])
      this.#texts.add(each);
  }
}

const maskOf = (secret: string, nonce: string) => `${REDACTED}-${digest(nonce + secret)}`;

export const isMask = (text: string): boolean => text.replace(MASK, '') === '' && text !== '';

export const withoutMasks = (text: string): string => text.replace(MASK, REDACTED);
