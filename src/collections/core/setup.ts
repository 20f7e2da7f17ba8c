import { withClasses } from '../../codec/classes.js';
import type { KeyCodec, ValueCodec } from '../../codec/codec.js';
import { KeySerializerCodec, CustomCodec, VALUES_ONLY } from '../../codec/custom-codec.js';
import { DefaultKeyCodec } from '../../codec/default-key-codec.js';
import { DefaultValueCodec } from '../../codec/default-value-codec.js';
import { registryOf } from '../../codec/registry.js';
import type { TableSpec } from '../../connection/catalogue/catalogue.js';
import { checkOptions, type OptionCheck } from '../../support/check-options.js';
import { pairOf, type SerializerPair } from '../../support/serializer-pair.js';
import type { Kind } from '../../tables/kinds.js';
import type { DictOptions, ListOptions, PicklingStrategy, SortingStrategy } from '../options.js';

export type AnyOptions = Omit<DictOptions<unknown, unknown> & ListOptions<unknown>, 'defaults'> & {
  defaults?: unknown;
};

/** What is the same for all collections of one kind. */
export interface KindInfo {
  readonly kind: Kind;
  /** The public class, for messages. */
  readonly className: string;
  readonly holds: 'items' | 'members' | 'entries';
  readonly options: Record<string, OptionCheck>;
}

/** How a collection behaves, as its options say. Derived collections share their source's. */
export interface Setup extends TableSpec {
  className: string;
  holds: KindInfo['holds'];
  /** The user's own serializers, where they serve. A set's serve as both. */
  keyPair: SerializerPair<unknown> | undefined;
  valuePair: SerializerPair<unknown> | undefined;
  keys: KeyCodec;
  values: ValueCodec;
  reads: 'copy' | 'frozen' | 'live' | 'tracked';
  onError: ((error: Error) => void) | undefined;
  picklingStrategy: PicklingStrategy;
  sortingStrategy: SortingStrategy;
}

export function readOptions(type: KindInfo, options: unknown): AnyOptions {
  const hint =
    type.kind === 'dict' ? ' To fill a dict from an object, use PDict.fromObject().' : '';
  return checkOptions(type.className, options, type.options, hint);
}

export function setupOf(type: KindInfo, options: AnyOptions): Setup {
  const { kind, className, holds } = type;
  const registry = withClasses(registryOf(options.superjson), options.classes);
  const plain = pairOf(options, 'serializer', 'deserializer');
  const forValues = pairOf(options, 'valueSerializer', 'valueDeserializer');
  if (plain && forValues) {
    throw new TypeError('serializer and valueSerializer are the same option. Give only one.');
  }
  const takesKeySerializer = 'keySerializer' in type.options;
  const keyPair =
    takesKeySerializer || kind === 'list'
      ? pairOf(options, 'keySerializer', 'keyDeserializer')
      : plain;
  if (keyPair && VALUES_ONLY in keyPair.serialize) {
    throw new TypeError(
      'signed() is for list items and stored values. On keys or members, a new secret would hide them.',
    );
  }
  const valuePair = plain ?? forValues;

  let values: ValueCodec = new DefaultValueCodec(registry);
  if (valuePair) values = new CustomCodec('value', valuePair);
  else if (keyPair) values = new KeySerializerCodec('value', keyPair);
  const custom = takesKeySerializer && !keyPair ? 'custom values' : 'custom';
  return {
    kind,
    className,
    holds,
    keyPair,
    valuePair: valuePair ?? keyPair,
    codec: keyPair || valuePair ? custom : 'default',
    keys: keyPair ? new CustomCodec('key', keyPair) : new DefaultKeyCodec(registry),
    values,
    reads: options.reads ?? 'copy',
    onError: options.onError,
    picklingStrategy: options.picklingStrategy ?? 'wholeTable',
    sortingStrategy: options.sortingStrategy ?? 'balanced',
  };
}
