// What the bindings hand out must behave as the collection does. test/browser has them in real apps.
import { inspect } from 'node:util';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { collectionOf, persistent } from 'sqlite-collections';
import { useCollection as useInReact } from 'sqlite-collections/react';
import { collectionStore, persistentStore } from 'sqlite-collections/svelte';
import { useCollection as useInVue, useDatabase, usePersistent } from 'sqlite-collections/vue';
import { proxy as stateOf } from 'svelte/internal/client';
import { get } from 'svelte/store';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { computed, createSSRApp, effectScope, h, nextTick, ref } from 'vue';
import { renderToString as renderVue } from 'vue/server-renderer';
import { Binding } from '../../src/bindings/binding.ts';
import { open, tempFile, thrownBy } from '../support/files.js';

const tracked = (initial, options) => persistent(initial, open(':memory:'), 'table', options);
const viewOf = (source) => get(collectionStore(source));
/** What is stored, without the edits that are not. */
const stored = (source, kind = 'list') => collectionOf(source).database[kind]('table').toJSON();

describe('a view', () => {
  test.each([
    ['push', { n: 4 }, { n: 5 }],
    ['pop'],
    ['pop', 0],
    ['splice', 1],
    ['splice', 1, undefined],
    ['splice', 0, 1, { n: 9 }],
    ['slice', -2],
    ['at', 1],
    ['lastIndexOf', { n: 1 }],
    ['lastIndexOf', { n: 1 }, undefined],
    ['fill', { n: 0 }, 1, 2],
    ['sort', (a, b) => a.n - b.n],
    ['map', (item, i, list) => item.n + i + list.length],
    ['filter', ({ n }) => n > 1],
    ['concat', [1]],
    ['modify', 0, ({ n }) => ({ n: n + 1 })],
    ['setSlice', { stop: 2 }, [7]],
    ['entries'],
    ['toJSON'],
    [Symbol.iterator],
  ])('of a list passes %s on with its arguments', (method, ...args) => {
    const [list, twin] = [0, 1].map(() => tracked([{ n: 3 }, { n: 1 }, { n: 2 }]));
    const text = (result) => JSON.stringify(result?.next ? [...result] : result);
    expect(text(viewOf(list)[method](...args))).toBe(text(twin[method](...args)));
    expect(stored(list)).toEqual(stored(twin));
  });

  test('of a list looks like it', () => {
    const list = tracked([1, 2]);
    const view = viewOf(list);
    expect([Array.isArray(view), Object.entries(view), inspect(view)]).toEqual([
      true,
      Object.entries(list),
      inspect(list),
    ]);
    view[2] = 3;
    delete view[0];
    expect([view.reverse() === view, stored(list)]).toEqual([true, [3, 2, undefined]]);
    expect(thrownBy(() => Object.freeze(view)).message).toContain('cannot be frozen');
  });

  test('of a dict or a set gives the same view of an item in every way', () => {
    const dict = viewOf(tracked(new Map([['a', { n: 1 }]])));
    const ways = [[...dict][0][1], ...dict.values(), dict.at(0)[1], dict.slice()[0][1]];
    dict.forEach((value) => ways.push(value));
    expect(new Set([dict.get('a'), ...ways]).size).toBe(1);
    expect([dict.get('b', 5), dict.pop('b', undefined), dict instanceof Map]).toEqual([
      5,
      undefined,
      true,
    ]);
    const set = viewOf(tracked(new Set([{ n: 1 }])));
    expect([set.isSubsetOf(set), set.delete([...set][0]), set.size]).toEqual([true, true, 0]);
  });

  test('of a persistent object works with collectionOf', () => {
    const object = tracked({ a: { b: 1 } });
    const view = viewOf(object);
    expect(collectionOf(view)).toBe(collectionOf(object));
    view.c = { ...view.a };
    delete view.a;
    expect([{ ...view }, stored(object, 'dict')]).toEqual([{ c: { b: 1 } }, [['c', { b: 1 }]]]);
  });

  test('is new after a change, as is the changed item and no other', () => {
    const list = tracked([{ tags: [] }, { tags: [] }]);
    const before = viewOf(list);
    const [first, second, { tags }] = [...before, before[0]];
    expect(viewOf(list)).toBe(before);
    list[0].tags.push('new');
    list.save();
    const after = viewOf(list);
    const same = [after === before, after[0] === first, after[0].tags === tags];
    expect([same, after[1] === second]).toEqual([[false, false, false], true]);
  });

  test('of an item finds that very row, and is never stored itself', () => {
    const list = tracked([{ tags: ['a'] }, { tags: ['a'] }]);
    const view = viewOf(list);
    expect([view.indexOf(view[1]), view.indexOf(ref(view[1]).value)]).toEqual([1, 1]);
    view.push({ ...view[0] });
    view[1].tags = view[0].tags;
    expect([list[1].tags === list[0].tags, list[2].tags === list[0].tags]).toEqual([true, true]);
  });

  test('announces the edits of a handler together, and stores them in one commit', async () => {
    const list = tracked([{ n: 1 }, { n: 2 }]);
    const [commits, runs] = [vi.fn(), vi.fn()];
    const items = [...viewOf(list)];
    await new Promise(setImmediate);
    list.subscribe(commits);
    onTestFinished(collectionStore(list).subscribe(runs));
    for (const item of items) item.n = 2 * item.n;
    items[0].n = 2;
    await null;
    expect(runs).toHaveBeenCalledTimes(2);
    expect([stored(list), commits.mock.calls.length]).toEqual([[{ n: 2 }, { n: 4 }], 1]);
  });

  test('of an item stays the same within a handler that edits it', async () => {
    let shown;
    const list = tracked([{ n: 1 }, { n: 2 }]);
    onTestFinished(collectionStore(list).subscribe((view) => (shown = view)));
    const [first] = shown;
    first.n = 0;
    shown.push({ n: 3 });
    expect(shown.filter((item) => item !== first)).toEqual([{ n: 2 }, { n: 3 }]);
    await null;
    expect(shown[0]).not.toBe(first);
  });

  test("of an item stores edits that are made through Svelte's $state", async () => {
    const list = tracked([{ at: { n: 1 } }]);
    const state = stateOf({ selected: viewOf(list)[0] });
    state.selected.at.n++;
    await null;
    expect(stored(list)).toEqual([{ at: { n: 2 } }]);
  });

  test('leaves dates, maps and frozen parts usable, and follows the methods of a class', async () => {
    class Counter {
      count = 0;
      add() {
        this.count++;
      }
    }
    const list = tracked([], { classes: [Counter] });
    const fixed = Object.freeze({ inner: {} });
    list.push({ at: new Date(5), map: new Map([[1, 2]]), fixed, counter: new Counter() });
    const [item] = viewOf(list);
    await new Promise(setImmediate);
    const { revision } = list;
    item.counter.add();
    await null;
    expect([+item.at, item.map.get(1), item.fixed.inner, list.revision === revision]).toEqual([
      5,
      2,
      {},
      false,
    ]);
  });

  test("gives an edit that cannot be stored to the collection's onError", async () => {
    const onError = vi.fn();
    const [item] = viewOf(tracked([{ n: 1 }], { onError }));
    item.n = () => {};
    await null;
    item.n = 2;
    expect(onError.mock.calls.map(([error]) => error.name)).toEqual(['CodecError']);
  });
});

