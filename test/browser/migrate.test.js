import { describe, expect, test } from 'vitest';
import { engines } from '../support/engines.js';
import { range } from '../support/random.js';
import { useBrowser } from './harness.js';

describe.each(engines)('migrations and backups, %s', (engine) => {
  const site = useBrowser(engine);

  test('three tabs that start together run each step once, and backups point to export()', async () => {
    const name = site.newName();
    const tabs = await Promise.all(range(3).map(() => site.tab(name)));
    const migrate = async () => {
      await db.migrate([0, 1, 2, 3, 4].map((i) => (db) => db.list('l').push(i)));
      return [...db.list('l')];
    };
    expect(await Promise.all(tabs.map((page) => page.evaluate(migrate)))).toEqual(
      tabs.map(() => range(5)),
    );
    const refusals = await tabs[0].evaluate(() =>
      Promise.all(
        [db.backup('b'), db.restore('b'), (async () => db.migrate([]))()].map((promise) =>
          promise.catch(({ code, message }) => `${code} ${message}`),
        ),
      ),
    );
    expect(refusals.join('\n')).toMatch(
      /^UNSUPPORTED.*export\(\).*\nUNSUPPORTED.*import\(\).*\nNEWER_FORMAT/,
    );
  });
});
