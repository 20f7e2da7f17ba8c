import fs from 'node:fs';
import { buildSync } from 'esbuild';
import { Miniflare } from 'miniflare';
import { connectStore } from 'sqlite-collections/store';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { storeSuite } from '../store/suite.js';
import { newFolder } from '../support/files.js';
import { installPacked } from '../support/packed.js';
import { ROOT } from '../support/programs.js';

describe('the example Worker, in workerd', () => {
  const config = JSON.parse(fs.readFileSync(`${ROOT}examples/workers/wrangler.json`));
  let folder, contents, workerd, store;

  async function start() {
    const [{ name, class_name: className }] = config.durable_objects.bindings;
    workerd = new Miniflare({
      modules: [{ type: 'ESModule', path: config.main, contents }],
      compatibilityDate: config.compatibility_date,
      durableObjects: {
        [name]: {
          className,
          useSQLite: config.migrations[0].new_sqlite_classes.includes(className),
        },
      },
      durableObjectsPersist: folder,
      bindings: { SQLITE_COLLECTIONS_TOKEN: 'right' },
      cf: false,
    });
    store = connectStore(await workerd.ready, { token: 'right' });
  }
  const stop = () => Promise.all([store.close(), workerd.dispose()]);

  beforeAll(() => {
    folder = newFolder();
    const app = installPacked();
    fs.copyFileSync(`${ROOT}examples/workers/${config.main}`, `${app}/${config.main}`);
    const options = {
      entryPoints: [`${app}/${config.main}`],
      conditions: ['workerd', 'worker', 'browser'],
    };
    contents = buildSync({ ...options, bundle: true, format: 'esm', write: false }).outputFiles[0]
      .text;
    fs.rmSync(app, { recursive: true });
    return start();
  });
  afterAll(() => stop().then(() => fs.rmSync(folder, { recursive: true })));

  storeSuite(
    () => store,
    () => stop().then(start),
  );

  test('each namespace is a Durable Object of its own, and no wasm is bundled', async () => {
    const count = () =>
      fs
        .readdirSync(folder, { recursive: true })
        .filter((name) => /[\da-f]{64}\.sqlite$/.test(name)).length;
    const before = count();
    await Promise.all([
      store.sets.create('one'),
      store.events.create('one'),
      store.sets.create('two'),
    ]);
    expect([count() - before, contents.length < 1e6]).toEqual([2, true]);
  });

  test("an object over the platform's limit is TOO_BIG", async () => {
    await store.objects.create('large');
    await expect(store.objects.store('large', 'k', new Uint8Array(5e6))).rejects.toMatchObject({
      code: 'TOO_BIG',
    });
  });
});
