export const TIME_SERIES: CollectionType<EventTable, TimeSeriesCore> = {
  kind: 'timeSeries',
  className: 'PTimeSeries',
  holds: 'items',
  options: COMMON_OPTIONS,
  Core: TimeSeriesCore,
};
