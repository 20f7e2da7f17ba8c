import { beforeAll, describe, expect, test } from 'vitest';
import { engines } from '../support/engines.js';
import { range } from '../support/random.js';
import { deafen, openIn, stall, useBrowser } from './harness.js';

describe.each(engines)('several tabs, %s', (engine) => {
  const site = useBrowser(engine);
  const threeTabs = (name = site.newName()) => Promise.all(range(3).map(() => site.tab(name)));

  test('pushes from three tabs all arrive, each in its order, and all tabs agree', async () => {
    const tabs = await threeTabs();
    const push = async (tab) => {
      const list = db.list('l');
      for (let i = 0; i < 500; i++) {
        list.push([tab, i]);
        if (i % 10 === 0) await new Promise((resolve) => setTimeout(resolve));
      }
    };
    await Promise.all(tabs.map((page, tab) => page.evaluate(push, tab)));
    for (const page of tabs) await page.waitForFunction(() => db.list('l').length === 1500);
    const [first, ...others] = await Promise.all(
      tabs.map((p) => p.evaluate(() => [...db.list('l')])),
    );
    expect(others).toEqual([first, first]);
    for (const tab of range(3)) {
      expect(first.filter((item) => item[0] === tab).map((item) => item[1])).toEqual(range(500));
    }
  });

  test('increments under exclusive() are never lost, with no Web Locks', async () => {
    const tabs = await threeTabs();
    const count = async () => {
      delete Navigator.prototype.locks;
      const [dict, seen] = [db.dict('d'), []];
      for (let i = 0; i < 200; i++)
        seen.push(await db.exclusive(() => dict.modify('n', (n = 0) => n + 1)));
      return seen;
    };
    const seen = await Promise.all(tabs.map((page) => page.evaluate(count)));
    expect(seen.flat().sort((a, b) => a - b)).toEqual(range(600).map((n) => n + 1));
  });

  test('an idle tab catches up, and only the subscribers of what changed fire', async () => {
    const [idle, busy] = await threeTabs();
    await idle.evaluate(() => {
      globalThis.heard = [];
      for (const name of 'abc') db.dict(name).subscribe(() => heard.push(name));
      return db.flush();
    });
    await busy.waitForFunction(() => db.collections().length === 3);
    const changes = [() => db.dict('a').set(1, 1).size, () => db.dict('b').drop()];
    for (const [i, change] of [changes[0], changes[0], changes[1]].entries()) {
      await busy.evaluate(change);
      await idle.waitForFunction((count) => heard.length === count, i + 1);
    }
    expect(await idle.evaluate(() => heard)).toEqual(['a', 'a', 'b']);
  });

  test('an idle tab hears of a save by a tab that is leaving', async () => {
    const name = site.newName();
    const [idle, leaving] = [await site.tab(name), await site.tab(name)];
    await idle.evaluate(() => db.list('l') && db.flush());
    await leaving.waitForFunction(() => db.collections().length === 1);
    await leaving.leave(() => db.list('l').push(1) && location.reload());
    await expect.poll(() => idle.evaluate(() => db.list('l').length)).toBe(1);
  });

  let winner, loser;
  beforeAll(async () => {
    [winner, loser] = [await site.lastingTab(), await site.lastingTab()];
    await deafen(loser);
  });

  describe.each(['the tab itself', 'another tab'])(
    'a write that lost a race, replayed by %s',
    (saver) => {
      /** Runs `early` in one tab and saves it, then `late` in a tab that has not seen that. */
      async function race(early, late, afterwards = '') {
        const name = site.newName();
        for (const page of [winner, loser]) await page.evaluate('globalThis.db?.close()');
        await openIn(winner, name);
        const prelude =
          `var l = db.list('l', { defaults: [1, 2, 3] }), d = db.dict('d', { defaults: { k: 0 } });` +
          (/\bt\.setSlice/.test(late) ? `var t = persistent([[1], [2], [3]], db, 't');` : '');
        await winner.evaluate(`${prelude} db.flush()`);
        await openIn(loser, name);
        await winner.evaluate(`${early}; db.flush()`);
        if (saver === 'the tab itself') {
          await loser.evaluate(`${prelude} ${late}; db.flush()`);
        } else {
          // The other tab saves these writes from the journal, while their own tab cannot.
          await stall(loser);
          await loser.evaluate(`${prelude} ${late}; 0`);
          await expect
            .poll(() => winner.evaluate(`db.exclusive(() => {}).then(() => localStorage.length)`))
            .toBe(0);
          await new Promise((resolve) => setTimeout(resolve, 50));
          await winner.evaluate('db.exclusive(() => {})');
          await loser.evaluate('mend(); db.flush()');
        }
        await loser.evaluate(`${afterwards}; db.flush()`);
        const contents = `Object.fromEntries(db.collections().map(({ name, kind }) => [name, [...db[kind](name)]]))`;
        const result = await loser.evaluate(contents);
        await expect.poll(() => winner.evaluate(contents)).toEqual(result);
        return { ...result, errors: await loser.evaluate('errors') };
      }

      test.each([
        ['l.push(4)', 'l.push(5); l.unshift(0); l[4] = 6', { l: [0, 1, 2, 3, 4, 6] }],
        ['l.shift()', 'l.shift()', { l: [2, 3] }],
        [
          `d.set('k', 1).set('a', 2)`,
          `d.insert(0, 'b', 3); d.set('c', 4).moveToEnd('k')`,
          { d: Object.entries({ b: 3, a: 2, c: 4, k: 1 }) },
        ],
        ['l.unshift(0)', 'l[1] = 9', { l: [0, 1, 9, 3] }],
        ['l.splice(1, 1)', 'l[1] = 9', { l: [1, 3] }],
        ['l.reverse()', 'l.insert(1, 9)', { l: [3, 2, 1, 9] }],
        ['l.shift()', 'l.insert(1, 9)', { l: [9, 2, 3] }],
        ['l.insert(1, 9); l.pop()', 'l.reverse()', { l: [2, 9, 1] }],
        ['l.insert(1, 9); d.set(1, 1)', 'l.clear(); d.clear()', { l: [9], d: [[1, 1]] }],
        [
          'l.unshift(0)',
          `var t = persistent([], db, 'l'); t.push([4], [5]); [t[3], t[4]] = [t[4], t[3]]`,
          { l: [0, 1, 2, 3, [5], [4]] },
        ],
        ...[
          [`t.setSlice({}, t.toReversed())`, `t.setSlice({}, t.toReversed())`, [[3], [2], [1]]],
          [`t.shift(); t[0].push(0)`, `t.setSlice({}, t.toReversed())`, [[3], [2, 0]]],
          [
            `t.setSlice({}, t.map((x) => [...x, 0]))`,
            `t.setSlice({}, t.map((x) => (x[0] > 1 ? x : [9])))`,
            [[9], [2, 0], [3, 0]],
          ],
        ].map(([early, late, t]) => [early, late, { t }]),
        ['l.push(4)', 'l.push(5); l.pop()', { l: [1, 2, 3, 4] }],
        [
          `d.set('k', 1).set('a', 1)`,
          `d.set('k', 2).set('b', 2)`,
          { d: Object.entries({ k: 2, a: 1, b: 2 }) },
        ],
        [`d.delete('k')`, `d.set('k', 2)`, { d: [['k', 2]] }],
        [`l.rename('m')`, 'l.push(4)', { m: [1, 2, 3, 4] }],
        ['l.push(4)', `l.rename('m')`, { m: [1, 2, 3, 4] }],
        [`db.set('s').add(1)`, `db.set('s').add(2).add(1)`, { s: [1, 2] }],
        [
          `db.list('n', { defaults: [7, 8] })`,
          `db.list('n', { defaults: [7, 8] }).shift()`,
          { n: [8] },
        ],
        [
          'l.push(4)',
          `db.transaction(() => { l.push(5); try { db.transaction(() => l.push(6, Symbol(l.pop()))) } catch {} })`,
          { l: [1, 2, 3, 4, 5] },
        ],
        ['l.push(4)', `var c = l.copy(); c.rename('c'); c.persist = true; c.pop()`, { c: [1, 2] }],
        ['l.push(4)', 'var b = db.export(); l.clear(); db.import(b); l.pop()', { l: [1, 2] }],
        [
          `var o = new Database(':memory:'); o.list('l').push(7, 8); db.import(o.export())`,
          'l.shift(); l.push(9)',
          { l: [7, 8, 9] },
        ],
      ])('%s, then unaware of it %s', async (early, late, expected) => {
        expect(await race(early, late)).toMatchObject({ ...expected, errors: [] });
      });

      test.each([
        [
          `l.indexBy('n', { unique: true }); l.push({ n: 1 })`,
          'l.push({ n: 1 }); l.push(4)',
          [{ n: 1 }, 4],
        ],
        [
          'l.push({ n: 1 })',
          `l.indexBy('n', { unique: true }); l.push({ n: 1 }); l.push(4)`,
          [{ n: 1 }, 4],
        ],
        [
          'l.push({ n: 1 }, { n: 1 })',
          `l.indexBy('n', { unique: true }); l.push(4)`,
          [{ n: 1 }, { n: 1 }, 4],
        ],
      ])(
        'after %s, what breaks a unique index in %s is left out and reported',
        async (early, late, added) => {
          const { l, errors } = await race(early, late);
          expect([l.slice(3), errors.join()]).toEqual([added, expect.stringContaining('MISMATCH')]);
        },
      );

      test('tracked objects come through a replay, with the edits of both tabs', async () => {
        const open = `var [t, s] = [[], new Set()].map((initial, i) => persistent(initial, db, 'ts'[i]));`;
        const late = `${open} var mine = { n: 1 }; t.push(mine); s.add(mine); mine.n = 2; db.save();`;
        const early = `${open} t.push({ n: 'theirs' }); s.add(t[0]);`;
        const both = [{ n: 'theirs' }, { n: 3, isSame: true }];
        expect(
          await race(early, late, 'mine.n++; mine.isSame = t[1] === mine && s.has(mine)'),
        ).toMatchObject({ t: both, s: both, errors: [] });
      });

      test('writes to a table that was dropped meanwhile do not bring it back', async () => {
        expect(await race('l.drop()', 'l.push(4); d.clear()')).toEqual({ d: [], errors: [] });
      });

      test('a name that another tab gave to another kind is reported, and the rest is kept', async () => {
        const result = await race(
          `db.set('x').add(1)`,
          `db.list('x').push(2); db.transaction(() => db.list('x').push(l.shift(), db.list('y').push(0))); db.list('y').push(1); l.pop()`,
        );
        expect(result).toMatchObject({ x: [1], y: [1], l: [1, 2], errors: ['MISMATCH'] });
      });

      test('a table that both tabs made is one table, for live values, renames and drops too', async () => {
        const both = `var n = db.dict('n', { reads: 'live', defaults: { s: [] } }), s = n.get('s'); db.list('x').push(1)`;
        const result = await race(
          both,
          `${both}; n.rename('m'); db.list('x').drop()`,
          `s.push(1); n.set('t', 2)`,
        );
        expect([Object.fromEntries(result.m), result.x]).toEqual([{ s: [1], t: 2 }, undefined]);
      });

      test('live values, iterators and volatile tables come through a replay', async () => {
        const late = `var live = db.list('l', { reads: 'live' }); live.push(['mine']); var mine = live[3];
      var keys = d.set('a', 1).keys(); keys.next(); keys.next();
      var volatile = db.list('v', { persist: false }); volatile.push('kept');
      var heard = 0; db.set('quiet').add(1).subscribe(() => heard++);`;
        const afterwards = `mine.push('edited'); d.set('b', 1);
      db.list('seen').push(...keys, ...volatile, heard); volatile.drop()`;
        expect(
          await race(`l.push(['theirs']); d.set('z', 1).set('y', 1)`, late, afterwards),
        ).toMatchObject({
          l: [1, 2, 3, ['theirs'], ['mine', 'edited']],
          // To this tab, a save of its own writes by another is a change like any other.
          seen: ['b', 'kept', saver === 'another tab' ? 1 : 0],
        });
      });
    },
  );
});