describe('assigning', () => {
  test.each([
    ['list', [1, 2, 3], [1, 4, 4, 3], [1, 4, 4, 3]],
    ['list', [1, 1], [1], [1]],
    ['list', [1], [1, 1], [1, 1]],
    ['set', new Set([1, 2]), new Set([2, 3]), [2, 3]],
    ['dict', new Map([[1, 2]]), new Map([[3, 4]]), [[3, 4]]],
    ['dict', { a: 1, b: 2 }, { b: 3 }, [['b', 3]]],
  ])('replaces the contents of a %s', (kind, initial, next, expected) => {
    const source = tracked(initial);
    collectionStore(source).set(next);
    expect(stored(source, kind)).toEqual(expected);
  });

  test('changes nothing if it cannot be done', () => {
    const set = tracked(new Set([1]));
    expect(thrownBy(() => collectionStore(set).set([2]))).toBeInstanceOf(TypeError);
    expect(thrownBy(() => collectionStore(set).set(new Set([() => {}]))).name).toBe('CodecError');
    expect(thrownBy(() => persistentStore([], 'app', 'list').set([1])).message).toContain('open');
    expect(stored(set, 'set')).toEqual([1]);
  });
});

test('a collection that the server has open is rendered there', async () => {
  const [first, second] = [tracked(['a', 'b']), tracked(['a', 'b'])];
  const inVue = {
    setup() {
      const list = useInVue(second);
      return () => h('p', list.value.join());
    },
  };
  expect([
    renderToString(createElement(() => createElement('p', null, useInReact(first).join()))),
    await renderVue(createSSRApp(inVue)),
  ]).toEqual(['<p>a,b</p>', '<p>a,b</p>']);
});

describe('in a page', () => {
  function pretendPage() {
    vi.stubGlobal('document', {});
    for (const name of ['addEventListener', 'removeEventListener']) vi.stubGlobal(name, vi.fn());
    onTestFinished(() => vi.unstubAllGlobals());
  }

  test("Vue's items keep their identity, follow changes, and stop with their scope", () => {
    pretendPage();
    const list = tracked([{ n: 1 }]);
    const scope = effectScope();
    const todos = scope.run(() => useInVue(list));
    const [item] = todos.value;
    const n = computed(() => item.n);
    expect(n.value).toBe(1);
    list[0].n = 2;
    list.save();
    expect([n.value, todos.value[0] === item]).toEqual([2, true]);
    scope.stop();
    expect(removeEventListener.mock.calls).toEqual(addEventListener.mock.calls);
  });

  test('a new name opens other data, and a closed database is opened again', async () => {
    pretendPage();
    const [file, table] = [tempFile(), ref('first')];
    const scope = effectScope();
    const [db, list] = scope.run(() => [useDatabase(file), usePersistent([0], file, table)]);
    await expect.poll(() => list.value?.database === db.value && list.value?.push(1)).toBe(2);
    table.value = 'second';
    await nextTick();
    expect([...list.value]).toEqual([0]);
    await db.value.close();
    const again = scope.run(() => usePersistent([], file, 'first'));
    await expect.poll(() => again.value?.join()).toBe('0,1');
    await again.value.database.close();
    scope.stop();
  });
});

test('a late save that a read sets off is told after that read, which may be part of a render', async () => {
  const [item, list] = [{ n: 1 }, tracked([])];
  list.push(item);
  // React's hook subscribes like this. Svelte's store would hide the fault, as it always waits.
  const [binding, listener] = [Binding.of(list), vi.fn()];
  onTestFinished(binding.subscribe(listener));
  item.n = 2;
  // The sweep is due after a second, and cannot run meanwhile.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
  expect([binding.current().length, stored(list)]).toEqual([1, [{ n: 2 }]]);
  expect(listener).not.toHaveBeenCalled();
  await null;
  expect(listener).toHaveBeenCalledOnce();
});
