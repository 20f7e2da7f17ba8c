// The options that collections take. Each group has those of the one before.
import { readClasses } from '../../codec/classes.js';
import { registryOf } from '../../codec/registry.js';
import { aBoolean, aFunction, anything, oneOf } from '../../support/check-options.js';
import { checkTableName } from '../../tables/names.js';
import { PicklingStrategy } from '../options.js';

export const COMMON_OPTIONS = {
  connection: anything,
  tableName: checkTableName,
  persist: aBoolean,
  defaults: anything,
  reads: oneOf('copy', 'frozen'),
  picklingStrategy: oneOf(...Object.keys(PicklingStrategy)),
};

export const SERIALIZER_OPTIONS = {
  ...COMMON_OPTIONS,
  serializer: aFunction,
  deserializer: aFunction,
  classes: readClasses,
  superjson: registryOf,
};

export const TRACKING_OPTIONS = {
  ...SERIALIZER_OPTIONS,
  reads: oneOf('copy', 'frozen', 'live', 'tracked'),
  onError: aFunction,
};
