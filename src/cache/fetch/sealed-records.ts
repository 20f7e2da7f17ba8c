import { isBytes } from '../../support/bytes.js';
import { isRecord } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { CodecError } from '../../support/errors.js';
import { pairOf } from '../../support/serializer-pair.js';
import { Signer } from '../signer.js';
import type { SigningOptions } from '../signing-options.js';
import type { CachedFetchOptions } from './api/options.js';
import type { Records, Stored } from './records.js';

/** What is stored under a key, but is damaged or forged. */
export const INVALID = Symbol('invalid');

/** The order of properties does not outlast every store. */
const signedText = (record: object) =>
  JSON.stringify(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));

/** Records of one shape, through the user's serializer and under the signature. */
export class SealedRecords<T extends { key: string; expires: number }> {
  readonly #signer: Signer | undefined;
  readonly #pair: ReturnType<typeof pairOf>;

  constructor(
    readonly records: Records,
    private readonly hasShape: (value: unknown) => value is T,
    options: CachedFetchOptions,
  ) {
    this.#signer =
      options.secretKey === undefined ? undefined : new Signer(options as SigningOptions);
    this.#pair = pairOf(options, 'serializer', 'deserializer');
  }

  async inspect(key: string, use = false): Promise<T | typeof INVALID | undefined> {
    let stored: unknown;
    try {
      stored = await this.records.get(key, use);
    } catch (error) {
      if (error instanceof CodecError) return INVALID;
      throw error;
    }
    if (stored === undefined) return undefined;
    try {
      const record = this.#unseal(key, stored);
      return this.hasShape(record) && record.key === key ? record : INVALID;
    } catch {
      return INVALID;
    }
  }

  async get(key: string, use = false): Promise<T | undefined> {
    const record = await this.inspect(key, use);
    return record === INVALID ? undefined : record;
  }

  async put(record: T): Promise<void> {
    await this.records.set(record.key, this.#seal(record), record.expires);
  }

  /** The valid records. Their keys are listed first, so they may be changed meanwhile. */
  async *all(): AsyncGenerator<T> {
    for (const key of await this.records.keys('')) {
      const record = await this.get(key);
      if (record) yield record;
    }
  }

  #seal(record: T): Stored {
    const signer = this.#signer;
    if (!this.#pair)
      return signer
        ? { signature: signer.sign(record.key, signedText(record)), ...record }
        : record;
    const data = this.#pair.serialize(record);
    if (typeof data === 'string' || isBytes(data)) return signer?.seal(record.key, data) ?? data;
    throw new CodecError(
      `The serializer returned ${describe(data)} instead of a string or a Uint8Array.`,
    );
  }

  /** A custom deserializer never sees what is not signed. */
  #unseal(key: string, stored: unknown): unknown {
    const signer = this.#signer;
    if (this.#pair)
      return this.#pair.deserialize(
        (signer ? signer.unseal(key, stored as string) : stored) as never,
      );
    if (!isRecord(stored)) return undefined;
    const { signature, ...record } = stored;
    return !signer || signer.verifies(key, signedText(record), signature) ? record : undefined;
  }
}
