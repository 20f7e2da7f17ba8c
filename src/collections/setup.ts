import { anything, checkOptions, ofType, oneOf, type OptionCheck } from '../check-options.js';
import type { KeyCodec, ValueCodec } from '../codec/codec.js';
import { BorrowedCodec, CustomCodec, type SerializerPair } from '../codec/custom-codec.js';
import { DefaultKeyCodec } from '../codec/default-key-codec.js';
import { DefaultValueCodec } from '../codec/default-value-codec.js';
import { registryOf } from '../codec/registry.js';
import type { Shape } from '../connection/catalogue.js';
import { checkTableName } from '../tables/names.js';
import type { Kind } from '../tables/table.js';
import { PicklingStrategy, SortingStrategy } from './options.js';
import type { DictOptions, ListOptions } from './options.js';

export type AnyOptions = Omit<DictOptions<unknown, unknown> & ListOptions<unknown>, 'defaults'> & {
  defaults?: unknown;
};

/** How a collection behaves, as its options say. Derived collections share their source's. */
export interface Setup extends Shape {
  keys: KeyCodec;
  values: ValueCodec;
  reads: 'copy' | 'frozen' | 'live';
  picklingStrategy: PicklingStrategy;
  sortingStrategy: SortingStrategy;
}

export const CLASS_NAMES = { list: 'PList', set: 'PSet', dict: 'PDict' };

const aFunction = ofType('function');
const COMMON: Record<string, OptionCheck> = {
  connection: anything,
  tableName: checkTableName,
  serializer: aFunction,
  deserializer: aFunction,
  superjson: registryOf,
  persist: ofType('boolean'),
  defaults: anything,
  reads: oneOf('copy', 'frozen', 'live'),
  picklingStrategy: oneOf(...Object.keys(PicklingStrategy)),
};
const CHECKS: Record<Kind, Record<string, OptionCheck>> = {
  list: { ...COMMON, sortingStrategy: oneOf(...Object.keys(SortingStrategy)) },
  set: { ...COMMON, reads: oneOf('copy', 'frozen') },
  dict: {
    ...COMMON,
    valueSerializer: aFunction,
    valueDeserializer: aFunction,
    keySerializer: aFunction,
    keyDeserializer: aFunction,
  },
};

export function readOptions(kind: Kind, options: unknown): AnyOptions {
  const hint = kind === 'dict' ? ' To fill a dict from an object, use PDict.fromObject().' : '';
  return checkOptions(CLASS_NAMES[kind], options, CHECKS[kind], hint);
}

export function setupOf(kind: Kind, options: AnyOptions): Setup {
  const registry = registryOf(options.superjson);
  const plain = pairOf(options, 'serializer', 'deserializer');
  const forValues = pairOf(options, 'valueSerializer', 'valueDeserializer');
  if (plain && forValues) {
    throw new TypeError('serializer and valueSerializer are the same option. Give only one.');
  }
  const keyPair = kind === 'set' ? plain : pairOf(options, 'keySerializer', 'keyDeserializer');
  const valuePair = plain ?? forValues;

  let values: ValueCodec = new DefaultValueCodec(registry);
  if (valuePair) values = new CustomCodec('value', valuePair);
  else if (keyPair) values = new BorrowedCodec('value', keyPair);
  const custom = kind === 'dict' && !keyPair ? 'custom values' : 'custom';
  return {
    kind,
    codec: keyPair || valuePair ? custom : 'default',
    keys: keyPair ? new CustomCodec('key', keyPair) : new DefaultKeyCodec(registry),
    values,
    reads: options.reads ?? 'copy',
    picklingStrategy: options.picklingStrategy ?? 'wholeTable',
    sortingStrategy: options.sortingStrategy ?? 'balanced',
  };
}

function pairOf(
  options: AnyOptions,
  there: keyof AnyOptions,
  back: keyof AnyOptions,
): SerializerPair<unknown> | undefined {
  const [serialize, deserialize] = [options[there], options[back]];
  if (serialize && deserialize) return { serialize, deserialize } as SerializerPair<unknown>;
  if (!serialize && !deserialize) return undefined;
  throw new TypeError(`The options ${there} and ${back} go together. Give both or neither.`);
}
