import fc from 'fast-check';
import { show } from './compare.js';
import { call, oddIndex, step, value, values } from './values.js';

const none = fc.constant([]);
const entries = fc.array(fc.tuple(value, value), { maxLength: 5 });
const keyError = () => Object.assign(new Error(), { name: 'KeyError' });
const put = (target, key) => (target instanceof Map ? target.set(key, 'put') : target.add(key));

const meddling = fc.constantFrom(
  (target, key) => target.delete(key),
  (target, key) => put(target, key),
  (target, key) => target.delete(key) && put(target, key),
  (target, key) => put(target, key) && target.delete(key),
  (target) => target.clear(),
  (target, key) => target.clear() ?? put(target, key),
);

const shared = [
  call('has', fc.tuple(value)),
  { weight: 2, arbitrary: call('delete', fc.tuple(value)) },
  ...['keys', 'values', 'entries'].map((name) => call(name, none)),
  call('forEach', fc.tuple(fc.constantFrom(null, 1, undefined))),
  step('clear', fc.tuple(fc.nat(3)), (target, chance) => chance === 0 && target.clear()),
  step('forEach', fc.tuple(meddling, value, fc.nat(4)), (target, meddle, key, when) => {
    const calls = [];
    target.forEach(function (a, b, whole) {
      if (calls.push([a, b, whole === target, this === calls]) === when + 1) meddle(target, key);
    }, calls);
    return calls;
  }),
];

function getOrInsert(map, key, item) {
  if (!map.has(key)) map.set(key, item);
  return map.get(key);
}

export const dictSteps = fc.oneof(
  ...shared,
  { weight: 8, arbitrary: call('set', fc.tuple(value, value)) },
  call('get', fc.tuple(value)),
  call('get', fc.tuple(value, value), (map, key, other) => (map.has(key) ? map.get(key) : other)),
  call('getOrInsert', fc.tuple(value, value), getOrInsert),
  call('setDefault', fc.tuple(value, value), getOrInsert),
  call('getOrInsertComputed', fc.tuple(value, fc.constant(show)), (map, key) =>
    getOrInsert(map, key, show(key === 0 ? 0 : key)),
  ),
  call(
    'modify',
    fc.tuple(
      value,
      fc.constant((old) => show(old).length),
    ),
    (map, key, change) => map.set(key, change(map.get(key))).get(key),
  ),
  call('pop', fc.oneof(fc.tuple(value), fc.tuple(value, value)), (map, key, ...fallback) => {
    if (!map.has(key) && fallback.length === 0) throw keyError();
    const found = map.has(key) ? map.get(key) : fallback[0];
    map.delete(key);
    return found;
  }),
  call('popItem', none, (map) => {
    if (map.size === 0) throw keyError();
    const entry = [...map].pop();
    map.delete(entry[0]);
    return entry;
  }),
  call('update', fc.array(entries, { maxLength: 3 }), (map, ...all) =>
    all.flat().forEach((pair) => map.set(...pair)),
  ),
  call(
    'merge',
    fc.array(entries, { maxLength: 3 }),
    (map, ...all) => new Map([...map, ...all.flat()]),
  ),
  call('copy', none, (map) => new Map(map)),
  call('items', none, (map) => map.entries()),
  call('reversed', none, (map) => new Map([...map].reverse()).keys()),
  call('getMany', fc.tuple(values), (map, keys) => keys.map((key) => map.get(key))),
  call('deleteMany', fc.tuple(values), (map, keys) => keys.filter((k) => map.delete(k)).length),
  call('deleteValues', fc.tuple(values), (map, gone) => {
    return [...map].filter(([key, item]) => gone.includes(item) && map.delete(key)).length;
  }),
  call('at', fc.tuple(oddIndex), (map, index) => [...map].at(index)),
  call('slice', fc.tuple(oddIndex, oddIndex), (map, start, end) => [...map].slice(start, end)),
);

// Node 20 has no set algebra. Where the runtime has, its own methods are the model.
const within = (a, b) => [...a].filter((member) => b.has(member));
const without = (a, b) => [...a].filter((member) => !b.has(member));
const ALGEBRA = {
  union: (a, b) => new Set([...a, ...b]),
  intersection: (a, b) => new Set(a.size <= b.size ? within(a, b) : within(b, a)),
  difference: (a, b) => new Set(without(a, b)),
  symmetricDifference: (a, b) => new Set([...without(a, b), ...without(b, a)]),
  isSubsetOf: (a, b) => without(a, b).length === 0,
  isSupersetOf: (a, b) => without(b, a).length === 0,
  isDisjointFrom: (a, b) => within(a, b).length === 0,
  isProperSubsetOf: (a, b) => a.size < b.size && without(a, b).length === 0,
  isProperSupersetOf: (a, b) => a.size > b.size && without(b, a).length === 0,
  update: (a, b) => b.forEach((member) => a.add(member)),
  intersectionUpdate: (a, b) => without(a, b).forEach((member) => a.delete(member)),
  differenceUpdate: (a, b) => b.forEach((member) => a.delete(member)),
  symmetricDifferenceUpdate: (a, b) => b.forEach((member) => a.delete(member) || a.add(member)),
};

/** Every form that the other side of a set operation can take. */
const OPERANDS = {
  Set: (members) => new Set(members),
  Map: (members) => new Map(members.map((member) => [member, 1])),
  array: (members) => members,
  iterator: (members) => members.values(),
  stored: (members, set) =>
    new set.constructor(members, { connection: set.database, tableName: 'b' }),
  derived: (members, set) => set.intersection([]).union(members),
  setLike(members) {
    const real = new Set(members);
    const has = (member) => [...real].some((each) => show(each) === show(member));
    return { size: real.size, has, keys: () => real.keys() };
  },
};

export const setSteps = fc.oneof(
  ...shared,
  { weight: 8, arbitrary: call('add', fc.tuple(value)) },
  call('discard', fc.tuple(value), (set, member) => void set.delete(member)),
  call('remove', fc.tuple(value), (set, member) => {
    if (!set.delete(member)) throw keyError();
  }),
  call('pop', none, (set) => {
    if (set.size === 0) throw keyError();
    const member = [...set].pop();
    set.delete(member);
    return member;
  }),
  call('copy', none, (set) => new Set(set)),
  {
    weight: 14,
    arbitrary: step(
      'algebra',
      fc.tuple(
        fc.constantFrom(...Object.keys(ALGEBRA)),
        fc.constantFrom(...Object.keys(OPERANDS)),
        fc.array(value, { maxLength: 12 }),
      ),
      (set, method, form, members) => set[method](OPERANDS[form](members, set)),
      (set, method, _form, members) =>
        method in set ? set[method](new Set(members)) : ALGEBRA[method](set, new Set(members)),
    ),
  },
);
