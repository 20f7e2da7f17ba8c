import type { Weight } from '../../model/weight-cell.js';
import { encode, toInteger, Unsendable, type Message } from '../../store/grpc/protobuf.js';
import { describe } from '../../support/describe.js';
import { KeyError } from '../../support/errors.js';
import { cantorService, entryOf, NAMESPACE, pageOf } from './cantor.js';
import { command, repeated, single, strings, unary } from './method.js';
import { NotImplemented } from './statuses.js';

const BOUNDS = { min: [3, 'int64'], max: [4, 'int64'] } as const;
const RANGE = {
  ...BOUNDS,
  start: [5, 'int32'],
  count: [6, 'int32'],
  ascending: [7, 'bool'],
} as const;
const PAIR = entryOf('int64');

const SET = { ...NAMESPACE, set: [2, 'string'] } as const;
const ENTRY = { ...SET, entry: [3, 'string'] } as const;
const ENTRY_AND_NUMBER = { ...ENTRY, number: [4, 'int64'] } as const;
const SET_RANGE = { ...SET, ...RANGE } as const;
const SETS_RANGE = { ...NAMESPACE, sets: [2, 'string', 'repeated'], ...RANGE } as const;
const PAIRS = { ...SET, entries: [3, PAIR, 'repeated'] } as const;
const ENTRIES = { ...SET, entries: [3, 'string', 'repeated'] } as const;
const WEIGHT = { weight: [1, 'int64'], found: [2, 'bool'] } as const;

function boundsOf({ min, max }: Message<typeof BOUNDS>) {
  if (min <= max) return { min, max };
  throw new RangeError(`The min ${min} is above the max ${max}.`);
}

const rangeOf = (range: Message<typeof RANGE>) => ({
  ...boundsOf(range),
  ...pageOf(range),
  ascending: range.ascending,
});

const pairs = (items: Iterable<[string, Weight]> | AsyncIterable<[string, Weight]>) =>
  repeated(PAIR, items, ([key, value]) => ({ key, value }));

const combined = (method: 'union' | 'intersection') =>
  unary(SETS_RANGE, (store, { namespace, sets, ...range }) => {
    if (sets.length === 0) throw new TypeError(`The ${method} needs at least one set.`);
    return pairs(store.sets[method](namespace, sets, { ...rangeOf(range), boundsPerSet: true }));
  });

export const setsService = cantorService('sets', {
  get: unary(SET_RANGE, ({ sets }, { namespace, set, ...range }) =>
    pairs(sets.range(namespace, set, rangeOf(range))),
  ),
  keys: unary(SET_RANGE, ({ sets }, { namespace, set, ...range }) =>
    repeated('string', sets.range(namespace, set, rangeOf(range)), ([entry]) => entry),
  ),
  union: combined('union'),
  intersect: combined('intersection'),
  pop: unary(SET_RANGE, async ({ sets }, { namespace, set, ...range }) => {
    // What cannot be sent, such as a fraction, is refused while it is still in the set.
    await pairs(sets.range(namespace, set, rangeOf(range)));
    const taken = await sets.pop(namespace, set, rangeOf(range));
    return pairs(taken).catch(async (error: unknown) => {
      // It was written between the two calls.
      for (let i = 0; i < taken.length; i += 10_000)
        await sets.addMany(namespace, set, taken.slice(i, i + 10_000));
      throw error;
    });
  }),
  add: command(ENTRY_AND_NUMBER, ({ sets }, { namespace, set, entry, number }) =>
    sets.add(namespace, set, entry, number),
  ),
  addBatch: command(PAIRS, ({ sets }, { namespace, set, entries }) =>
    sets.addMany(namespace, set, new Map(entries.map(({ key, value }) => [key, value]))),
  ),
  delete: command(NAMESPACE, () => {
    throw new NotImplemented(
      'As in Cantor, this method deletes nothing. Use deleteBetween, deleteEntry, deleteBatch or drop.',
    );
  }),
  deleteBetween: command({ ...SET, ...BOUNDS }, ({ sets }, { namespace, set, ...bounds }) =>
    sets.deleteRange(namespace, set, boundsOf(bounds)),
  ),
  deleteEntry: unary(ENTRY, async ({ sets }, { namespace, set, entry }) =>
    single('bool', await sets.delete(namespace, set, entry)),
  ),
  deleteBatch: command(ENTRIES, ({ sets }, { namespace, set, entries }) =>
    sets.delete(namespace, set, entries),
  ),
  sets: unary(NAMESPACE, ({ sets }, { namespace }) => strings(sets.sets(namespace))),
  size: unary(SET, async ({ sets }, { namespace, set }) =>
    single('int32', await sets.size(namespace, set)),
  ),
  weight: unary(ENTRY, async ({ sets }, { namespace, set, entry }) => {
    const weight = await sets.weight(namespace, set, entry);
    return encode(WEIGHT, { weight, found: weight !== undefined });
  }),
  timestamp: unary(ENTRY, async ({ sets }, { namespace, set, entry }) => {
    const timestamp = await sets.timestamp(namespace, set, entry);
    if (timestamp !== undefined) return single('int64', timestamp);
    throw new KeyError(`There is no entry ${describe(entry)} in the set ${describe(set)}.`);
  }),
  inc: unary(ENTRY_AND_NUMBER, async ({ sets }, { namespace, set, entry, number }) => {
    // The store would take a sum that cannot be sent: a fraction, or a float as large as 2^63.
    const sum = toInteger((await sets.weight(namespace, set, entry)) ?? 0, 64) + BigInt(number);
    if (BigInt.asIntN(64, sum) !== sum)
      throw new RangeError(`The weight ${sum} would be past the 64-bit integers.`);
    const weight = await sets.increment(namespace, set, entry, number);
    try {
      return single('int64', weight);
    } catch {
      throw new Unsendable(
        `The increment was carried out, but its result ${weight} is no 64-bit integer.`,
      );
    }
  }),
});
