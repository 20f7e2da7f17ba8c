import { aFunction } from '../../support/check-options.js';
import type { KeyedTable } from '../../tables/table.js';
import type { CollectionType } from '../core/collection-type.js';
import { TRACKING_OPTIONS } from '../core/option-checks.js';
import { DictCore } from './dict-core.js';
import { TrackedDictCore } from './tracked-dict-core.js';

export const DICT: CollectionType<KeyedTable, DictCore> = {
  kind: 'dict',
  className: 'PDict',
  holds: 'entries',
  options: {
    ...TRACKING_OPTIONS,
    valueSerializer: aFunction,
    valueDeserializer: aFunction,
    keySerializer: aFunction,
    keyDeserializer: aFunction,
  },
  Core: DictCore,
  TrackedCore: TrackedDictCore,
};
