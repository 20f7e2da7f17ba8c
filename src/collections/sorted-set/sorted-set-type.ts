export const SORTED_SET: CollectionType<RankedTable, SortedSetCore> = {
  kind: 'sortedSet',
  className: 'PSortedSet',
  holds: 'entries',
  options: SERIALIZER_OPTIONS,
  Core: SortedSetCore,
};
