import type { Deserializer, Serializer, SuperJsonLike } from '../core.js';
import {
  checkOptions,
  DefaultValueCodec,
  describe,
  isBytes,
  ofType,
  pairOf,
  registryOf,
  VALUES_ONLY,
} from '../library.js';
import { Signer, SIGNING_CHECKS } from './signer.js';

/** The secret that stored data is signed with. */
export interface SigningOptions {
  /** With several, the last signs and any verifies, so that a secret can be replaced in time. */
  secretKey: string | Uint8Array | readonly (string | Uint8Array)[];
  /** Keeps what is signed for one purpose from passing for another's under the same secret. */
  salt?: string | Uint8Array;
}

/** The options of {@link signed}. Without a serializer, it signs what the default one writes. */
export interface SignedOptions<T> extends SigningOptions {
  serializer?: Serializer<T>;
  deserializer?: Deserializer<T>;
  /** Your SuperJSON instance, with the classes that you registered. */
  superjson?: SuperJsonLike;
}

const CHECKS = {
  ...SIGNING_CHECKS,
  serializer: ofType('function'),
  deserializer: ofType('function'),
  superjson: registryOf,
};

/**
 * A serializer and a deserializer that sign list items and stored values with HMAC-SHA-256.
 * Reading one that was changed throws `CodecError`. Nothing is encrypted.
 *
 * @example
 * ```ts
 * const signing = signed<string[]>({ secretKey: 'a long random secret' });
 * const grants = new PDict<string, string[]>({ ...signing, connection: 'app.db', tableName: 'grants' });
 * ```
 */
export function signed<T = unknown>(
  options: SignedOptions<T>,
): { serializer: Serializer<T>; deserializer: Deserializer<T> } {
  const checked = checkOptions<SignedOptions<T>>('signed()', options, CHECKS);
  SIGNING_CHECKS.secretKey(checked.secretKey, 'secretKey');
  const signer = new Signer(checked);
  const codec = new DefaultValueCodec(registryOf(checked.superjson));
  const { serialize, deserialize } = pairOf(checked, 'serializer', 'deserializer') ?? {
    serialize: (value: unknown) => codec.toText(value),
    deserialize: (text: string) => codec.decode(text),
  };
  function serializer(value: T): string | Uint8Array {
    const data = serialize(value);
    if (typeof data === 'string' || isBytes(data)) return signer.seal('', data);
    throw new TypeError(`it returned ${describe(data)} instead of a string or a Uint8Array`);
  }
  return {
    serializer: Object.assign(serializer, { [VALUES_ONLY]: true }),
    deserializer: (sealed) => deserialize(signer.unseal('', sealed) as never) as T,
  };
}
