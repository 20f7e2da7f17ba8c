import fc from 'fast-check';
import { show } from './compare.js';
import { python } from './python-model.js';
import { call, oddIndex, pythonIndex, slice, someOf, step, value, values } from './values.js';

const none = fc.constant([]);
const byLength = (item) => show(item).length;
const CALLBACK_METHODS =
  'forEach map filter some every find findIndex findLast findLastIndex flatMap'.split(' ');

/** Changes that leave no hole, since a hole is where a list differs from an array by design. */
const meddling = fc.constantFrom(
  () => {},
  (list) => list.length < 20 && list.push(7),
  (list) => list.pop(),
  (list) => list.shift(),
  (list) => list.splice(1, 1, 'x'),
  (list) => list.length < 20 && list.unshift('u'),
  (list) => list.reverse(),
  (list) => (list.length = 0),
);

function withCallback(list, method, meddle, when) {
  const calls = [];
  const receiver = {};
  const result = list[method](function (item, index, whole) {
    calls.push([item, index, whole === list, this === receiver]);
    if (index === when) meddle(list);
    return byLength(item) % 2 ? [item] : 0;
  }, receiver);
  return [result, calls];
}

function looping(list, meddle, when) {
  const seen = [];
  for (const entry of list.entries()) {
    seen.push(entry);
    if (entry[0] === when) meddle(list);
  }
  return seen;
}

const replaceAll = (list, items) => void list.splice(0, Infinity, ...items);

export const listSteps = fc.oneof(
  { weight: 5, arbitrary: call('push', values) },
  call('unshift', values),
  call('pop', none),
  call('shift', none),
  call('splice', someOf(oddIndex, oddIndex, value, value)),
  call('toSpliced', someOf(oddIndex, oddIndex, value)),
  call('fill', someOf(value, oddIndex, oddIndex)),
  call('copyWithin', someOf(oddIndex, oddIndex, oddIndex)),
  call('slice', someOf(oddIndex, oddIndex)),
  call('at', someOf(oddIndex)),
  call('with', someOf(oddIndex, value)),
  call('concat', values),
  call('join', someOf(value)),
  call('flat', someOf(oddIndex)),
  ...['includes', 'indexOf', 'lastIndexOf'].map((name) => call(name, someOf(value, oddIndex))),
  ...['reverse', 'toReversed'].map((name) => call(name, none)),
  // With no comparator, WebKit's own sort is not stable, as the language says that it must be.
  ...['sort', 'toSorted'].map((name) =>
    call(name, none, (list) => {
      const sorted = list[name]((a, b) => (`${a}` < `${b}` ? -1 : +(`${a}` > `${b}`)));
      return sorted === list ? 'this' : sorted;
    }),
  ),
  ...['toString', 'toLocaleString'].map((name) => call(name, none)),
  ...['keys', 'values', 'entries'].map((name) => call(name, none)),
  call('sort', fc.constantFrom([(a, b) => byLength(a) - byLength(b)], [null], ['x'], [{}])),
  ...['reduce', 'reduceRight'].map((name) =>
    call(
      name,
      someOf(
        fc.constant((sum, item, i) => `${sum}${show(item)}${i}`),
        value,
      ),
    ),
  ),
  step(
    'callback',
    fc.tuple(fc.constantFrom(...CALLBACK_METHODS), meddling, fc.nat(4)),
    withCallback,
  ),
  step('loop', fc.tuple(meddling, fc.nat(4)), looping),
  step('get', fc.tuple(oddIndex), (list, i) => [list[i], i in list]),
  step('set', fc.tuple(fc.nat(14), value), (list, i, item) => (list[i] = item)),
  step('delete', fc.tuple(fc.nat(14)), (list, i) => delete list[i]),
  step(
    'length',
    fc.tuple(fc.oneof(fc.nat(14), fc.constantFrom(-1, 1.5, NaN, '3', null, undefined, 1n))),
    (list, length) => void (list.length = length),
  ),
  step('Object.entries', none, (list) => Object.entries(list)),
  step(
    'generic',
    fc.tuple(fc.constantFrom('push', 'unshift', 'pop', 'shift'), value),
    (list, m, x) => Array.prototype[m].call(list, x),
  ),

  call('append', fc.tuple(value), (list, item) => void list.push(item)),
  call('extend', fc.tuple(values), (list, items) => void list.push(...items)),
  call('insert', fc.tuple(pythonIndex, value), python.insert),
  call('setAt', fc.tuple(pythonIndex, value), python.setAt),
  call('pop', fc.tuple(pythonIndex), (list, i) => (list.length ? python.pop(list, i) : undefined)),
  call('remove', fc.tuple(value), python.remove),
  call('index', someOf(value, pythonIndex, pythonIndex), python.index),
  call('count', fc.tuple(value), python.count),
  call('getSlice', fc.tuple(slice), python.getSlice),
  call('setSlice', fc.tuple(slice, values), python.setSlice),
  call('deleteSlice', fc.tuple(slice), python.deleteSlice),
  call('plus', fc.tuple(values), (list, items) => [...list, ...items]),
  call('copy', none, (list) => [...list]),
  call('reversed', none, (list) => list.toReversed().values()),
  call('repeat', fc.tuple(fc.integer({ min: -1, max: 3 })), python.repeat),
  call('repeatInPlace', fc.tuple(fc.integer({ min: -1, max: 2 })), (list, times) =>
    replaceAll(list, python.repeat(list, times)),
  ),
  call('modify', fc.tuple(pythonIndex, fc.constant(byLength)), (list, index) => {
    const item = byLength(list.at(index));
    python.setAt(list, index, item);
    return item;
  }),
  call(
    'sort',
    fc.tuple(fc.record({ key: fc.constant(byLength), reverse: fc.boolean() })),
    (l, o) => {
      python.sort(l, o.key, o.reverse);
      return 'this';
    },
  ),
);
