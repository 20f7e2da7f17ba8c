import type { Deserializer, Serializer, SuperJsonLike } from '../core.js';
import { DefaultValueCodec, registryOf, VALUES_ONLY } from '../library.js';
import { isBytes } from '../support/bytes.js';
import { aFunction, checkOptions } from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { pairOf } from '../support/serializer-pair.js';
import { Signer, SIGNING_CHECKS } from './signer.js';
import type { SigningOptions } from './signing-options.js';

/** The options of {@link signed}. Without a serializer, it signs what the default one writes. */
export interface SignedOptions<T> extends SigningOptions {
  /** Turns a value into the text or bytes that are signed. The default is the library's own. */
  serializer?: Serializer<T>;
  /** Turns the verified text or bytes back into a value. Give it if you give a `serializer`. */
  deserializer?: Deserializer<T>;
  /** Your SuperJSON instance, with the classes that you registered. The default is none. */
  superjson?: SuperJsonLike;
}

const CHECKS = {
  ...SIGNING_CHECKS,
  serializer: aFunction,
  deserializer: aFunction,
  superjson: registryOf,
};

/**
 * Returns a serializer and a deserializer that sign list items and stored values with HMAC-SHA-256.
 * Reading one that was changed throws `CodecError`. Nothing is encrypted, and keys and the members
 * of sets cannot be signed.
 *
 * @throws {TypeError} when `secretKey` is missing or empty, or only one of `serializer` and
 *   `deserializer` is given.
 * @example
 * ```ts
 * const grants = new PDict<string, string[]>({ ...signed({ secretKey: 'a long random secret' }) });
 * grants.set('ann', ['admin']);
 * grants.get('ann'); // => [ 'admin' ]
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
