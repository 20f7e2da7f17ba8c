export const LIST: CollectionType<ListTable, ListCore> = {
  kind: 'list',
  className: 'PList',
  holds: 'items',
  options: { ...TRACKING_OPTIONS, sortingStrategy: oneOf(...Object.keys(SortingStrategy)) },
  Core: ListCore,
  TrackedCore: TrackedListCore,
};
