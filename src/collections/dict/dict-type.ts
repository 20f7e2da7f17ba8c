const aFunction = ofType('function');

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
