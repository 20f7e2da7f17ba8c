import { oneOf } from '../../support/check-options.js';
import type { KeyedTable } from '../../tables/table.js';
import type { CollectionType } from '../core/collection-type.js';
import { TRACKING_OPTIONS } from '../core/option-checks.js';
import { SetCore } from './set-core.js';
import { TrackedSetCore } from './tracked-set-core.js';

export const SET: CollectionType<KeyedTable, SetCore> = {
  kind: 'set',
  className: 'PSet',
  holds: 'members',
  options: { ...TRACKING_OPTIONS, reads: oneOf('copy', 'frozen', 'tracked') },
  Core: SetCore,
  TrackedCore: TrackedSetCore,
};
