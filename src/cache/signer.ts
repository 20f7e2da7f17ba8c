import { hmac } from '@noble/hashes/hmac';
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { isBytes } from '../support/bytes.js';
import { badOption, type OptionCheck } from '../support/check-options.js';
import { sameInConstantTime, toBytes } from '../support/digest.js';
import type { SigningOptions } from './signing-options.js';

const SIGNATURE_LENGTH = 64;

const isData = (value: unknown): value is string | Uint8Array =>
  typeof value === 'string' || isBytes(value);

export const SIGNING_CHECKS: Record<keyof SigningOptions, OptionCheck> = {
  secretKey(value, name) {
    const keys: unknown[] = Array.isArray(value) ? value : [value];
    if (keys.length > 0 && keys.every((key) => isData(key) && key.length > 0)) return;
    // The message leaves the value out, as it may be a secret.
    throw new TypeError(
      `The option ${name} must be a string or bytes, or an array of them, and none empty.`,
    );
  },
  salt(value, name) {
    if (!isData(value)) throw new TypeError(badOption(name, 'a string or bytes', value));
  },
};

/** HMAC-SHA-256. The last key signs and any verifies. A `context` is signed too, but not stored. */
export class Signer {
  readonly #keys: Uint8Array[];

  constructor({ secretKey, salt = '' }: SigningOptions) {
    this.#keys = [secretKey].flat().map((key) => hmac(sha256, toBytes(key), toBytes(salt)));
  }

  sign(
    context: string,
    data: string | Uint8Array,
    key = this.#keys[this.#keys.length - 1],
  ): string {
    // The type is signed, so that text cannot be passed off as bytes.
    const head = toBytes(JSON.stringify([context, typeof data]));
    return bytesToHex(hmac.create(sha256, key).update(head).update(toBytes(data)).digest());
  }

  verifies(context: string, data: string | Uint8Array, signature: unknown): boolean {
    if (typeof signature !== 'string' || signature.length !== SIGNATURE_LENGTH) return false;
    return this.#keys.some((key) => sameInConstantTime(this.sign(context, data, key), signature));
  }

  /** The signature and then the data, as text or as bytes, whichever the data is. */
  seal(context: string, data: string | Uint8Array): string | Uint8Array {
    const signature = this.sign(context, data);
    if (typeof data === 'string') return signature + data;
    const sealed = new Uint8Array(SIGNATURE_LENGTH + data.length);
    sealed.set(toBytes(signature));
    sealed.set(data, SIGNATURE_LENGTH);
    // A deserializer may count on getting a Buffer back.
    return typeof Buffer === 'function' && Buffer.isBuffer(data)
      ? Buffer.from(sealed.buffer)
      : sealed;
  }

  unseal(context: string, sealed: string | Uint8Array): string | Uint8Array {
    const [head, data] = [sealed.slice(0, SIGNATURE_LENGTH), sealed.slice(SIGNATURE_LENGTH)];
    const signature = typeof head === 'string' ? head : String.fromCharCode(...head);
    if (this.verifies(context, data, signature)) return data;
    throw new Error(
      'its signature does not match, so it was changed, or signed with another secretKey or salt',
    );
  }
}
