export const SET: CollectionType<KeyedTable, SetCore> = {
  kind: 'set',
  className: 'PSet',
  holds: 'members',
  options: { ...TRACKING_OPTIONS, reads: oneOf('copy', 'frozen', 'tracked') },
  Core: SetCore,
  TrackedCore: TrackedSetCore,
};
