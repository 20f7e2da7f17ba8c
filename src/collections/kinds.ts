import { anything, ofType, oneOf, type OptionCheck } from '../check-options.js';
import { readClasses } from '../codec/classes.js';
import { registryOf } from '../codec/registry.js';
import type { Kind } from '../tables/kinds.js';
import { checkTableName } from '../tables/names.js';
import { PicklingStrategy, SortingStrategy } from './options.js';

interface KindOfCollection {
  /** The class, for messages. */
  name: string;
  holds: 'items' | 'members' | 'entries';
  options: Record<string, OptionCheck>;
}

const aFunction = ofType('function');

const ALL = {
  connection: anything,
  tableName: checkTableName,
  persist: ofType('boolean'),
  defaults: anything,
  reads: oneOf('copy', 'frozen'),
  picklingStrategy: oneOf(...Object.keys(PicklingStrategy)),
};
const ENCODED = {
  ...ALL,
  serializer: aFunction,
  deserializer: aFunction,
  classes: readClasses,
  superjson: registryOf,
};
const SET = { ...ENCODED, reads: oneOf('copy', 'frozen', 'tracked'), onError: aFunction };
const VALUES = { ...SET, reads: oneOf('copy', 'frozen', 'live', 'tracked') };
const LIST = { ...VALUES, sortingStrategy: oneOf(...Object.keys(SortingStrategy)) };
const PAIRS = {
  valueSerializer: aFunction,
  valueDeserializer: aFunction,
  keySerializer: aFunction,
  keyDeserializer: aFunction,
};

export const KINDS: Record<Kind, KindOfCollection> = {
  list: { name: 'PList', holds: 'items', options: LIST },
  set: { name: 'PSet', holds: 'members', options: SET },
  dict: { name: 'PDict', holds: 'entries', options: { ...VALUES, ...PAIRS } },
  sortedSet: { name: 'PSortedSet', holds: 'entries', options: ENCODED },
  sortedSets: { name: 'Store', holds: 'entries', options: ALL },
  timeSeries: { name: 'PTimeSeries', holds: 'items', options: ALL },
  cache: {
    name: 'PCache',
    holds: 'entries',
    options: {
      ...ENCODED,
      ...PAIRS,
      reads: oneOf('copy', 'frozen', 'live'),
      // The cache checks its own three, with code that only its entry loads.
      ttl: anything,
      maxEntries: anything,
      maxBytes: anything,
    },
  },
};
