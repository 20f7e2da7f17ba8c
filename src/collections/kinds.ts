import { anything, ofType, oneOf, type OptionCheck } from '../check-options.js';
import { registryOf } from '../codec/registry.js';
import { checkTableName } from '../tables/names.js';
import type { Kind } from '../tables/table.js';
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
const SET = { ...ALL, serializer: aFunction, deserializer: aFunction, superjson: registryOf };
const VALUES = { ...SET, reads: oneOf('copy', 'frozen', 'live') };
const LIST = { ...VALUES, sortingStrategy: oneOf(...Object.keys(SortingStrategy)) };
const DICT = {
  ...VALUES,
  valueSerializer: aFunction,
  valueDeserializer: aFunction,
  keySerializer: aFunction,
  keyDeserializer: aFunction,
};

export const KINDS: Record<Kind, KindOfCollection> = {
  list: { name: 'PList', holds: 'items', options: LIST },
  set: { name: 'PSet', holds: 'members', options: SET },
  dict: { name: 'PDict', holds: 'entries', options: DICT },
  sortedSet: { name: 'PSortedSet', holds: 'entries', options: SET },
  sortedSets: { name: 'Store', holds: 'entries', options: ALL },
  timeSeries: { name: 'PTimeSeries', holds: 'items', options: ALL },
  cache: {
    name: 'PCache',
    holds: 'entries',
    // The cache checks its own three, with code that only its entry loads.
    options: { ...DICT, ttl: anything, maxEntries: anything, maxBytes: anything },
  },
};
