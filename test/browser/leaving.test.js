import { describe, expect, test } from 'vitest';
import { engines } from '../support/engines.js';
import { range, seeded } from '../support/random.js';
import { AGENT, openIn, useBrowser } from './harness.js';

const TRIES = Number(process.env.RUNS ?? 2);
const WAYS = {
  reload: 'location.reload()',
  navigate: `location.href = '/blank?from=' + Math.random()`,
  close: 'close()',
};

describe.each(engines)('a page that leaves, %s', (engine) => {
  const site = useBrowser(engine, { '/other': AGENT });

  /** Runs code and leaves in the same task. Gives a tab that has the database open again. */
  async function leave(page, name, code, way) {
    await page.leave(
      `(async () => { ${code}; ${WAYS[way]} })()`,
      undefined,
      way === 'close' ? 'left' : 'load',
    );
    if (way === 'navigate') await page.leave(`location.replace('/')`);
    const next = way === 'close' ? await site.tab() : page;
    await openIn(next, name);
    return next;
  }

  function keepSaving() {
    globalThis.saving = (async () => {
      let saves = 0;
      while (!globalThis.isDone) {
        db.set('other').add(saves++);
        await db.flush();
        await fetch('/blank');
      }
      return saves;
    })();
  }

  describe.each(Object.keys(WAYS))('by %s', (way) => {
    test.each(['alone', 'while its last save is under way', 'while another tab saves'])(
      'keeps a write that it made %s',
      async (when) => {
        const name = site.newName();
        const other = when.includes('another') && (await site.tab(name));
        if (other) await other.evaluate(keepSaving);
        let page = await site.tab(name);
        const earlier = when.includes('last')
          ? `db.dict('d').set(0, 0); await new Promise((go) => setTimeout(go));`
          : '';
        for (const i of range(TRIES)) {
          page = await leave(
            page,
            name,
            `${earlier} db.list('l').push(${3 * i}); db.list('l').push(${3 * i + 1}, ${3 * i + 2})`,
            way,
          );
        }
        await expect.poll(() => page.evaluate(`[...db.list('l')]`)).toEqual(range(3 * TRIES));
        if (!other) return;
        const saves = await other.evaluate('isDone = true; saving');
        await expect.poll(() => page.evaluate(`[...db.set('other')]`)).toEqual(range(saves));
        expect(await other.evaluate('errors')).toEqual([]);
      },
    );

    test('keeps an edit of an object that it has just read', async () => {
      const name = site.newName();
      const state = `persistent({ user: { visits: 0 } }, db, 'state')`;
      const page = await leave(await site.tab(name), name, `${state}.user.visits++`, way);
      await expect.poll(() => page.evaluate(`${state}.user.visits`)).toBe(1);
    });

    test('in the middle of a transaction holds up no other tab', async () => {
      const name = site.newName();
      const [page, other] = [await site.tab(name), await site.tab(name)];
      const code = `await new Promise((go) => db.exclusive(() => go(db.list('l').push('x'.repeat(3e6)))).catch(() => {}))`;
      await page.leave(
        `(async () => { ${code}; ${WAYS[way]} })()`,
        undefined,
        way === 'close' ? 'left' : 'load',
      );
      await other.evaluate(`db.exclusive(() => db.set('s').add(1).size)`);
      expect(await (await site.tab(name)).evaluate(`[...db.set('s')]`)).toEqual([1]);
    });
  });

  test.each(['reload', 'navigate'])('by %s keeps an edit through an old reference', async (way) => {
    const name = site.newName();
    const state = `persistent({ user: { visits: 0 } }, db, 'state')`;
    let page = await site.tab(name);
    await page.evaluate(`var { user } = ${state}; db.flush()`);
    page = await leave(page, name, 'user.visits++', way);
    await expect.poll(() => page.evaluate(`${state}.user.visits`)).toBe(1);
  });

  test('goes on when it comes back, with what was saved meanwhile', async () => {
    const name = site.newName();
    const [page, other] = [await site.tab(name), await site.tab(name)];
    await page.evaluate(
      `db.list('l').push(1); dispatchEvent(new Event('pagehide')); db.list('l').push(2)`,
    );
    await other.waitForFunction(() => db.list('l').length === 2);
    await other.evaluate(`db.list('l').push(3); db.flush()`);
    await page.evaluate(`dispatchEvent(new Event('pageshow')); db.list('l').push(4); db.flush()`);
    for (const each of [page, other]) {
      await expect
        .poll(() => each.evaluate(`[[...db.list('l')], errors]`))
        .toEqual([[1, 2, 3, 4], []]);
    }
  });

  test('three tabs write and leave at random, and every write arrives once', async () => {
    const name = site.newName();
    const seed = Number(process.env.SEED ?? 1);
    const live = async (tab) => {
      const random = seeded(seed * 3 + tab);
      let [page, count] = [await site.tab(name), 0];
      for (let visit = 0; visit < 3 * TRIES; visit++) {
        const steps = range(1 + random(6)).map(() => {
          const id = `'${tab}:${count++}'`;
          const pause = [
            '',
            'await null;',
            `await new Promise((go) => setTimeout(go, ${random(20)}));`,
            'await db.flush();',
          ];
          // The second half finds the row of the first by its id, which each replay changes.
          return `${pause[random(4)]} db.list('l').push('draft'); db.list('l').setAt(-1, ${id});
            db.transaction(() => [db.set('s').add(${id}), db.dict('last').set(${tab}, ${id})])`;
        });
        page = await leave(page, name, steps.join(';'), Object.keys(WAYS)[random(3)]);
      }
      return [page, range(count).map((n) => `${tab}:${n}`)];
    };
    const lives = await Promise.all(range(3).map(live));
    const all = lives.flatMap(([, ids]) => ids).sort();
    const contents = `[[...db.list('l')].sort(), [...db.set('s')].sort(), [0, 1, 2].map((tab) => db.dict('last').get(tab)), errors]`;
    for (const [page] of lives) {
      await expect
        .poll(() => page.evaluate(contents))
        .toEqual([all, all, lives.map(([, ids]) => ids.at(-1)), []]);
    }
    const list = await lives[0][0].evaluate(`[...db.list('l')]`);
    expect(range(3).map((tab) => list.filter((id) => id.startsWith(`${tab}:`)))).toEqual(
      lives.map(([, ids]) => ids),
    );
  });
});
