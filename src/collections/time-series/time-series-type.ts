import type { EventTable } from '../../tables/events/event-table.js';
import type { CollectionType } from '../core/collection-type.js';
import { COMMON_OPTIONS } from '../core/option-checks.js';
import { TimeSeriesCore } from './time-series-core.js';

export const TIME_SERIES: CollectionType<EventTable, TimeSeriesCore> = {
  kind: 'timeSeries',
  className: 'PTimeSeries',
  holds: 'items',
  options: COMMON_OPTIONS,
  Core: TimeSeriesCore,
};
