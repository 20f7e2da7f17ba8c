import { PList, SortingStrategy, ValueError } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { open, tempFile } from '../../support/files.js';
import { run } from '../../support/programs.js';
import { range, seeded } from '../../support/random.js';

const random = seeded(1);
// Several of the runs of 'memorySaving'.
const records = range(12_000).map((id) => ({ id, rank: random(50), pad: 'x'.repeat(500) }));
const ids = (items) => items.map((item) => item.id);

describe.each(Object.values(SortingStrategy))('%s', (sortingStrategy) => {
  test('is stable, in reverse too, and calls key once for each item', () => {
    const list = new PList(records, { sortingStrategy });
    let calls = 0;
    list.sort({ key: (item) => (calls++, [new Date(item.rank), 1n]), reverse: true });
    const expected = records.toSorted((a, b) => b.rank - a.rank);
    expect([calls, ids(list)]).toEqual([records.length, ids(expected)]);
    const byParity = (a, b) => (a.id % 2) - (b.id % 2);
    expect(ids(list.sort(byParity))).toEqual(ids(expected.sort(byParity)));
  });

  test("with no argument it is JavaScript's, with undefined last", () => {
    const items = range(9000).map((i) => (i % 99 ? `${random(1e4)}`.padEnd(400) : undefined));
    expect([...new PList(items, { sortingStrategy }).sort()]).toEqual(items.sort());
  });

  test('a throw late in the sort leaves the old order', () => {
    const list = new PList(records, { sortingStrategy });
    const key = ({ id }) => (id === records.length - 1 ? 'text' : -id);
    expect(() => list.sort({ key })).toThrow(TypeError);
    expect(ids(list)).toEqual(ids(records));
  });
});

test('more runs than one merge takes are merged in passes, large items included', () => {
  const list = new PList({ sortingStrategy: 'memorySaving' });
  list.extend(range(220).map((id) => ({ id, pad: 'x'.repeat(200_000) })));
  list.sort((a, b) => (a.id % 7) - (b.id % 7));
  expect(ids(list)).toEqual(range(220).sort((a, b) => (a % 7) - (b % 7)));
});

test('the natural order is that of numbers, strings, dates and arrays', () => {
  const sorted = (...items) => [...new PList(items).sort({ reverse: false })];
  expect(sorted(10, 9n, -Infinity, 9.5)).toEqual([-Infinity, 9n, 9.5, 10]);
  expect(sorted('b', 'B', 'a')).toEqual(['B', 'a', 'b']);
  expect(sorted(new Date(2), new Date(1))).toEqual([new Date(1), new Date(2)]);
  expect(sorted([2, {}], [1, 'b'], [1])).toEqual([[1], [1, 'b'], [2, {}]]);
  expect(sorted([null, 2], [null, 1])[0]).toEqual([null, 1]);
  for (const bad of ['1', NaN, null, undefined, {}, [1], new Date(1)]) {
    expect(() => sorted(1, bad)).toThrow(/cannot compare/);
  }
  expect(() => new PList().sort({ key: String, revers: true })).toThrow(/"reverse"/);
});

test('a key function may not change the list', () => {
  const list = new PList([2, 1]);
  expect(() => list.sort({ key: () => list.push(0) })).toThrow(ValueError);
});

test('a sort that is killed leaves the old order', () => {
  const file = tempFile();
  const program = `const list = new PList([3, 1, 2], { connection: args[0], tableName: 'l' });
    list.sort((a, b) => (a === 2 ? process.kill(process.pid, 'SIGKILL') : a - b));`;
  run(program, [file], { expectSignal: 'SIGKILL' });
  expect([...open(file).list('l')]).toEqual([3, 1, 2]);
});

test('a comparator that changes the list has the effect that it has on an array', () => {
  const [list, array] = [new PList([3, 1, 2]), [3, 1, 2]].map((items) => {
    items.sort((a, b) => (items.length === 3 && items.push(0), a - b));
    return [...items];
  });
  expect(list).toEqual(array);
});
