// In Chromium: against idb-keyval, and against keeping the whole database as one IndexedDB value.
import fs from 'node:fs';
import { launch } from '../test/support/chromium.js';
import { serve } from '../test/support/serve.js';
import { format, inFolder, median, record, verdict } from './support/measure.js';
import { installPeers, PEERS } from './support/peers.js';

const FILES = {
  '/library.js': new URL('../dist/sqlite-collections.min.js', import.meta.url),
  '/keyval.js': `${PEERS}node_modules/idb-keyval/dist/index.js`,
};

async function smallEntries({ entries, name }) {
  const [{ Database }, keyval] = [await import('/library.js'), await import('/keyval.js')];
  const store = keyval.createStore(name, 'entries');
  const check = (values) => {
    if (values.some((value, i) => value.id !== i)) throw new Error('A wrong value was read.');
  };
  const times = {};
  const time = async (label, action) => {
    const started = performance.now();
    await action();
    times[label] = performance.now() - started;
  };

  let db = await Database.open(name);
  await time('write', () => {
    const dict = db.dict('d');
    for (const [key, value] of entries) dict.set(key, value);
    return db.flush();
  });
  await db.close();
  await time('read', async () => {
    const dict = (db = await Database.open(name)).dict('d');
    check(entries.map(([key]) => dict.get(key)));
  });
  await db.close();

  await time('set', async () => {
    for (const [key, value] of entries) await keyval.set(key, value, store);
  });
  await time('get', async () => {
    const values = [];
    for (const [key] of entries) values.push(await keyval.get(key, store));
    check(values);
  });
  await keyval.clear(store);
  await time('setMany', () => keyval.setMany(entries, store));
  await time('getMany', async () =>
    check(
      await keyval.getMany(
        entries.map(([key]) => key),
        store,
      ),
    ),
  );
  return times;
}

async function largeDatabase() {
  const [{ Database }, keyval] = [await import('/library.js'), await import('/keyval.js')];
  const times = { save: [], storeImage: [], open: [], loadImage: [] };
  const time = async (label, action) => {
    const started = performance.now();
    const result = await action();
    times[label].push(performance.now() - started);
    return result;
  };
  const text = () => btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(700))));

  let db = await Database.open('large');
  db.dict('d').update(Array.from({ length: 48_500 }, (_, i) => [i, text()]));
  await db.flush();
  const image = db.export();
  for (let round = 0; round < 7; round++) {
    const dict = db.dict('d');
    for (let i = 0; i < 20; i++) {
      await time('save', () => dict.set(((round * 20 + i) * 7919) % 48_500, text()) && db.flush());
    }
    await time('storeImage', () => keyval.set('image', image));
    await db.close();
    const loaded = await time('loadImage', () => keyval.get('image'));
    const size = await time('open', async () => (db = await Database.open('large')).dict('d').size);
    if (size !== 48_500 || loaded.length !== image.length) throw new Error('Something was lost.');
  }
  return { times, megabytes: image.length / 1e6 };
}

export const main = () =>
  inFolder(async (path) => {
    installPeers();
    const site = await serve((name) => (FILES[name] ? fs.readFileSync(FILES[name]) : ''));
    const browser = await launch(path('profile'));
    try {
      const page = await browser.newPage();
      await page.goto(site.url);
      console.log(`Chromium ${browser.browser().version()}`);
      const faster = (label, ours, theirs, atLeast) =>
        verdict(
          label,
          theirs / ours,
          { atLeast },
          `${format(ours)} ms against ${format(theirs)} ms`,
        );

      const entries = Array.from({ length: 10_000 }, (_, i) => [`key ${i}`, record(i)]);
      const rounds = [];
      for (const name of 'abc') rounds.push(await page.evaluate(smallEntries, { entries, name }));
      const small = (label) => median(rounds.map((round) => round[label]));
      faster('10,000 sets and a flush, times as fast as set', small('write'), small('set'), 10);
      faster('an open and 10,000 gets, times as fast as get', small('read'), small('get'), 10);
      console.log(
        `     setMany ${format(small('setMany'))} ms, getMany ${format(small('getMany'))} ms`,
      );

      const { times, megabytes } = await page.evaluate(largeDatabase);
      const [save, store, open, load] = Object.values(times).map(median);
      faster(
        `saving one change to ${format(megabytes)} MB, times as fast as the image`,
        save,
        store,
        50,
      );
      const detail = `${format(open)} ms against ${format(load)} ms`;
      verdict('opening it, against loading the image', open / load, { atMost: 2 }, detail);
    } finally {
      await browser.close();
      site.close();
    }
  });
